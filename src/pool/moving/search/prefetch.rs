//! Reading ahead. In a large pool each step of a search waits for memory, and needs the answer to know what to read
//! next. So the servers further down a queue each have one of those reads under way. Nothing here changes what a search
//! finds.

use std::ops::Range;

use super::marks::Marks;
use super::reverse_index::ReverseIndex;

use crate::collections::Idx;
use crate::pool::state::{Candidates, ClientIx, Graph, ServerIx};

/// The servers of a queue from one read to the next that depends on it.
const LEAD: usize = 8;
/// The most edges of one server that are read ahead.
const EDGES: usize = 32;

/// Whether the pool has outgrown the cache.
#[inline]
pub(crate) fn is_large(graph: &Graph) -> bool {
    graph.placed() >= 30_000
}

/// A search's place in a queue of servers.
pub(super) struct Queue<F> {
    places: Range<usize>,
    now: usize,
    server_at: F,
}

impl<F: Fn(usize) -> ServerIx> Queue<F> {
    /// `None` in a pool that is too small for reading ahead to pay.
    #[inline(always)]
    pub(super) fn new(graph: &Graph, places: &Range<usize>, now: usize, server_at: F) -> Option<Self> {
        is_large(graph).then(|| Self { places: places.clone(), now, server_at })
    }

    /// Starts the read of each server that has just come within so many leads.
    #[inline(always)]
    fn start(&self, leads: usize, read: impl Fn(ServerIx)) {
        let last = self.now + leads * LEAD;
        if self.now == self.places.start {
            (self.now..self.places.end.min(last + 1)).for_each(|place| read((self.server_at)(place)));
        } else if last < self.places.end {
            read((self.server_at)(last));
        }
    }

    /// For a search that goes forward.
    #[inline(always)]
    pub(super) fn ahead(&self, graph: &Graph, marks: &Marks) {
        self.start(3, |server| graph.servers.prefetch(server));
        self.start(2, |server| graph.clients.prefetch_candidates(graph.first_resident(server)));
        self.start(1, |server| first_ways(graph, server).iter().take(EDGES).for_each(|to| marks.prefetch(to)));
    }

    /// For a search that goes backward, and looks at the marks that it comes to if it has `marks`.
    #[inline(always)]
    pub(super) fn behind(&self, graph: &Graph, index: &ReverseIndex, marks: Option<&Marks>) {
        let last = usize::from(marks.is_some());
        self.start(last + 3, |server| index.prefetch_span(server));
        self.start(last + 2, |server| index.prefetch_entries(server));
        self.start(last + 1, |server| index.each_at_hand(server, EDGES, |client| graph.clients.prefetch_spot(client)));
        if let Some(marks) = marks {
            let mark = |client| marks.prefetch(graph.spot(client).server().unwrap_or_default());
            self.start(1, |server| index.each_at_hand(server, EDGES, mark));
        }
    }
}

/// The candidates of a server's first resident.
#[inline(always)]
pub(super) fn first_ways(graph: &Graph, server: ServerIx) -> Candidates<'_> {
    graph.first_resident(server).some().map(|first| graph.clients.candidates(first)).unwrap_or_default()
}

/// For a search that will go on from one of `servers`, and must wait for their marks to know which.
#[inline(always)]
pub(super) fn next_step(graph: &Graph, marks: &Marks, servers: Candidates<'_>) {
    if graph.has_many_servers() {
        for server in servers.iter().take(EDGES) {
            marks.prefetch(server);
            graph.servers.prefetch(server);
        }
    }
}

/// For the move list, which names the clients of a path by their ids.
#[inline]
pub(super) fn path(graph: &Graph, clients: &[ClientIx]) {
    if is_large(graph) {
        clients.iter().for_each(|&client| graph.clients.prefetch_id(client));
    }
}
