//! The cuckoo table itself, on bytes: finding, adding and removing.
//!
//! Callers pass a [`Shape`] of the table's geometry, and keys and values of its sizes.

use std::ptr::NonNull;

use super::scratch::Scratch;
use super::storage::{self, Home, Slot, Storage};
use crate::Result;
use crate::hint::cold_path;
use crate::table::geometry::Geometry;
use crate::table::shape::{Shape, copy};

/// A key and its value, in place.
pub(crate) type Pointers = (NonNull<[u8]>, NonNull<[u8]>);

#[repr(C)] // Keeps what a lookup reads together.
pub(crate) struct Raw {
    /// The label, or 0 if some key may lie outside its first two buckets: in the stash, or at a further choice. So
    /// one test tells the C layer whether a short way serves.
    pub(super) tidy_label: u8,
    /// The owner's name for the table's shape, which is not 0.
    pub(super) label: u8,
    /// Whether a slot was freed since the stash's entries last looked for one.
    pub(super) loosened: bool,
    pub(super) fixed: bool,
    pub(super) choices: u32,
    pub(super) len: usize,
    /// The entries that fit for certain. Past it, a table grows unless it is fixed.
    pub(super) capacity: usize,
    pub(super) storage: Storage,
    /// Picks the residents that the next search follows.
    pub(super) turn: usize,
    pub(super) counters: Counters,
    pub(super) seed: u64,
    /// The most entries that the caller asked room for. A snapshot keeps this promise.
    pub(super) reserved: usize,
    /// The length at which rebuilding last failed to make room.
    pub(super) stuck_at: Option<usize>,
    pub(super) scratch: Scratch,
}

#[derive(Clone, Copy)]
pub(crate) struct Counters {
    pub(crate) evictions: u64,
    pub(crate) longest_path: u64,
    pub(crate) rebuilds: u64,
}

/// A key's value, and whether the key was just added. If so, the caller must fill the value in.
pub(crate) struct Claim<'a> {
    pub(crate) value: &'a mut [u8],
    pub(crate) is_new: bool,
}

impl<'a> Claim<'a> {
    /// Writes the value of a new key, and of an old one if told to `replace`. Says whether the key is new.
    #[inline(always)]
    pub(crate) fn fill(self, value: &[u8], replace: bool) -> bool {
        if self.is_new || replace {
            copy(self.value, value);
        }
        self.is_new
    }

    /// The value, zeroed if the key is new, and whether it is.
    #[inline(always)]
    pub(crate) fn zeroed(self) -> (&'a mut [u8], bool) {
        if self.is_new {
            self.value.fill(0);
        }
        (self.value, self.is_new)
    }
}

impl Raw {
    /// A table that holds no memory.
    pub(crate) const fn new(geometry: Geometry, seed: u64) -> Self {
        Self {
            storage: Storage::none(geometry),
            len: 0,
            capacity: 0,
            tidy_label: 1,
            label: 1,
            loosened: false,
            fixed: false,
            choices: 2,
            turn: 0,
            counters: Counters { evictions: 0, longest_path: 0, rebuilds: 0 },
            seed,
            reserved: 0,
            stuck_at: None,
            scratch: Scratch::NONE,
        }
    }

    pub(crate) fn try_clone(&self) -> Result<Self> {
        let scratch = Scratch::new(self.storage.buckets(), self.choices)?;
        Ok(Self { storage: self.storage.try_clone()?, scratch, ..*self })
    }

