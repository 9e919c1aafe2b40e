//! Breadth-first search from a key's buckets to a free slot, over all the ways out of each bucket or over two.

use std::ops::ControlFlow::{self, Break, Continue};
use std::ops::Range;

use super::buckets::{Buckets, Slot};
use super::tree::{Mover, Reached, Tree};
use crate::random::Random;

/// The buckets that are asked about with nothing in between, so that the processor waits for their memory together.
const BATCH: usize = 12;

/// Why a search stopped.
pub(super) enum End {
    /// The table calls this slot free, in the bucket reached last.
    Free(u32),
    NoRoom,
    /// The table gave a resident this many.
    TooManyBuckets(usize),
}

pub(super) struct Search<'a, T: ?Sized> {
    pub(super) table: &'a T,
    pub(super) slots: u32,
    pub(super) tree: &'a mut Tree,
    pub(super) ways: &'a mut [u64],
}

impl<T: Buckets + ?Sized> Search<'_, T> {
    /// The search is binary if it has something to draw from.
    #[inline(always)]
    pub(super) fn run(mut self, buckets: &[u64], random: Option<&mut Random>) -> End {
        for &bucket in buckets {
            if let Break(end) = self.visit(bucket, Mover::NEW_KEY) {
                return end;
            }
        }
        let flow = match random {
            None => self.shortest_path(),
            Some(random) => self.binary_bfs(random),
        };
        flow.break_value().unwrap_or(End::NoRoom)
    }

    #[inline(always)]
    fn shortest_path(&mut self) -> ControlFlow<End> {
        let mut node = 0;
        while node < self.tree.len() {
            node = self.follow_all(node..self.tree.len())?;
        }
        Continue(())
    }

    /// Follows every way out of the first of `nodes` and of the next ones, until it has a batch of new buckets. Then it asks
    /// about those in order. Gives the node that comes next.
    #[inline(always)]
    fn follow_all(&mut self, nodes: Range<usize>) -> ControlFlow<End, usize> {
        let (mut node, asked, mut flow) = (nodes.start, self.tree.len(), Continue(()));
        while node < nodes.end && self.tree.len() < asked + BATCH && flow.is_continue() {
            flow = self.reach_from(node);
            node += 1;
        }
        if let Break(end @ End::TooManyBuckets(_)) = flow {
            self.tree.keep(asked);
            return Break(end);
        }
        let ask = |(at, bucket)| self.table.free_slot(bucket).map(|index| (at, index));
        let free = (asked..).zip(self.tree.buckets_from(asked)).find_map(ask);
        if let Some((at, index)) = free {
            self.tree.keep(at + 1);
            return Break(End::Free(index));
        }
        flow?;
        Continue(node)
    }

    /// Puts the buckets that a node's residents may use in the tree, without asking about them.
    #[inline(always)]
    fn reach_from(&mut self, node: usize) -> ControlFlow<End> {
        let from = self.tree.bucket(node);
        for index in 0..self.slots {
            let count = self.read_buckets(from, index)?;
            if !self.tree.reach_all(&self.ways[..count], from, Mover { node: node as u32, index }) {
                return Break(End::NoRoom);
            }
        }
        Continue(())
    }

    /// Whenever the binary search runs dry, the oldest bucket with ways left opens them all, and it goes on from there.
    #[inline(always)]
    fn binary_bfs(&mut self, random: &mut Random) -> ControlFlow<End> {
        let (mut sampled, mut exhausted) = (0, 0);
        while exhausted < self.tree.len() {
            if sampled < self.tree.len() {
                self.follow_two(sampled, random)?;
                sampled += 1;
            } else {
                exhausted = self.follow_all(exhausted..exhausted + 1)?;
            }
        }
        Continue(())
    }

    /// Reaches two new buckets if it can. It asks the residents in turn from a random one, and draws among their ways.
    #[inline(always)]
    fn follow_two(&mut self, node: usize, random: &mut Random) -> ControlFlow<End> {
        let (from, enough) = (self.tree.bucket(node), self.tree.len() + 2);
        let mut index = if self.slots == 1 { 0 } else { random.below(self.slots.into()) as u32 };
        for _ in 0..self.slots {
            let mut left = self.read_ways(from, index)?;
            while left > 0 {
                if left > enough - self.tree.len() {
                    self.ways.swap(random.below(left as u64) as usize, left - 1);
                }
                left -= 1;
                self.visit(self.ways[left], Mover { node: node as u32, index })?;
                if self.tree.len() == enough {
                    return Continue(());
                }
            }
            index = if index + 1 == self.slots { 0 } else { index + 1 };
        }
        Continue(())
    }

    /// Puts a resident's buckets in `ways`, and gives their number.
    #[inline(always)]
    fn read_buckets(&mut self, bucket: u64, index: u32) -> ControlFlow<End, usize> {
        let count = self.table.resident_buckets(Slot::new(bucket, index), self.ways);
        if count <= self.ways.len() { Continue(count) } else { Break(End::TooManyBuckets(count)) }
    }

    /// Puts a resident's other buckets in `ways`, and gives their number.
    #[inline(always)]
    fn read_ways(&mut self, bucket: u64, index: u32) -> ControlFlow<End, usize> {
        let count = self.read_buckets(bucket, index)?;
        let ways = &mut self.ways[..count];
        // Without a branch, since no processor can guess where in the list the present bucket is.
        let mut others = 0;
        for at in 0..count {
            let way = ways[at];
            ways[others] = way;
            others += usize::from(way != bucket);
        }
        Continue(others)
    }

    #[inline(always)]
    fn visit(&mut self, bucket: u64, mover: Mover) -> ControlFlow<End> {
        match self.tree.reach(bucket, mover) {
            Reached::New => self.table.free_slot(bucket).map_or(Continue(()), |index| Break(End::Free(index))),
            Reached::Before => Continue(()),
            Reached::OutOfVisits => Break(End::NoRoom),
        }
    }
}
