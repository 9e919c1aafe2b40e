//! Whom to evict: of the clients that moves can reach, the lowest in priority, and of those the nearest.
//!
//! Going forward alone would have to see everything in reach to know that nobody lower is there. So the search also
//! goes backward from the lowest priority in the pool, and if that side runs out, from the next.

use super::bfs::{self, Level};
use super::direct;
use super::marks::{Side, Step};
use super::proofs;
use super::state::{Route, Search, Start};
use crate::collections::Idx;
use crate::pool::state::{ClientIx, Graph, Proof, ServerIx, View};

/// A priority, and a movable client that has it.
type Lowest = Option<(i64, ClientIx)>;

/// No room is in reach of `client`, which may evict a lower priority than its own.
#[inline]
pub(crate) fn by_client(search: &mut Search, graph: &mut View<'_>, client: ClientIx) -> Option<Route> {
    let above = graph.ranks.has_priorities().then(|| graph.clients.priority(client))?;
    find(search, graph, Start::Client(client), above.into())
}

/// As [`by_client`], and leaves nothing that could steer a later search.
pub(crate) fn without_trace(search: &mut Search, graph: &mut View<'_>, client: ClientIx) -> Option<Route> {
    let above = graph.ranks.has_priorities().then(|| graph.clients.priority(client))?;
    let holds = graph.labels.hold(Proof::Floor);
    let floor =
        lowest_in_pool(graph).max(if holds { graph.least_label(Proof::Floor, client).into() } else { i64::MIN });
    above_floor(search, graph, Start::Client(client), floor, above.into())
}

/// No room is in reach of `start`. The victim's priority is strictly under `above`.
pub(crate) fn find(search: &mut Search, graph: &mut View<'_>, start: Start, above: i64) -> Option<Route> {
    let mut floor = lowest_in_pool(graph);
    if floor >= above || !graph.ranks.has_priorities() {
        return above_floor(search, graph, start, floor, above);
    }
    let label = i64::from(proofs::floor(search, graph, start));
    if label > floor {
        proofs::count_use(search, Proof::Floor);
        floor = label;
    }
    let before = search.scanned;
    let route = above_floor(search, graph, start, floor, above);
    if route.and_then(|route| route.victim).is_none_or(|victim| i64::from(graph.clients.priority(victim)) > floor) {
        proofs::count_waste(search, Proof::Floor, before);
    }
    route
}

pub(crate) fn lowest_in_pool(graph: &Graph) -> i64 {
    graph.ranks.holders.first().map_or(0, |holder| holder.priority.into())
}

/// Nobody in reach is under `floor`.
fn above_floor(search: &mut Search, graph: &mut View<'_>, start: Start, floor: i64, above: i64) -> Option<Route> {
    if floor >= above {
        return None;
    }
    if let Some(route) = close_by(search, graph, start, floor) {
        return Some(route);
    }
    let route = reach_lowest(search, graph, start, floor, above).map(|step| bfs::trace(search, graph, step));
    graph.restore_ranks();
    let (server, mut victim) = (route?.server, None);
    lowest_on(&mut search.scanned, graph, server, floor, &mut victim);
    Some(Route { server, victim: victim.map(|(_, client)| client) })
}

/// Looks for a victim at the floor in a few likely places, which spares visiting a long list or a crowded server.
fn close_by(search: &mut Search, graph: &Graph, start: Start, floor: i64) -> Option<Route> {
    let mut on_one_of = |start: Start| {
        // Without priorities the holders may or may not be ranked, and that must not steer a tie.
        let first = graph
            .ranks
            .holders
            .first()
            .filter(|first| graph.ranks.has_priorities() && floor == i64::from(first.priority));
        let is_there = |&client: &ClientIx| graph.spot(client).movable_from().is_some_and(|at| start.has(graph, at));
        first.map(|first| first.client).filter(is_there).or_else(|| {
            let (mut servers, mut lowest) = (direct::likely_servers(graph, &start, search.scanned), None);
            servers.any(|server| lowest_on(&mut search.scanned, graph, server, floor, &mut lowest)).then_some(())?;
            lowest.map(|(_, client)| client)
        })
    };
    let (mover, victim) = match (on_one_of(start), start) {
        (Some(victim), _) => (start.client(), victim),
        (None, Start::Client(_)) => return None,
        (None, Start::Server(number)) => {
            let mover = graph.movable(ServerIx::from_number(number)).next()?;
            (mover, on_one_of(Start::Client(mover))?)
        }
    };
    search.path.clear();
    search.path.extend(mover.some());
    Some(Route { server: graph.spot(victim).server()?, victim: Some(victim) })
}

