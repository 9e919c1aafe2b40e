//! The next in line for one server, where a glance finds it. When clients list many servers, reading all who list this
//! one is dear, and one of the first in the queue can mostly use it.

use super::direct::TRIES;
use super::residual::waiting_listers;
use super::state::{Route, Search};
use crate::pool::state::{ClientIx, Graph, ServerIx, View, Waiter};

/// From here on a look at the waiters among a server's listers is much cheaper than a level of a search.
const MANY_LISTERS: usize = 64;

/// No waiter above `ceiling` reaches `server`. `None` decides nothing. Where `more_follow`, a search that
/// finds them all is better than reading the listers for each.
pub(super) fn find(
    search: &mut Search,
    graph: &mut View<'_>,
    server: ServerIx,
    ceiling: i32,
    more_follow: bool,
) -> Option<Route> {
    let (first, usual_listers) = (graph.ranks.waiters.first()?, graph.unlisted_edges() / graph.servers.len());
    let mut client = if first.priority == ceiling {
        early_in_queue(graph, server, usual_listers)
    } else {
        early_in_short_queue(graph, server, ceiling, usual_listers)
    };
    if client.is_none() && (graph.has_lists() || usual_listers >= MANY_LISTERS && !more_follow) {
        client = first_lister(search, graph, server, ceiling);
        if client.is_none() && first.priority == ceiling {
            return after_one_move(search, graph, server, first.client);
        }
    }
    client.map(|client| search.without_moves(client, server))
}

/// The first waiter of the highest priority that lists `server`, if reading about `budget` edges finds it.
fn early_in_queue(graph: &mut View<'_>, server: ServerIx, mut budget: usize) -> Option<ClientIx> {
    const HEAP_STEP: usize = 32;
    let (priority, mut read) = (graph.ranks.waiters.first()?.priority, 0);
    let found = loop {
        let Some(next) = graph.ranks.waiters.first().filter(|next| next.priority == priority) else { break None };
        let Some(rest) = budget.checked_sub(graph.unlisted_candidates(next.client).len() + HEAP_STEP) else {
            break None;
        };
        if graph.is_candidate(next.client, server) {
            break Some(next.client);
        }
        graph.pass_waiter(priority, read);
        (budget, read) = (rest, read + 1);
    };
    graph.restore_ranks();
    found
}

/// The same for a lower priority, whose waiters take a pass over the whole queue to find.
fn early_in_short_queue(graph: &Graph, server: ServerIx, priority: i32, budget: usize) -> Option<ClientIx> {
    let (queue, mut passed) = (graph.ranks.waiters.unordered(), None);
    for _ in 0..(budget / queue.len()).min(8) {
        let later = queue.iter().filter(|waiter| waiter.priority == priority && Some(waiter.ticket) > passed);
        let next = later.min_by_key(|waiter| waiter.ticket)?;
        if graph.is_candidate(next.client, server) {
            return Some(next.client);
        }
        passed = Some(next.ticket);
    }
    None
}

/// Of all waiters of this priority that list `server`, the one that has waited longest.
fn first_lister(search: &mut Search, graph: &Graph, server: ServerIx, priority: i32) -> Option<ClientIx> {
    search.reverse_index.catch_up(graph);
    search.reverse_index.trim(graph, server);
    let mut best = None::<Waiter>;
    let listers = waiting_listers(&search.reverse_index, graph, server).map(|client| graph.waiter(client));
    for waiter in listers.filter(|waiter| waiter.priority == priority) {
        best = best.filter(|best| best.ticket < waiter.ticket).or(Some(waiter));
        if graph.leads_later_listers(waiter) {
            break;
        }
    }
    best.map(|waiter| waiter.client)
}

/// Tries a few residents of a waiter's candidates for one that could go to `server`.
fn after_one_move(search: &mut Search, graph: &Graph, server: ServerIx, waiter: ClientIx) -> Option<Route> {
    let residents = graph.candidates(waiter).rotated(search.scanned).take(TRIES).flat_map(|from| graph.movable(from));
    search.scanned += 1;
    let mover = residents.take(TRIES).find(|&client| graph.is_candidate(client, server))?;
    let route = search.without_moves(waiter, server);
    search.path.push(mover);
    Some(route)
}
