//! A shortest path without bounds: breadth-first from the newcomer and from the servers with room, a level of the
//! smaller side at a time. In a well-mixed graph the sides meet after about the square root of a one-way search.

use super::bfs::{self, Level};
use super::marks::{Marks, Side, Step};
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
    let (mut ahead, mut behind) = (bfs::begin_at::<true>(search, graph, start), None::<Level>);
    for _ in 0..limit {
        let other_side = match &behind {
            Some(level) => level.len(),
            None if search.marks.steps.len() < HEAD_START && is_light(search, graph, &ahead) => usize::MAX,
            None => open_servers(search, graph),
        };
        if ahead.is_empty() || other_side == 0 {
            return Reach::Hopeless;
        }
        let meeting = if ahead.len() <= other_side {
            bfs::advance::<true>(search, graph, &mut ahead)
        } else {
            let level = behind.get_or_insert_with(|| visit_open_servers(search, graph));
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

fn is_light(search: &Search, graph: &Graph, level: &Level) -> bool {
    let loads = search.marks.steps[level.clone()].iter().map(|step| graph.server(step.to).load() as usize);
    loads.sum::<usize>() < HEAD_START
}

/// How many servers a backward search from room starts with. Brings the reverse index up to date.
pub(crate) fn open_servers(search: &mut Search, graph: &Graph) -> usize {
    search.reverse_index.catch_up(graph);
    if graph.has_lists() { search.marks.servers_with_room() } else { search.reverse_index.open().len() }
}

/// Those with room, and while there are no lists only such as somebody lists.
pub(crate) fn visit_open_servers(search: &mut Search, graph: &Graph) -> Level {
    let first = search.marks.steps.len();
    let visit = |marks: &mut Marks, to| marks.visit(to, Side::Behind, Step { client: ClientIx::NONE, to });
    if graph.has_lists() {
        search.spare.clear();
        search.spare.extend(search.marks.room().iter());
        search.spare.iter().for_each(|&to| visit(&mut search.marks, to));
    } else {
        search.reverse_index.open().iter().for_each(|to| visit(&mut search.marks, to));
    }
    bfs::level_from(search, first)
}
