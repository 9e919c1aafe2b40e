//! One newcomer.

use super::mover::Mover;
use crate::Result;
use crate::collections::IndexRange;
use crate::pool::state::{Book, ClientIx, ServerIx};
use crate::pool::types::Outcome;

/// Places a loose newcomer or makes it wait. On `NoRoom` it is still loose.
#[inline]
pub(crate) fn run(mover: &mut Mover, book: &mut Book, client: ClientIx, adopted: Option<ServerIx>) -> Result<Outcome> {
    mover.policy.admit(&mut mover.search, &book.graph, IndexRange::one(client))?;
    let route = match adopted {
        Some(server) => book.graph.has_room(server).then(|| mover.search.without_moves(client, server)),
        None => mover.route_or_evict(&mut book.graph, client).map(|route| mover.steer(&mut book.graph, route)),
    };
    match route {
        Some(route) => mover.augment(book, route),
        None if book.waiting && adopted.is_none() => book.make_wait(client),
        None => return Ok(Outcome::NoRoom),
    }
    mover.join(&mut book.graph, client);
    Ok(book.graph.spot(client).outcome())
}
