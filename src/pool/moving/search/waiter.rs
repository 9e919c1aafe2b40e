//! Which waiter gets a unit: of those whose moves can reach it, the highest in priority, then the nearest, then the one
//! that has waited longest.
//!
//! Going backward alone would have to see everything in reach to know that nobody higher is there. So the search also
//! goes forward from the highest priority in the queue, and if that side runs out, from the next.

use super::bfs::{self, Level};
use super::eviction;
use super::marks::{Side, Step};
use super::shortest::{self, NO_LIMIT};
use super::state::{Change, Route, Search, Start};

use crate::collections::Idx;
use crate::pool::state::{ClientIx, Graph, ServerIx, View, Waiter};

/// The path starts with the waiter and ends at `server`. It may pass other servers that have room.
pub(crate) fn next_in_line(search: &mut Search, graph: &mut View<'_>, server: ServerIx) -> Option<Route> {
    let first = graph.ranks.waiters.first()?;
    if graph.candidates(first.client).contains(server) {
        return Some(search.without_moves(first.client, server));
    }
    let usual_listers = graph.clients.kept().edges / graph.servers.len();
    if let Some(client) = early_waiter_listing(graph, server, usual_listers) {
        return Some(search.without_moves(client, server));
    }
    let route = reach_highest(search, graph, server, first.priority).map(|step| bfs::trace(search, graph, step));
    graph.restore_ranks();
    route
}

/// The first waiter of the highest priority that lists `server`, if reading about `budget` edges finds it. Where
/// clients list many servers, that is far quicker than reading all who list this one.
fn early_waiter_listing(graph: &mut View<'_>, server: ServerIx, mut budget: usize) -> Option<ClientIx> {
    const HEAP_STEP: usize = 32;
    let (priority, mut read) = (graph.ranks.waiters.first()?.priority, 0);
    let found = loop {
        let Some(next) = graph.ranks.waiters.first().filter(|next| next.priority == priority) else { break None };
        let Some(rest) = budget.checked_sub(graph.candidates(next.client).len() + HEAP_STEP) else { break None };
        if graph.candidates(next.client).contains(server) {
            break Some(next.client);
        }
        graph.pass_waiter(priority, read);
        (budget, read) = (rest, read + 1);
    };
    graph.restore_ranks();
    found
}

/// A way to room or to a lower priority for the best waiter that reaches `server`, which is full.
pub(crate) fn route_through(search: &mut Search, graph: &mut View<'_>, server: ServerIx) -> Option<Route> {
    if graph.has_room(server) {
        return None;
    }
    next_in_line(search, graph, server)?;
    route_for(search, graph, search.path[0])
}

/// The path is a shortest one under every policy, so what TIERED knows of tiers no longer holds after it.
pub(crate) fn route_for(search: &mut Search, graph: &mut View<'_>, waiter: ClientIx) -> Option<Route> {
    let route = shortest::to_room(search, graph, Start::Client(waiter), NO_LIMIT);
    route.inspect(|_| search.note(graph, Change::Edges)).or_else(|| eviction::by_client(search, graph, waiter))
}

/// A step on the path. `ceiling` is the highest priority that may be in reach.
fn reach_highest(search: &mut Search, graph: &mut View<'_>, server: ServerIx, mut ceiling: i32) -> Option<Step> {
    search.reverse_index.catch_up(graph);
    search.reverse_index.trim(graph, server);
    search.marks.begin();
    search.marks.visit(server, Side::Behind, Step { client: ClientIx::NONE, to: server });
    let (mut behind, mut ahead, mut ruled_out) = (bfs::level_from(search, 0), None::<Level>, 0);
    let mut highest = None::<(Waiter, Step)>;
    while !behind.is_empty() && highest.is_none_or(|(waiter, _)| waiter.priority < ceiling) {
        if ahead.is_none() && graph.set_waiters_aside(ceiling, ruled_out + behind.len()) {
            let first = search.marks.steps.len();
            if let Some(step) = visit_waiters(search, graph, ruled_out) {
                return Some(step);
            }
            ahead = Some(bfs::level_from(search, first));
        }
        let meeting = match &mut ahead {
            Some(level) if level.start == level.end => {
                ceiling = graph.ranks.waiters.first()?.priority;
                (ahead, ruled_out) = (None, graph.ranks.waiters.aside(0).len());
                None
            }
            Some(level) if level.len() < behind.len() => bfs::advance::<false>(search, graph, level),
            _ => retreat_to_waiters(search, graph, &mut behind, ceiling, &mut highest),
        };
        if meeting.is_some() {
            return meeting;
        }
    }
    highest.map(|(_, step)| step)
}

/// Longest wait first, so each forward level stays in the order of the waiters that it came from.
fn visit_waiters(search: &mut Search, graph: &Graph, ruled_out: usize) -> Option<Step> {
    let steps = graph
        .ranks
        .waiters
        .aside(ruled_out)
        .flat_map(|Waiter { client, .. }| graph.candidates(client).iter().map(move |to| Step { client, to }));
    steps.into_iter().find(|&step| bfs::step_ahead::<false>(search, step))
}

/// Grows the backward side by a whole level, since the longest wait may come last.
fn retreat_to_waiters(
    search: &mut Search,
    graph: &Graph,
    level: &mut Level,
    ceiling: i32,
    highest: &mut Option<(Waiter, Step)>,
) -> Option<Step> {
    let (mut best, mut meeting) = (None::<(Waiter, Step)>, None::<(usize, Step)>);
    let oldest_first = level.len() == 1;
    bfs::retreat(search, graph, level, |marks, step, spot| {
        if let Some(index) = spot.server().map(|from| marks.index(from)) {
            if meeting.is_none_or(|(earliest, _)| index < earliest) {
                meeting = Some((index, step));
            }
            return false;
        }
        let waiter = graph.waiter(step.client);
        if best.is_none_or(|(other, _)| waiter.turn() < other.turn()) {
            best = Some((waiter, step));
        }
        oldest_first && waiter.priority == ceiling && graph.ranks.leads_newer_records(waiter)
    });
    if best.map(|(waiter, _)| waiter.priority) > highest.map(|(waiter, _)| waiter.priority) {
        *highest = best;
    }
    meeting.map(|(_, step)| step)
}
