//! A resident that may move again.

use super::mover::Mover;
use crate::pool::moving::search::{Change, waiter};
use crate::pool::state::{Book, ServerIx};

/// Call when a resident of `server` has gained a way out: the end of a pin, or a new candidate.
pub(crate) fn reconsider(mover: &mut Mover, book: &mut Book, server: ServerIx) {
    mover.search.note(&book.graph, Change::Edges);
    if let Some(route) = waiter::route_through(&mut mover.search, &mut book.graph.view(), server) {
        let route = mover.steer(&mut book.graph, route);
        mover.augment(book, route);
    }
}
