//! Reading ahead. In a large pool each step of a search waits for memory, and needs the answer to know what to read
//! next. A short loop that only touches what the next few servers will need lets the processor wait for all of it at
//! once. Nothing here changes what a search finds.

use super::marks::Marks;
use super::reverse_index::ReverseIndex;

use crate::collections::Idx;
use crate::pool::state::{Candidates, ClientIx, Graph, ServerIx};
use std::hint::black_box;

/// The servers that are read ahead together.
pub(crate) const BATCH: usize = 16;

/// Whether the pool has outgrown the cache.
#[inline]
pub(crate) fn is_large(graph: &Graph) -> bool {
    graph.placed() >= 30_000
}

#[inline]
fn is_worth_it(graph: &Graph, servers: usize) -> bool {
    servers > 1 && is_large(graph)
}

/// For a search that will go forward from `servers`.
#[inline]
pub(crate) fn ahead(graph: &Graph, marks: &Marks, servers: impl ExactSizeIterator<Item = ServerIx> + Clone) {
    if is_worth_it(graph, servers.len()) {
        let edges = servers.take(BATCH).map(|server| {
            graph.first_resident(server).some().map(|first| graph.clients.candidates(first)).unwrap_or_default()
        });
        black_box(
            edges.clone().fold(0, |sum, edges| sum ^ edges.0.first().unwrap_or(&0) ^ edges.0.last().unwrap_or(&0)),
        );
        black_box(edges.fold(0, |sum, edges| edges.iter().take(BATCH).fold(sum, |sum, to| sum ^ marks.bound(to))));
    }
}

/// For a search that will go on from one of `servers`, and must wait for their marks to know which. The pool is large.
#[inline]
pub(crate) fn next_step(graph: &Graph, marks: &Marks, servers: Candidates<'_>) {
    if servers.len() <= BATCH / 2 {
        black_box(servers.iter().fold(0, |sum, to| sum ^ marks.bound(to) ^ graph.first_resident(to).number()));
    }
}

/// For a search that will read the first resident of `server`. The pool is large.
#[inline]
pub(crate) fn resident(graph: &Graph, server: ServerIx) {
    if let Some(client) = graph.first_resident(server).some() {
        black_box(graph.clients.touch(client));
    }
}

/// For the move list, which names the clients of a path by their ids.
#[inline]
pub(crate) fn path(graph: &Graph, clients: &[ClientIx]) {
    if is_large(graph) {
        black_box(clients.iter().fold(0, |sum, &client| sum ^ graph.clients.id(client)));
    }
}

/// For a search that will go backward from `servers`, and look at the marks that it comes to if it has `marks`.
#[inline]
pub(crate) fn behind(
    graph: &Graph,
    reverse_index: &ReverseIndex,
    marks: Option<&Marks>,
    servers: impl ExactSizeIterator<Item = ServerIx> + Clone,
) {
    if is_worth_it(graph, servers.len()) {
        let servers = servers.take(BATCH);
        black_box(servers.clone().fold(0, |sum, server| sum ^ reverse_index.touch(server)));
        let touch = |sum, client| {
            let from = graph.spot(client).server().unwrap_or(ServerIx::new(0));
            sum ^ marks.map_or(from.number(), |marks| marks.bound(from))
        };
        black_box(
            servers.fold(0, |sum, server| reverse_index.packed(server).iter().take(BATCH).copied().fold(sum, touch)),
        );
    }
}
