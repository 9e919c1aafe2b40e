//! Which waiter gets a unit: of those whose moves can reach one, the highest in priority, then the nearest, then the one
//! that has waited longest.
//!
//! Going backward alone would have to see everything in reach to know that nobody higher is there. So the search also
//! goes forward from the highest priority in the queue, and if that side runs out, from the next.

use super::bfs::{self, Level};
use super::marks::{Side, Step};
use super::residual::ways_on;
use super::shortest::{self, NO_LIMIT};
use super::state::{Route, Search, Start};
use super::{eviction, nearby_waiter, proofs};
use crate::Result;
use crate::collections::Idx;
use crate::memory::Grow;
use crate::pool::state::{ClientIx, Graph, Proof, ServerIx, View, Waiter};

/// The waiters that are as high and as near as the one found, that one too, and some more than once. Of a list there
/// is only the first. It is left empty where the search did not see them all.
pub(crate) struct Rivals(pub(crate) Result<Vec<Waiter>>);

/// The path starts with the waiter and ends at one of `servers`. It may pass others that have room.
pub(crate) fn next_in_line(
    search: &mut Search,
    graph: &mut View<'_>,
    servers: &[ServerIx],
    rivals: Option<&mut Rivals>,
) -> Option<Route> {
    let first = graph.ranks.waiters.first()?;
    let only = servers.first().copied().filter(|_| servers.len() == 1);
    if let Some(server) = only.filter(|&server| graph.is_candidate(first.client, server)) {
        return Some(search.without_moves(first.client, server));
    }
    let label = proofs::ceiling(search, graph, servers);
    if label.is_none_or(|label| label < first.priority) {
        proofs::count_use(search, Proof::Ceiling);
    }
    let (ceiling, before) = (label?.min(first.priority), search.scanned);
    let more_follow = rivals.is_some();
    let route =
        only.and_then(|server| nearby_waiter::find(search, graph, server, ceiling, more_follow)).or_else(|| {
            let route =
                reach_highest(search, graph, servers, ceiling, rivals).map(|step| bfs::trace(search, graph, step));
            graph.restore_ranks();
            route
        });
    if route.is_none() || graph.clients.priority(search.path[0]) < ceiling {
        proofs::count_waste(search, Proof::Ceiling, before);
    }
    route
}

/// A way to room or to a lower priority for the best waiter that reaches `server`, which is full.
pub(crate) fn route_through(search: &mut Search, graph: &mut View<'_>, server: ServerIx) -> Option<Route> {
    if graph.has_room(server) {
        return None;
    }
    next_in_line(search, graph, &[server], None)?;
    route_for(search, graph, search.path[0])
}

/// To room or to a lower priority, by a shortest path under every policy.
pub(crate) fn route_for(search: &mut Search, graph: &mut View<'_>, client: ClientIx) -> Option<Route> {
    shortest::to_room(search, graph, Start::Client(client), NO_LIMIT)
        .or_else(|| eviction::by_client(search, graph, client))
}

/// A step on the path. `ceiling` is the highest priority that may be in reach.
fn reach_highest(
    search: &mut Search,
    graph: &mut View<'_>,
    servers: &[ServerIx],
    mut ceiling: i32,
    mut rivals: Option<&mut Rivals>,
) -> Option<Step> {
    search.reverse_index.catch_up(graph);
    search.marks.begin();
    for &to in servers {
        search.reverse_index.trim(graph, to);
        search.marks.visit(to, Side::Behind, Step { client: ClientIx::NONE, to });
    }
    search.scanned += servers.len() as u64;
    let (mut behind, mut ahead, mut ruled_out) = (bfs::level_from(search, 0), None::<Level>, 0);
    // Through lists the backward side is quick, and ruling out many priorities one by one would be the slower way.
    let handicap = if graph.has_lists() { 8 } else { 0 };
    let (mut highest, mut meeting) = (None::<(Waiter, Step)>, None);
    while meeting.is_none() && !behind.is_empty() && highest.is_none_or(|(waiter, _)| waiter.priority < ceiling) {
        let most = (ruled_out + behind.len()).saturating_sub(handicap * ruled_out);
        if ahead.is_none() && graph.set_waiters_aside(graph.ranks.waiters.first()?.priority, most) {
            let first = search.marks.steps.len();
            meeting = visit_waiters(search, graph, ruled_out, ceiling);
            ahead = Some(bfs::level_from(search, first));
            continue;
        }
        meeting = match &mut ahead {
            Some(level) if level.start == level.end => {
                ceiling = ceiling.min(graph.ranks.waiters.first()?.priority);
                (ahead, ruled_out) = (None, graph.ranks.waiters.aside(0).len());
                None
            }
            Some(level) if level.len() < behind.len() => bfs::advance::<false>(search, graph, level),
            _ => retreat_to_waiters(search, graph, &mut behind, ceiling, &mut highest, rivals.as_deref_mut()),
        };
    }
    if let Some(Rivals(Ok(rivals))) = rivals {
        let priority = highest.filter(|_| meeting.is_none()).map(|(waiter, _)| waiter.priority);
        rivals.retain(|rival| Some(rival.priority) == priority);
    }
    meeting.or(highest.map(|(_, step)| step))
}

/// Longest wait first, so each forward level stays in the order of the waiters that it came from.
fn visit_waiters(search: &mut Search, graph: &Graph, ruled_out: usize, ceiling: i32) -> Option<Step> {
    graph.ranks.waiters.aside(ruled_out).filter(|waiter| waiter.priority <= ceiling).find_map(
        |Waiter { client, .. }| {
            let candidates = ways_on(&mut search.marks, graph, client, 0);
            search.scanned += 1 + candidates.len() as u64;
            candidates.iter().map(|to| Step { client, to }).find(|&step| bfs::step_ahead::<false>(search, step))
        },
    )
}

/// Grows the backward side by a whole level, since the longest wait may come last.
fn retreat_to_waiters(
    search: &mut Search,
    graph: &Graph,
    level: &mut Level,
    ceiling: i32,
    highest: &mut Option<(Waiter, Step)>,
    mut rivals: Option<&mut Rivals>,
) -> Option<Step> {
    let (mut best, mut meeting) = (None::<(Waiter, Step)>, None::<(usize, Step)>);
    let (oldest_first, to_beat) = (level.len() == 1 && rivals.is_none(), highest.map(|(waiter, _)| waiter.priority));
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
        if Some(waiter.priority) > to_beat && best.is_some_and(|(best, _)| best.priority == waiter.priority) {
            rivals.iter_mut().for_each(|rivals| rivals.add(waiter));
        }
        oldest_first && waiter.priority == ceiling && graph.leads_later_listers(waiter)
    });
    if best.map(|(waiter, _)| waiter.priority) > to_beat {
        *highest = best;
    }
    meeting.map(|(_, step)| step)
}

impl Rivals {
    fn add(&mut self, waiter: Waiter) {
        if let Err(error) = self.0.as_mut().map_or(Ok(()), |rivals| rivals.try_push(waiter)) {
            self.0 = Err(error);
        }
    }
}
