//! Making every bound the exact distance to room, by one breadth-first search backward from all room.
//!
//! A level is grown in whichever of two ways is cheaper. Following the reverse index jumps about in memory.
//! Sweeping over all clients reads memory in order, and wins when the level is large. Both find the same servers.

use super::bfs::Level;
use super::prefetch::{self, Queue};
use super::residual::each_way_in;
use super::state::Search;

use crate::pool::state::{Candidates, Graph};

/// Reading one edge at a random place costs as much as this many in order: beyond the cache, and within it.
const JUMPS: [usize; 2] = [12, 3];
/// The same for entering one in the reverse index.
const ENTRIES: [usize; 2] = [12, 6];
/// Passing one client in a sweep costs as much as this many of its edges.
const CLIENT: usize = 4;

/// Gives its cost in edges read at random, which depends on the kept clients and the marks alone.
pub(crate) fn compute(search: &mut Search, graph: &Graph) -> u64 {
    let (kept, is_cached) = (graph.clients.kept(), usize::from(!prefetch::is_large(graph)));
    let (jump, entry) = (JUMPS[is_cached], ENTRIES[is_cached]);
    let edges_per_server = 1 + graph.residual_edges() / graph.servers.len().max(1);
    let mut unsettled = search.marks.keep_true_bounds(search.bounds_hold);
    search.marks.reopen_lists();
    search.reached.copy_from(search.marks.room());
    search.spare.clear();
    search.spare.extend(search.reached.iter());
    let (mut level, mut bound, mut cost) = (0..search.spare.len(), 1, 0u64);
    while !level.is_empty() && unsettled > 0 {
        let follow_cost = level.len().saturating_mul(jump * edges_per_server);
        // A sweep would read a list once for each of its clients.
        let sweep_cost = match graph.has_lists() {
            true => usize::MAX,
            false => CLIENT.saturating_mul(kept.clients).saturating_add(unsettled.saturating_mul(edges_per_server)),
        };
        cost += follow_cost.min(sweep_cost) as u64;
        let mut can_wait = || search.reverse_index.put_off(graph, (sweep_cost - follow_cost) / entry);
        if !graph.has_lists() && (follow_cost >= sweep_cost || can_wait()) {
            sweep(search, graph, bound);
        } else {
            follow_reverse_index(search, graph, level.clone(), bound);
        }
        (level, bound) = (level.end..search.spare.len(), bound + 1);
        unsettled -= level.len();
    }
    search.marks.mark_dead_unless(&search.reached);
    search.scanned += graph.residual_edges() as u64;
    search.bounds_hold = true;
    cost / jump as u64
}

/// Passes over the servers that are known to lie further away.
fn sweep(search: &mut Search, graph: &Graph, bound: u32) {
    let Search { marks, reached, spare, due, .. } = search;
    let first = spare.len();
    due.fill_from(marks.bounds().map(|least| least <= bound), reached);
    for (client, spot) in graph.clients.spots() {
        let Some(from) = spot.movable_from().filter(|&from| due.contains(from)) else { continue };
        // Within a chunk there is no branch to mispredict.
        let mut chunks = graph.clients.candidates(client).0.chunks(8).map(Candidates);
        if chunks.any(|chunk| chunk.iter().fold(false, |leads, to| leads | reached.contains(to))) {
            due.set(from, false);
            marks.set_bound(from, bound);
            spare.push(from);
        }
    }
    spare[first..].iter().for_each(|&server| reached.set(server, true));
}

fn follow_reverse_index(search: &mut Search, graph: &Graph, level: Level, bound: u32) {
    search.reverse_index.catch_up(graph);
    for index in level.clone() {
        if let Some(queue) = Queue::new(graph, &level, index, |at| search.spare[at]) {
            queue.behind(graph, &search.reverse_index, None);
        }
        let Search { marks, reverse_index, reached, spare, .. } = search;
        let to = spare[index];
        each_way_in(reverse_index, marks, graph, to, |client| {
            let from = graph.spot(client).movable_from().unwrap_or(to);
            if !reached.contains(from) {
                reached.set(from, true);
                spare.push(from);
            }
        });
    }
    search.spare[level.end..].iter().for_each(|&server| search.marks.set_bound(server, bound));
}
