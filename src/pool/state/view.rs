//! What a search is lent.

use std::ops::Deref;

use super::graph::{ClientIx, Graph, ServerIx};

/// The graph, with leave to change only the order in which it is read. Nobody can be placed or moved through it.
pub(crate) struct View<'a>(&'a mut Graph);

impl Graph {
    #[inline]
    pub(crate) fn view(&mut self) -> View<'_> {
        View(self)
    }
}

impl Deref for View<'_> {
    type Target = Graph;

    #[inline(always)]
    fn deref(&self) -> &Graph {
        self.0
    }
}

impl View<'_> {
    /// Makes the second resident the first.
    pub(crate) fn turn_ring(&mut self, server: ServerIx) {
        self.0.turn_ring(server);
    }

    #[inline]
    pub(crate) fn set_memo(&mut self, client: ClientIx, memo: u32) {
        self.0.clients.memos.set(client, memo);
    }

    /// Sets aside the first waiters while they have `priority`, until `most` are aside. Says whether none is left.
    pub(crate) fn set_waiters_aside(&mut self, priority: i32, most: usize) -> bool {
        let cannot_finish = !self.ranks.has_priorities() && self.ranks.waiters.len() > most;
        !cannot_finish && self.0.ranks.waiters.set_aside(priority, most, &mut self.0.clients.heap_slots)
    }

    /// Sets aside the first waiter, after `aside` others.
    pub(crate) fn pass_waiter(&mut self, priority: i32, aside: usize) {
        self.0.ranks.waiters.set_aside(priority, aside + 1, &mut self.0.clients.heap_slots);
    }

    /// As [`View::set_waiters_aside`].
    pub(crate) fn set_holders_aside(&mut self, priority: i32, most: usize) -> bool {
        self.0.ranks.holders.set_aside(priority, most, &mut self.0.clients.heap_slots)
    }

    /// Takes back all that was set aside.
    pub(crate) fn restore_ranks(&mut self) {
        self.0.ranks.waiters.restore(&mut self.0.clients.heap_slots);
        self.0.ranks.holders.restore(&mut self.0.clients.heap_slots);
    }
}
