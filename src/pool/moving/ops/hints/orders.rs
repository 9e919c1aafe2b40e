//! Hints on how clients are gathered, and in what order searches meet them.

use crate::Result;
use crate::collections::Idx;
use crate::pool::moving::ops::mover::Mover;
use crate::pool::moving::ops::share;
use crate::pool::state::{ClientIx, Entrance, Graph, ListIx, NAMELESS, SIGHTINGS};
use crate::snapshot::{Reader, Writer, ensure};

const ENTRANCES: [Entrance; 3] = [Entrance::Arrived, Entrance::Requeued, Entrance::Rewritten];

pub(super) fn fits(holds: bool) -> Result<()> {
    ensure(holds, "the snapshot's hints do not fit its clients")
}

pub(super) fn write_nameless(out: &mut Writer<'_>, graph: &Graph) {
    out.u32(graph.nameless.sightings().count() as u32);
    for (place, sighting) in graph.nameless.sightings() {
        out.u32(place as u32);
        out.u32(sighting);
    }
    out.flag(graph.nameless.entries() > 0);
    for client in graph.clients.iter().take_while(|_| graph.nameless.entries() > 0) {
        out.u32(graph.list(client).filter(|list| !list.is_named()).unwrap_or_default().number());
    }
}

pub(super) fn read_nameless(mover: &mut Mover, input: &mut Reader<'_>, graph: &mut Graph) -> Result<()> {
    for _ in 0..input.u32()? {
        let (place, sighting) = (input.u32()? as usize, input.u32()?);
        fits(place < SIGHTINGS)?;
        graph.nameless.set_sighting(place, sighting)?;
    }
    let has_lists = input.flag()?;
    for client in graph.clients.indices().take_while(|_| has_lists) {
        let Some(list) = ListIx::from_number(input.u32()?).some() else { continue };
        fits(list.index() < NAMELESS && graph.list(client).is_none() && mover.policy.takes_lists())?;
        if !graph.nameless.exists(list) {
            share::begin(mover, graph, list, client)?;
        }
        fits(graph.nameless.is_made_of(list, graph.candidates(client)))?;
        graph.rejoin(client, list);
    }
    Ok(())
}

/// Each server's ring and each list's bundles, where there is more than one.
pub(super) fn write_rings(out: &mut Writer<'_>, graph: &Graph) {
    for server in graph.servers.indices().filter(|&server| graph.ring(server).nth(1).is_some()) {
        graph.ring(server).for_each(|client| out.u64(graph.clients.id(client)));
    }
    for list in lists(graph).filter(|&list| graph.bundles.leaders(list).nth(1).is_some()) {
        graph.bundles.leaders(list).for_each(|client| out.u64(graph.clients.id(client)));
    }
}

pub(super) fn read_rings(input: &mut Reader<'_>, graph: &mut Graph) -> Result<()> {
    let if_several = |count: usize| if count > 1 { count } else { 0 };
    for server in graph.servers.indices() {
        for _ in 0..if_several(graph.ring(server).count()) {
            let client = read_client(input, graph)?;
            fits(graph.is_in_ring(client, server))?;
            graph.reseat(client, server);
        }
    }
    for list in crate::memory::collected(lists(graph))? {
        let mut previous = None;
        for _ in 0..if_several(graph.bundles.leaders(list).count()) {
            let leader = read_client(input, graph)?;
            fits(graph.led_list(leader) == Some(list) && previous != Some(leader))?;
            graph.reorder_bundle(leader, previous.replace(leader));
        }
    }
    Ok(())
}

pub(super) fn write_entrances(out: &mut Writer<'_>, graph: &Graph) {
    for client in graph.clients.iter().filter(|&client| graph.spot(client).is_waiting()) {
        out.bytes(&[graph.waiter(client).ticket.entrance() as u8]);
    }
}

pub(super) fn read_entrances(input: &mut Reader<'_>, graph: &mut Graph) -> Result<()> {
    for client in graph.clients.indices() {
        if graph.spot(client).is_waiting() {
            let [entrance] = input.array()?;
            fits(usize::from(entrance) < ENTRANCES.len())?;
            graph.set_entrance(client, ENTRANCES[usize::from(entrance)]);
        }
    }
    let waiting = graph.clients.indices().rev().filter(|&client| graph.spot(client).is_waiting());
    let mut earliest_newer = u64::MAX;
    // The order of the others is relied on as soon as the rewritten have left.
    let tickets = waiting.map(|client| graph.waiter(client).ticket);
    for ticket in tickets.filter(|ticket| ticket.entrance() != Entrance::Rewritten) {
        fits(ticket.entrance() != Entrance::Arrived || ticket.number() < earliest_newer)?;
        earliest_newer = earliest_newer.min(ticket.number());
    }
    Ok(())
}

fn lists(graph: &Graph) -> impl Iterator<Item = ListIx> {
    graph.nameless.iter().chain(graph.named.iter().map(|(_, list)| list))
}

fn read_client(input: &mut Reader<'_>, graph: &Graph) -> Result<ClientIx> {
    let client = graph.clients.find(input.u64()?);
    fits(client.is_some()).map(|()| client.unwrap_or_default())
}
