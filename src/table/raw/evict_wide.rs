//! Making room when a key has more than two buckets. The search hashes the residents' keys, and can cover the whole
//! table, as it must to find the last free slot.

use super::cuckoo::Raw;
use super::scratch::{Node, Scratch};
use super::storage::{LANES, Slot};
use crate::table::shape::Shape;

/// The buckets whose residents the binary search follows before it gives up.
const BINARY_NODES: usize = 256;
const NO_PARENT: u32 = u32::MAX;

impl Raw {
    /// Frees a slot in one of the key's buckets, or changes nothing.
    #[inline(never)]
    pub(super) fn evict_wide(&mut self, shape: impl Shape, hash: u64) -> Option<Slot> {
        self.turn = self.turn.wrapping_add(1);
        let mut free = [(2, BINARY_NODES), (LANES, usize::MAX)]
            .into_iter()
            .find_map(|(followed, nodes)| self.search_wide(shape, hash, followed, nodes))?;

        let mut node = *self.scratch.queue.last()?;
        let mut evictions = 0;
        while node.parent != NO_PARENT {
            let parent = self.scratch.queue[node.parent as usize];
            let resident = parent.bucket.slot(node.lane.into());
            self.storage.relocate(shape, resident, free);
            (node, free) = (parent, resident);
            evictions += 1;
        }
        self.count_path(evictions);
        Some(free)
    }

    /// Gives a free slot in the bucket that it queued last.
    fn search_wide(&mut self, shape: impl Shape, hash: u64, followed: usize, nodes: usize) -> Option<Slot> {
        let Self { storage, scratch, choices, turn, .. } = self;
        let spread = |scratch: &mut Scratch, hash: u64, parent: u32, lane: u8| {
            (0..*choices)
                .find_map(|choice| scratch.visit(storage, Node { bucket: storage.choice(hash, choice), parent, lane }))
        };

        scratch.clear();
        let mut free = spread(scratch, hash, NO_PARENT, 0);
        let mut parent = 0;
        while free.is_none() && parent < scratch.queue.len().min(nodes) {
            let bucket = scratch.queue[parent].bucket;
            free = (0..followed).find_map(|step| {
                let lane = turn.wrapping_add(step * (LANES / followed)) % LANES;
                spread(scratch, storage.hash(shape, storage.key(shape, bucket.slot(lane))), parent as u32, lane as u8)
            });
            parent += 1;
        }
        free
    }
}
