//! The graph turned around: for each server, the clients that list it, oldest first. The clients of lists are left out.
//!
//! Only searches that go backward need it, so it is brought up to date when one starts. Most entries lie packed by
//! server. Those added since the last packing hang in a ring per server. Forgotten clients stay in both, and readers
//! skip them.

use crate::Result;
use crate::collections::index_type;
use crate::collections::{BitSet, Idx, IndexRange, IndexVec};
use crate::memory::Grow;
use crate::pool::state::{ClientIx, EdgeIx, Graph, ServerIx, Spot};

/// Recent entries may be this share of all before everything is packed again.
const RECENT_SHARE: usize = 8;
/// Following one link costs as much as reading this many records in order.
const JUMP: usize = 32;

index_type! {
    /// An entry that was added since the last packing.
    RecentIx
}

#[derive(Clone, Copy)]
struct Span {
    start: EdgeIx,
    end: EdgeIx,
    /// The newest recent entry, whose `next` is the oldest.
    last_recent: RecentIx,
    /// Without the forgotten.
    count: u32,
}

const EMPTY: Span = Span { start: EdgeIx::NONE, end: EdgeIx::NONE, last_recent: RecentIx::NONE, count: 0 };

#[derive(Clone, Copy)]
struct Recent {
    client: ClientIx,
    next: RecentIx,
}

#[derive(Default)]
pub(crate) struct ReverseIndex {
    /// Empty until the first catching up, as many pools never need it.
    spans: IndexVec<ServerIx, Span>,
    packed: IndexVec<EdgeIx, ClientIx>,
    recent: IndexVec<RecentIx, Recent>,
    /// How many clients are entered, from the oldest on, and how many of those are packed.
    entered: usize,
    packed_clients: usize,
    /// In edges, since the last catching up.
    spent_without: usize,
    /// The servers that have room and that somebody lists: where a backward search starts.
    open: BitSet<ServerIx>,
}

impl ReverseIndex {
    pub(crate) fn reserve_servers(&mut self, servers: usize) -> Result<()> {
        self.spans.make_room(servers)?;
        self.open.reserve(servers)?;
        if !self.spans.is_empty() {
            self.spans.resize(servers, EMPTY);
        }
        Ok(())
    }

    /// It is clear, and is not used again until its servers are reserved.
    pub(crate) fn close(&mut self) {
        self.spans = IndexVec::default();
    }

    /// It is clear if this lowers its room.
    pub(crate) fn set_room(&mut self, edges: usize) -> Result<()> {
        self.packed.truncate(edges);
        self.packed.set_room(edges)?;
        self.recent.set_room(edges / RECENT_SHARE)
    }

    pub(crate) fn has_entered(&self, client: ClientIx) -> bool {
        client.index() < self.entered
    }

    pub(crate) fn open(&self) -> &BitSet<ServerIx> {
        &self.open
    }

    #[inline]
    pub(crate) fn of(&self, server: ServerIx) -> impl Iterator<Item = ClientIx> {
        self.packed(server).iter().copied().chain(self.recent(server))
    }

    #[inline]
    pub(crate) fn recent(&self, server: ServerIx) -> impl Iterator<Item = ClientIx> {
        self.ring(self.spans[server].last_recent)
    }

    /// Those of [`ReverseIndex::of`] that wait.
    pub(crate) fn waiting(&self, graph: &Graph, server: ServerIx) -> impl Iterator<Item = ClientIx> {
        let waits = |&client: &ClientIx| graph.spot(client).is_waiting();
        let recent = std::iter::once_with(move || {
            // Each step along a ring is a jump. If many list the server and few wait, it is quicker to ask those few.
            let (span, newest) = (self.spans[server], IndexRange::new(self.packed_clients..self.entered).filter(waits));
            let asks = span.count as usize >= self.entered / JUMP && newest.clone().nth(JUMP).is_none();
            let asked = asks.then(|| newest.filter(move |&client| graph.unlisted_candidates(client).contains(server)));
            let ring = self.ring(if asks { RecentIx::NONE } else { span.last_recent });
            asked.into_iter().flatten().chain(ring.filter(waits))
        });
        self.packed(server).iter().copied().filter(waits).chain(recent.flatten())
    }

    #[inline]
    fn ring(&self, last: RecentIx) -> impl Iterator<Item = ClientIx> {
        let mut at = last;
        std::iter::from_fn(move || {
            let next = self.recent.get(at)?.next;
            at = if next == last { RecentIx::NONE } else { next };
            Some(self.recent[next].client)
        })
    }

    /// All but the recent entries.
    #[inline]
    pub(crate) fn packed(&self, server: ServerIx) -> &[ClientIx] {
        let Span { start, end, .. } = self.spans[server];
        self.packed.as_slice().get(start.index()..end.index()).unwrap_or_default()
    }

    #[inline(always)]
    pub(crate) fn prefetch_span(&self, server: ServerIx) {
        self.spans.prefetch(server);
    }

    #[inline(always)]
    pub(crate) fn prefetch_entries(&self, server: ServerIx) {
        let Span { start, end, last_recent, .. } = self.spans[server];
        self.packed.prefetch(start);
        self.packed.prefetch(end);
        self.recent.prefetch(last_recent);
    }

