//! Whom to evict: of the clients that moves can reach, the lowest in priority, and of those the nearest.
//!
//! Going forward alone would have to see everything in reach to know that nobody lower is there. So the search also
//! goes backward from the lowest priority in the pool, and if that side runs out, from the next.

use super::bfs::{self, Level};
use super::marks::{Side, Step};
use super::state::{Route, Search, Start};

use crate::collections::Idx;
use crate::pool::state::{ClientIx, Graph, ServerIx, View};

/// No room is in reach of `client`, which may evict a lower priority than its own.
#[inline]
pub(crate) fn by_client(search: &mut Search, graph: &mut View<'_>, client: ClientIx) -> Option<Route> {
    let above = graph.ranks.has_priorities().then(|| graph.clients.priority(client))?;
    find(search, graph, Start::Client(client), above.into())
}

/// No room is in reach of `start`. The victim's priority is strictly under `above`.
pub(crate) fn find(search: &mut Search, graph: &mut View<'_>, start: Start, above: i64) -> Option<Route> {
    // Without priorities the holders may or may not be ranked, and that must not steer a tie.
    let lowest =
        graph.ranks.holders.first().filter(|holder| graph.ranks.has_priorities() && i64::from(holder.priority) < above);
    let server = lowest.and_then(|lowest| graph.spot(lowest.client).movable_from());
    if let Some(server) = server.filter(|&server| start.servers(graph).contains(server)) {
        // Spares a look through all the residents of a large server.
        search.path.clear();
        search.path.extend(start.client().some());
        return Some(Route { server, victim: lowest.map(|lowest| lowest.client) });
    }
    let route = reach_lowest(search, graph, start, above).map(|step| bfs::trace(search, graph, step));
    graph.restore_ranks();
    let server = route?.server;
    let (mut victim, floor) = (None, graph.ranks.holders.first().map_or(0, |holder| holder.priority));
    lowest_on(graph, server, floor.into(), &mut victim);
    Some(Route { server, victim: victim.map(|(_, client)| client) })
}

/// A step on a shortest path to the victim's server.
fn reach_lowest(search: &mut Search, graph: &mut View<'_>, start: Start, above: i64) -> Option<Step> {
    // The lowest priority that may be in reach.
    let mut floor = i64::from(graph.ranks.holders.first().map_or(0, |holder| holder.priority));
    if floor >= above {
        return None;
    }
    search.marks.begin();
    for to in start.servers(graph).iter() {
        bfs::step_ahead::<false>(search, Step { client: start.client(), to });
    }
    let (mut ahead, mut behind, mut ruled_out) = (bfs::level_from(search, 0), None::<Level>, 0);
    let mut lowest = None;
    look_over(search, graph, &ahead, floor, &mut lowest);
    while floor < above && !ahead.is_empty() && lowest.is_none_or(|(priority, _)| priority > floor) {
        if behind.is_none() && graph.set_holders_aside(floor as i32, ruled_out + ahead.len()) {
            behind = Some(visit_holders(search, graph, ruled_out));
        }
        let meeting = match &mut behind {
            Some(level) if level.start == level.end => {
                floor = graph.ranks.holders.first().map_or(i64::MAX, |holder| holder.priority.into());
                (behind, ruled_out) = (None, graph.ranks.holders.aside(0).len());
                None
            }
            Some(level) if level.len() < ahead.len() => bfs::retreat_to_meet(search, graph, level),
            _ => bfs::advance::<false>(search, graph, &mut ahead).or_else(|| {
                look_over(search, graph, &ahead, floor, &mut lowest);
                None
            }),
        };
        if meeting.is_some() {
            return meeting;
        }
    }
    let (_, victim) = lowest.filter(|&(priority, _)| priority < above)?;
    graph.spot(victim).server().map(|server| search.marks.step(server))
}

fn look_over(search: &Search, graph: &Graph, level: &Level, floor: i64, lowest: &mut Option<(i64, ClientIx)>) {
    search.marks.steps[level.clone()].iter().any(|step| lowest_on(graph, step.to, floor, lowest));
}

fn visit_holders(search: &mut Search, graph: &Graph, ruled_out: usize) -> Level {
    search.reverse_index.catch_up(graph);
    let first = search.marks.steps.len();
    for to in graph.ranks.holders.aside(ruled_out).filter_map(|holder| graph.spot(holder.client).movable_from()) {
        if search.marks.side(to).is_none() {
            search.marks.visit(to, Side::Behind, Step { client: ClientIx::NONE, to });
        }
    }
    bfs::level_from(search, first)
}

/// Lowers `lowest` to a server's movable residents. Stops, and says true, on reaching `floor`.
fn lowest_on(graph: &Graph, server: ServerIx, floor: i64, lowest: &mut Option<(i64, ClientIx)>) -> bool {
    graph.movable(server).any(|client| {
        let priority = graph.clients.priority(client).into();
        if lowest.is_none_or(|(least, _)| priority < least) {
            *lowest = Some((priority, client));
        }
        priority <= floor
    })
}
