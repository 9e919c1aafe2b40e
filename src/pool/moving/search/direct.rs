//! Room that takes no search to find.

use super::marks::Side;
use super::state::{Route, Search, Start};
use crate::collections::Idx;
use crate::pool::state::{ClientIx, Graph, ServerIx, View};
use crate::pool::types::Choice;

/// The residents that are tried for a single move.
pub(super) const TRIES: usize = 48;

/// The route without moves to the first of `start`'s servers that has room.
#[inline]
pub(crate) fn route(search: &mut Search, graph: &mut View<'_>, start: Start) -> Option<Route> {
    first_with_room(search, graph, start).map(|server| search.without_moves(start.client(), server))
}

#[inline]
pub(crate) fn first_with_room(search: &mut Search, graph: &mut View<'_>, start: Start) -> Option<ServerIx> {
    if start.named_list(graph).is_some() {
        graph.tell_lists();
    }
    first_told(search, graph, start)
}

/// The named lists are told.
#[inline]
fn first_told(search: &mut Search, graph: &Graph, start: Start) -> Option<ServerIx> {
    if let Some(list) = start.named_list(graph) {
        search.scanned += 1;
        return graph.named.open_servers(list).next();
    }
    let servers = start.servers(graph);
    let position = search.marks.first_with_room(servers);
    search.scanned += position.map_or(servers.len(), |position| position + 1) as u64;
    position.map(|position| servers.at(position))
}

/// Tries a few residents of `start`'s servers, none of which has room. Where servers hold many clients that each list
/// many servers, one of the first can nearly always move to room. It leaves no mark, and the bounds stay true.
#[inline]
pub(crate) fn after_one_move(search: &mut Search, graph: &mut View<'_>, start: Start, limit: u32) -> Option<Route> {
    let servers = start.servers(graph);
    let is_crowded =
        graph.is_wide(servers.len()) || servers.get(0).is_some_and(|first| graph.server(first).load() > 32);
    if limit > 0 && is_crowded { try_residents(search, graph, start) } else { None }
}

/// A few of `start`'s servers to try. A search would begin by reading all of a named list, so of that it pays to try a
/// good part.
pub(super) fn likely_servers<'a>(graph: &'a Graph, start: &'a Start, turn: u64) -> impl Iterator<Item = ServerIx> + 'a {
    let servers = start.servers(graph);
    let samples = if start.named_list(graph).is_some() { servers.len() / 8 } else { 0 };
    servers.rotated(turn).take(TRIES).chain(servers.sampled(turn, samples))
}

fn try_residents(search: &mut Search, graph: &mut View<'_>, start: Start) -> Option<Route> {
    search.marks.reopen_lists();
    graph.tell_lists();
    let (graph, turn) = (&**graph, search.scanned);
    let near = likely_servers(graph, &start, turn).take(TRIES).flat_map(|server| graph.movable(server)).take(TRIES);
    let far = likely_servers(graph, &start, turn).skip(TRIES).filter_map(|server| graph.movable(server).next());
    near.chain(far).find_map(|client| {
        graph.list(client).is_none_or(|list| search.marks.enter(list, Side::Ahead, 0)).then_some(())?;
        let server = first_told(search, graph, Start::Client(client))?;
        search.path.clear();
        search.path.extend(start.client().some().into_iter().chain([client]));
        Some(Route::to_room(server))
    })
}

/// Where the last client of a path goes under a choice other than the default. Ties go to the first that it lists.
pub(crate) fn chosen_server(graph: &mut View<'_>, client: ClientIx, choice: Choice) -> Option<ServerIx> {
    match graph.named_list(client) {
        Some(list) => {
            graph.tell_lists();
            best_of(graph, graph.named.open_servers(list), choice)
        }
        None => best_of(graph, graph.candidates(client).iter().filter(|&server| graph.has_room(server)), choice),
    }
}

/// Shares are compared by multiplying across, which is exact.
fn best_of(graph: &Graph, open: impl Iterator<Item = ServerIx>, choice: Choice) -> Option<ServerIx> {
    let share =
        |server| (server, u64::from(graph.server(server).load()) + 1, u64::from(graph.server(server).capacity()));
    let best = open.map(share).reduce(|best, next| {
        let (its, bests) = (next.1 * best.2, best.1 * next.2);
        if if choice == Choice::Pack { its > bests } else { its < bests } { next } else { best }
    });
    best.map(|(server, ..)| server)
}
