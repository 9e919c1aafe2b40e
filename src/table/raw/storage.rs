//! The arrays of tags and entries, and the positions in them that a hash leads to.
//!
//! Every access checks its position, and that its [`Shape`] has the sizes of the storage.

#![allow(unsafe_code)]

use std::num::NonZero;
use std::ptr::{self, NonNull};

use super::block::{ALIGN, Block};
use super::tag::{FREE, Tag};
use super::vector::{TagPair, opaque, prefetch, prefetch_far, select};
use crate::Result;
use crate::hint::cold_path;
use crate::random::keyed;
use crate::table::geometry::Geometry;
use crate::table::hash::{self, Salt};
use crate::table::shape::{Shape, copy};

// SAFETY: a reference is not null.
const NO_TAGS: NonNull<u8> = unsafe { NonNull::new_unchecked([FREE; LANES].as_ptr().cast_mut()) };

/// Slots in a bucket.
pub(super) const LANES: usize = 8;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Bucket(usize);

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Slot(usize);

impl Bucket {
    #[inline(always)]
    pub(super) fn index(self) -> usize {
        self.0
    }

    /// Lanes wrap around.
    #[inline(always)]
    pub(super) fn slot(self, lane: usize) -> Slot {
        Slot(self.index() * LANES + lane % LANES)
    }
}

impl Slot {
    #[inline(always)]
    pub(super) fn index(self) -> usize {
        self.0
    }
}

/// Two buckets in which a key may lie, and its tag.
#[derive(Clone, Copy, Default)]
pub(super) struct Home {
    first: usize,
    second: usize,
    pub(super) tag: Tag,
}

impl Home {
    #[inline(always)]
    pub(super) fn buckets(self) -> [Bucket; 2] {
        [Bucket(self.first), Bucket(self.second)]
    }

    /// The same tag, in other buckets.
    pub(super) fn moved_to(self, [first, second]: [Bucket; 2]) -> Self {
        Self { first: first.index(), second: second.index(), ..self }
    }

    /// The slot of the lowest bit in a mask of the sixteen lanes.
    #[inline(always)]
    pub(super) fn first_slot(self, lanes: u32) -> Option<Slot> {
        Some(self.slot_of_bit(NonZero::new(lanes)?.trailing_zeros()))
    }

    /// The slot in such a mask that the key should take.
    #[inline(always)]
    pub(super) fn best_slot(self, lanes: u32) -> Option<Slot> {
        Some(self.slot_of_bit(NonZero::new(self.tag.ranked(lanes))?.trailing_zeros()))
    }

    #[inline(always)]
    fn slot_of_bit(self, bit: u32) -> Slot {
        let bit = bit as usize;
        Slot(select(bit & LANES == 0, self.first, self.second) * LANES + bit % LANES)
    }
}

/// `buckets` buckets and then the stash, which is one more. With no buckets there is no stash and no allocation.
pub(super) struct Storage {
    tags: NonNull<u8>,
    entries: NonNull<u8>,
    buckets: usize,
    salt: Salt,
    geometry: Geometry,
    block: Option<Block>,
}

// SAFETY: a storage owns the bytes that it points to, and changes them only through `&mut self`.
unsafe impl Send for Storage {}
// SAFETY: as above.
unsafe impl Sync for Storage {}

impl Storage {
    /// Every hash leads to one bucket that stays free, so lookups need no special case. Nothing may be written to it.
    pub(super) const fn none(geometry: Geometry) -> Self {
        let tags = NO_TAGS;
        Self { tags, entries: tags, buckets: 0, salt: Salt::new([0; 2]), geometry, block: None }
    }

    pub(super) fn new(geometry: Geometry, buckets: u32, seed: u64) -> Result<Self> {
        if buckets == 0 {
            return Ok(Self::none(geometry));
        }
        let slots = (u64::from(buckets) + 1) * LANES as u64;
        let entry_bytes = (slots * geometry.stride as u64).next_multiple_of(ALIGN as u64);
        let block = Block::zeroed(entry_bytes + slots)?;
        let entries = block.aligned();
        // SAFETY: the block holds the entries and then the tags.
        let tags = unsafe { entries.add(entry_bytes as usize) };
        // With one salt for all sizes, a table filled in a larger one's order would get its keys at one end.
        let salt = Salt::new([0, 1].map(|half| keyed(seed, 2 * u64::from(buckets) + half)));
        Ok(Self { tags, entries, buckets: buckets as usize, salt, geometry, block: Some(block) })
    }

