//! Making every bound the exact distance to room, by one breadth-first search backward from all room.
//!
//! A level is grown in whichever of two ways is cheaper. Following the reverse index jumps about in memory.
//! Sweeping over all clients reads memory in order, and wins when the level is large. Both find the same servers.

use super::bfs::Level;
use super::prefetch;
use super::residual::any_way_in;
use super::state::Search;

use crate::pool::state::Graph;

/// Reading one edge at a random place costs as much as this many in order.
const JUMP: usize = 40;
/// Passing one client in a sweep costs as much as this many of its edges.
const CLIENT: usize = 8;

/// Gives its cost in edges read at random, which depends on the kept clients alone.
pub(crate) fn compute(search: &mut Search, graph: &Graph) -> u64 {
    let kept = graph.clients.kept();
    // A sweep would read a list once for each of its clients.
    let sweep_cost = if graph.has_lists() { usize::MAX } else { CLIENT * kept.clients + kept.edges };
    let cost_per_server = JUMP * (1 + graph.residual_edges() / graph.servers.len().max(1));
    search.marks.mark_all_full_dead();
    search.marks.reopen_lists();
    search.reached.copy_from(search.marks.room());
    search.spare.clear();
    search.spare.extend(search.reached.iter());
    let (mut level, mut bound, mut cost) = (0..search.spare.len(), 1, 0u64);
    while !level.is_empty() {
        let follow_cost = level.len().saturating_mul(cost_per_server);
        cost += follow_cost.min(sweep_cost) as u64;
        let mut can_wait = || search.reverse_index.put_off(graph, (sweep_cost - follow_cost) / JUMP);
        if !graph.has_lists() && (follow_cost >= sweep_cost || can_wait()) {
            sweep(search, graph, bound);
        } else {
            follow_reverse_index(search, graph, level.clone(), bound);
        }
        (level, bound) = (level.end..search.spare.len(), bound + 1);
    }
    search.scanned += graph.residual_edges() as u64;
    search.bounds_hold = true;
    cost / JUMP as u64
}

fn sweep(search: &mut Search, graph: &Graph, bound: u32) {
    let first = search.spare.len();
    for (spot, candidates) in graph.clients.spots_and_candidates() {
        let Some(from) = spot.movable_from().filter(|&from| !search.reached.contains(from)) else { continue };
        if candidates.iter().fold(false, |leads, to| leads | search.reached.contains(to)) && search.marks.is_dead(from)
        {
            search.marks.set_bound(from, bound);
            search.spare.push(from);
        }
    }
    search.spare[first..].iter().for_each(|&server| search.reached.set(server, true));
}

fn follow_reverse_index(search: &mut Search, graph: &Graph, level: Level, bound: u32) {
    search.reverse_index.catch_up(graph);
    for index in level.clone() {
        if (index - level.start) % prefetch::BATCH == 0 {
            prefetch::behind(graph, &search.reverse_index, None, search.spare[index..level.end].iter().copied());
        }
        let Search { marks, reverse_index, reached, spare, .. } = search;
        any_way_in(reverse_index, marks, graph, spare[index], |marks, client| {
            if let Some(from) = graph.spot(client).movable_from().filter(|&from| !reached.contains(from)) {
                reached.set(from, true);
                marks.set_bound(from, bound);
                spare.push(from);
            }
            false
        });
    }
}