    #[inline(always)]
    pub(crate) fn geometry(&self) -> &Geometry {
        self.storage.geometry()
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    pub(crate) fn capacity(&self) -> usize {
        self.capacity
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
        self.choices
    }

    pub(crate) fn is_fixed(&self) -> bool {
        self.fixed
    }

    pub(crate) fn set_fixed(&mut self, fixed: bool) {
        self.fixed = fixed;
    }

    pub(crate) fn clear(&mut self) {
        self.storage.vacate_all();
        self.len = 0;
        self.stuck_at = None;
        self.recheck_strays();
    }

    #[inline(always)]
    pub(crate) fn label(&self) -> u8 {
        self.label
    }

    pub(crate) fn set_label(&mut self, label: u8) {
        self.label = label;
        self.recheck_strays();
    }

    #[inline(always)]
    pub(crate) fn tidy_label(&self) -> u8 {
        self.tidy_label
    }

    #[inline(always)]
    pub(crate) fn get(&self, shape: impl Shape, key: &[u8]) -> Option<&[u8]> {
        self.find_slot(shape, key).map(|slot| self.storage.value(shape, slot))
    }

    #[inline(always)]
    pub(crate) fn get_mut(&mut self, shape: impl Shape, key: &[u8]) -> Option<&mut [u8]> {
        self.find_slot(shape, key).map(|slot| self.storage.value_mut(shape, slot))
    }

    #[inline(always)]
    pub(crate) fn locate(&self, shape: impl Shape, key: &[u8]) -> Option<NonNull<[u8]>> {
        self.find_slot(shape, key).map(|slot| self.storage.pointers(shape, slot).1)
    }

    /// Moves no other entry, which is what lets callers remove while they iterate. Gives the value that the key had.
    #[inline(always)]
    pub(crate) fn remove(&mut self, shape: impl Shape, key: &[u8]) -> Option<&[u8]> {
        let slot = self.find_slot(shape, key)?;
        self.release(slot);
        Some(self.storage.value(shape, slot))
    }

    /// Finds a key or adds it.
    #[inline(always)]
    pub(crate) fn claim(&mut self, shape: impl Shape, key: &[u8]) -> Result<Claim<'_>> {
        let home = self.storage.home_of(shape, key);
        self.storage.prefetch_favoured(shape, home);
        let (slot, is_new) = match self.claim_at_home(shape, key, home) {
            Some(claimed) => claimed,
            None => self.claim_slowly(shape, key, home)?,
        };
        Ok(Claim { value: self.storage.value_mut(shape, slot), is_new })
    }