    pub(super) fn try_clone(&self) -> Result<Self> {
        let mut clone = Self::new(self.geometry, self.buckets(), 0)?;
        clone.salt = self.salt;
        // SAFETY: both have the same sizes, and they are separate allocations or empty.
        unsafe {
            ptr::copy_nonoverlapping(self.tags.as_ptr(), clone.tags.as_ptr(), self.slots());
            ptr::copy_nonoverlapping(
                self.entries.as_ptr(),
                clone.entries.as_ptr(),
                self.slots() * self.geometry.stride,
            );
        }
        Ok(clone)
    }

    #[inline(always)]
    pub(super) fn geometry(&self) -> &Geometry {
        &self.geometry
    }

    #[inline(always)]
    pub(super) fn geometry_as(&self, shape: impl Shape) -> Geometry {
        let geometry = shape.geometry(&self.geometry);
        assert!(geometry.key_size == self.geometry.key_size && geometry.value_size == self.geometry.value_size);
        geometry
    }

    pub(super) fn buckets(&self) -> u32 {
        self.buckets as u32
    }

    #[inline]
    pub(super) fn slots(&self) -> usize {
        if self.buckets == 0 { 0 } else { (self.buckets + 1) * LANES }
    }

    pub(super) fn bytes(&self) -> usize {
        self.block.as_ref().map_or(0, Block::bytes)
    }

    /// Whether an address is among the entries, which end where the tags start.
    #[inline(always)]
    pub(super) fn surrounds(&self, address: *const u8) -> bool {
        (self.entries.as_ptr().cast_const()..self.tags.as_ptr()).contains(&address)
    }

    #[inline(always)]
    pub(super) fn stash(&self) -> Bucket {
        Bucket(self.buckets)
    }

    #[inline(always)]
    pub(super) fn in_stash(&self, slot: Slot) -> bool {
        slot.0 >= self.buckets * LANES
    }

    #[inline(always)]
    pub(super) fn hash(&self, shape: impl Shape, key: &[u8]) -> u64 {
        shape.hash(&key[..self.geometry_as(shape).key_size], &self.salt)
    }

    #[inline(always)]
    pub(super) fn home_of(&self, shape: impl Shape, key: &[u8]) -> Home {
        self.home(self.hash(shape, key))
    }

    #[inline(always)]
    pub(super) fn home(&self, hash: u64) -> Home {
        let (first, tag) = (self.scale(hash::spread(hash, &self.salt)), Tag::new(hash as u8));
        Home { first, second: self.mirror(first, tag), tag }
    }

    /// The bucket of a key's choice number `choice`, from 0.
    pub(super) fn choice(&self, hash: u64, choice: u32) -> Bucket {
        match choice {
            0 | 1 => self.home(hash).buckets()[choice as usize],
            _ => Bucket(self.scale(keyed(hash, choice.into()))),
        }
    }

    /// With two choices, the other bucket of the entry in a lane of `bucket`, which is not the stash.
    #[inline(always)]
    pub(super) fn other_bucket(&self, bucket: Bucket, lane: usize) -> Bucket {
        debug_assert!(bucket.index() < self.buckets);
        Bucket(self.mirror(bucket.index(), Tag::new(self.tag(bucket.slot(lane)))))
    }

    #[inline(always)]
    fn scale(&self, hash: u64) -> usize {
        ((u128::from(hash) * self.buckets as u128) >> 64) as usize
    }

    /// The tag's sum less `bucket`, modulo the number of buckets. Doing this twice gives `bucket` again.
    #[inline(always)]
    fn mirror(&self, bucket: usize, tag: Tag) -> usize {
        let sum = ((u64::from(tag.sum()) * self.buckets as u64) >> 32) as usize;
        let (difference, wrapped) = sum.overflowing_sub(bucket);
        select(wrapped, opaque(difference.wrapping_add(self.buckets)), difference)
    }

