//! Handing many freed units to those who wait.
//!
//! The best waiter that reaches a unit belongs to the best matching whatever else was freed, because no better waiter
//! reaches any server on its path. So the units can be taken in any order.

use super::transaction::Transaction;
use crate::Result;
use crate::memory::collected;
use crate::pool::moving::search::{Change, Route, Start, waiter};
use crate::pool::state::{ServerIx, Spot};

/// With this much room on a server, one pass over its listers is cheaper than a search for each unit.
const MUCH_ROOM: u32 = 4;

/// Places waiters until `server` is full or none reaches it. The marks know which servers have room.
pub(super) fn run(transaction: &mut Transaction<'_>, server: ServerIx) -> Result<()> {
    while transaction.book.graph.has_room(server) {
        let (search, mut graph) = transaction.lend();
        let Some(route) = waiter::next_in_line(search, &mut graph, server) else { break };
        let waiter = transaction.mover.search.path[0];
        let route = shortened(transaction, route);
        transaction.augment(route)?;
        let state = transaction.book.graph.server(server);
        if transaction.book.graph.spot(waiter) == Spot::on(server) && state.capacity - state.load >= MUCH_ROOM {
            place_listers(transaction, server, transaction.book.graph.clients.priority(waiter))?;
        }
    }
    Ok(())
}

/// Ends a route at the first client that lists a server with room.
fn shortened(transaction: &mut Transaction<'_>, route: Route) -> Route {
    let (search, graph) = (&mut transaction.mover.search, &transaction.book.graph);
    let last = search.path.len() - 1;
    for index in 0..last {
        let start = Start::Client(search.path[index]);
        if let Some(server) = start.servers(graph).iter().find(|&server| graph.has_room(server)) {
            search.path.truncate(index + 1);
            return Route::to_room(server);
        }
    }
    route
}

/// Places the waiters of one priority that list `server`, longest wait first, while there is room.
fn place_listers(transaction: &mut Transaction<'_>, server: ServerIx, priority: i32) -> Result<()> {
    let (listers, graph) = (&mut transaction.mover.search.reverse_index, &transaction.book.graph);
    // Those at the very head of the queue are found without a search.
    if graph.ranks.waiters.first().is_none_or(|first| graph.candidates(first.client).contains(server)) {
        return Ok(());
    }
    listers.catch_up(graph);
    let waiters = listers.of(server).filter(|&client| graph.spot(client).is_waiting());
    let waiters = waiters.map(|client| graph.waiter(client));
    let mut waiters = collected(waiters.filter(|waiter| waiter.priority == priority))?;
    waiters.sort_unstable_by_key(|waiter| waiter.ticket);
    let room = graph.server(server).capacity - graph.server(server).load;
    waiters.iter().take(room as usize).try_for_each(|waiter| transaction.shift(waiter.client, Spot::on(server)))?;
    transaction.note(Change::Room(server));
    Ok(())
}
