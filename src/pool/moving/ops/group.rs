//! Placing all of a group, or none.

use super::mover::Mover;
use super::transaction::Transaction;
use crate::Result;
use crate::collections::IndexRange;
use crate::pool::moving::policy::AnyPolicy;
use crate::pool::moving::search::bidirectional::{self, Reach};
use crate::pool::moving::search::{Change, Route, Search, Start, direct, eviction, proofs};
use crate::pool::state::{Book, ClientIx, View};
use crate::pool::types::Reason;

/// The members are loose and have one priority. They stay loose unless this says true.
///
/// If it `preempts`, each member that reaches no room evicts the lowest that it reaches. The sets of clients that fit are
/// a matroid, so that evicts the fewest and the lowest in all.
pub(crate) fn insert(
    mover: &mut Mover,
    book: &mut Book,
    members: IndexRange<ClientIx>,
    preempts: bool,
) -> Result<bool> {
    mover.policy.admit(&mut mover.search, &book.graph, members.clone())?;
    // The first run leaves no mark that could steer a later search. It is SHORTEST_PATH's own run, too.
    let (scanned, is_own_run) = (mover.search.scanned, matches!(mover.policy, AnyPolicy::ShortestPath(_)));
    let mut fits = false;
    Transaction::run(mover, book, Reason::Evicted, |transaction| {
        fits = fit_without_trace(transaction, members.clone(), preempts, is_own_run)?;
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
            // The first run has shown that a group which does not preempt finds room.
            let route = transaction.mover.route_or_evict(&mut transaction.book.graph, member);
            let Some(route) = route else { return Ok(false) };
            transaction.augment(route)?;
            transaction.mover.join(&mut transaction.book.graph, member);
        }
        Ok(true)
    })
}

fn fit_without_trace(
    transaction: &mut Transaction<'_>,
    members: IndexRange<ClientIx>,
    preempts: bool,
    will_stay: bool,
) -> Result<bool> {
    let (mut moved, limit) = (false, transaction.mover.move_limit);
    for member in members {
        let (search, mut graph) = transaction.lend();
        let route = route_to_room(search, &mut graph, Start::Client(member), limit);
        let route = route.or_else(|| preempts.then(|| eviction::without_trace(search, &mut graph, member))?);
        let Some(route) = route else { return Ok(false) };
        moved |= search.path.len() > 1;
        transaction.augment(route)?;
    }
    if moved && will_stay {
        transaction.note(Change::Detour);
    }
    Ok(true)
}

fn route_to_room(search: &mut Search, graph: &mut View<'_>, start: Start, limit: u32) -> Option<Route> {
    direct::route(search, graph, start).or_else(|| {
        if search.marks.servers_with_room() == 0 || proofs::is_sealed(graph, start) {
            return None;
        }
        direct::after_one_move(search, graph, start, limit).or_else(|| {
            if let Reach::Room(route) = bidirectional::find(search, graph, start, limit) { Some(route) } else { None }
        })
    })
}
