//! One client that leaves.

use super::mover::Mover;
use crate::pool::moving::search::{Change, Search, waiter};
use crate::pool::state::{Book, ClientIx, Graph, ServerIx};
use crate::pool::types::Reason;

/// Forgets a placed or waiting client, and gives its unit to the next in line. Never allocates.
#[inline]
pub(crate) fn run(mover: &mut Mover, book: &mut Book, client: ClientIx, reason: Reason) {
    let server = book.graph.spot(client).server();
    let wanted = server.filter(|&server| may_be_wanted(&mover.search, &book.graph, client, server));
    book.dismiss(client, reason);
    mover.forget(&mut book.graph, client);
    let route = wanted.and_then(|server| waiter::next_in_line(&mut mover.search, &mut book.graph.view(), server));
    if let Some(route) = route {
        mover.augment(book, route);
    } else if let Some(server) = server {
        mover.search.note(&book.graph, Change::Room(server));
    }
}

/// No waiter reaches a server from which there is a way to room.
fn may_be_wanted(search: &Search, graph: &Graph, resident: ClientIx, server: ServerIx) -> bool {
    let leads_to_room = || match graph.is_pinned(resident) {
        true => search.marks.has_room(server),
        false => graph.candidates(resident).iter().any(|server| search.marks.has_room(server)),
    };
    graph.ranks.waiters.len() > 0 && !leads_to_room()
}
