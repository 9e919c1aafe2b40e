//! Making room when a key has two buckets: binary breadth-first search, on tags alone.
//!
//! The tree of a search is implicit. Nodes 0 and 1 are the key's buckets, and edge `e` follows a resident of node
//! `e / FOLLOWED` to its other bucket, node `e + 2`. A bucket may turn up twice, but it has the same children each time,
//! so the first path found is a shortest one and passes no bucket twice.

use super::cuckoo::Raw;
use super::storage::{Bucket, Home, LANES, Slot};
use crate::table::shape::Shape;

/// The buckets whose residents the binary search follows before it gives up: five levels under two roots.
const BINARY_NODES: usize = 62;
/// The same for the full search: four levels.
const FULL_NODES: usize = 2 + 16 + 128 + 1024;
/// Edges are followed four at a time, all of one level, since the branch on each outcome is hard to predict.
const STEP: usize = 4;

/// The most entries that either search moves.
const LONGEST_PATH: usize = 5;

/// A free slot, and the residents that make way: the first takes that slot, and each other that of the one before.
pub(super) struct Path {
    free: Slot,
    residents: [Slot; LONGEST_PATH],
    len: usize,
}

impl Raw {
    /// Frees a slot in one of two full buckets, or changes nothing.
    #[inline(always)]
    pub(super) fn evict(&mut self, shape: impl Shape, home: Home) -> Option<Slot> {
        // Most searches end at the first level, which needs no tree.
        let reached = self.follow::<2>(home, &home.buckets, 0);
        let Some((edge, free)) = self.free_slot_among(home, reached) else { return self.evict_far(shape, home) };
        let resident = home.buckets[edge / 2].slot(lane::<2>(home, edge));
        self.storage.relocate(shape, resident, free);
        self.count_path(1);
        Some(resident)
    }

    #[inline(never)]
    fn evict_far(&mut self, shape: impl Shape, home: Home) -> Option<Slot> {
        let Path { mut free, residents, len } = self.find_path(shape, home)?;
        for &resident in &residents[..len] {
            self.storage.relocate(shape, resident, free);
            free = resident;
        }
        self.count_path(len as u64);
        Some(free)
    }

    #[inline(always)]
    pub(super) fn find_path(&self, shape: impl Shape, home: Home) -> Option<Path> {
        self.search::<2, BINARY_NODES>(shape, home).or_else(|| self.search_fully(shape, home))
    }

    /// Apart, for the size of its stack frame.
    #[inline(never)]
    fn search_fully(&self, shape: impl Shape, home: Home) -> Option<Path> {
        self.search::<LANES, FULL_NODES>(shape, home)
    }

    /// Starts to fetch what the first level of a search needs.
    #[inline(always)]
    pub(super) fn prefetch_search(&self, shape: impl Shape, home: Home) {
        self.storage.probe(shape, home).prefetch_favoured();
        for bucket in self.follow::<2>(home, &home.buckets, 0) {
            self.storage.prefetch_bucket(bucket);
        }
    }

    /// Follows `FOLLOWED` residents of each bucket, up to the first free slot.
    #[inline(always)]
    fn search<const FOLLOWED: usize, const NODES: usize>(&self, shape: impl Shape, home: Home) -> Option<Path> {
        let mut tree = [Bucket::default(); NODES];
        tree[..2].copy_from_slice(&home.buckets);
        let (mut edge, free) = (0..NODES * FOLLOWED).step_by(STEP).find_map(|first| {
            // Any of these residents may have to move, and its entry can arrive along with the tags.
            for edge in (first..first + STEP).step_by(FOLLOWED) {
                self.storage.prefetch_slot(shape, tree[edge / FOLLOWED].slot(lane::<FOLLOWED>(home, edge)));
            }
            let reached = self.follow::<FOLLOWED>(home, &tree, first);
            if let Some(children) = tree.get_mut(first + 2..first + 2 + STEP) {
                children.copy_from_slice(&reached);
            }
            self.free_slot_among(home, reached).map(|(number, free)| (first + number, free))
        })?;

        let mut path = Path { free, residents: [Slot::default(); LONGEST_PATH], len: 0 };
        loop {
            let node = edge / FOLLOWED;
            path.residents[path.len] = tree[node].slot(lane::<FOLLOWED>(home, edge));
            path.len += 1;
            if node < 2 {
                return Some(path);
            }
            edge = node - 2;
        }
    }

    /// The buckets that four edges lead to.
    #[inline(always)]
    fn follow<const FOLLOWED: usize>(&self, home: Home, tree: &[Bucket], first: usize) -> [Bucket; STEP] {
        let follow = |edge: usize| self.storage.other_bucket(tree[edge / FOLLOWED], lane::<FOLLOWED>(home, edge));
        [follow(first), follow(first + 1), follow(first + 2), follow(first + 3)]
    }

    /// A free slot and the number of its bucket. It prefers the key's favoured half, as most of the residents followed do.
    #[inline(always)]
    fn free_slot_among(&self, home: Home, buckets: [Bucket; STEP]) -> Option<(usize, Slot)> {
        let free = self.storage.free_lanes_of_pair(buckets[0], buckets[1])
            | self.storage.free_lanes_of_pair(buckets[2], buckets[3]) << (2 * LANES);
        let favoured = free & 0x0f0f_0f0f << home.tag.favoured_lane();
        let bit = (u64::from(free) << 32 | u64::from(favoured)).trailing_zeros() as usize % 32;
        (free != 0).then(|| (bit / LANES, buckets[bit / LANES].slot(bit)))
    }
}

/// The lane of the resident that an edge follows. The binary search takes two from the key's favoured half, whose line
/// is on its way. Which two depends on the key, so the next search through a bucket most likely follows others.
#[inline(always)]
fn lane<const FOLLOWED: usize>(home: Home, edge: usize) -> usize {
    let turn = usize::from(home.tag.byte());
    if FOLLOWED == LANES { edge } else { home.tag.favoured_lane() + (turn + 2 * edge) % (LANES / 2) }
}
