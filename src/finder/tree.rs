//! The buckets that one search has reached, and how it reached each.

use super::buckets::Slot;
use crate::Result;
use crate::memory::{Grow, with_capacity};

/// The cells that a search starts with. It takes more as it grows, so that a short one stays in the nearest cache
/// however long a search is allowed to be.
const FIRST_CELLS: usize = 1 << 10;
/// How much of the cells a search fills before it takes more: seldom is a probe's first cell taken.
const SPARSENESS: usize = 8;

/// The resident that would move into a bucket: a node's number, and a slot of that node's bucket.
#[derive(Clone, Copy)]
pub(super) struct Mover {
    pub(super) node: u32,
    pub(super) index: u32,
}

impl Mover {
    pub(super) const NEW_KEY: Self = Self { node: u32::MAX, index: 0 };
}

#[derive(Clone, Copy)]
struct Node {
    bucket: u64,
    mover: Mover,
}

const BLANK: Node = Node { bucket: 0, mover: Mover::NEW_KEY };

/// What became of a bucket that was offered to the tree.
pub(super) enum Reached {
    New,
    Before,
    OutOfVisits,
}

pub(super) struct Tree {
    /// The first `len` are in the order reached, which makes them the search's queue too. There are `crowded_at` at least.
    nodes: Vec<Node>,
    len: usize,
    max_nodes: usize,
    /// A linearly probed set of the nodes, by bucket. A cell holds `base` plus a node's number. Anything lower is left
    /// from earlier, so raising `base` empties the set.
    cells: Vec<u32>,
    base: u32,
    /// The cells in use, less one.
    mask: usize,
    /// The number of nodes at which the search ends or takes more cells.
    crowded_at: usize,
    first_crowded_at: usize,
}

