//! Looking at a key's two buckets at once, and the direct way, which finds, adds or removes a key there and calls nothing.
//!
//! A probe borrows its storage and has buckets that are in range, so it reads them unchecked. The lanes of both buckets
//! are numbered from 0 to 15.

#![allow(unsafe_code)]

use std::num::NonZero;
use std::ptr::NonNull;

use super::arrays::{Storage, parts};
use super::placement::{Home, LANES, Slot};
use super::tag::FREE;
use super::vector::{TagPair, by_half, opaque, prefetch, reread};
use crate::hint::cold_path;
use crate::table::geometry::Geometry;
use crate::table::shape::{Shape, copy};

/// `None` where the direct way gives up, having changed nothing.
pub(crate) type Direct<T> = Option<T>;

pub(crate) struct Probe<'a, S> {
    storage: &'a Storage,
    shape: S,
    geometry: Geometry,
    home: Home,
    tags: TagPair,
}

impl<'a, S: Shape> Probe<'a, S> {
    /// # Safety
    /// Neither bucket is past the stash.
    #[inline(always)]
    pub(super) unsafe fn new(storage: &'a Storage, shape: S, home: Home) -> Self {
        // SAFETY: by the caller's contract, and even a storage without buckets has the tags of one.
        let tags_of = |side: usize| unsafe { storage.tags.add(home.buckets[side].0 * LANES).cast().read() };
        let tags = TagPair::new(u64::from_le_bytes(tags_of(0)), u64::from_le_bytes(tags_of(1)));
        Self { storage, shape, geometry: storage.geometry_as(shape), home, tags }
    }

    /// A mask of the lanes that have the key's tag.
    #[inline(always)]
    pub(crate) fn matches(&self) -> u32 {
        self.tags.matches(self.home.tag.pattern())
    }

    /// The slot of the lowest lane in a mask.
    #[inline(always)]
    pub(crate) fn first_slot(&self, lanes: u32) -> Option<Slot> {
        Some(self.slot(NonZero::new(lanes)?.trailing_zeros() as usize))
    }

    /// The free slot that the key should take.
    #[inline(always)]
    pub(crate) fn vacancy(&self) -> Option<Slot> {
        let ranked = NonZero::new(self.home.tag.ranked(self.tags.matches(FREE.into())))?;
        Some(self.slot(ranked.trailing_zeros() as usize % (2 * LANES)))
    }

    #[inline(always)]
    fn slot(&self, lane: usize) -> Slot {
        let [first, second] = self.home.buckets;
        Slot(by_half(lane, first.0, second.0.wrapping_sub(1)).wrapping_mul(LANES).wrapping_add(lane))
    }

    /// Fetches the two lines in which the key most likely lies, without waiting for the tags.
    #[inline(always)]
    pub(crate) fn prefetch_favoured(&self) {
        let offset = self.home.tag.favoured_lane() * self.geometry.stride();
        let favoured = reread(&self.storage.entries).as_ptr().wrapping_add(offset);
        for bucket in self.home.buckets {
            prefetch(favoured.wrapping_add(opaque(bucket.0) * LANES * self.geometry.stride()));
        }
    }

    /// The bytes at which the entries of the two buckets start.
    #[inline(always)]
    fn starts(&self) -> [usize; 2] {
        let size = LANES * self.geometry.stride();
        [self.home.buckets[0].0 * size, self.home.buckets[1].0 * size]
    }

    #[inline(always)]
    fn prefetch_favoured_from(&self, [first, second]: [usize; 2]) {
        let offset = self.home.tag.favoured_lane() * self.geometry.stride();
        let favoured = self.storage.entries.as_ptr().wrapping_add(offset);
        prefetch(favoured.wrapping_add(first));
        prefetch(favoured.wrapping_add(second));
    }

    /// Fetches the first two entries whose tags match, and gives the first.
    #[inline(always)]
    pub(crate) fn prefetch_matches(&self) -> Option<Slot> {
        let matches = self.matches();
        let first = self.first_slot(matches)?;
        self.storage.prefetch_slot_far(self.shape, first);
        if let Some(second) = self.first_slot(matches & (matches - 1)) {
            cold_path();
            self.storage.prefetch_slot_far(self.shape, second);
        }
        Some(first)
    }

    /// The slot that has the key.
    #[inline(always)]
    pub(crate) fn find(&self, key: &[u8]) -> Option<Slot> {
        let mut lanes = self.matches();
        loop {
            let slot = self.first_slot(lanes)?;
            // SAFETY: the slot's tag matches.
            if unsafe { self.value_if_equal(0, slot.0, key) }.is_some() {
                return Some(slot);
            }
            lanes &= lanes - 1;
        }
    }

