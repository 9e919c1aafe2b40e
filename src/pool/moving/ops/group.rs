//! Placing all of a group, or none.

use super::mover::Mover;
use super::transaction::Transaction;
use crate::Result;
use crate::collections::IndexRange;
use crate::pool::moving::policy::AnyPolicy;
use crate::pool::moving::search::bidirectional::{self, Reach};
use crate::pool::moving::search::{Change, Start};
use crate::pool::state::{Book, ClientIx};
use crate::pool::types::Reason;

/// The members are loose, and stay so unless this says true.
pub(crate) fn insert(mover: &mut Mover, book: &mut Book, members: IndexRange<ClientIx>) -> Result<bool> {
    mover.policy.admit(&mut mover.search, &book.graph, members.clone())?;
    // The first run leaves no mark that could steer a later search. It is SHORTEST_PATH's own run, too.
    let (scanned, is_own_run) = (mover.search.scanned, matches!(mover.policy, AnyPolicy::ShortestPath(_)));
    let mut fits = false;
    Transaction::run(mover, book, Reason::Evicted, |transaction| {
        fits = fit_without_trace(transaction, members.clone(), is_own_run)?;
        Ok(fits && is_own_run)
    })?;
    if !fits {
        mover.search.scanned = scanned;
    }
    if !fits || is_own_run {
        return Ok(fits);
    }
    Transaction::run(mover, book, Reason::Evicted, |transaction| {
        for member in members {
            let Some(route) = transaction.mover.route(&mut transaction.book.graph, member) else { return Ok(false) };
            transaction.augment(route)?;
            transaction.mover.join(&mut transaction.book.graph, member);
        }
        Ok(true)
    })
}

fn fit_without_trace(
    transaction: &mut Transaction<'_>,
    members: IndexRange<ClientIx>,
    will_stay: bool,
) -> Result<bool> {
    let mut moved = false;
    for start in members.map(Start::Client) {
        let (search, graph) = (&mut transaction.mover.search, &transaction.book.graph);
        let route = match search.direct(graph, start).map(Reach::Room) {
            Some(reach) => reach,
            None => bidirectional::find(search, graph, start, transaction.mover.move_limit),
        };
        let Reach::Room(route) = route else { return Ok(false) };
        moved |= search.path.len() > 1;
        transaction.augment(route)?;
    }
    if moved && will_stay {
        transaction.note(Change::Detour);
    }
    Ok(true)
}
