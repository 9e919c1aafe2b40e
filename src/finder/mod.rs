//! Eviction paths for a cuckoo table or filter that you own.
//!
//! A [`Finder`] reads your table through [`Buckets`] and keeps nothing about it, so the table may have any layout and
//! live anywhere. A search asks about a bounded number of buckets, each once, and never allocates.
//!
//! If you only want a map, take a [`Table`](crate::Table).
//!
//! ```
//! use matchpool::Policy;
//! use matchpool::finder::{Buckets, Finder, Slot};
//!
//! /// One slot in each bucket. A key may use the buckets of its two digits.
//! struct Digits([Option<u64>; 10]);
//!
//! fn buckets_of(key: u64) -> [u64; 2] {
//!     [key / 10, key % 10]
//! }
//!
//! impl Buckets for Digits {
//!     fn free_slot(&self, bucket: u64) -> Option<u32> {
//!         self.0[bucket as usize].is_none().then_some(0)
//!     }
//!
//!     fn resident_buckets(&self, slot: Slot, buckets: &mut [u64]) -> usize {
//!         let Some(key) = self.0[slot.bucket as usize] else { return 0 };
//!         buckets.copy_from_slice(&buckets_of(key));
//!         2
//!     }
//! }
//!
//! let mut table = Digits([None; 10]);
//! let mut finder = Finder::new(Policy::ShortestPath, 1, 2, 10, 0)?;
//! for key in [12, 23, 11] {
//!     let path = finder.find(&buckets_of(key), &table)?.expect("there is room");
//!     for step in path.windows(2) {
//!         table.0[step[0].bucket as usize] = table.0[step[1].bucket as usize];
//!     }
//!     table.0[path[path.len() - 1].bucket as usize] = Some(key);
//! }
//! assert_eq!(table.0[1..4], [Some(11), Some(12), Some(23)]);
//! # Ok::<(), matchpool::Error>(())
//! ```

mod buckets;
mod search;
mod tree;

use std::fmt;

pub use self::buckets::{Buckets, Slot};
use self::search::{End, Search};
use self::tree::Tree;
use crate::memory::{Grow, with_capacity};
use crate::random::Random;
use crate::{Error, Policy, Result};

/// The most slots in a bucket.
pub const MAX_SLOTS: u32 = 64;
/// The most buckets that a key can choose from.
pub const MAX_CHOICES: u32 = 64;
/// The most buckets that one search can be allowed to ask about.
pub const MAX_VISITS: usize = 1 << 26;

/// Finds the moves that make room for a key in a table of yours.
pub struct Finder {
    slots: u32,
    choices: usize,
    /// The draws of binary search; `None` for the shortest path.
    random: Option<Random>,
    tree: Tree,
    path: Vec<Slot>,
    /// Where the table writes a resident's buckets. Whole, so that C code that writes a few too many harms nothing.
    ways: [u64; MAX_CHOICES as usize],
}

impl Finder {
    /// A finder for buckets of 1 to [`MAX_SLOTS`] `slots`, and keys with at most `choices` buckets, 2 to
    /// [`MAX_CHOICES`]. One search asks about at most `max_visits` buckets, from `choices` to [`MAX_VISITS`]. Memory
    /// follows that number alone.
    ///
    /// [`Policy::ShortestPath`] finds the fewest moves. [`Policy::BinaryBfs`] follows two of the ways out of each
    /// bucket, drawn from `seed`, and the others only before it would give up. Any other policy is
    /// [`Unsupported`](crate::ErrorKind::Unsupported).
    pub fn new(policy: Policy, slots: u32, choices: u32, max_visits: usize, seed: u64) -> Result<Self> {
        let random = match policy {
            Policy::ShortestPath => None,
            Policy::BinaryBfs => Some(Random::new(seed)),
            _ => return Err(Error::unsupported("a finder cannot use policy {}").with(policy as u32)),
        };
        if !(1..=MAX_SLOTS).contains(&slots) {
            return Err(Error::invalid("{} slots are not between 1 and {}").with(slots).with(MAX_SLOTS));
        }
        if !(2..=MAX_CHOICES).contains(&choices) {
            return Err(Error::invalid("{} choices are not between 2 and {}").with(choices).with(MAX_CHOICES));
        }
        if max_visits < choices as usize {
            return Err(Error::invalid("{} visits are fewer than the {} choices").with(max_visits).with(choices));
        }
        if max_visits > MAX_VISITS {
            return Err(Error::limit("{} visits are above the limit of {}").with(max_visits).with(MAX_VISITS));
        }
        let (tree, path) = (Tree::new(max_visits)?, with_capacity(max_visits)?);
        Ok(Self { slots, choices: choices as usize, random, tree, path, ways: [0; MAX_CHOICES as usize] })
    }

    /// Finds room for a key that may use `buckets`, of which the earliest with a free slot needs no moves.
    ///
    /// The first slot of the path is free. Copy the resident of each later slot to the slot before it, in order, and
    /// then store the key in the last. So every resident is in one of its buckets at all times. No bucket is on a path
    /// twice.
    ///
    /// If `max_visits` is at least your number of buckets, `None` means that no moves whatever make room. More buckets
    /// than `choices`, or an answer of `table` that is out of range, is [`Invalid`](crate::ErrorKind::Invalid).
    #[inline]
    pub fn find(&mut self, buckets: &[u64], table: &(impl Buckets + ?Sized)) -> Result<Option<&[Slot]>> {
        self.tree.clear();
        if buckets.len() > self.choices {
            return Err(too_many_buckets("a key has {} buckets, but {} choices", buckets.len(), self.choices));
        }
        let search = Search { table, slots: self.slots, tree: &mut self.tree, ways: &mut self.ways[..self.choices] };
        match search.run(buckets, self.random.as_mut()) {
            End::Free(index) if index < self.slots => {
                self.path.clear();
                self.tree.trace(index, &mut self.path);
                Ok(Some(&self.path))
            }
            End::Free(index) => Err(self.no_such_slot(index)),
            End::TooManyBuckets(count) => {
                Err(too_many_buckets("a resident has {} buckets, but {} choices", count, self.choices))
            }
            End::NoRoom => Ok(None),
        }
    }

    /// The buckets that the latest search asked about.
    pub fn visits(&self) -> usize {
        self.tree.len()
    }

    /// The memory that the finder has allocated.
    pub fn bytes(&self) -> usize {
        self.tree.bytes() + self.path.bytes()
    }

    #[cold]
    fn no_such_slot(&self, index: u32) -> Error {
        let error = Error::invalid("slot {} of bucket {} is said to be free, but a bucket has {} slots");
        error.with(index).with(self.tree.bucket(self.tree.len() - 1)).with(self.slots)
    }
}

#[cold]
fn too_many_buckets(template: &'static str, count: usize, choices: usize) -> Error {
    Error::invalid(template).with(count).with(choices)
}

impl fmt::Debug for Finder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let policy = if self.random.is_some() { Policy::BinaryBfs } else { Policy::ShortestPath };
        let mut fields = f.debug_struct("Finder");
        fields.field("policy", &policy).field("slots", &self.slots).field("choices", &self.choices);
        fields.finish_non_exhaustive()
    }
}
