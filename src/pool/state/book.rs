//! What every policy shares, and the one place where a change of placement becomes real: it enters the move list,
//! the counters and the leases.

use super::graph::{ClientIx, Graph, ServerIx, Spot, Ticket};
use super::leases::Leases;
use crate::Result;
use crate::collections::{Idx, Renumbering};
use crate::memory::Grow;
use crate::pool::types::{Move, Reason};

#[derive(Clone, Copy, Default)]
pub(crate) struct Totals {
    pub(crate) accepted: u64,
    pub(crate) refused: u64,
    pub(crate) moves: u64,
    pub(crate) evictions: u64,
    pub(crate) longest_path: u64,
    pub(crate) most_changes: u64,
    pub(crate) weight: f64,
}

pub(crate) struct Book {
    pub(crate) graph: Graph,
    pub(crate) leases: Leases,
    pub(crate) moves: Vec<Move>,
    pub(crate) totals: Totals,
    pub(crate) now: u64,
    /// The length of a lease for a client that has none of its own; 0 for no end.
    pub(crate) duration: u64,
    /// 1 under refills, where a client without any duration is forgotten at the next tick.
    pub(crate) shortest_lease: u64,
    /// Whether clients without a place are kept.
    pub(crate) waiting: bool,
    /// The clients for which the caller reserved room.
    pub(crate) promised: usize,
    pub(crate) renumbering: Renumbering<ClientIx>,
}

impl Book {
    pub(crate) fn new(graph: Graph) -> Self {
        let (leases, totals) = (Leases::default(), Totals::default());
        Self {
            graph,
            leases,
            moves: Vec::new(),
            totals,
            now: 0,
            duration: 0,
            shortest_lease: 0,
            waiting: false,
            promised: 0,
            renumbering: Renumbering::default(),
        }
    }

    /// Lets `more` clients gain or lose a place now, and every waiter gain one later.
    #[inline(always)]
    pub(crate) fn reserve_turnover(&mut self, more: usize) -> Result<()> {
        self.graph.ranks.reserve(&self.graph.clients, more, self.promised, self.waiting)?;
        if self.graph.clients.lease_ends.is_open() {
            let waiters = if self.waiting { self.graph.ranks.waiters.len() + more } else { 0 };
            self.leases.reserve(&self.graph, more, waiters, self.promised)?;
        }
        Ok(())
    }

    /// Gives a place to a client that has none, and starts its lease.
    #[inline(always)]
    pub(crate) fn place(&mut self, client: ClientIx, server: ServerIx, weight: f64) {
        self.record(client, Spot::on(server).with_pin(self.graph.spot(client).is_pinned()), Reason::Placed);
        self.totals.weight += weight;
        self.start_lease(client, self.graph.clients.durations.get(client));
    }

    /// `ticks` of 0 means the pool's.
    #[inline(always)]
    pub(crate) fn start_lease(&mut self, client: ClientIx, ticks: u64) {
        let ticks = if ticks == 0 { self.duration.max(self.shortest_lease) } else { ticks };
        self.set_lease_end(client, if ticks == 0 { 0 } else { self.now.checked_add(ticks).unwrap_or(0) });
    }

    #[inline(always)]
    pub(crate) fn set_lease_end(&mut self, client: ClientIx, end: u64) {
        self.graph.clients.lease_ends.set(client, end);
        if end != 0 {
            self.leases.add(client, end);
        }
    }

    #[inline]
    pub(crate) fn move_to(&mut self, client: ClientIx, server: ServerIx) {
        let from = self.graph.spot(client).server();
        self.record(client, Spot::on(server), Reason::Moved);
        self.count_move(from);
    }

    /// Half a move: [`Book::set_down`] is the other.
    pub(super) fn lift(&mut self, client: ClientIx) {
        let from = self.graph.spot(client).server();
        self.record(client, Spot::LOOSE, Reason::Lifted);
        from.inspect(|&server| self.graph.count_change(server));
        self.count_move(from);
    }

    pub(super) fn set_down(&mut self, client: ClientIx, server: ServerIx) {
        self.record(client, Spot::on(server), Reason::Placed);
    }

