//! An augmenting path with the fewest moves, by whichever search is cheapest now.
//!
//! While clients only arrive, distances to room only grow, so each server keeps a lower bound that guides the search.
//! A freed unit voids the bounds. They are computed again once searching has cost about as much as that does.

use super::best_first::{self, BestFirst};
use super::state::{Route, Search, Start};
use super::{bidirectional, direct, distances, prefetch, proofs};

use crate::pool::state::{ClientIx, Graph, View};

pub(crate) const NO_LIMIT: u32 = u32::MAX;

#[inline]
pub(crate) fn to_room(search: &mut Search, graph: &mut View<'_>, start: Start, limit: u32) -> Option<Route> {
    direct::route(search, graph, start).or_else(|| with_moves(search, graph, start, limit))
}

/// None of `start`'s own servers has room.
pub(crate) fn with_moves(search: &mut Search, graph: &mut View<'_>, start: Start, limit: u32) -> Option<Route> {
    if search.marks.servers_with_room() == 0 {
        return None;
    }
    prefetch::next_step(graph, &search.marks, start.servers(graph));
    proofs::unless_sealed(search, graph, start, |search, graph| {
        direct::after_one_move(search, graph, start, limit).or_else(|| by_cheapest_search(search, graph, start, limit))
    })
}

/// A lower bound on the moves that place a client, which has no room among its candidates.
pub(crate) fn least_moves(search: &Search, graph: &Graph, client: ClientIx) -> u32 {
    let bounds = graph.candidates(client).iter().filter(|&to| !search.marks.is_dead(to));
    if search.bounds_hold { bounds.map(|to| search.marks.bound(to)).min().unwrap_or(1) } else { 1 }
}

fn by_cheapest_search(search: &mut Search, graph: &Graph, start: Start, limit: u32) -> Option<Route> {
    let budget = (graph.residual_edges() + graph.servers.len()) as i64;
    if let Ok(left) = u64::try_from(budget - search.work) {
        if let BestFirst::Ended(route) = search_within(search, graph, start, limit, left) {
            return route;
        }
    }
    // The next time comes after twice as much searching as this costs.
    let cost = distances::compute(search, graph) as i64 * 2;
    search.work = budget - cost.max(budget / 16);
    match best_first::find(search, graph, start, limit, u64::MAX) {
        BestFirst::Ended(route) => route,
        BestFirst::GaveUp => None,
    }
}

/// Searches with the bounds as they are, and counts the work that exact ones would have saved.
fn search_within(search: &mut Search, graph: &Graph, start: Start, limit: u32, budget: u64) -> BestFirst {
    let before = search.scanned;
    let answer = if search.bounds_hold {
        best_first::find(search, graph, start, limit, budget)
    } else {
        BestFirst::Ended(bidirectional::find_and_mark(search, graph, start, limit))
    };
    let (kept, was_guided_there) =
        (graph.clients.kept(), search.bounds_hold && matches!(answer, BestFirst::Ended(Some(_))));
    let along_path = if was_guided_there { search.path.len() * (kept.edges / kept.clients) } else { 0 };
    search.work += (search.scanned - before).saturating_sub(along_path as u64) as i64;
    answer
}
