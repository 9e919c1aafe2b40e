//! The memory of the search among more than two choices. It is allocated with the table, so that inserting needs none.

use super::storage::{Bucket, Slot, Storage};
use crate::Result;
use crate::memory::{Grow, collected, filled, with_capacity};

/// A bucket that the search reached, by way of the resident in a lane of its parent.
#[derive(Clone, Copy)]
pub(super) struct Node {
    /// Narrow, to keep a table of the smallest entries within what loading a snapshot may take.
    bucket: u32,
    pub(super) parent: u32,
    pub(super) lane: u8,
}

impl Node {
    pub(super) fn new(bucket: Bucket, parent: u32, lane: u8) -> Self {
        Self { bucket: bucket.0 as u32, parent, lane }
    }

    pub(super) fn bucket(self) -> Bucket {
        Bucket(self.bucket as usize)
    }
}

/// What is known of buckets from which no path leads to a free slot. Only a removal can open one.
#[derive(Clone, Copy, PartialEq)]
enum DeadEnds {
    None,
    Marked,
    Outdated,
}

pub(super) struct Scratch {
    pub(super) queue: Vec<Node>,
    /// A bit for each bucket, set for those in the queue and for dead ends.
    marks: Vec<u64>,
    dead_ends: DeadEnds,
}

impl Scratch {
    pub(super) const NONE: Self = Self { queue: Vec::new(), marks: Vec::new(), dead_ends: DeadEnds::None };

    pub(super) fn new(buckets: u32, choices: u32) -> Result<Self> {
        let buckets = if choices > 2 { buckets as usize } else { 0 };
        Ok(Self { queue: with_capacity(buckets)?, marks: filled(buckets.div_ceil(64), 0)?, ..Self::NONE })
    }

    pub(super) fn try_clone(&self) -> Result<Self> {
        let mut queue = with_capacity(self.queue.capacity())?;
        queue.extend_from_slice(&self.queue);
        Ok(Self { queue, marks: collected(self.marks.iter().copied())?, dead_ends: self.dead_ends })
    }

    pub(super) fn bytes(&self) -> usize {
        self.queue.bytes() + self.marks.bytes()
    }

    pub(super) fn start_search(&mut self) {
        for node in self.queue.drain(..) {
            self.marks[node.bucket().0 / 64] &= !(1 << (node.bucket % 64));
        }
        if self.dead_ends == DeadEnds::Outdated {
            self.marks.fill(0);
            self.dead_ends = DeadEnds::None;
        }
    }

    /// After a search that followed every resident in vain. Later ones pass its buckets by, so they fail at once.
    pub(super) fn keep_dead_ends(&mut self) {
        self.queue.clear();
        self.dead_ends = DeadEnds::Marked;
    }

    #[inline]
    pub(super) fn note_removal(&mut self) {
        if self.dead_ends == DeadEnds::Marked {
            self.dead_ends = DeadEnds::Outdated;
        }
    }

    /// Queues a bucket that is new to the search, and gives a free slot if it has one.
    pub(super) fn visit(&mut self, storage: &Storage, node: Node) -> Option<Slot> {
        let (word, bit) = (&mut self.marks[node.bucket().0 / 64], 1 << (node.bucket % 64));
        if *word & bit != 0 {
            return None;
        }
        *word |= bit;
        self.queue.push(node);
        storage.free_slot(node.bucket())
    }
}