impl Tree {
    pub(super) fn new(max_nodes: usize) -> Result<Self> {
        let (mut nodes, mut cells) = (with_capacity(max_nodes)?, with_capacity(most_cells(max_nodes))?);
        cells.resize(FIRST_CELLS, 0);
        let (mask, crowded_at) = (FIRST_CELLS - 1, crowded_at(FIRST_CELLS, max_nodes));
        nodes.resize(crowded_at, BLANK);
        Ok(Self { nodes, len: 0, max_nodes, cells, base: 1, mask, crowded_at, first_crowded_at: crowded_at })
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub(super) fn bucket(&self, node: usize) -> u64 {
        self.nodes[node].bucket
    }

    #[inline]
    pub(super) fn buckets_from(&self, node: usize) -> impl Iterator<Item = u64> {
        self.nodes[node..self.len].iter().map(|node| node.bucket)
    }

    /// Forgets the later nodes. Nothing more is reached until the tree is cleared.
    #[inline]
    pub(super) fn keep(&mut self, len: usize) {
        self.base += (self.len - len) as u32;
        self.len = len;
    }

    pub(super) fn bytes(&self) -> usize {
        self.nodes.bytes() + self.cells.bytes()
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        self.empty_cells();
        self.len = 0;
        (self.mask, self.crowded_at) = (FIRST_CELLS - 1, self.first_crowded_at);
    }

    #[inline(always)]
    pub(super) fn reach(&mut self, bucket: u64, mover: Mover) -> Reached {
        let Some(cell) = self.vacancy(bucket) else { return Reached::Before };
        let node = self.len;
        if node == self.crowded_at {
            return self.reach_when_crowded(bucket, mover);
        }
        self.cells[cell] = self.base + node as u32;
        (self.nodes[node], self.len) = (Node { bucket, mover }, node + 1);
        Reached::New
    }

    /// Reaches each of a resident's buckets, and says whether the visits sufficed. Its present bucket, `from`, takes no
    /// branch of its own, since no processor can guess where in the list it is.
    #[inline(always)]
    pub(super) fn reach_all(&mut self, buckets: &[u64], from: u64, mover: Mover) -> bool {
        let (base, mask, mut rest) = (self.base, self.mask, buckets);
        if self.len + buckets.len() <= self.crowded_at {
            let (nodes, cells, mut len) = (&mut self.nodes[..], &mut self.cells[..=mask], self.len as u32);
            while let [bucket, later @ ..] = rest {
                let cell = &mut cells[scatter(*bucket) & mask];
                // The node in the cell, or the next one if the cell is vacant. The first cell of `from` never is.
                let node = cell.wrapping_sub(base).min(len);
                if u64::from(node ^ len).min(bucket ^ from) != 0 {
                    break;
                }
                (*cell, nodes[len as usize]) = (base + node, Node { bucket: *bucket, mover });
                (len, rest) = (len + u32::from(node == len), later);
            }
            self.len = len as usize;
        }
        rest.is_empty() || self.reach_each(rest, mover)
    }

    #[inline(never)]
    fn reach_each(&mut self, buckets: &[u64], mover: Mover) -> bool {
        buckets.iter().all(|&bucket| !matches!(self.reach(bucket, mover), Reached::OutOfVisits))
    }

    /// Appends the slots from `free`, in the bucket reached last, back to a bucket of the new key.
    #[inline(always)]
    pub(super) fn trace(&self, free: u32, path: &mut Vec<Slot>) {
        let (mut next, mut index) = (self.nodes[..self.len].last(), free);
        while let Some(&Node { bucket, mover }) = next {
            path.push(Slot::new(bucket, index));
            (next, index) = (self.nodes.get(mover.node as usize), mover.index);
        }
    }

    /// The cell for a bucket, unless it has one.
    #[inline(always)]
    fn vacancy(&self, bucket: u64) -> Option<usize> {
        let mut cell = scatter(bucket) & self.mask;
        while let Some(node) = self.cells[cell].checked_sub(self.base) {
            if self.nodes[node as usize].bucket == bucket {
                return None;
            }
            cell = (cell + 1) & self.mask;
        }
        Some(cell)
    }

    #[cold]
    #[inline(never)]
    fn reach_when_crowded(&mut self, bucket: u64, mover: Mover) -> Reached {
        if self.len == self.max_nodes {
            return Reached::OutOfVisits;
        }
        let cells = (8 * (self.mask + 1)).min(most_cells(self.max_nodes));
        self.empty_cells();
        self.cells.resize(cells.max(self.cells.len()), 0);
        (self.mask, self.crowded_at) = (cells - 1, crowded_at(cells, self.max_nodes));
        self.nodes.resize(self.crowded_at.max(self.nodes.len()), BLANK);
        self.nodes[self.len] = Node { bucket, mover };
        self.len += 1;
        for node in 0..self.len {
            if let Some(cell) = self.vacancy(self.nodes[node].bucket) {
                self.cells[cell] = self.base + node as u32;
            }
        }
        Reached::New
    }

    #[inline]
    fn empty_cells(&mut self) {
        self.base += self.len as u32;
        if self.base > u32::MAX / 2 {
            self.start_counting_again();
        }
    }

    #[cold]
    fn start_counting_again(&mut self) {
        self.cells.fill(0);
        self.base = 1;
    }
}

fn most_cells(max_nodes: usize) -> usize {
    (2 * max_nodes).next_power_of_two().max(FIRST_CELLS)
}

fn crowded_at(cells: usize, max_nodes: usize) -> usize {
    if cells == most_cells(max_nodes) { max_nodes } else { cells / SPARSENESS }
}

/// Bucket numbers may be addresses, or differ in their top bits alone, so every bit must count.
#[inline(always)]
fn scatter(bucket: u64) -> usize {
    let product = u128::from(bucket) * 0x9e37_79b9_7f4a_7c15;
    (((product >> 64) as u64 ^ product as u64).wrapping_mul(0xd6e8_feb8_6659_fd93) >> 32) as usize
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_set_is_right_when_its_numbers_start_again() {
        let mut tree = Tree::new(1000).unwrap();
        for headroom in [0, 50, 500, 1100] {
            tree.clear();
            tree.start_counting_again();
            tree.base = u32::MAX / 2 - headroom;
            for _ in 0..3 {
                assert!((0..1000).all(|bucket| matches!(tree.reach(bucket, Mover::NEW_KEY), Reached::New)));
                assert!((0..1000).all(|bucket| matches!(tree.reach(bucket, Mover::NEW_KEY), Reached::Before)));
                tree.clear();
            }
            assert!(tree.base < 10_000);
        }
    }
}
