//! The memory of the search among more than two choices.

use super::storage::{Bucket, Slot, Storage};
use crate::Result;
use crate::memory::{Grow, filled, with_capacity};

/// A bucket that the search reached, by way of the resident in a lane of its parent.
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub(super) bucket: Bucket,
    pub(super) parent: u32,
    pub(super) lane: u8,
}

/// The search's memory, allocated with the table so that inserting needs none.
pub(super) struct Scratch {
    pub(super) queue: Vec<Node>,
    /// A bit for each bucket, set for those in the queue.
    queued: Vec<u64>,
}

impl Scratch {
    pub(super) const NONE: Self = Self { queue: Vec::new(), queued: Vec::new() };

    pub(super) fn new(buckets: u32, choices: u32) -> Result<Self> {
        let buckets = if choices > 2 { buckets as usize } else { 0 };
        Ok(Self { queue: with_capacity(buckets)?, queued: filled(buckets.div_ceil(64), 0)? })
    }

    pub(super) fn bytes(&self) -> usize {
        self.queue.bytes() + self.queued.bytes()
    }

    pub(super) fn clear(&mut self) {
        for node in self.queue.drain(..) {
            self.queued[node.bucket.index() / 64] = 0;
        }
    }

    /// Queues a bucket that is new to the search, and gives a free slot if it has one.
    pub(super) fn visit(&mut self, storage: &Storage, node: Node) -> Option<Slot> {
        let (word, bit) = (&mut self.queued[node.bucket.index() / 64], 1 << (node.bucket.index() % 64));
        if *word & bit != 0 {
            return None;
        }
        *word |= bit;
        self.queue.push(node);
        storage.free_slot(node.bucket)
    }
}
