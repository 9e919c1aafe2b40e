//! Changing capacities under load: clients leave what shrinks, and waiters fill what grows.

use std::cmp::Reverse;

use super::mover::Mover;
use super::refill;
use super::transaction::Transaction;
use crate::Result;
use crate::collections::IndexRange;
use crate::memory::{Grow, collected};
use crate::pool::moving::search::{Change, MinCost, NO_LIMIT, Route, Start, eviction, shortest, waiter};
use crate::pool::state::{Book, ClientIx, Graph, ServerIx, Spot};
use crate::pool::types::Reason;

pub(crate) fn set(mover: &mut Mover, book: &mut Book, servers: IndexRange<ServerIx>, capacity: u32) -> Result<()> {
    let graph = &mut book.graph;
    let shrunk = collected(servers.clone().filter(|&server| graph.server(server).load() > capacity))?;
    let may_be_wanted = |&server: &ServerIx| !graph.has_room(server) && graph.server(server).load() < capacity;
    let grown =
        if graph.ranks.waiters.len() > 0 { collected(servers.clone().filter(may_be_wanted))? } else { Vec::new() };
    if shrunk.is_empty() && grown.is_empty() {
        servers.for_each(|server| set_one(mover, graph, server, capacity));
        return Ok(());
    }
    let before = collected(servers.clone().map(|server| graph.server(server).capacity()))?;
    servers.clone().for_each(|server| set_one(mover, graph, server, capacity));
    let result = Transaction::run(mover, book, Reason::Evicted, |transaction| {
        resize(transaction, &shrunk, grown).map(|()| true)
    });
    if result.is_err() {
        servers.zip(before).for_each(|(server, capacity)| set_one(mover, &mut book.graph, server, capacity));
    }
    // These were not the policy's own paths.
    mover.search.note(&book.graph, Change::Edges);
    result.map(drop)
}

fn set_one(mover: &mut Mover, graph: &mut Graph, server: ServerIx, capacity: u32) {
    graph.set_capacity(server, capacity);
    mover.search.note(graph, Change::Room(server));
}

fn resize(transaction: &mut Transaction<'_>, shrunk: &[ServerIx], grown: Vec<ServerIx>) -> Result<()> {
    let mut unpinned = Vec::new();
    shrunk.iter().try_for_each(|&server| oust_pinned(transaction, server, &mut unpinned))?;
    drain(transaction, shrunk)?;
    if !transaction.book.waiting {
        return Ok(());
    }
    match (shrunk.is_empty(), grown.is_empty()) {
        (true, _) => refill::run(transaction, grown)?,
        // Drained clients took new units first. A waiter may outrank them, or reach room through them.
        (false, false) => refill::settle(transaction)?,
        (false, true) => {}
    }
    unpinned.sort_unstable_by_key(|&client| (Reverse(transaction.book.graph.clients.priority(client)), client));
    unpinned.iter().try_for_each(|&client| {
        transaction.shift(client, Spot::WAITING)?;
        place_if_possible(transaction, client)
    })
}

fn place_if_possible(transaction: &mut Transaction<'_>, client: ClientIx) -> Result<()> {
    waiter::route_for(&mut transaction.mover.search, &mut transaction.book.graph.view(), client)
        .map_or(Ok(()), |route| transaction.augment(route))
}

/// Loosens the pinned clients that a server can no longer hold, lowest priority first and then newest first.
fn oust_pinned(transaction: &mut Transaction<'_>, server: ServerIx, ousted: &mut Vec<ClientIx>) -> Result<()> {
    let graph = &transaction.book.graph;
    if !graph.has_pins() {
        return Ok(());
    }
    let mut pinned = collected(graph.residents(server).filter(|&client| graph.is_pinned(client)))?;
    pinned.sort_unstable_by_key(|&client| (Reverse(graph.clients.priority(client)), client));
    for &client in pinned.iter().skip(graph.server(server).capacity() as usize).rev() {
        transaction.shift(client, Spot::LOOSE)?;
        ousted.try_push(client)?;
    }
    Ok(())
}

/// Takes each client too many to room if there is a way, and else to the lowest priority in reach.
fn drain(transaction: &mut Transaction<'_>, shrunk: &[ServerIx]) -> Result<()> {
    let total = shrunk.iter().map(|&server| excess(&transaction.book.graph, server) as usize).sum::<usize>();
    let (search, mut graph) = transaction.lend();
    let mut reaches_room =
        |&server: &ServerIx| shortest::to_room(search, &mut graph, Start::server(server), NO_LIMIT).is_some();
    // A shortest path is cheapest if it is the only one.
    let room_in_reach = (total > 1).then(|| shrunk.iter().any(&mut reaches_room));
    if room_in_reach == Some(false) {
        evict_lowest_in_place(transaction, shrunk, total)?;
    }
    let graph = &transaction.book.graph;
    let mut min_cost = room_in_reach.map(|room_in_reach| MinCost::new(graph, total, room_in_reach)).transpose()?;
    for &server in shrunk {
        for _ in 0..excess(&transaction.book.graph, server) {
            if !min_cost.as_mut().map_or(Ok(false), |min_cost| take_cheapest(transaction, min_cost, server))? {
                take_shortest(transaction, server)?;
            }
        }
    }
    Ok(())
}

fn excess(graph: &Graph, server: ServerIx) -> u32 {
    graph.server(server).load().saturating_sub(graph.server(server).capacity())
}

/// With no room in reach, nothing is cheaper than to evict the pool's lowest priority where it sits. Doing that on all
/// servers first spares the searches that would take one server's excess to another's victims.
fn evict_lowest_in_place(transaction: &mut Transaction<'_>, shrunk: &[ServerIx], total: usize) -> Result<()> {
    let graph = &transaction.book.graph;
    let residents = shrunk.iter().map(|&server| graph.server(server).load() as usize).sum::<usize>();
    if shrunk.len() < 2 || residents / 64 > total {
        return Ok(());
    }
    let residents = shrunk.iter().flat_map(|&server| graph.residents(server).map(move |client| (client, server)));
    let movable = residents.filter(|&(client, _)| !graph.is_pinned(client));
    let mut victims = collected(movable.map(|(client, on)| (graph.clients.priority(client), Reverse(client), on)))?;
    victims.sort_unstable();
    transaction.mover.search.path.clear();
    for (priority, Reverse(victim), server) in victims {
        if i64::from(priority) > eviction::lowest_in_pool(&transaction.book.graph) {
            break;
        }
        if excess(&transaction.book.graph, server) > 0 {
            transaction.follow(Route { server, victim: Some(victim) })?;
        }
    }
    Ok(())
}

/// Says false once that would take too long.
fn take_cheapest(transaction: &mut Transaction<'_>, min_cost: &mut MinCost, server: ServerIx) -> Result<bool> {
    let Transaction { mover, book, .. } = transaction;
    let Some(route) = min_cost.route(&mut mover.search, &book.graph, server)? else { return Ok(false) };
    let route = mover.steer(&mut book.graph, route);
    min_cost.note_route(&book.graph, &mover.search.path, route)?;
    transaction.note(Change::Edges);
    transaction.follow(route).map(|()| true)
}

fn take_shortest(transaction: &mut Transaction<'_>, server: ServerIx) -> Result<()> {
    let ((search, mut graph), start) = (transaction.lend(), Start::server(server));
    let route = shortest::to_room(search, &mut graph, start, NO_LIMIT);
    let route = route.or_else(|| eviction::find(search, &mut graph, start, i64::MAX));
    route.map_or(Ok(()), |route| transaction.augment(route))
}
