//! Reserving memory before a call changes anything, and closing the holes that forgotten clients leave.

use super::handle::{Engine, Pool};
use crate::Result;
use crate::memory::{Grow, with_capacity};
use crate::pool::limits::{MAX_CLIENTS, MAX_EDGES, check_clients, check_edges};
use crate::pool::state::Size;

impl Pool {
    /// Makes room for `clients` clients with `edges` candidates among them, counting those already kept, so that
    /// inserts up to that size need not grow the pool's arrays.
    pub fn reserve(&mut self, clients: usize, edges: usize) -> Result<()> {
        self.begin();
        check_clients(clients)?;
        check_edges(edges)?;
        let kept = self.book.graph.clients.kept();
        let more = Size { clients: clients.saturating_sub(kept.clients), edges: edges.saturating_sub(kept.edges) };
        if !self.has_room_for(more) {
            self.compact()?;
            self.grow(Size { clients, edges })?;
        }
        self.make_room(more)
    }

    /// Lets `more` arrive. Clients may be renumbered.
    #[inline]
    pub(super) fn make_room(&mut self, more: Size) -> Result<()> {
        if !self.has_room_for(more) {
            self.regrow(more)?;
        }
        self.book.graph.clients.reserve_ids(more.clients)?;
        self.book.reserve_turnover(more.clients)?;
        self.reserve_moves(self.book.graph.servers.len(), self.book.graph.clients.room())
    }

    /// The move list always has room for the longest path, so that a release need not allocate.
    #[inline]
    pub(super) fn reserve_moves(&mut self, servers: usize, room: Size) -> Result<()> {
        let total = self.book.moves.len() + self.longest_list(servers, room);
        self.book.moves.make_room(total)
    }

    #[inline]
    fn longest_list(&self, servers: usize, room: Size) -> usize {
        if self.policy.is_moving() { servers.min(room.clients) + 3 } else { 1 }
    }

    #[inline]
    fn has_room_for(&self, more: Size) -> bool {
        let (used, room) = (self.book.graph.clients.used(), self.book.graph.clients.room());
        more.clients <= room.clients - used.clients && more.edges <= room.edges - used.edges
    }

    /// Leaves enough spare room that the work of closing holes is a constant for each arrival.
    #[cold]
    fn regrow(&mut self, more: Size) -> Result<()> {
        let (kept, room) = (self.book.graph.clients.kept(), self.book.graph.clients.room());
        let (clients, edges) = (kept.clients.saturating_add(more.clients), kept.edges.saturating_add(more.edges));
        check_clients(clients)?;
        check_edges(edges)?;
        self.compact()?;
        // Irrevocable pools turn over their clients quickly, and have less to store for each.
        let share = if self.policy.is_moving() { 4 } else { 1 };
        let target = |needed: usize, room: usize, limit: usize| {
            let is_enough = needed + needed / (2 * share) + 8 <= room;
            if is_enough { room } else { needed.saturating_add(needed / share + 16).min(limit) }
        };
        self.grow(Size {
            clients: target(clients, room.clients, MAX_CLIENTS),
            edges: target(edges, room.edges, MAX_EDGES),
        })
    }

    fn compact(&mut self) -> Result<()> {
        let graph = &mut self.book.graph;
        if graph.clients.kept().clients < graph.clients.used().clients {
            let numbers = graph.clients.renumbering()?;
            if let Engine::Moving(mover) = &mut self.engine {
                mover.drop_indices(graph);
            }
            graph.compact(&numbers);
            self.book.leases.renumber(&numbers);
        }
        Ok(())
    }

    pub(super) fn grow(&mut self, wanted: Size) -> Result<()> {
        let room = self.book.graph.clients.room();
        let room = Size { clients: room.clients.max(wanted.clients), edges: room.edges.max(wanted.edges) };
        // A batch or a long tick may have left the move list far larger than the pool.
        let list = self.longest_list(self.book.graph.servers.len(), room);
        if self.book.moves.is_empty() && !(list..=list + room.clients / 2).contains(&self.book.moves.capacity()) {
            self.book.moves = with_capacity(list)?;
        }
        self.reserve_moves(self.book.graph.servers.len(), room)?;
        if let Engine::Moving(mover) = &mut self.engine {
            mover.reserve(room)?;
        }
        self.book.graph.clients.reserve(room)
    }
}
