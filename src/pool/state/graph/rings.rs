//! The ring of residents on each server.

use super::clients::Record;
use super::indices::ClientIx;
use crate::collections::{Idx, IndexVec};

type Records = IndexVec<ClientIx, Record>;

#[derive(Clone, Copy)]
pub(crate) struct Server {
    pub(in crate::pool::state) capacity: u32,
    pub(in crate::pool::state) load: u32,
    /// Where the ring starts. It turns to just past whoever left last, so that searches do not begin again and again
    /// with the residents that cannot move.
    pub(in crate::pool::state) head: ClientIx,
    /// Clients that were moved or evicted off it.
    pub(crate) changes: u32,
}

impl Server {
    pub(super) fn new(capacity: u32) -> Self {
        Self { capacity, load: 0, head: ClientIx::NONE, changes: 0 }
    }

    #[inline]
    pub(crate) fn capacity(&self) -> u32 {
        self.capacity
    }

    #[inline]
    pub(crate) fn load(&self) -> u32 {
        self.load
    }

    #[inline]
    pub(crate) fn has_room(&self) -> bool {
        self.load < self.capacity
    }

    /// Puts a client in the ring ahead of `successor`, which an empty ring ignores.
    #[inline]
    pub(super) fn link(&mut self, records: &mut Records, client: ClientIx, successor: ClientIx) {
        if self.head == ClientIx::NONE {
            self.head = client;
            (records[client].previous, records[client].next) = (client, client);
        } else {
            splice(records, records[successor].previous, client, successor);
        }
    }

    #[inline]
    pub(super) fn unlink(&mut self, records: &mut Records, client: ClientIx) {
        // A lone resident's record need not be read.
        if self.load == 1 || records[client].next == client {
            self.head = ClientIx::NONE;
        } else {
            let Record { previous, next, .. } = records[client];
            (records[previous].next, records[next].previous, self.head) = (next, previous, next);
        }
    }

    /// Gives `new` the place of `old` in the ring.
    pub(super) fn swap(&mut self, records: &mut Records, old: ClientIx, new: ClientIx) {
        let renamed = |client| if client == old { new } else { client };
        splice(records, renamed(records[old].previous), new, renamed(records[old].next));
        self.head = renamed(self.head);
    }
}

#[inline]
fn splice(records: &mut Records, previous: ClientIx, client: ClientIx, next: ClientIx) {
    (records[client].previous, records[client].next) = (previous, next);
    records[previous].next = client;
    records[next].previous = client;
}
