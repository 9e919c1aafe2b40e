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
        let mut free = self.find_wide_path(shape, hash)?;
        let mut node = *self.scratch.queue.last()?;
        let mut evictions = 0;
        while node.parent != NO_PARENT {
            let parent = self.scratch.queue[node.parent as usize];
            let resident = parent.bucket().slot(node.lane.into());
            self.storage.relocate(shape, resident, free);
            (node, free) = (parent, resident);
            evictions += 1;
        }
        self.count_path(evictions);
        Some(free)
    }

    /// Gives a free slot in the bucket that it queued last.
    pub(super) fn find_wide_path(&mut self, shape: impl Shape, hash: u64) -> Option<Slot> {
        let mut searches = [(2, BINARY_NODES), (LANES, usize::MAX)].into_iter();
        let free = searches.find_map(|(followed, nodes)| self.search_wide(shape, hash, followed, nodes));
        if free.is_none() {
            self.scratch.keep_dead_ends();
        }
        free
    }

    fn search_wide(&mut self, shape: impl Shape, hash: u64, followed: usize, nodes: usize) -> Option<Slot> {
        let (storage, choices, scratch) = (&self.storage, self.choices(), &mut self.scratch);
        let spread = |scratch: &mut Scratch, hash: u64, parent: u32, lane: u8| {
            (0..choices)
                .find_map(|choice| scratch.visit(storage, Node::new(storage.choice(hash, choice), parent, lane)))
        };

        scratch.start_search();
        let mut free = spread(scratch, hash, NO_PARENT, 0);
        let mut parent = 0;
        while free.is_none() && parent < scratch.queue.len().min(nodes) {
            let bucket = scratch.queue[parent].bucket();
            free = (0..followed).find_map(|step| {
                // Which residents depends on the key, so the next search through a bucket most likely follows others.
                let lane = (hash as usize).wrapping_add(step * (LANES / followed)) % LANES;
                spread(scratch, storage.hash(shape, storage.key(shape, bucket.slot(lane))), parent as u32, lane as u8)
            });
            parent += 1;
        }
        free
    }
}
