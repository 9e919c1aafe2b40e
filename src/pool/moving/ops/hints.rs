//! The part of a snapshot that only steers ties and saves work. A release that searches in another way gives it another
//! version, and skips the versions that it does not know.

use super::mover::Mover;
use crate::Result;
use crate::collections::Idx;
use crate::memory::with_capacity;
use crate::pool::moving::search::distances;
use crate::pool::state::{Entrance, Graph, ServerIx};
use crate::snapshot::{Reader, Writer, ensure};

const VERSION: u32 = 2;
const DEAD: u32 = u32::MAX;
/// Far above any true bound, and far below the dead marks.
const HIGHEST_BOUND: u32 = 1 << 30;
const ENTRANCES: [Entrance; 3] = [Entrance::Arrived, Entrance::Requeued, Entrance::Rewritten];
const IMPOSSIBLE: &str = "the snapshot's hints do not fit its clients";

pub(crate) fn write(mover: &Mover, out: &mut Writer<'_>, graph: &Graph) {
    let search = &mover.search;
    out.u32(VERSION);
    out.section(|out| {
        out.flag(search.bounds_hold);
        out.u64(search.work as u64);
        mover.policy.write_hints(out, search, graph);
        for server in graph.servers.indices() {
            let highest = if search.bounds_hold { HIGHEST_BOUND } else { 1 };
            out.u32(if search.marks.is_dead(server) { DEAD } else { search.marks.bound(server).min(highest) });
            if graph.server(server).load > 1 {
                graph.residents(server).for_each(|client| out.u64(graph.clients.id(client)));
            }
        }
        for client in graph.clients.iter() {
            if graph.spot(client).is_waiting() {
                out.bytes(&[graph.waiter(client).ticket.entrance() as u8]);
            }
            if graph.clients.memos.is_open() {
                out.u32(graph.clients.memos.get(client));
            }
        }
    });
}

pub(super) fn read(mover: &mut Mover, input: &mut Reader<'_>, graph: &mut Graph) -> Result<()> {
    let (version, mut input) = (input.u32()?, input.section()?);
    if version != VERSION {
        return Ok(());
    }
    let (bounds_hold, work) = (input.flag()?, input.u64()? as i64);
    ensure(work.unsigned_abs() < 1 << 62, IMPOSSIBLE)?;
    mover.policy.read_hints(&mut input, &mover.search, graph)?;
    let mut bounds = with_capacity(graph.servers.len())?;
    for server in graph.servers.indices() {
        bounds.push(input.u32()?);
        read_ring(&mut input, graph, server)?;
    }
    read_clients(mover, &mut input, graph)?;
    take_bounds(mover, graph, &bounds, bounds_hold)?;
    (mover.search.bounds_hold, mover.search.work) = (bounds_hold, work);
    input.finish()
}

fn read_clients(mover: &mut Mover, input: &mut Reader<'_>, graph: &mut Graph) -> Result<()> {
    for client in graph.clients.indices() {
        if graph.spot(client).is_waiting() {
            let [entrance] = input.array()?;
            ensure(usize::from(entrance) < ENTRANCES.len(), IMPOSSIBLE)?;
            graph.set_entrance(client, ENTRANCES[usize::from(entrance)]);
        }
        if graph.clients.memos.is_open() {
            let memo = input.u32()?;
            ensure(mover.policy.accepts_memo(graph, client, memo), IMPOSSIBLE)?;
            graph.clients.memos.set(client, memo);
        }
    }
    let waiting = (graph.clients.indices()).rev().filter(|&client| graph.spot(client).is_waiting());
    let mut earliest_newer = u64::MAX;
    // The order of the others is relied on as soon as the rewritten have left.
    let tickets = waiting.map(|client| graph.waiter(client).ticket);
    for ticket in tickets.filter(|ticket| ticket.entrance() != Entrance::Rewritten) {
        ensure(ticket.entrance() != Entrance::Arrived || ticket.number() < earliest_newer, IMPOSSIBLE)?;
        earliest_newer = earliest_newer.min(ticket.number());
    }
    Ok(())
}

/// Accepts only bounds under which every search is still exact.
fn take_bounds(mover: &mut Mover, graph: &Graph, bounds: &[u32], bounds_hold: bool) -> Result<()> {
    distances::compute(&mut mover.search, graph);
    let marks = &mut mover.search.marks;
    for (server, &bound) in graph.servers.indices().zip(bounds) {
        let fits = if bound == DEAD { marks.is_dead(server) } else { bound <= HIGHEST_BOUND };
        ensure(fits && (bound == 0) == graph.has_room(server), IMPOSSIBLE)?;
        if bounds_hold && bound > 1 {
            let ways_on = graph.movable(server).flat_map(|client| graph.candidates(client).iter());
            let mut towards_room = ways_on.filter(|&to| !marks.is_dead(to));
            ensure(towards_room.all(|to| bound - 1 <= bounds[to.index()]), IMPOSSIBLE)?;
        }
    }
    for (server, &bound) in graph.servers.indices().zip(bounds).filter(|&(_, &bound)| bound != DEAD) {
        marks.set_bound(server, bound);
    }
    Ok(())
}

fn read_ring(input: &mut Reader<'_>, graph: &mut Graph, server: ServerIx) -> Result<()> {
    let load = graph.server(server).load;
    for _ in 0..if load > 1 { load } else { 0 } {
        let resident = graph.clients.find(input.u64()?).filter(|&client| graph.spot(client).server() == Some(server));
        ensure(resident.is_some(), IMPOSSIBLE)?;
        resident.inspect(|&client| graph.reseat(client, server));
    }
    Ok(())
}