    /// Visits the entries that [`Self::prefetch_entries`] brings, and at most `most` of the packed ones.
    #[inline(always)]
    pub(crate) fn each_at_hand(&self, server: ServerIx, most: usize, visit: impl Fn(ClientIx)) {
        self.packed(server).iter().take(most).for_each(|&client| visit(client));
        if let Some(newest) = self.recent.get(self.spans[server].last_recent) {
            self.recent.prefetch(newest.next);
            visit(newest.client);
        }
    }

    /// Whether to do without the index, at the `cost` of entering so many edges. Says so until that has cost what
    /// catching up does.
    pub(crate) fn put_off(&mut self, graph: &Graph, cost: usize) -> bool {
        self.spent_without += cost;
        self.spent_without < self.pending(graph)
    }

    fn pending(&self, graph: &Graph) -> usize {
        graph.clients.used().edges - graph.clients.edges_before(ClientIx::new(self.entered)).len()
    }

    /// Never allocates.
    pub(crate) fn catch_up(&mut self, graph: &Graph) {
        let used = graph.clients.used();
        let servers = self.spans.len().max(graph.servers.len());
        debug_assert!(servers <= self.spans.capacity(), "the reverse index is closed");
        self.spans.resize(servers, EMPTY);
        self.spent_without = 0;
        if self.recent.len() + self.pending(graph) > used.edges / RECENT_SHARE {
            self.pack(graph);
        } else {
            for client in graph.clients.since(ClientIx::new(self.entered)) {
                graph.unlisted_candidates(client).iter().for_each(|server| self.add_recent(graph, client, server));
            }
        }
        self.entered = used.clients;
    }

    /// Call before a client is forgotten.
    #[inline]
    pub(crate) fn remove(&mut self, graph: &Graph, client: ClientIx) {
        if self.has_entered(client) {
            for server in graph.unlisted_candidates(client).iter() {
                let span = &mut self.spans[server];
                span.count -= 1;
                if span.count == 0 {
                    self.open.set(server, false);
                }
            }
        }
    }

    #[inline]
    pub(crate) fn note_room(&mut self, server: ServerIx, has_room: bool) {
        if self.entered > 0 {
            self.open.set(server, has_room && self.spans[server].count > 0);
        }
    }

    /// Drops a server's oldest entries while they are forgotten clients, as they are at the head of a long queue.
    pub(crate) fn trim(&mut self, graph: &Graph, server: ServerIx) {
        let span = &mut self.spans[server];
        while span.start < span.end && graph.spot(self.packed[span.start]) == Spot::GONE {
            span.start = EdgeIx::new(span.start.index() + 1);
        }
        while let Some(&Recent { next: oldest, .. }) = self.recent.get(span.last_recent) {
            if oldest == span.last_recent || graph.spot(self.recent[oldest].client) != Spot::GONE {
                break;
            }
            self.recent[span.last_recent].next = self.recent[oldest].next;
        }
    }

    /// Call before the clients are renumbered.
    pub(crate) fn clear(&mut self, graph: &Graph) {
        let edges = graph.clients.edges_before(ClientIx::new(self.entered));
        if edges.len() * 4 < self.spans.len() {
            edges.iter().for_each(|server| self.spans[server] = EMPTY);
        } else {
            self.spans.fill(EMPTY);
        }
        self.open.clear();
        self.recent.clear();
        (self.entered, self.packed_clients) = (0, 0);
    }

    pub(crate) fn bytes(&self) -> usize {
        self.spans.bytes() + self.packed.bytes() + self.recent.bytes() + self.open.bytes()
    }

    fn add_recent(&mut self, graph: &Graph, client: ClientIx, server: ServerIx) {
        let (span, entry) = (&mut self.spans[server], self.recent.next_index());
        let last = self.recent.get_mut(span.last_recent);
        let next = last.map_or(entry, |last| std::mem::replace(&mut last.next, entry));
        self.recent.push(Recent { client, next });
        span.last_recent = entry;
        span.count += 1;
        if span.count == 1 {
            self.open.set(server, graph.has_room(server));
        }
    }

    /// A counting sort. It looks at every server only if they are few beside the edges.
    fn pack(&mut self, graph: &Graph) {
        self.clear(graph);
        self.packed_clients = graph.clients.used().clients;
        let edges = graph.unlisted_edges();
        self.packed.resize(edges, ClientIx::NONE);
        let candidates = || graph.clients.iter().flat_map(|client| graph.unlisted_candidates(client).iter());
        candidates().for_each(|server| self.spans[server].count += 1);

        let (servers, mut taken) = (self.spans.len(), 0);
        let mut lay_out = |server: ServerIx| {
            let span = &mut self.spans[server];
            if span.start == EdgeIx::NONE && span.count > 0 {
                (span.start, span.end) = (EdgeIx::from_number(taken), EdgeIx::from_number(taken));
                taken += span.count;
                self.open.set(server, graph.has_room(server));
            }
        };
        if edges * 4 < servers {
            candidates().for_each(&mut lay_out);
        } else {
            IndexRange::new(0..servers).for_each(lay_out);
        }

        for client in graph.clients.iter() {
            for server in graph.unlisted_candidates(client).iter() {
                let span = &mut self.spans[server];
                self.packed[span.end] = client;
                span.end = EdgeIx::new(span.end.index() + 1);
            }
        }
    }
}