    /// Takes a client's place away. It waits if it may, and else is left loose.
    pub(crate) fn evict(&mut self, client: ClientIx) {
        if let Some(server) = self.graph.spot(client).server() {
            self.graph.count_change(server);
            self.note_changes(server);
        }
        let reason = if self.waiting { Reason::Requeued } else { Reason::Evicted };
        self.record(client, self.spot_of_evicted(), reason);
        self.set_lease_end(client, 0);
        self.totals.evictions = self.totals.evictions.saturating_add(1);
    }

    pub(crate) fn spot_of_evicted(&self) -> Spot {
        if self.waiting { Spot::WAITING } else { Spot::LOOSE }
    }

    /// Leaves a placed or waiting client loose.
    #[inline(always)]
    pub(crate) fn dismiss(&mut self, client: ClientIx, reason: Reason) {
        if self.graph.spot(client).is_waiting() {
            self.graph.shift(client, Spot::LOOSE);
        } else {
            self.record(client, Spot::LOOSE, reason);
        }
    }

    /// Puts a loose newcomer last in the queue.
    pub(crate) fn make_wait(&mut self, client: ClientIx) {
        self.graph.shift(client, Spot::WAITING.with_pin(self.graph.spot(client).is_pinned()));
    }

    #[inline]
    pub(crate) fn set_pin(&mut self, client: ClientIx, pinned: bool) {
        self.graph.set_pin(client, pinned);
    }

    /// Gives the place or the turn of `old` to its new record, which is loose. To the caller nothing has changed.
    pub(crate) fn hand_over(&mut self, old: ClientIx, new: ClientIx) {
        self.graph.hand_over(old, new);
    }

    /// Puts a loose client back on the server where a snapshot has it.
    pub(crate) fn restore_placed(&mut self, client: ClientIx, spot: Spot, lease_end: u64) {
        self.graph.shift(client, spot);
        self.set_lease_end(client, lease_end);
    }

    /// Puts a loose client back in the queue where a snapshot has it.
    pub(crate) fn restore_waiting(&mut self, client: ClientIx, pinned: bool, ticket: Ticket) {
        self.graph.queue(client, Spot::WAITING.with_pin(pinned), ticket);
    }

    /// Gives back what ranks, lists and leases hold beyond their need.
    pub(crate) fn shrink(&mut self) -> Result<()> {
        self.graph.shrink()?;
        let waiters = if self.graph.clients.lease_ends.is_open() { self.graph.ranks.waiters.len() } else { 0 };
        self.leases.shrink(&self.graph, waiters)
    }

    /// Closes the holes that forgotten clients left. Never allocates.
    pub(crate) fn compact(&mut self) {
        self.graph.clients.plan_renumbering(&mut self.renumbering);
        self.graph.compact(&self.renumbering);
        self.leases.renumber(&self.renumbering);
    }

    pub(crate) fn note_path(&mut self, moves: usize) {
        self.totals.longest_path = self.totals.longest_path.max(moves as u64);
    }

    pub(crate) fn bytes(&self) -> usize {
        self.graph.bytes() + self.leases.bytes() + self.moves.bytes() + self.renumbering.bytes()
    }

    #[inline(always)]
    fn record(&mut self, client: ClientIx, to: Spot, reason: Reason) {
        debug_assert!(self.moves.len() < self.moves.capacity(), "the move list was not reserved");
        let (id, from) = (self.graph.clients.id(client), self.graph.spot(client));
        self.moves.push(Move::new(id, from.server().map(Idx::number), to.server().map(Idx::number), reason));
        crate::fuse::burn();
        self.graph.shift(client, to);
    }

    #[inline]
    fn count_move(&mut self, from: Option<ServerIx>) {
        self.totals.moves = self.totals.moves.saturating_add(1);
        from.inspect(|&server| self.note_changes(server));
    }

    #[inline]
    fn note_changes(&mut self, server: ServerIx) {
        self.totals.most_changes = self.totals.most_changes.max(self.graph.server(server).changes.into());
    }
}
