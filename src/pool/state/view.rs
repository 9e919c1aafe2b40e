//! What a search is lent.

use std::ops::Deref;

use super::graph::{ClientIx, Graph, Proof, ServerIx};

/// The graph, with leave to change only its labels and the order in which it is read. Nobody can be placed or moved through it.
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

    /// Readies the named lists to say which of their servers have room.
    #[inline]
    pub(crate) fn tell_lists(&mut self) {
        self.0.tell_lists();
    }

    /// Stops keeping up the labels of a proof, so that they can be set.
    pub(crate) fn drop_labels(&mut self, proof: Proof) {
        self.0.labels.set_active(proof, false);
    }

    #[inline]
    pub(crate) fn set_label(&mut self, proof: Proof, server: ServerIx, label: i32) {
        self.0.labels.set(proof, server, label);
    }

    /// Starts to keep up the labels that were set.
    pub(crate) fn activate_labels(&mut self, proof: Proof) {
        self.0.activate_labels(proof);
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
