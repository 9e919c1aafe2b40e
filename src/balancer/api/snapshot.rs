//! Saving and loading. docs/balancer.md has the layout. A snapshot is loaded through the public edits, so that whatever
//! it holds, the balancer is one that calls could have made.

use super::handle::Balancer;
use crate::balancer::limits::MAX_GUESS;
use crate::balancer::state::Goal;
use crate::collections::Idx;
use crate::memory::collected;
use crate::snapshot::{Reader, Save, Writer, ensure};
use crate::{Error, Result};

const SERVER_BYTES: usize = 12;
const LIST_BYTES: usize = 12;
const ENTRY_BYTES: usize = 8;
const CLIENT_BYTES: usize = 24;

impl Balancer {
    /// A snapshot of all but the standing plan, which every later release can load. It is the same on every platform.
    pub fn save(&self) -> Result<Vec<u8>> {
        self.to_snapshot()
    }

    /// Makes a balancer from exactly the bytes of a snapshot; any others are [`Corrupt`](crate::ErrorKind::Corrupt). Within one release,
    /// it makes the very plans that the saved one would have made.
    pub fn load(snapshot: &[u8]) -> Result<Self> {
        read_body(Reader::open(snapshot, Self::MAGIC)?).map_err(Error::blame_snapshot)
    }
}

impl Save for Balancer {
    const MAGIC: [u8; 8] = *b"MPOOLBAL";

    fn write_body(&self, out: &mut Writer<'_>) {
        let (settings, clients, lists) = (&self.state.settings, &self.state.clients, &self.state.lists);
        out.u64(settings.seed);
        [settings.goal as u32, settings.move_cost, settings.per_zone].into_iter().for_each(|number| out.u32(number));
        out.flag(settings.spread_lists);
        out.u64(self.steps_applied);
        out.u64(self.copies_made);

        out.u32(self.state.servers.len() as u32);
        self.state
            .servers
            .iter()
            .flat_map(|server| [server.weight, server.capacity, server.zone])
            .for_each(|number| out.u32(number));

        out.u32(lists.ids().len() as u32);
        for list in lists.iter() {
            out.u64(list.id());
            out.u32(list.entries().len() as u32);
            list.entries()
                .iter()
                .flat_map(|entry| [entry.server.number(), entry.cost])
                .for_each(|number| out.u32(number));
        }

        out.u32(clients.ids().len() as u32);
        for (client, wish) in clients.wishes().indices().zip(clients.wishes().iter()) {
            out.u64(clients.id(client));
            out.u64(lists.get(wish.list).id());
            out.u32(wish.copies.into());
            out.u32(clients.placement().count(client) as u32);
        }
        clients
            .wishes()
            .indices()
            .flat_map(|client| clients.placement().numbers(client))
            .for_each(|&server| out.u32(server));

        write_guess(out, &self.guess);
        out.flag(self.next_guess.is_some());
        self.next_guess.iter().for_each(|guess| write_guess(out, guess));
    }
}

fn write_guess(out: &mut Writer<'_>, guess: &[i64]) {
    out.u32(guess.len() as u32);
    guess.iter().for_each(|&price| out.u64(price as u64));
}

fn read_body(mut input: Reader<'_>) -> Result<Balancer> {
    let (seed, goal, move_cost, per_zone) = (input.u64()?, input.u32()?, input.u32()?, input.u32()?);
    let (spread_lists, steps_applied, copies_made) = (input.flag()?, input.u64()?, input.u64()?);
    let servers = records(&mut input, SERVER_BYTES)?;
    let mut balancer = Balancer { steps_applied, copies_made, ..Balancer::new(servers.len() as u32, seed)? };
    balancer.set_goal(Goal::from_number(goal)?, move_cost);
    balancer.set_per_zone(per_zone)?;
    balancer.set_spread_lists(spread_lists);
    for (server, record) in balancer.state.servers.iter_mut().zip(servers) {
        [server.weight, server.capacity, server.zone] = [0, 4, 8].map(|at| u32_at(record, at));
    }
    read_lists(&mut input, &mut balancer)?;
    read_clients(&mut input, &mut balancer)?;
    balancer.guess = read_guess(&mut input)?;
    balancer.next_guess = if input.flag()? { Some(read_guess(&mut input)?) } else { None };
    input.finish()?;
    Ok(balancer)
}

fn read_lists(input: &mut Reader<'_>, balancer: &mut Balancer) -> Result<()> {
    let count = input.u32()?;
    for _ in 0..input.backed(count.into(), LIST_BYTES)? {
        let (id, entries) = (input.u64()?, records(input, ENTRY_BYTES)?);
        let entries = entries.map(|entry| (u32_at(entry, 0), u32_at(entry, 4)));
        ensure(entries.clone().is_sorted_by(|one, next| one.0 < next.0), "a list in the snapshot is out of order")?;
        balancer.set_list_with_costs(id, entries)?;
    }
    ensure(balancer.lists().len() == count as usize, "a list is in the snapshot twice")
}

fn read_clients(input: &mut Reader<'_>, balancer: &mut Balancer) -> Result<()> {
    let clients = records(input, CLIENT_BYTES)?;
    balancer.set_clients(clients.clone().map(|client| (u64_at(client, 0), u64_at(client, 8), u32_at(client, 16))))?;
    ensure(balancer.clients().len() == clients.len(), "a client is in the snapshot twice")?;

    let placed = input.backed(clients.clone().map(|client| u64::from(u32_at(client, 20))).sum(), 4)?;
    let placements = clients.scan(input.bytes(4 * placed)?, |rest, client| {
        let servers;
        (servers, *rest) = rest.split_at(4 * u32_at(client, 20) as usize);
        Some((u64_at(client, 0), servers.chunks_exact(4).map(|server| u32_at(server, 0))))
    });
    balancer.set_placements(placements)?;
    ensure(balancer.state.clients.placement().placed() == placed, "a client in the snapshot is on one server twice")
}

fn read_guess(input: &mut Reader<'_>) -> Result<Vec<i64>> {
    let prices = records(input, 8)?.map(|price| u64_at(price, 0) as i64);
    ensure(
        prices.clone().all(|price| (-MAX_GUESS..=MAX_GUESS).contains(&price)),
        "a price in the snapshot is too large",
    )?;
    collected(prices)
}

/// A count, and that many records of `size` bytes.
fn records<'a>(input: &mut Reader<'a>, size: usize) -> Result<std::slice::ChunksExact<'a, u8>> {
    let count = input.u32()?;
    Ok(input.bytes(input.backed(count.into(), size)? * size)?.chunks_exact(size))
}

fn u32_at(record: &[u8], at: usize) -> u32 {
    u32::from_le_bytes(std::array::from_fn(|byte| record[at + byte]))
}

fn u64_at(record: &[u8], at: usize) -> u64 {
    u64::from_le_bytes(std::array::from_fn(|byte| record[at + byte]))
}
