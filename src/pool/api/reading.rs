//! Looking at a pool. Nothing here changes a later decision.

use super::handle::{Engine, Pool};
use crate::memory::collected;
use crate::pool::irrevocable::free_units;
use crate::pool::moving::bottleneck;
use crate::pool::state::Candidates;
use crate::pool::types::{Choice, Counter, Move, Outcome, Policy};
use crate::{Error, Result};

/// Reading the pool.
impl Pool {
    /// The policy that the pool was made with.
    pub fn policy(&self) -> Policy {
        self.policy
    }

    /// The choice of server, which is the default under a policy that has none.
    pub fn choice(&self) -> Choice {
        if let Engine::Moving(mover) = &self.engine { mover.choice } else { Choice::Default }
    }

    /// Every placement that the latest call with `&mut self` changed, a newcomer's too. Applied in order, no entry
    /// puts a client on a server without a unit left.
    #[inline]
    pub fn moves(&self) -> &[Move] {
        &self.book.moves
    }

    /// The value of a counter.
    pub fn count(&self, counter: Counter) -> u64 {
        let (graph, totals) = (&self.book.graph, &self.book.totals);
        match (counter, &self.engine) {
            (Counter::Placed, _) => graph.placed() as u64,
            (Counter::Waiting, _) => graph.ranks.waiters.len() as u64,
            (Counter::Accepted, _) => totals.accepted,
            (Counter::Refused, _) => totals.refused,
            (Counter::Moves, _) => totals.moves,
            (Counter::Now, _) => self.book.now,
            (Counter::Servers, _) => self.servers().into(),
            (Counter::Bytes, Engine::Moving(mover)) => (self.book.bytes() + mover.bytes()) as u64,
            (Counter::Bytes, Engine::Irrevocable(chooser)) => (self.book.bytes() + chooser.bytes()) as u64,
            (Counter::Evictions, _) => totals.evictions,
            (Counter::EdgesScanned, Engine::Moving(mover)) => mover.scanned(),
            (Counter::EdgesScanned, Engine::Irrevocable(_)) => 0,
            (Counter::LongestPath, _) => totals.longest_path,
            (Counter::MostChanges, _) => totals.most_changes,
        }
    }

    /// The sum, over all placements so far, of the weight that the server then had.
    pub fn weight_earned(&self) -> f64 {
        self.book.totals.weight
    }

    /// Every kept client, placed or waiting, in no promised order.
    pub fn clients(&self) -> impl Iterator<Item = u64> {
        let clients = &self.book.graph.clients;
        clients.iter().map(|client| clients.id(client))
    }

    /// The waiting clients: highest priority first, then longest wait.
    pub fn waiting_clients(&self) -> Result<Vec<u64>> {
        let waiters = self.book.graph.ranks.waiters_in_turn()?;
        collected(waiters.iter().map(|waiter| self.book.graph.clients.id(waiter.client)))
    }

    /// Why `candidates` have no room: the servers that moves reach from them, all full of clients that can go nowhere
    /// else. One more unit on any of these makes room. Empty if there is room, whatever the move limit. Moving policies.
    pub fn bottleneck(&self, candidates: &[u32]) -> Result<Vec<u32>> {
        if !self.policy.is_moving() {
            return Err(Error::unsupported("an irrevocable policy has no bottlenecks: it never moves anyone"));
        }
        self.check_candidates(candidates)?;
        bottleneck(&self.book.graph, Candidates(candidates))
    }
}

/// Reading one client. `None` means that the pool has no such client.
impl Pool {
    /// How a client stands: placed, waiting or not found.
    #[inline]
    pub fn query(&self, client: u64) -> Outcome {
        let clients = &self.book.graph.clients;
        clients.find(client).map_or(Outcome::NotFound, |client| clients.spot(client).outcome())
    }

    /// Its candidates as it listed them, without repeats, or the present servers of its list.
    pub fn client_candidates(&self, client: u64) -> Option<&[u32]> {
        self.book.graph.clients.find(client).map(|client| self.book.graph.candidates(client).0)
    }

    /// Its priority.
    pub fn client_priority(&self, client: u64) -> Option<i32> {
        self.book.graph.clients.find(client).map(|client| self.book.graph.clients.priority(client))
    }

    /// Whether it is pinned, or will be once it is placed.
    pub fn client_pinned(&self, client: u64) -> Option<bool> {
        self.book.graph.clients.find(client).map(|client| self.book.graph.is_pinned(client))
    }

    /// The time at which its lease ends, or 0 if it waits or is held until released.
    pub fn client_lease_end(&self, client: u64) -> Option<u64> {
        self.book.graph.clients.find(client).map(|client| self.book.graph.clients.lease_ends.get(client))
    }
}

/// Reading one server. One that is out of range is an error.
impl Pool {
    /// The clients on it, in no promised order.
    pub fn clients_on(&self, server: u32) -> Result<impl ExactSizeIterator<Item = u64>> {
        let graph = &self.book.graph;
        self.check_server(server).map(|server| graph.residents(server).map(|client| graph.clients.id(client)))
    }

    /// The number of clients on it.
    pub fn server_load(&self, server: u32) -> Result<u32> {
        self.check_server(server).map(|server| self.book.graph.server(server).load())
    }

    /// Its capacity.
    pub fn server_capacity(&self, server: u32) -> Result<u32> {
        self.check_server(server).map(|server| self.book.graph.server(server).capacity())
    }

    /// Its budget under refills, and else its capacity less its load, or 0 if that is negative.
    pub fn units_left(&self, server: u32) -> Result<u32> {
        self.check_server(server).map(|server| match &self.engine {
            Engine::Moving(_) => free_units(&self.book.graph, server),
            Engine::Irrevocable(chooser) => chooser.units_left(&self.book, server),
        })
    }
}
