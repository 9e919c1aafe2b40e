//! Giving a client other candidates. Its edges lie packed among others', so it gets a new record.

use super::mover::Mover;
use super::transaction::Transaction;
use super::{refill, unpin};
use crate::Result;
use crate::collections::IndexRange;
use crate::memory::collected;
use crate::pool::moving::search::{Change, waiter};
use crate::pool::state::{Book, ClientIx, ServerIx, Spot};
use crate::pool::types::{Outcome, Reason};

/// `new` is the newest client, loose, and a copy of `old` but for its candidates. One of the two is dropped.
pub(crate) fn run(mover: &mut Mover, book: &mut Book, old: ClientIx, new: ClientIx) -> Result<Outcome> {
    let (spot, lease_end) = (book.graph.spot(old), book.graph.clients.lease_ends.get(old));
    mover.policy.leave(&mut mover.search, &mut book.graph.view(), old);
    let replaced = mover.policy.admit(&mut mover.search, &book.graph, IndexRange::one(new)).and_then(|()| {
        book.hand_over(old, new);
        let replaced = settle(mover, book, new);
        if replaced != Ok(true) {
            book.hand_over(new, old);
            book.set_pin(old, spot.is_pinned());
        }
        replaced
    });
    if replaced != Ok(true) {
        mover.discard(&mut book.graph, new);
        mover.join(&mut book.graph, old);
        return replaced.map(|_| Outcome::NoRoom);
    }
    book.graph.clients.redirect(old, new);
    mover.remove(&mut book.graph, old);
    mover.join(&mut book.graph, new);
    if spot.server().and(book.graph.spot(new).server()).is_some() {
        book.set_lease_end(new, lease_end);
    }
    Ok(book.graph.spot(new).outcome())
}

/// Says false if the client would have neither a place nor a turn.
fn settle(mover: &mut Mover, book: &mut Book, client: ClientIx) -> Result<bool> {
    match book.graph.spot(client).server() {
        Some(server) if book.graph.candidates(client).contains(server) => unpin::reconsider(mover, book, server),
        Some(server) => {
            book.set_pin(client, false);
            let result =
                Transaction::run(mover, book, Reason::Evicted, |transaction| displace(transaction, client, server));
            if result == Ok(false) {
                // The search marked servers dead as if the client were not there.
                mover.search.note(&book.graph, Change::Edges);
            }
            return result;
        }
        None => {
            if let Some(route) = mover.route_or_evict(&mut book.graph, client) {
                let route = mover.steer(&mut book.graph, route);
                mover.augment(book, route);
            }
        }
    }
    Ok(true)
}

fn displace(transaction: &mut Transaction<'_>, client: ClientIx, server: ServerIx) -> Result<bool> {
    transaction.displaced = collected([client])?;
    transaction.shift(client, Spot::LOOSE)?;
    transaction.note(Change::Room(server));
    match transaction.mover.route_or_evict(&mut transaction.book.graph, client) {
        Some(route) => transaction.augment(route)?,
        None if transaction.book.waiting => transaction.shift(client, Spot::WAITING)?,
        None => return Ok(false),
    }
    if transaction.book.graph.ranks.waiters.len() == 0 {
        return Ok(true);
    }
    if transaction.book.graph.has_room(server) {
        refill::run(transaction, collected([server])?)?;
    } else if let Some(start) = transaction.book.graph.spot(client).server() {
        // The client's path took the unit that it had freed. Every waiter with a claim on that unit now reaches the
        // start of the path.
        let (search, mut graph) = transaction.lend();
        waiter::route_through(search, &mut graph, start).map_or(Ok(()), |route| transaction.augment(route))?;
    }
    // These were not the policy's own paths.
    transaction.note(Change::Edges);
    Ok(true)
}
