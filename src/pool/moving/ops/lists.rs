//! Editing a list under load: its clients leave the servers that it loses, and waiters use those that it gains.

use std::cmp::Reverse;

use super::mover::Mover;
use super::refill;
use super::transaction::Transaction;
use crate::Result;
use crate::memory::collected;
use crate::pool::moving::search::{Change, waiter};
use crate::pool::state::{Book, ClientIx, Edit, Graph, ListIx, ServerIx, Spot};
use crate::pool::types::Reason;

/// The servers that an edit takes from a list, and those that it adds.
#[derive(Default)]
struct Difference {
    lost: Vec<ServerIx>,
    gained: Vec<ServerIx>,
}

/// The edit is reserved for. Whole or not at all.
pub(crate) fn edit(mover: &mut Mover, book: &mut Book, list: ListIx, edit: Edit) -> Result<()> {
    if book.graph.users(list) == 0 {
        book.graph.edit_list(list, edit);
        return Ok(());
    }
    let gained = collected(edit.servers().filter(|&server| !book.graph.named.contains(list, server)))?;
    let undo = book.graph.edit_list(list, edit);
    mover.search.note(&book.graph, Change::Edges);
    let lost = collected(undo.servers().filter(|&server| !book.graph.named.contains(list, server)));
    let result = lost.and_then(|lost| rematch(mover, book, list, &Difference { lost, gained }));
    if result.is_err() {
        book.graph.edit_list(list, undo);
    }
    mover.search.note(&book.graph, Change::Edges);
    result
}

fn rematch(mover: &mut Mover, book: &mut Book, list: ListIx, difference: &Difference) -> Result<()> {
    let displaced = clients_of(&book.graph, list, &difference.lost)?;
    if displaced.is_empty() && (difference.gained.is_empty() || book.graph.ranks.waiters.len() == 0) {
        return Ok(());
    }
    let pinned = collected(displaced.iter().copied().filter(|&client| book.graph.is_pinned(client)))?;
    pinned.iter().for_each(|&client| book.set_pin(client, false));
    let result = Transaction::run(mover, book, Reason::Evicted, |transaction| {
        match difference.gained[..] {
            [server] if displaced.is_empty() => offer(transaction, server)?,
            _ => rehouse(transaction, displaced, difference)?,
        }
        Ok(true)
    });
    if result.is_err() {
        pinned.iter().for_each(|&client| book.set_pin(client, true));
    }
    result.map(drop)
}

/// Oldest first.
fn clients_of(graph: &Graph, list: ListIx, servers: &[ServerIx]) -> Result<Vec<ClientIx>> {
    let residents = servers.iter().flat_map(|&server| graph.residents(server));
    let mut clients = collected(residents.filter(|&client| graph.list(client) == Some(list)))?;
    clients.sort_unstable();
    Ok(clients)
}

/// Every new edge leads to `server`, so whoever gains goes through it.
fn offer(transaction: &mut Transaction<'_>, server: ServerIx) -> Result<()> {
    let mut route = None;
    loop {
        route.map_or(Ok(()), |route| transaction.augment(route))?;
        let (search, mut graph) = transaction.lend();
        route = match graph.has_room(server) {
            true => waiter::next_in_line(search, &mut graph, &[server], None),
            false => waiter::route_through(search, &mut graph, server),
        };
        if route.is_none() {
            return Ok(());
        }
    }
}

/// The displaced go first, so that none gives way to a waiter of its own priority.
fn rehouse(transaction: &mut Transaction<'_>, displaced: Vec<ClientIx>, difference: &Difference) -> Result<()> {
    let mut in_turn = collected(displaced.iter().copied())?;
    in_turn.sort_unstable_by_key(|&client| (Reverse(transaction.book.graph.clients.priority(client)), client));
    let mut freed = collected(difference.lost.iter().copied().filter(|&lost| !transaction.book.graph.has_room(lost)))?;
    freed.sort_unstable();
    transaction.displaced = displaced;
    in_turn.iter().try_for_each(|&client| transaction.shift(client, Spot::LOOSE))?;
    freed.iter().for_each(|&server| transaction.note(Change::Room(server)));
    // A path that takes a freed unit may lead the waiters who had a claim on it anywhere.
    let mut is_local = difference.gained.is_empty();
    for &client in &in_turn {
        let (search, mut graph) = transaction.lend();
        match waiter::route_for(search, &mut graph, client) {
            Some(route) => {
                is_local &= freed.binary_search(&route.server).is_err();
                transaction.augment(route)?;
            }
            None => transaction.shift(client, transaction.book.spot_of_evicted())?,
        }
    }
    if is_local { refill::run(transaction, freed) } else { refill::settle(transaction) }
}
