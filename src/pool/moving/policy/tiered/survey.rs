//! Tiers from the other end. Proving from the newcomer's side that no
//! lower tier exists can mean searching the whole pool. Going backward from room, the low tiers are often a few servers.

use super::bounds::{TierBounds, rank};
use crate::pool::moving::search::{Search, Side, Step, bidirectional};
use crate::pool::state::{Graph, Spot};

/// Visits servers backward from room, lowest tier first, for about `budget` edges. Each that it visits gets its exact
/// bound, and a step on a tiered path. The others get the tier at which it stopped.
///
/// `search.stack` is the queue of servers to expand, and `search.spare` holds those whose rank is still too high.
pub(super) fn survey(bounds: &mut TierBounds, search: &mut Search, graph: &Graph, budget: u64) {
    let (stop, mut tier, mut next) = (search.scanned.saturating_add(budget), 0, 0);
    search.marks.begin();
    bidirectional::visit_open_servers(search);
    search.reverse_index.open().iter().for_each(|server| bounds.set(server, 0));
    search.spare.clear();
    search.stack.clear();
    search.stack.extend(search.reverse_index.open().iter());
    while search.scanned < stop {
        let Some(&to) = search.stack.get(next) else {
            let Some(least) = search.spare.iter().map(|&server| rank(graph, server)).min() else { break };
            tier = least;
            search.scanned += search.spare.len() as u64;
            search.stack.extend(search.spare.iter().filter(|&&server| rank(graph, server) == tier));
            search.spare.retain(|&server| rank(graph, server) != tier);
            continue;
        };
        next += 1;
        for client in search.reverse_index.of(to).filter(|&client| graph.spot(client) != Spot::GONE) {
            search.scanned += 1;
            if let Some(from) = graph.spot(client).movable_from().filter(|&from| search.marks.side(from).is_none()) {
                search.marks.visit(from, Side::Behind, Step { client, to });
                bounds.set(from, tier);
                if rank(graph, from) <= tier { search.stack.push(from) } else { search.spare.push(from) }
            }
        }
    }
    let visited = search.marks.steps.iter().map(|step| step.visited_behind(graph));
    bounds.raise_floor(tier, visited);
}
