//! A shortest path by best-first search on depth plus bound, which leaves the bounds better than it found them.
//!
//! It goes in rounds. A round assumes a length for the path and visits only the servers that could lie on such a path,
//! each at its true depth. If it finds no room, the next round assumes the least length that was ruled out.

use super::bfs;
use super::marks::{OLDEST_DEAD, Side, Step};
use super::prefetch;
use super::residual::ways_on;
use super::state::{Route, Search, Start};

use crate::collections::Idx;
use crate::pool::state::{Candidates, ClientIx, Graph, ServerIx};

/// The most servers that are read ahead together.
const BATCH: usize = 16;
/// The visits for which a batch takes one more server.
const VISITS_PER_BATCHED: usize = 12;
const NO_LENGTH: u32 = OLDEST_DEAD;
/// Until the search ends, a visited server's bound is this plus its depth. So one comparison rules out the far, the
/// visited and the dead.
const VISITED: u32 = OLDEST_DEAD;

pub(crate) enum BestFirst {
    Ended(Option<Route>),
    /// It ran out of budget.
    GaveUp,
}

/// The bounds hold, and none of `start`'s own servers has room.
pub(crate) fn find(search: &mut Search, graph: &Graph, start: Start, limit: u32, budget: u64) -> BestFirst {
    match prefetch::is_large(graph) {
        true => in_rounds::<true>(search, graph, start, limit, budget),
        false => in_rounds::<false>(search, graph, start, limit, budget),
    }
}

/// `stack` holds the servers to expand, and `spare` those to expand again next round.
fn in_rounds<const LARGE: bool>(
    search: &mut Search,
    graph: &Graph,
    start: Start,
    limit: u32,
    budget: u64,
) -> BestFirst {
    let give_up_at = search.scanned.saturating_add(budget);
    search.marks.begin();
    search.stack.clear();
    search.spare.clear();
    let mut length = 0;
    loop {
        search.marks.reopen_lists();
        start.client().some().inspect(|&client| _ = ways_on(&mut search.marks, graph, client, 0));
        std::mem::swap(&mut search.stack, &mut search.spare);
        let servers = start.servers(graph).iter().rev();
        let mut next_length = visit_near::<LARGE>(search, graph, start.client(), servers, 0, length);
        let mut batch = Batch::EMPTY;
        while let Some(server) = if LARGE { batch.next(search, graph, length) } else { search.stack.pop() } {
            let (depth, mut ruled_out) = (depth_of(search, server), NO_LENGTH);
            for client in graph.movable(server) {
                let candidates = ways_on(&mut search.marks, graph, client, depth);
                search.scanned += candidates.len() as u64;
                if LARGE {
                    graph.clients.prefetch_spot(client);
                    graph.clients.prefetch_id(client);
                }
                if depth < length {
                    if LARGE && !batch.is_read_ahead {
                        prefetch::next_step(graph, &search.marks, candidates);
                    }
                    let least = visit_near::<LARGE>(search, graph, client, candidates.iter(), depth, length);
                    ruled_out = ruled_out.min(least);
                } else if let Some(route) = end_in_room(search, graph, client, candidates, length) {
                    return BestFirst::Ended(Some(route));
                } else {
                    ruled_out = length + 1;
                }
            }
            if ruled_out < NO_LENGTH {
                search.spare.push(server);
                next_length = next_length.min(ruled_out);
            }
            if search.scanned > give_up_at {
                raise_bounds(search, length);
                return BestFirst::GaveUp;
            }
        }
        if next_length >= NO_LENGTH {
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

/// Servers that were taken off the stack together, to read ahead for them.
struct Batch {
    servers: [ServerIx; BATCH],
    len: usize,
    /// Whether the server given last is one of them.
    is_read_ahead: bool,
}

impl Batch {
    const EMPTY: Self = Self { servers: [ServerIx::NONE; BATCH], len: 0, is_read_ahead: false };

    /// One server at a time goes straight to room when the bounds are good. A search that has grown long is not doing
    /// that, and takes several.
    #[inline(always)]
    fn next(&mut self, search: &mut Search, graph: &Graph, length: u32) -> Option<ServerIx> {
        if self.len == 0 {
            let size = (1 + search.marks.steps.len() / VISITS_PER_BATCHED).min(BATCH).min(search.stack.len());
            self.is_read_ahead = size > 1;
            if !self.is_read_ahead {
                return search.stack.pop();
            }
            let rest = search.stack.len() - size;
            for (taken, &server) in self.servers.iter_mut().zip(&search.stack[rest..]) {
                *taken = server;
                if depth_of(search, server) < length {
                    prefetch::next_step(graph, &search.marks, prefetch::first_ways(graph, server));
                }
            }
            search.stack.truncate(rest);
            self.len = size;
        }
        self.len -= 1;
        Some(self.servers[self.len])
    }
}

#[inline(always)]
fn depth_of(search: &Search, server: ServerIx) -> u32 {
    search.marks.bound(server) - VISITED
}

/// Visits the servers through which a path of the round's length could go, and gives the least length through the others:
/// at least [`NO_LENGTH`] if there is none. None of them has room, or an earlier round would have found it.
#[inline(always)]
fn visit_near<const LARGE: bool>(
    search: &mut Search,
    graph: &Graph,
    client: ClientIx,
    servers: impl Iterator<Item = ServerIx>,
    depth: u32,
    length: u32,
) -> u32 {
    let mut least = NO_LENGTH;
    for to in servers {
        let bound = search.marks.bound(to);
        if bound > length - depth {
            least = least.min(bound);
            continue;
        }
        debug_assert!(bound > 0);
        search.marks.visit(to, Side::Ahead, Step { client, to });
        search.marks.set_bound(to, VISITED + depth + 1);
        search.stack.push(to);
        if LARGE {
            graph.clients.prefetch_candidates(graph.first_resident(to));
        }
    }
    least + depth
}

/// The last move of a path of the round's length. It needs no bounds, which are slower to reach than the bits for room.
#[inline(always)]
fn end_in_room(
    search: &mut Search,
    graph: &Graph,
    client: ClientIx,
    candidates: Candidates<'_>,
    length: u32,
) -> Option<Route> {
    let to = candidates.at(search.marks.first_with_room(candidates)?);
    graph.servers.prefetch(to);
    search.marks.prefetch(to);
    raise_bounds(search, length);
    // Those that this round has looked at in vain have no room one move away.
    search.spare.iter().for_each(|&server| search.marks.set_bound(server, search.marks.bound(server).max(2)));
    bfs::trace_back(search, graph, client);
    Some(Route::to_room(to))
}

/// No path is shorter than `length`, so a server at some depth is at least the rest of that from room.
fn raise_bounds(search: &mut Search, length: u32) {
    for index in 0..search.marks.steps.len() {
        let server = search.marks.steps[index].to;
        search.marks.set_bound(server, length + 1 - depth_of(search, server));
    }
}
