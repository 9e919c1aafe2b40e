//! A shortest path without bounds: breadth-first from the newcomer and from the servers with room, a level of the
//! smaller side at a time. In a well-mixed graph the sides meet after about the square root of a one-way search.

use super::bfs::{self, Level};
use super::marks::{Side, Step};
use super::state::{Route, Search, Start};

use crate::collections::Idx;
use crate::pool::state::{ClientIx, Graph};

/// A search goes forward alone until it has visited this many servers. With room to spare that is enough, and the
/// reverse index is never built.
const HEAD_START: usize = 48;

pub(crate) enum Reach {
    Room(Route),
    /// Not within the limit on moves.
    TooFar,
    /// Every server that the search reached going forward is dead.
    Hopeless,
}

/// None of `start`'s own servers has room. Changes no mark that outlasts the search.
pub(crate) fn find(search: &mut Search, graph: &Graph, start: Start, limit: u32) -> Reach {
    search.marks.begin();
    for to in start.servers(graph).iter() {
        bfs::step_ahead::<true>(search, Step { client: start.client(), to });
    }
    let (mut ahead, mut behind) = (bfs::level_from(search, 0), None::<Level>);
    if limit > 0 && !is_light(search, graph, &ahead) {
        if let Some(step) = one_move_to_room(search, graph) {
            return Reach::Room(bfs::trace(search, graph, step));
        }
    }
    for _ in 0..limit {
        let other_side = match &behind {
            Some(level) => level.len(),
            None if search.marks.steps.len() < HEAD_START && is_light(search, graph, &ahead) => usize::MAX,
            None => {
                search.reverse_index.catch_up(graph);
                search.reverse_index.open().len()
            }
        };
        if ahead.is_empty() || other_side == 0 {
            return Reach::Hopeless;
        }
        let meeting = if ahead.len() <= other_side {
            bfs::advance::<true>(search, graph, &mut ahead)
        } else {
            let level = behind.get_or_insert_with(|| visit_open_servers(search));
            bfs::retreat_to_meet(search, graph, level)
        };
        if let Some(step) = meeting {
            return Reach::Room(bfs::trace(search, graph, step));
        }
    }
    Reach::TooFar
}

/// As [`find`], and remembers which servers proved dead.
pub(crate) fn find_and_mark(search: &mut Search, graph: &Graph, start: Start, limit: u32) -> Option<Route> {
    match find(search, graph, start, limit) {
        Reach::Room(route) => return Some(route),
        Reach::Hopeless => search.marks.mark_ahead_dead(),
        Reach::TooFar => {}
    }
    None
}

/// Tries a few residents of the servers visited. Where servers hold many clients that each list many servers, one of
/// the first can nearly always move to room.
fn one_move_to_room(search: &mut Search, graph: &Graph) -> Option<Step> {
    let residents = search.marks.steps.iter().flat_map(|step| graph.movable(step.to));
    residents.take(HEAD_START).find_map(|client| {
        let candidates = graph.candidates(client);
        search.scanned += candidates.len() as u64;
        candidates.iter().find(|&to| search.marks.has_room(to)).map(|to| Step { client, to })
    })
}

fn is_light(search: &Search, graph: &Graph, level: &Level) -> bool {
    let loads = search.marks.steps[level.clone()].iter().map(|step| graph.server(step.to).load as usize);
    loads.sum::<usize>() < HEAD_START
}

pub(crate) fn visit_open_servers(search: &mut Search) -> Level {
    let first = search.marks.steps.len();
    for to in search.reverse_index.open().iter() {
        search.marks.visit(to, Side::Behind, Step { client: ClientIx::NONE, to });
    }
    bfs::level_from(search, first)
}
