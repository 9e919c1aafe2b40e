//! A shortest path by best-first search on depth plus bound, which leaves the bounds better than it found them.
//!
//! It goes in rounds. A round assumes a length for the path and visits only the servers that could lie on such a path,
//! each at its true depth. If it finds no room, the next round assumes the least length that was ruled out.

use super::bfs::{self};
use super::marks::{OLDEST_DEAD, Side, Step};
use super::prefetch;
use super::residual::ways_on;
use super::state::{Route, Search, Start};

use crate::collections::Idx;
use crate::pool::state::{Graph, ServerIx};

const NO_LENGTH: u32 = OLDEST_DEAD;

pub(crate) enum BestFirst {
    Ended(Option<Route>),
    /// It ran out of budget.
    GaveUp,
}

/// The bounds hold, and none of `start`'s own servers has room. A visited server's bound holds its depth plus 1
/// until the search ends. `stack` holds the servers to expand, and `spare` those to expand again next round.
pub(crate) fn find(search: &mut Search, graph: &Graph, start: Start, limit: u32, budget: u64) -> BestFirst {
    let give_up_at = search.scanned.saturating_add(budget);
    search.marks.begin();
    search.stack.clear();
    search.spare.clear();
    let (mut length, is_large) = (0, prefetch::is_large(graph));
    loop {
        let mut next_length = NO_LENGTH;
        search.marks.reopen_lists();
        start.client().some().inspect(|&client| _ = ways_on(&mut search.marks, graph, client, 0));
        search.stack.append(&mut search.spare);
        for to in start.servers(graph).iter().rev() {
            match search.marks.least_length(to, 0) {
                least if least > length => next_length = next_length.min(least),
                _ => visit(search, Step { client: start.client(), to }, 0),
            }
        }
        let (mut batch, mut waiting) = ([ServerIx::NONE; prefetch::BATCH], 0);
        while waiting > 0 || !search.stack.is_empty() {
            // One server at a time goes straight to room when the bounds are good. A search that has grown long is
            // not doing that, and takes several so that it can read ahead.
            if waiting == 0 && is_large && search.marks.steps.len() >= 32 && search.stack.len() > 1 {
                waiting = (1 + search.marks.steps.len() / 32).min(prefetch::BATCH).min(search.stack.len());
                batch[..waiting].iter_mut().rev().for_each(|server| *server = search.stack.pop().unwrap_or_default());
                prefetch::ahead(graph, &search.marks, batch[..waiting].iter().copied());
            }
            let is_alone = waiting == 0;
            waiting -= usize::from(!is_alone);
            let server = if is_alone { search.stack.pop().unwrap_or_default() } else { batch[waiting] };
            if is_alone && is_large {
                prefetch::resident(graph, server);
            }
            let (depth, mut ruled_out) = (search.marks.bound(server), NO_LENGTH);
            for client in graph.movable(server) {
                let candidates = ways_on(&mut search.marks, graph, client, depth);
                search.scanned += candidates.len() as u64;
                if is_alone && is_large {
                    prefetch::next_step(graph, &search.marks, candidates);
                }
                for to in candidates.iter() {
                    let least = search.marks.least_length(to, depth);
                    if least > length {
                        ruled_out = ruled_out.min(least);
                    } else if least > depth {
                        visit(search, Step { client, to }, depth);
                    } else {
                        raise_bounds(search, depth);
                        return BestFirst::Ended(Some(bfs::trace(search, graph, Step { client, to })));
                    }
                }
            }
            if ruled_out != NO_LENGTH {
                search.spare.push(server);
                next_length = next_length.min(ruled_out);
            }
            if search.scanned > give_up_at {
                raise_bounds(search, length);
                return BestFirst::GaveUp;
            }
        }
        if next_length == NO_LENGTH {
            search.marks.mark_ahead_dead();
            return BestFirst::Ended(None);
        }
        if next_length > limit {
            raise_bounds(search, limit + 1);
            return BestFirst::Ended(None);
        }
        search.scanned += start.servers(graph).len() as u64;
        length = next_length;
    }
}

/// For a full server through which a path of the round's length could go.
#[inline(always)]
fn visit(search: &mut Search, step: Step, depth: u32) {
    search.marks.visit(step.to, Side::Ahead, step);
    search.marks.set_bound(step.to, depth + 1);
    search.stack.push(step.to);
}

/// No path is shorter than `length`, so a server at some depth is at least the rest of that from room.
fn raise_bounds(search: &mut Search, length: u32) {
    for index in 0..search.marks.steps.len() {
        let server = search.marks.steps[index].to;
        search.marks.set_bound(server, length + 1 - search.marks.bound(server));
    }
}