    #[inline(always)]
    fn tags_of(&self, bucket: usize) -> u64 {
        assert!(bucket <= self.buckets);
        // SAFETY: the bucket is in range, and even a storage without buckets has the tags of one.
        u64::from_le_bytes(unsafe { self.tags.add(bucket * LANES).cast().read() })
    }

    /// Masks of the slots at `home` that have its tag, and of those that are free.
    #[inline(always)]
    pub(super) fn probe(&self, home: Home) -> (u32, u32) {
        let tags = TagPair::new(self.tags_of(home.first), self.tags_of(home.second));
        (tags.matches(home.tag.pattern()), tags.matches(FREE.into()))
    }

    /// A mask of the free lanes of two buckets, the first's in the low eight bits.
    #[inline(always)]
    pub(super) fn free_lanes_of_pair(&self, first: Bucket, second: Bucket) -> u32 {
        TagPair::new(self.tags_of(first.index()), self.tags_of(second.index())).matches(FREE.into())
    }

    /// A mask of the free lanes.
    #[inline(always)]
    pub(super) fn free_lanes(&self, bucket: Bucket) -> u32 {
        TagPair::new(self.tags_of(bucket.index()), u64::MAX).matches(FREE.into())
    }

    #[inline(always)]
    pub(super) fn free_slot(&self, bucket: Bucket) -> Option<Slot> {
        let free = self.free_lanes(bucket);
        (free != 0).then(|| bucket.slot(free.trailing_zeros() as usize))
    }

    #[inline(always)]
    pub(super) fn tag(&self, slot: Slot) -> u8 {
        assert!(slot.0 < self.slots());
        // SAFETY: the slot is in range.
        unsafe { self.tags.add(slot.0).read() }
    }

    #[inline(always)]
    fn set_tag(&mut self, slot: Slot, tag: u8) {
        assert!(slot.0 < self.slots());
        // SAFETY: the slot is in range.
        unsafe { self.tags.add(slot.0).write(tag) }
    }

    /// Leaves the entry's bytes where they are.
    #[inline(always)]
    pub(super) fn vacate(&mut self, slot: Slot) {
        self.set_tag(slot, FREE);
    }

    pub(super) fn vacate_all(&mut self) {
        // SAFETY: there is a tag for each slot.
        unsafe { self.tags.write_bytes(FREE, self.slots()) }
    }

    /// The first entry at or after slot number `from`, which may be any number.
    #[inline]
    pub(super) fn next_entry(&self, mut from: usize) -> Option<Slot> {
        while from < self.slots() {
            let taken = (self.free_lanes(Bucket(from / LANES)) ^ 0xff) >> (from % LANES);
            if taken != 0 {
                return Some(Slot(from + taken.trailing_zeros() as usize));
            }
            from += LANES - from % LANES;
        }
        None
    }

    #[inline(always)]
    pub(super) fn taken_slots(&self) -> impl Iterator<Item = Slot> {
        (0..self.slots()).map(Slot).filter(|&slot| self.tag(slot) != FREE)
    }

    /// The slot that has `key`, among those in a mask of the lanes at `home`.
    #[inline(always)]
    pub(super) fn find_slot(&self, shape: impl Shape, key: &[u8], home: Home, mut lanes: u32) -> Option<Slot> {
        loop {
            let slot = home.first_slot(lanes)?;
            if shape.equal(self.key(shape, slot), &key[..self.geometry_as(shape).key_size]) {
                return Some(slot);
            }
            cold_path();
            lanes &= lanes - 1;
        }
    }

    /// Pointers to a slot's key and value, good for writing when the storage is not shared.
    #[inline(always)]
    pub(super) fn pointers(&self, shape: impl Shape, slot: Slot) -> (NonNull<[u8]>, NonNull<[u8]>) {
        assert!(slot.0 < self.slots());
        let geometry = self.geometry_as(shape);
        // SAFETY: the slot is in range, and the geometry is this storage's.
        let part = |at: usize, len| NonNull::slice_from_raw_parts(unsafe { self.entries.add(at) }, len);
        (part(geometry.key_at(slot.0), geometry.key_size), part(geometry.value_at(slot.0), geometry.value_size))
    }

