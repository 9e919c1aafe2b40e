//! For each server, a lower bound on the tier of its residents. All can be dropped, or raised to a floor, at once.

use crate::Result;
use crate::collections::IndexVec;
use crate::memory::Grow;
use crate::pool::state::{Graph, ServerIx};

pub(super) const UNBLOCKED: u32 = u32::MAX;

/// Of a full server.
pub(super) fn rank(graph: &Graph, server: ServerIx) -> u32 {
    graph.server(server).changes.min(UNBLOCKED - 2) + 1
}

#[derive(Clone, Copy, Default)]
struct Entry {
    /// The entry counts only in this era.
    era: u64,
    bound: u32,
    /// The floor when it was set. A higher one since then applies to it too.
    floor: u32,
}

#[derive(Default)]
pub(super) struct TierBounds {
    entries: IndexVec<ServerIx, Entry>,
    era: u64,
    floor: u32,
}

impl TierBounds {
    pub(super) fn reserve_servers(&mut self, servers: usize) -> Result<()> {
        self.entries.extend_to(servers, Entry::default())
    }

    pub(super) fn bytes(&self) -> usize {
        self.entries.bytes()
    }

    /// Drops all bounds if `era`, which is that of the dead marks, is a new one.
    pub(super) fn enter(&mut self, era: u64) {
        (self.floor, self.era) = (self.floor_in(era), era);
    }

    pub(super) fn floor_in(&self, era: u64) -> u32 {
        if era == self.era { self.floor } else { 0 }
    }

    pub(super) fn get_in(&self, era: u64, server: ServerIx) -> u32 {
        if era == self.era { self.get(server) } else { 0 }
    }

    #[inline]
    pub(super) fn get(&self, server: ServerIx) -> u32 {
        match self.entries[server] {
            Entry { era, .. } if era != self.era => self.floor,
            Entry { bound, floor, .. } if floor == self.floor => bound,
            Entry { bound, .. } => bound.max(self.floor),
        }
    }

    #[inline]
    pub(super) fn set(&mut self, server: ServerIx, bound: u32) {
        self.entries[server] = Entry { era: self.era, bound, floor: self.floor };
    }

    /// Raises every bound to `floor`, but for those of `exempt`, which were just set.
    pub(super) fn raise_floor(&mut self, floor: u32, exempt: impl Iterator<Item = ServerIx>) {
        self.floor = self.floor.max(floor);
        exempt.for_each(|server| self.entries[server].floor = self.floor);
    }
}
