//! The cuckoo table itself: its state, and finding, adding and removing a key wherever it may lie.
//!
//! Callers pass a [`Shape`] of the table's geometry, and keys and values of its sizes. Anything else panics.

use super::scratch::Scratch;
use super::sizing::Density;
use super::storage::{Home, LANES, Slot, Storage};
use crate::Result;
use crate::table::geometry::Geometry;
use crate::table::shape::Shape;

#[repr(C)] // Keeps what a lookup reads at the start.
pub(crate) struct Raw {
    pub(super) storage: Storage,
    /// Whether some key may lie outside its first two buckets: in the stash, or at a further choice.
    pub(super) has_strays: bool,
    /// Whether the owner has closed the direct way for good.
    pub(super) is_indirect: bool,
    /// Whether a slot was freed since the stash's entries last looked for one.
    pub(super) loosened: bool,
    pub(super) fixed: bool,
    pub(super) density: Density,
    pub(super) counters: Counters,
    pub(super) seed: u64,
    /// The most entries that the caller asked room for. A snapshot keeps this promise.
    pub(super) reserved: usize,
    pub(super) respite: Respite,
    pub(super) scratch: Scratch,
}

#[derive(Clone, Copy)]
pub(crate) struct Counters {
    pub(crate) evictions: u64,
    pub(crate) longest_path: u64,
    pub(crate) rebuilds: u64,
}

impl Counters {
    pub(super) const ZERO: Self = Self { evictions: 0, longest_path: 0, rebuilds: 0 };
}

/// After other seeds failed to make room, the refusals and removals that pass before they are tried again.
#[derive(Clone, Copy)]
pub(super) struct Respite {
    pub(super) calls: usize,
    /// Whether that goes even for a key with a hash of its own.
    pub(super) is_for_all: bool,
}

impl Respite {
    pub(super) const NONE: Self = Self { calls: 0, is_for_all: false };
}

impl Raw {
    /// A table that holds no memory.
    pub(crate) const fn new(geometry: Geometry, seed: u64) -> Self {
        Self {
            storage: Storage::none(geometry),
            has_strays: false,
            is_indirect: false,
            loosened: false,
            fixed: false,
            density: Density::DEFAULT,
            counters: Counters::ZERO,
            seed,
            reserved: 0,
            respite: Respite::NONE,
            scratch: Scratch::NONE,
        }
    }

    pub(crate) fn try_clone(&self) -> Result<Self> {
        let scratch = self.scratch.try_clone()?;
        Ok(Self { storage: self.storage.try_clone()?, scratch, ..*self })
    }

    #[inline(always)]
    pub(crate) fn geometry(&self) -> &Geometry {
        self.storage.geometry()
    }

    /// The same, with constants wherever the shape has them.
    #[inline(always)]
    pub(crate) fn geometry_as(&self, shape: impl Shape) -> Geometry {
        self.storage.geometry_as(shape)
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.storage.len()
    }

    /// The entries that fit for certain. Past it, a table grows unless it is fixed.
    pub(crate) fn capacity(&self) -> usize {
        self.storage.capacity()
    }

    pub(crate) fn slots(&self) -> usize {
        self.storage.slots()
    }

    pub(crate) fn bytes(&self) -> usize {
        self.storage.bytes() + self.scratch.bytes()
    }

    #[inline(always)]
    pub(crate) fn surrounds(&self, address: *const u8) -> bool {
        self.storage.surrounds(address)
    }

    pub(crate) fn counters(&self) -> Counters {
        self.counters
    }

    pub(crate) fn choices(&self) -> u32 {
        self.density.choices
    }

    pub(crate) fn is_dense(&self) -> bool {
        self.density.is_dense
    }

    pub(crate) fn is_fixed(&self) -> bool {
        self.fixed
    }

    pub(crate) fn set_fixed(&mut self, fixed: bool) {
        self.fixed = fixed;
    }

    pub(crate) fn clear(&mut self) {
        self.storage.vacate_all();
        self.scratch.note_removal();
        self.recheck_strays();
    }

    /// Whether the shape has the table's sizes, every key lies in its first two buckets, and the owner allows it.
    #[inline(always)]
    pub(crate) fn is_direct(&self, shape: impl Shape) -> bool {
        self.storage.is_direct(shape)
    }

    pub(crate) fn close_direct_way(&mut self) {
        self.is_indirect = true;
        self.recheck_strays();
    }

    #[inline]
    pub(super) fn find_slot(&self, shape: impl Shape, key: &[u8]) -> Option<Slot> {
        let hash = self.storage.hash(shape, key);
        self.find_hashed(shape, key, hash)
    }

    #[inline(always)]
    fn find_hashed(&self, shape: impl Shape, key: &[u8], hash: u64) -> Option<Slot> {
        match self.storage.probe(shape, self.storage.home(hash)).find(key) {
            None if self.has_strays => self.find_stray(shape, key, hash),
            found => found,
        }
    }

