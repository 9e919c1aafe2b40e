//! Tiers from the other end. Proving from the newcomer's side that no
//! lower tier exists can mean searching the whole pool. Going backward from room, the low tiers are often a few servers.

use super::bounds::{TierBounds, rank};
use crate::pool::moving::search::{Search, Side, Step, any_way_in, bidirectional};
use crate::pool::state::{Graph, Spot};

/// Visits servers backward from room, lowest tier first, for about `budget` edges. Each that it visits gets its exact
/// bound, and a step on a tiered path. The others get the tier at which it stopped.
///
/// `search.stack` is the queue of servers to expand, and `search.spare` holds those whose rank is still too high.
pub(super) fn survey(bounds: &mut TierBounds, search: &mut Search, graph: &Graph, budget: u64) {
    let (stop, mut tier, mut next) = (search.scanned.saturating_add(budget), 0, 0);
    search.marks.begin();
    bidirectional::visit_open_servers(search, graph);
    search.spare.clear();
    search.stack.clear();
    search.stack.extend(search.marks.steps.iter().map(|step| step.to));
    search.stack.iter().for_each(|&server| bounds.set(server, 0));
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
        let Search { marks, reverse_index, stack, spare, scanned, .. } = search;
        any_way_in(reverse_index, marks, graph, to, |marks, client| {
            *scanned += u64::from(graph.spot(client) != Spot::GONE);
            if let Some(from) = graph.spot(client).movable_from().filter(|&from| marks.side(from).is_none()) {
                marks.visit(from, Side::Behind, Step { client, to });
                bounds.set(from, tier);
                if rank(graph, from) <= tier { stack.push(from) } else { spare.push(from) }
            }
            false
        });
    }
    let visited = search.marks.steps.iter().map(|step| step.visited_behind(graph));
    bounds.raise_floor(tier, visited);
}
