//! The residual graph as searches see it: the ways out of a server, and the ways in.
//!
//! The ways out are [`Graph::movable`], and from each of those [`ways_on`]. Only this file knows that clients share
//! lists, and that a search need go through each list once.

use super::marks::{Marks, Side};
use super::reverse_index::ReverseIndex;
use crate::pool::state::{Candidates, ClientIx, Graph, ServerIx};

/// The servers that a client could go to, or none if the search has been through its list at this depth or less.
#[inline(always)]
pub(crate) fn ways_on<'a>(marks: &mut Marks, graph: &'a Graph, client: ClientIx, depth: u32) -> Candidates<'a> {
    match graph.list(client) {
        None => graph.clients.candidates(client),
        Some(list) if marks.enter(list, Side::Ahead, depth) => graph.candidates(client),
        Some(_) => Candidates::default(),
    }
}

/// The first client that could go to `server` of which `stops` says true. Some are pinned or forgotten. Of each list
/// that the search has not been through, it sees the first waiter and each leader; then the others, oldest first.
#[inline(always)]
pub(crate) fn any_way_in(
    index: &ReverseIndex,
    marks: &mut Marks,
    graph: &Graph,
    server: ServerIx,
    mut stops: impl FnMut(&mut Marks, ClientIx) -> bool,
) -> Option<ClientIx> {
    if graph.has_lists() {
        if let Some(client) = any_way_in_by_list(marks, graph, server, &mut stops) {
            return Some(client);
        }
    }
    // One loop, so that `stops` is inlined once.
    let (mut packed, mut recent) = (index.packed(server).iter().copied(), index.recent(server));
    loop {
        let client = packed.next().or_else(|| recent.next())?;
        if stops(marks, client) {
            return Some(client);
        }
    }
}

/// As [`any_way_in`], for a search that reads them all and has no use for waiters.
#[inline(always)]
pub(super) fn each_way_in(
    index: &ReverseIndex,
    marks: &mut Marks,
    graph: &Graph,
    server: ServerIx,
    mut visit: impl FnMut(ClientIx),
) {
    if graph.has_lists() {
        for list in graph.lists_of(server).filter(|&list| marks.enter(list, Side::Behind, 0)) {
            graph.bundles.leaders(list).for_each(&mut visit);
        }
    }
    index.of(server).for_each(visit);
}

/// The waiters that list `server`: the first of each list, and then the others, oldest record first.
pub(super) fn waiting_listers(index: &ReverseIndex, graph: &Graph, server: ServerIx) -> impl Iterator<Item = ClientIx> {
    let lists = graph.has_lists().then(|| graph.lists_of(server)).into_iter().flatten();
    lists.filter_map(|list| graph.bundles.first_waiter(list)).chain(index.waiting(graph, server))
}

#[inline(never)]
fn any_way_in_by_list(
    marks: &mut Marks,
    graph: &Graph,
    server: ServerIx,
    stops: &mut impl FnMut(&mut Marks, ClientIx) -> bool,
) -> Option<ClientIx> {
    graph.lists_of(server).find_map(|list| {
        marks.enter(list, Side::Behind, 0).then_some(())?;
        graph
            .bundles
            .first_waiter(list)
            .into_iter()
            .chain(graph.bundles.leaders(list))
            .find(|&client| stops(marks, client))
    })
}
