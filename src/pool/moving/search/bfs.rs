//! Breadth-first search: the two ways to grow a level, and the path that comes out.

use std::ops::Range;

use super::marks::{Marks, Side, Step};
use super::prefetch::{self, Queue};
use super::residual::{any_way_in, ways_on};
use super::state::{Route, Search, Start};

use crate::collections::Idx;
use crate::pool::state::{ClientIx, Graph, ServerIx, Spot};

/// The steps that are equally far from one end of a search.
pub(crate) type Level = Range<usize>;

/// The steps taken since there were `start`.
pub(crate) fn level_from(search: &Search, start: usize) -> Level {
    start..search.marks.steps.len()
}

/// Takes a step forward unless its server is visited, and says whether it met the other side. With `TO_ROOM`, any
/// server with room is on that side, and dead ones are left out.
#[inline(always)]
pub(crate) fn step_ahead<const TO_ROOM: bool>(search: &mut Search, step: Step) -> bool {
    match search.marks.side(step.to) {
        Some(side) => return side == Side::Behind,
        None if TO_ROOM && search.marks.has_room(step.to) => return true,
        None if TO_ROOM && search.marks.is_dead(step.to) => {}
        None => search.marks.visit(step.to, Side::Ahead, step),
    }
    false
}

/// Starts a search with the servers of `start` as its forward side. None of them may meet the other side.
#[inline]
pub(crate) fn begin_at<const TO_ROOM: bool>(search: &mut Search, graph: &Graph, start: Start) -> Level {
    search.marks.begin();
    start.client().some().inspect(|&client| _ = ways_on(&mut search.marks, graph, client, 0));
    for to in start.servers(graph).iter() {
        step_ahead::<TO_ROOM>(search, Step { client: start.client(), to });
    }
    level_from(search, 0)
}

/// Grows the forward side by a level, or stops at the first step that meets the other side.
pub(crate) fn advance<const TO_ROOM: bool>(search: &mut Search, graph: &Graph, level: &mut Level) -> Option<Step> {
    let first = search.marks.steps.len();
    for index in level.clone() {
        if let Some(queue) = Queue::new(graph, level, index, |at| search.marks.steps[at].to) {
            queue.ahead(graph, &search.marks);
        }
        for client in graph.movable(search.marks.steps[index].to) {
            let candidates = ways_on(&mut search.marks, graph, client, 0);
            search.scanned += candidates.len() as u64;
            for to in candidates.iter() {
                if step_ahead::<TO_ROOM>(search, Step { client, to }) {
                    return Some(Step { client, to });
                }
            }
        }
    }
    *level = level_from(search, first);
    None
}

/// Grows the backward side by a level. `notice` sees each step whose client waits or is on the forward side, and
/// may stop the search there by saying true. The reverse index must be up to date.
#[inline]
pub(crate) fn retreat(
    search: &mut Search,
    graph: &Graph,
    level: &mut Level,
    mut notice: impl FnMut(&Marks, Step, Spot) -> bool,
) -> Option<Step> {
    let first = search.marks.steps.len();
    for index in level.clone() {
        if let Some(queue) = Queue::new(graph, level, index, |at| search.marks.steps[at].visited_behind(graph)) {
            queue.behind(graph, &search.reverse_index, Some(&search.marks));
        }
        let to = search.marks.steps[index].visited_behind(graph);
        let Search { marks, reverse_index, scanned, .. } = search;
        let stop = any_way_in(
            reverse_index,
            marks,
            graph,
            to,
            #[inline(always)]
            |marks, client| {
                let (step, spot) = (Step { client, to }, graph.spot(client));
                *scanned += u64::from(spot != Spot::GONE);
                let noticed = match spot.movable_from().map(|from| (from, marks.side(from))) {
                    Some((from, None)) => {
                        marks.visit(from, Side::Behind, step);
                        false
                    }
                    Some((_, Some(side))) => side == Side::Ahead,
                    None => spot.is_waiting(),
                };
                noticed && notice(marks, step, spot)
            },
        );
        if let Some(client) = stop {
            return Some(Step { client, to });
        }
    }
    *level = level_from(search, first);
    None
}

/// As [`retreat`], stopping where it meets the forward side.
pub(crate) fn retreat_to_meet(search: &mut Search, graph: &Graph, level: &mut Level) -> Option<Step> {
    retreat(search, graph, level, |_, _, spot| !spot.is_waiting())
}

/// Writes out the path through `middle`: back to where the forward side began, and on to where the other did.
pub(crate) fn trace(search: &mut Search, graph: &Graph, middle: Step) -> Route {
    trace_back(search, graph, middle.client);
    trace_on(search, middle.to)
}

/// Writes out the path from where the forward side began to `client`.
pub(super) fn trace_back(search: &mut Search, graph: &Graph, mut client: ClientIx) {
    search.path.clear();
    while client != ClientIx::NONE {
        search.path.push(client);
        client = graph.spot(client).server().map_or(ClientIx::NONE, |server| search.marks.step(server).client);
    }
    search.path.reverse();
    prefetch::path(graph, &search.path);
}

/// Goes on with the path from `end` to where the backward side began.
pub(crate) fn trace_on(search: &mut Search, mut end: ServerIx) -> Route {
    while search.marks.side(end) == Some(Side::Behind) && search.marks.step(end).client != ClientIx::NONE {
        let step = search.marks.step(end);
        search.path.push(step.client);
        end = step.to;
    }
    Route::to_room(end)
}