    #[inline(always)]
    pub(super) fn key(&self, shape: impl Shape, slot: Slot) -> &[u8] {
        // SAFETY: every byte of the block is initialised, and borrowed with `self`.
        unsafe { self.pointers(shape, slot).0.as_ref() }
    }

    #[inline(always)]
    pub(super) fn value(&self, shape: impl Shape, slot: Slot) -> &[u8] {
        // SAFETY: as for `key`.
        unsafe { self.pointers(shape, slot).1.as_ref() }
    }

    #[inline(always)]
    pub(super) fn entry_mut(&mut self, shape: impl Shape, slot: Slot) -> (&mut [u8], &mut [u8]) {
        let (mut key, mut value) = self.pointers(shape, slot);
        // SAFETY: as for `key`, and the two share no bytes.
        unsafe { (key.as_mut(), value.as_mut()) }
    }

    #[inline(always)]
    pub(super) fn value_mut(&mut self, shape: impl Shape, slot: Slot) -> &mut [u8] {
        self.entry_mut(shape, slot).1
    }

    /// Puts a key in a free slot. The value is whatever lay there.
    #[inline(always)]
    pub(super) fn occupy(&mut self, shape: impl Shape, slot: Slot, tag: Tag, key: &[u8]) {
        // Stores leave the processor in order, so without this each would wait for the line of the one before.
        self.prefetch_slot(shape, slot);
        self.set_tag(slot, tag.byte());
        copy(self.entry_mut(shape, slot).0, key);
    }

    /// Moves an entry to a free slot, which is therefore another.
    #[inline(always)]
    pub(super) fn relocate(&mut self, shape: impl Shape, from: Slot, to: Slot) {
        assert!(from != to);
        let (source, mut target) = (self.pointers(shape, from), self.pointers(shape, to));
        // SAFETY: as for `key`, and two slots share no bytes.
        unsafe {
            copy(target.0.as_mut(), source.0.as_ref());
            copy(target.1.as_mut(), source.1.as_ref());
        }
        self.set_tag(to, self.tag(from));
        self.vacate(from);
    }

    #[inline(always)]
    pub(super) fn prefetch_tags(&self, home: Home) {
        self.prefetch_bucket(home.buckets()[0]);
        self.prefetch_bucket(home.buckets()[1]);
    }

    #[inline(always)]
    pub(super) fn prefetch_bucket(&self, bucket: Bucket) {
        prefetch_far(self.tags.as_ptr().wrapping_add(bucket.index() * LANES));
    }

    #[inline(always)]
    pub(super) fn prefetch_slot_far(&self, shape: impl Shape, slot: Slot) {
        prefetch_far(self.entries.as_ptr().wrapping_add(slot.0 * self.geometry_as(shape).stride));
    }

    #[inline(always)]
    pub(super) fn prefetch_slot(&self, shape: impl Shape, slot: Slot) {
        prefetch(self.entries.as_ptr().wrapping_add(slot.0 * self.geometry_as(shape).stride));
    }

    /// Fetches the two lines in which the key most likely lies, without waiting for the tags.
    #[inline(always)]
    pub(super) fn prefetch_favoured(&self, shape: impl Shape, home: Home) {
        let stride = self.geometry_as(shape).stride;
        let favoured = self.entries.as_ptr().wrapping_add(home.tag.favoured_lane() * stride);
        let [first, second] = self.starts(shape, home);
        prefetch(favoured.wrapping_add(first));
        prefetch(favoured.wrapping_add(second));
    }

    /// The bytes at which the entries of two buckets start.
    #[inline(always)]
    fn starts(&self, shape: impl Shape, home: Home) -> [usize; 2] {
        let size = LANES * self.geometry_as(shape).stride;
        [opaque(home.first * size), opaque(home.second * size)]
    }
}
