//! Reserving memory before a call changes anything, closing the holes that forgotten clients leave, and giving memory
//! back.

use super::handle::{Engine, Pool};
use crate::Result;
use crate::memory::Grow;
use crate::pool::limits::{MAX_CLIENTS, MAX_EDGES, check_clients, check_edges};
use crate::pool::moving::share;
use crate::pool::state::Size;
use crate::pool::types::Policy;

impl Pool {
    /// Makes room for `clients` clients with `edges` candidates among them, counting those already kept. Up to that
    /// size, single inserts and releases then allocate nothing however long they alternate, once each feature that they
    /// use has been used. Raising the size step by step costs amortised constant time.
    pub fn reserve(&mut self, clients: usize, edges: usize) -> Result<()> {
        self.begin();
        check_clients(clients)?;
        check_edges(edges)?;
        // A newcomer takes room even if it is refused, or evicts.
        let (wanted, room) = (clients + clients / 64 + 8, self.book.graph.clients.room());
        let target = |needed: usize, room: usize, limit: usize| match self.room_to_hold(needed) {
            enough if enough <= room => room,
            enough => enough.max(room.saturating_add(room / 4)).min(limit),
        };
        let edges_each = edges.div_ceil(clients.max(1));
        let wanted_edges = (edges + edges / 64).saturating_add(edges_each.saturating_mul(8)).min(MAX_EDGES);
        self.set_room(Size {
            clients: target(wanted, room.clients, MAX_CLIENTS),
            edges: target(wanted_edges, room.edges, MAX_EDGES),
        })?;
        if let Engine::Moving(mover) = &mut self.engine {
            share::reserve(mover, &mut self.book.graph, edges_each)?;
        }
        let promised = self.book.promised;
        self.book.promised = promised.max(wanted);
        self.book.reserve_turnover(1).inspect_err(|_| self.book.promised = promised)
    }

    /// Gives back the memory that the kept clients do not need, and any that was reserved. It changes no later decision,
    /// and a release still needs no memory. It needs some itself, for the smaller copies.
    pub fn shrink(&mut self) -> Result<()> {
        self.begin();
        self.book.promised = 0;
        self.compact();
        if let Engine::Moving(mover) = &mut self.engine {
            mover.drop_indices(&self.book.graph);
        }
        self.book.shrink()?;
        let kept = self.book.graph.clients.kept();
        self.book.graph.set_room(kept)?;
        self.set_scratch_room(kept)?;
        // Without waiters, only FOREST searches in a release.
        if let (Engine::Moving(mover), false) = (&mut self.engine, self.book.waiting || self.policy == Policy::Forest) {
            mover.close_reverse_index();
        }
        Ok(())
    }

    /// Lets `more` arrive. Clients may be renumbered.
    #[inline(always)]
    pub(super) fn make_room(&mut self, more: Size) -> Result<()> {
        let (graph, clients) = (&self.book.graph, &self.book.graph.clients);
        if graph.named.entries() > 0 {
            check_edges((clients.kept().edges + graph.named.entries()).saturating_add(more.edges))?;
        }
        let (used, room) = (clients.used(), clients.room());
        if more.clients > room.clients - used.clients || more.edges > room.edges - used.edges {
            self.regrow(more)?;
        }
        self.book.graph.clients.reserve_ids(more.clients);
        self.book.reserve_turnover(more.clients)?;
        self.reserve_moves(self.book.graph.servers.len())
    }

    /// The move list always has room for the longest path, so that a release need not allocate.
    #[inline]
    pub(super) fn reserve_moves(&mut self, servers: usize) -> Result<()> {
        let total = self.book.moves.len() + self.longest_list(servers, self.book.graph.clients.room());
        self.book.moves.make_room(total)
    }

    /// Raises the room.
    pub(super) fn set_room(&mut self, room: Size) -> Result<()> {
        if let Engine::Moving(mover) = &mut self.engine {
            mover.open_reverse_index(&self.book.graph)?;
        }
        if room == self.book.graph.clients.room() {
            return Ok(());
        }
        self.set_scratch_room(room)?;
        self.book.graph.set_room(room)
    }

    #[inline]
    fn longest_list(&self, servers: usize, room: Size) -> usize {
        if self.policy.is_moving() { servers.min(room.clients) + 3 } else { 1 }
    }

    /// Irrevocable pools turn over their clients quickly and have less to store for each, so they keep more to spare.
    fn spare_share(&self) -> usize {
        if self.policy.is_moving() { 6 } else { 1 }
    }

    /// Has enough to spare that the work of closing holes is a constant for each arrival.
    fn room_to_hold(&self, needed: usize) -> usize {
        needed.saturating_add(needed / (2 * self.spare_share()) + 8)
    }

    #[cold]
    fn regrow(&mut self, more: Size) -> Result<()> {
        let (kept, room) = (self.book.graph.clients.kept(), self.book.graph.clients.room());
        let (clients, edges) = (kept.clients.saturating_add(more.clients), kept.edges.saturating_add(more.edges));
        check_clients(clients)?;
        check_edges(edges)?;
        self.compact();
        let target = |needed: usize, room: usize, limit: usize| match self.room_to_hold(needed) <= room {
            true => room,
            false => needed.saturating_add(needed / self.spare_share() + 16).min(limit),
        };
        // Stopping short where the table of ids would double keeps that from happening long before it must.
        let (wanted, id_room) = (target(clients, room.clients, MAX_CLIENTS), self.book.graph.clients.id_room());
        self.set_room(Size {
            clients: if id_room > room.clients.max(clients + clients / 32 + 8) { wanted.min(id_room) } else { wanted },
            edges: target(edges, room.edges, MAX_EDGES),
        })
    }

    fn compact(&mut self) {
        let graph = &self.book.graph;
        if graph.clients.kept().clients < graph.clients.used().clients {
            if let Engine::Moving(mover) = &mut self.engine {
                mover.drop_indices(graph);
            }
            self.book.compact();
        }
    }

    /// What must never be short of the graph's room.
    fn set_scratch_room(&mut self, room: Size) -> Result<()> {
        let (servers, listed) = (self.book.graph.servers.len(), self.book.moves.len());
        match self.longest_list(servers, room) {
            longest if listed == 0 => self.book.moves.set_room(longest)?,
            longest => self.book.moves.make_room(listed + longest)?,
        }
        self.book.renumbering.resize(room.clients)?;
        if let Engine::Moving(mover) = &mut self.engine { mover.set_room(servers, room) } else { Ok(()) }
    }
}