    /// Looks in the further choices and the stash, two buckets at a time.
    #[inline(never)]
    fn find_stray(&self, shape: impl Shape, key: &[u8], hash: u64) -> Option<Slot> {
        let (storage, tag) = (&self.storage, self.storage.home(hash).tag);
        let bucket = |choice| if choice < self.choices() { storage.choice(hash, choice) } else { storage.stash() };
        (2..=self.choices()).step_by(2).find_map(|choice| {
            let pair = Home { buckets: [bucket(choice), bucket(choice + 1)], tag };
            storage.probe(shape, pair).find(key)
        })
    }

    /// Finds a key, or adds it if the table need not grow for that. Says whether it is new.
    #[inline(always)]
    pub(super) fn find_or_place(&mut self, shape: impl Shape, key: &[u8], hash: u64) -> Option<(Slot, bool)> {
        self.storage.probe(shape, self.storage.home(hash)).prefetch_favoured();
        if let Some(slot) = self.find_hashed(shape, key, hash) {
            return Some((slot, false));
        }
        let may_add = self.len() < self.capacity() || (self.fixed && self.len() < self.slots());
        if may_add { Some((self.place(shape, key, hash)?, true)) } else { None }
    }

    /// Finds a key or adds it, and says whether it is new.
    #[inline(never)]
    pub(super) fn claim_slot(&mut self, shape: impl Shape, key: &[u8]) -> Result<(Slot, bool)> {
        let hash = self.storage.hash(shape, key);
        match self.find_or_place(shape, key, hash) {
            Some(claimed) => Ok(claimed),
            None => Ok((self.grow_to_place(shape, key, hash)?, true)),
        }
    }

    /// Adds a key that is not there, without allocating, to a table with fewer entries than slots.
    #[inline(always)]
    pub(super) fn place(&mut self, shape: impl Shape, key: &[u8], hash: u64) -> Option<Slot> {
        let home = self.storage.home(hash);
        let slot = self.make_room(shape, home, hash).or_else(|| self.make_room_in_stash(shape))?;
        self.storage.occupy(shape, slot, home.tag, key);
        Some(slot)
    }

    /// A free slot in one of the key's buckets, made by evicting if need be.
    #[inline(always)]
    fn make_room(&mut self, shape: impl Shape, home: Home, hash: u64) -> Option<Slot> {
        match self.storage.probe(shape, home).vacancy() {
            None if self.choices() == 2 => self.evict(shape, home),
            None => self.evict_wide(shape, hash),
            free => free,
        }
    }

    /// Whether [`Raw::place`] is sure to succeed. It moves nothing.
    pub(super) fn has_room(&mut self, shape: impl Shape, hash: u64) -> bool {
        let home = self.storage.home(hash);
        self.storage.free_lanes(self.storage.stash()) != 0
            || self.storage.probe(shape, home).vacancy().is_some()
            || match self.choices() {
                2 => self.find_path(shape, home).is_some(),
                _ => self.find_wide_path(shape, hash).is_some(),
            }
    }

    /// The last resort.
    #[cold]
    fn make_room_in_stash(&mut self, shape: impl Shape) -> Option<Slot> {
        if self.storage.free_lanes(self.storage.stash()) == 0 && self.loosened {
            self.empty_stash(shape);
        }
        self.set_strays(true);
        self.storage.free_slot(self.storage.stash())
    }

    /// Sends home those of the stash's entries that fit there by now.
    #[cold]
    pub(super) fn empty_stash(&mut self, shape: impl Shape) {
        self.loosened = false;
        let mut cursor = self.storage.stash().slot(0).0;
        while let Some(from) = self.advance(&mut cursor) {
            let hash = self.storage.hash(shape, self.storage.key(shape, from));
            if let Some(to) = self.make_room(shape, self.storage.home(hash), hash) {
                self.storage.relocate(shape, from, to);
                self.count_path(1);
            }
        }
        self.recheck_strays();
    }

    #[inline(always)]
    pub(super) fn count_path(&mut self, evictions: u64) {
        self.counters.evictions += evictions;
        self.counters.longest_path = self.counters.longest_path.max(evictions);
    }

    /// Moves no other entry, which is what lets callers remove while they iterate.
    #[inline]
    pub(super) fn release(&mut self, slot: Slot) {
        self.storage.vacate(slot);
        // Without strays the stash is empty, so nothing waits for this slot.
        if self.has_strays {
            self.loosened = true;
            self.respite.calls = self.respite.calls.saturating_sub(1);
            self.scratch.note_removal();
            if slot.0 / LANES == self.storage.stash().0 {
                self.recheck_strays();
            }
        }
    }

    pub(super) fn recheck_strays(&mut self) {
        let is_stash_empty = self.storage.free_lanes(self.storage.stash()) == 0xff;
        if is_stash_empty {
            self.respite = Respite::NONE;
        }
        self.set_strays(self.choices() > 2 || !is_stash_empty);
    }

    fn set_strays(&mut self, has_strays: bool) {
        self.has_strays = has_strays;
        self.storage.set_direct(!has_strays && !self.is_indirect);
    }
}