    /// As [`Raw::claim`], but gives up, changing nothing, where that would make a call.
    #[inline(always)]
    pub(crate) fn claim_at_once(&mut self, shape: impl Shape, key: &[u8]) -> Option<Claim<'_>> {
        let home = self.storage.home_of(shape, key);
        self.storage.prefetch_favoured(shape, home);
        let (slot, is_new) = self.claim_at_home(shape, key, home)?;
        Some(Claim { value: self.storage.value_mut(shape, slot), is_new })
    }

    #[inline(always)]
    pub(super) fn claim_at_home(&mut self, shape: impl Shape, key: &[u8], home: Home) -> Option<(Slot, bool)> {
        let (matches, free) = self.storage.probe(home);
        if let Some(slot) = self.storage.find_slot(shape, key, home, matches) {
            return Some((slot, false));
        }
        let Some(slot) = home.best_slot(free).filter(|_| self.len < self.capacity && !self.has_strays()) else {
            cold_path();
            return None;
        };
        self.len += 1;
        self.storage.occupy(shape, slot, home.tag, key);
        Some((slot, true))
    }

    /// For a key that is not in its first two buckets, and cannot simply take a slot there.
    #[inline(never)]
    pub(super) fn claim_slowly(&mut self, shape: impl Shape, key: &[u8], home: Home) -> Result<(Slot, bool)> {
        if let Some(slot) = self.find_stray(shape, key) {
            return Ok((slot, false));
        }
        let placed = if self.len < self.capacity || (self.fixed && self.len < self.slots()) {
            self.place(shape, key, home)
        } else {
            None
        };
        let slot = match placed {
            Some(slot) => slot,
            None => self.rebuild_to_place(shape, key)?,
        };
        Ok((slot, true))
    }

    /// Adds a key that is not there, without allocating, to a table with fewer entries than slots.
    #[inline(always)]
    pub(super) fn place(&mut self, shape: impl Shape, key: &[u8], home: Home) -> Option<Slot> {
        let slot = self
            .make_room(shape, home, |storage| storage.hash(shape, key))
            .or_else(|| self.make_room_in_stash(shape))?;
        self.len += 1;
        self.storage.occupy(shape, slot, home.tag, key);
        Some(slot)
    }

    /// A free slot in one of the key's buckets, made by evicting if need be.
    #[inline(always)]
    fn make_room(&mut self, shape: impl Shape, home: Home, hash: impl FnOnce(&Storage) -> u64) -> Option<Slot> {
        match home.best_slot(self.storage.probe(home).1) {
            None if self.choices == 2 => self.evict(shape, home),
            None => self.evict_wide(shape, hash(&self.storage)),
            free => free,
        }
    }

    /// The last resort. A full stash first sends home those of its entries that fit there by now.
    #[cold]
    fn make_room_in_stash(&mut self, shape: impl Shape) -> Option<Slot> {
        let stash = self.storage.stash();
        if self.storage.free_lanes(stash) == 0 && self.loosened {
            self.loosened = false;
            for from in (0..storage::LANES).map(|lane| stash.slot(lane)) {
                let hash = self.storage.hash(shape, self.storage.key(shape, from));
                if let Some(to) = self.make_room(shape, self.storage.home(hash), |_| hash) {
                    self.storage.relocate(shape, from, to);
                    self.count_path(1);
                }
            }
        }
        self.tidy_label = 0;
        self.storage.free_slot(stash)
    }

    #[inline(always)]
    pub(super) fn count_path(&mut self, evictions: u64) {
        self.counters.evictions += evictions;
        self.counters.longest_path = self.counters.longest_path.max(evictions);
    }

    #[inline(always)]
    pub(super) fn find_slot(&self, shape: impl Shape, key: &[u8]) -> Option<Slot> {
        let found = self.suspects(shape, key).and_then(|(home, lanes)| self.storage.find_slot(shape, key, home, lanes));
        found.or_else(|| self.find_stray(shape, key))
    }

    /// A key's home and the lanes there that have its tag, if any do.
    #[inline(always)]
    fn suspects(&self, shape: impl Shape, key: &[u8]) -> Option<(Home, u32)> {
        let home = self.storage.home_of(shape, key);
        let (matches, _) = self.storage.probe(home);
        if matches == 0 {
            return None;
        }
        // Behind the branch, so that a run of hits starts it before the tags arrive and a run of misses never does.
        self.storage.prefetch_favoured(shape, home);
        Some((home, matches))
    }

    #[inline(always)]
    fn find_stray(&self, shape: impl Shape, key: &[u8]) -> Option<Slot> {
        if self.has_strays() { self.search_strays(shape, key) } else { None }
    }

    /// Looks in the further choices and the stash, two buckets at a time.
    #[cold]
    #[inline(never)]
    fn search_strays(&self, shape: impl Shape, key: &[u8]) -> Option<Slot> {
        let hash = self.storage.hash(shape, key);
        let home = self.storage.home(hash);
        let bucket =
            |choice| if choice < self.choices { self.storage.choice(hash, choice) } else { self.storage.stash() };
        (2..=self.choices).step_by(2).find_map(|choice| {
            let pair = home.moved_to([bucket(choice), bucket(choice + 1)]);
            self.storage.find_slot(shape, key, pair, self.storage.probe(pair).0)
        })
    }

    #[inline(always)]
    pub(super) fn release(&mut self, slot: Slot) {
        let had_strays = self.has_strays();
        self.len -= 1;
        self.storage.vacate(slot);
        // Without strays the stash is empty, so nothing waits for this slot.
        if had_strays {
            cold_path();
            self.loosened = true;
            if self.storage.in_stash(slot) {
                self.recheck_strays();
            }
        }
    }

    #[inline]
    fn recheck_strays(&mut self) {
        let is_tidy = self.choices == 2 && self.storage.free_lanes(self.storage.stash()) == 0xff;
        self.tidy_label = if is_tidy { self.label } else { 0 };
    }

    /// Whether some key may lie in the stash, or at a further choice.
    #[inline(always)]
    pub(super) fn has_strays(&self) -> bool {
        self.tidy_label == 0
    }
}
