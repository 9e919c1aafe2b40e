//! One client that leaves.

use super::mover::Mover;
use crate::pool::moving::search::{Change, Search, Start, direct, waiter};
use crate::pool::state::{Book, ClientIx, Graph, ServerIx};
use crate::pool::types::Reason;

/// Forgets a placed or waiting client, and gives its unit to the next in line. Never allocates.
#[inline]
pub(crate) fn run(mover: &mut Mover, book: &mut Book, client: ClientIx, reason: Reason) {
    let server = book.graph.spot(client).server();
    let wanted = server.filter(|&server| may_be_wanted(&mut mover.search, &mut book.graph, client, server));
    book.dismiss(client, reason);
    mover.forget(&mut book.graph, client);
    let route =
        wanted.and_then(|server| waiter::next_in_line(&mut mover.search, &mut book.graph.view(), &[server], None));
    if let Some(route) = route {
        mover.augment(book, route);
    } else if let Some(server) = server {
        mover.search.note(&book.graph, Change::Room(server));
    }
}

/// No waiter reaches a server from which there is a way to room.
#[inline]
fn may_be_wanted(search: &mut Search, graph: &mut Graph, resident: ClientIx, server: ServerIx) -> bool {
    if graph.ranks.waiters.len() == 0 || search.marks.has_room(server) {
        return false;
    }
    let may_lead_to_room = search.marks.servers_with_room() > 0 && !graph.is_pinned(resident);
    !may_lead_to_room || direct::first_with_room(search, &mut graph.view(), Start::Client(resident)).is_none()
}