/// A step on a shortest path to the victim's server. `floor` is the lowest priority that may be in reach.
fn reach_lowest(search: &mut Search, graph: &mut View<'_>, start: Start, mut floor: i64, above: i64) -> Option<Step> {
    let (mut ahead, mut behind) = (bfs::begin_at::<false>(search, graph, start), None::<Level>);
    // Through lists the forward side is quick, and ruling out many priorities one by one would be the slower way.
    let handicap = if graph.has_lists() { 8 } else { 0 };
    let (mut lowest, mut looked_over, mut ruled_out) = (None, 0, 0);
    while floor < above && lowest.is_none_or(|(priority, _)| priority > floor) {
        if behind.is_none() {
            let next = graph.ranks.holders.first().map_or(0, |holder| holder.priority);
            let most = (ruled_out + ahead.len().div_ceil(handicap.max(1))).saturating_sub(handicap * ruled_out);
            if !ahead.is_empty() && graph.ranks.has_priorities() && graph.set_holders_aside(next, most) {
                match visit_holders(search, graph, ruled_out) {
                    Ok(level) => behind = Some(level),
                    Err(nearest) => return Some(nearest),
                }
            } else if looked_over < search.marks.steps.len() {
                look_over(search, graph, looked_over, floor, &mut lowest);
                looked_over = search.marks.steps.len();
                continue;
            }
        }
        let meeting = match &mut behind {
            Some(level) if level.start == level.end || ahead.is_empty() => {
                floor = floor.max(graph.ranks.holders.first().map_or(i64::MAX, |holder| holder.priority.into()));
                (behind, ruled_out) = (None, graph.ranks.holders.aside(0).len());
                None
            }
            Some(level) if level.len() < ahead.len() => bfs::retreat_to_meet(search, graph, level),
            _ if ahead.is_empty() => break,
            _ => bfs::advance::<false>(search, graph, &mut ahead),
        };
        if meeting.is_some() {
            return meeting;
        }
    }
    let (_, victim) = lowest.filter(|&(priority, _)| priority < above)?;
    graph.spot(victim).server().map(|server| search.marks.step(server))
}

/// Lowers `lowest` to the residents of the forward side's servers, from the step `first` on.
fn look_over(search: &mut Search, graph: &Graph, first: usize, floor: i64, lowest: &mut Lowest) {
    let Search { marks, scanned, .. } = search;
    // A step of the other side leads to a server of that side too.
    let mut servers = marks.steps[first..].iter().map(|step| step.to).filter(|&to| marks.side(to) == Some(Side::Ahead));
    servers.any(|server| lowest_on(scanned, graph, server, floor, lowest));
}

/// Starts the backward side at the holders that were just set aside, or gives the step to the nearest that the forward
/// side has reached.
fn visit_holders(search: &mut Search, graph: &Graph, ruled_out: usize) -> Result<Level, Step> {
    let servers = || graph.ranks.holders.aside(ruled_out).filter_map(|holder| graph.spot(holder.client).movable_from());
    let reached = servers().filter(|&server| search.marks.side(server) == Some(Side::Ahead));
    if let Some(nearest) = reached.min_by_key(|&server| search.marks.index(server)) {
        return Err(search.marks.step(nearest));
    }
    search.reverse_index.catch_up(graph);
    let first = search.marks.steps.len();
    for to in servers() {
        search.scanned += 1;
        if search.marks.side(to).is_none() {
            search.marks.visit(to, Side::Behind, Step { client: ClientIx::NONE, to });
        }
    }
    Ok(bfs::level_from(search, first))
}

/// Lowers `lowest` to a server's movable residents. Stops, and says true, on reaching `floor`.
fn lowest_on(scanned: &mut u64, graph: &Graph, server: ServerIx, floor: i64, lowest: &mut Lowest) -> bool {
    graph.movable(server).any(|client| {
        let priority = graph.clients.priority(client).into();
        *scanned += 1;
        if lowest.is_none_or(|(least, _)| priority < least) {
            *lowest = Some((priority, client));
        }
        priority <= floor
    })
}