    /// The value that comes `slots` after the bucket at byte `start`, if its key is this one.
    ///
    /// # Safety
    /// That slot's tag matches, which none does in a storage without buckets.
    #[inline(always)]
    unsafe fn value_if_equal(&self, start: usize, slots: usize, key: &[u8]) -> Option<NonNull<[u8]>> {
        let entries = reread(&self.storage.entries).as_ptr();
        // SAFETY: by the caller's contract, and the key is borrowed with the storage.
        let (stored, value) = unsafe {
            let (stored, value) = parts(entries.wrapping_add(start), &self.geometry, slots);
            (stored.as_ref(), value)
        };
        if self.shape.equal(stored, &key[..self.geometry.key_size()]) {
            return Some(value);
        }
        cold_path();
        None
    }
}

impl Storage {
    #[inline(always)]
    pub(crate) fn probe<S: Shape>(&self, shape: S, home: Home) -> Probe<'_, S> {
        assert!(home.buckets[0].0 <= self.stash().0 && home.buckets[1].0 <= self.stash().0);
        // SAFETY: just checked.
        unsafe { Probe::new(self, shape, home) }
    }

    #[inline(always)]
    pub(crate) fn probe_for<S: Shape>(&self, shape: S, key: &[u8]) -> Probe<'_, S> {
        // SAFETY: the placement gives buckets that are in range.
        unsafe { Probe::new(self, shape, self.home_of(shape, key)) }
    }

    /// A key's value, if it is in its first two buckets.
    #[inline(always)]
    pub(crate) fn locate_directly(&self, shape: impl Shape, key: &[u8]) -> Option<NonNull<[u8]>> {
        let probe = self.probe_for(shape, key);
        let mut lanes = NonZero::new(opaque(probe.matches() as usize))?;
        // Behind the branch, so that a run of hits starts it before the tags arrive and a run of misses never does.
        let [first, second] = probe.starts();
        let [first, second] = [opaque(first), opaque(second)];
        probe.prefetch_favoured_from([first, second]);
        loop {
            let lane = lanes.trailing_zeros() as usize;
            // SAFETY: the lane's tag matches. Going by the offsets that the prefetch has worked out saves steps.
            if let Some(value) = unsafe { probe.value_if_equal(by_half(lane, first, second), lane % LANES, key) } {
                return Some(value);
            }
            lanes = NonZero::new(lanes.get() & (lanes.get() - 1))?;
        }
    }

    /// Removes a key from its first two buckets, and gives the value that it had.
    #[inline(always)]
    pub(crate) fn remove_directly(&mut self, shape: impl Shape, key: &[u8]) -> Option<NonNull<[u8]>> {
        let probe = self.probe_for(shape, key);
        probe.prefetch_favoured();
        let slot = probe.find(key)?;
        // SAFETY: the probe found this slot.
        unsafe {
            let (_, value) = parts(reread(&self.entries).as_ptr(), &probe.geometry, slot.0);
            self.len -= 1;
            reread(&self.tags).add(slot.0).write(FREE);
            Some(value)
        }
    }

    /// Finds a key in its first two buckets, or adds it if there is a free slot and the capacity allows. Gives its
    /// value, and whether it is new. It compares one key at most, since a loop would cost every call some registers.
    #[inline(always)]
    pub(crate) fn claim_directly(&mut self, shape: impl Shape, key: &[u8]) -> Direct<(NonNull<[u8]>, bool)> {
        // SAFETY: the placement gives buckets that are in range.
        unsafe { self.claim_unchecked(shape, key, self.home_of(shape, key), true) }
    }

    /// The same for a key whose home is known and on its way from memory. It stores the value.
    #[inline(always)]
    pub(crate) fn put_at(&mut self, shape: impl Shape, key: &[u8], value: &[u8], home: Home) -> Direct<()> {
        // SAFETY: `probe` checks the buckets, and the value that is claimed lies in this storage.
        unsafe {
            let claimed = self.claim_unchecked(shape, key, self.probe(shape, home).home, false);
            claimed.map(|(mut stored, _)| copy(stored.as_mut(), value))
        }
    }

    /// # Safety
    /// As for [`Probe::new`].
    #[inline(always)]
    unsafe fn claim_unchecked(
        &mut self,
        shape: impl Shape,
        key: &[u8],
        home: Home,
        prefetches: bool,
    ) -> Direct<(NonNull<[u8]>, bool)> {
        // SAFETY: by the caller's contract.
        let probe = unsafe { Probe::new(self, shape, home) };
        if prefetches {
            probe.prefetch_favoured();
        }
        if let Some(slot) = probe.first_slot(probe.matches()) {
            // SAFETY: the slot's tag matches.
            return unsafe { probe.value_if_equal(0, slot.0, key) }.map(|value| (value, false));
        }
        let Some(slot) = probe.vacancy().filter(|_| self.len < self.capacity) else {
            cold_path();
            return None;
        };
        // SAFETY: a storage with capacity has buckets, so the slot is one of its own.
        unsafe {
            let (mut stored, value) = parts(reread(&self.entries).as_ptr(), &probe.geometry, slot.0);
            let tag = reread(&self.tags).add(slot.0);
            // Stores leave the processor in order, so without this each would wait for the line of the one before.
            prefetch(stored.as_ptr().cast());
            self.len += 1;
            tag.write(home.tag.byte());
            copy(stored.as_mut(), key);
            Some((value, true))
        }
    }
}
