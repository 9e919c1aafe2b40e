//! The arrays of tags and entries, and access to them by position.
//!
//! Every method checks its position, and that its [`Shape`] has the sizes of the storage. Every byte is initialised.

#![allow(unsafe_code)]

use std::hint::assert_unchecked;
use std::ptr::NonNull;

use super::block::{ALIGN, Block};
use super::placement::{Bucket, Home, LANES, Placement, Slot};
use super::slab::Slab;
use super::tag::{FREE, Tag};
use super::vector::{TagPair, prefetch, prefetch_far};
use crate::Result;
use crate::table::geometry::Geometry;
use crate::table::limits::MAX_KEY_SIZE;
use crate::table::shape::{Shape, copy};

/// The bit of a gate that closes the direct way. The key's size lies below it, and the value's above.
const CLOSED: u64 = 2 * MAX_KEY_SIZE as u64;

const fn open_gate(geometry: &Geometry) -> u64 {
    geometry.key_size() as u64 + geometry.value_size() as u64 * 2 * CLOSED
}

/// Some buckets and then the stash, which is one more. With no buckets there is no stash and no allocation.
#[repr(C)] // Keeps what a lookup reads together.
pub(crate) struct Storage {
    /// The sizes and [`CLOSED`], so that one comparison checks a shape and tells whether the direct way serves.
    gate: u64,
    pub(super) tags: NonNull<u8>,
    pub(super) entries: NonNull<u8>,
    pub(super) placement: Placement,
    pub(super) len: usize,
    /// The entries that the direct way may bring it to. Without buckets it is 0.
    pub(super) capacity: usize,
    pub(super) slots: usize,
    geometry: Geometry,
    pub(super) block: Option<Block>,
}

// SAFETY: a storage owns the bytes that it points to, and changes them only through `&mut self`.
unsafe impl Send for Storage {}
// SAFETY: as above.
unsafe impl Sync for Storage {}

impl Storage {
    /// Every hash leads to one bucket that stays free, so lookups need no special case. Nothing is written to it.
    pub(crate) const fn none(geometry: Geometry) -> Self {
        const TAGS: &[u8; LANES] = &[FREE; LANES];
        let tags = NonNull::new(TAGS.as_ptr().cast_mut()).unwrap();
        let (gate, placement) = (open_gate(&geometry), Placement::NONE);
        Self { gate, tags, entries: tags, placement, len: 0, capacity: 0, slots: 0, geometry, block: None }
    }

    pub(crate) fn new(geometry: Geometry, buckets: u32, capacity: usize, seed: u64, slab: &mut Slab) -> Result<Self> {
        if buckets == 0 {
            return Ok(Self::none(geometry));
        }
        let (entry_bytes, bytes) = extent(&geometry, buckets);
        let block = slab.zeroed(bytes)?;
        let entries = block.start();
        // SAFETY: the block holds the entries and then the tags.
        let tags = unsafe { entries.add(entry_bytes as usize) };
        let (placement, slots) = (Placement::new(buckets, seed), (bytes - entry_bytes) as usize);
        Ok(Self {
            gate: open_gate(&geometry),
            tags,
            entries,
            placement,
            len: 0,
            capacity,
            slots,
            geometry,
            block: Some(block),
        })
    }

    pub(crate) fn try_clone(&self) -> Result<Self> {
        let mut clone = Self::new(self.geometry, self.buckets(), self.capacity, 0, &mut Slab::of(1))?;
        (clone.gate, clone.placement, clone.len) = (self.gate, self.placement, self.len);
        // SAFETY: both have the same sizes, and they are separate allocations or empty.
        unsafe {
            clone.tags.copy_from_nonoverlapping(self.tags, self.slots());
            clone.entries.copy_from_nonoverlapping(self.entries, self.slots() * self.geometry.stride());
        }
        Ok(clone)
    }

    #[inline(always)]
    pub(crate) fn geometry(&self) -> &Geometry {
        &self.geometry
    }

    /// The geometry, with constants wherever the shape has them. Panics if they are wrong.
    #[inline(always)]
    pub(crate) fn geometry_as<S: Shape>(&self, shape: S) -> Geometry {
        assert!(passes(self.gate & !CLOSED, shape), "a table is used with a shape of other sizes");
        if let Some(key_size) = S::KEY_SIZE {
            // SAFETY: the gate has the geometry's key size.
            unsafe { assert_unchecked(self.geometry.key_size() == key_size) };
        }
        S::GEOMETRY.unwrap_or(self.geometry)
    }

    /// Whether the shape is right, and the direct way is open.
    #[inline(always)]
    pub(crate) fn is_direct(&self, shape: impl Shape) -> bool {
        passes(self.gate, shape)
    }

    pub(crate) fn set_direct(&mut self, is_open: bool) {
        self.gate = open_gate(&self.geometry) | if is_open { 0 } else { CLOSED };
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub(crate) fn capacity(&self) -> usize {
        self.capacity
    }

    pub(crate) fn buckets(&self) -> u32 {
        self.placement.buckets()
    }

    #[inline(always)]
    pub(crate) fn stash(&self) -> Bucket {
        self.placement.end()
    }

    #[inline(always)]
    pub(crate) fn slots(&self) -> usize {
        self.slots
    }

    pub(crate) fn bytes(&self) -> usize {
        self.block.as_ref().map_or(0, Block::bytes)
    }

    /// Whether an address is among the entries, which end where the tags start.
    #[inline(always)]
    pub(crate) fn surrounds(&self, address: *const u8) -> bool {
        (self.entries.as_ptr().cast_const()..self.tags.as_ptr()).contains(&address)
    }

    pub(crate) fn slot_with_value_at(&self, address: usize) -> Slot {
        // An empty value lies at the very end of its entry.
        let within = address - usize::from(self.geometry.value_size() == 0) - self.entries.addr().get();
        let slot = within / self.geometry.stride();
        assert_eq!(self.entries.addr().get() + self.geometry.value_at(slot), address);
        Slot(slot)
    }

    #[inline(always)]
    pub(crate) fn hash(&self, shape: impl Shape, key: &[u8]) -> u64 {
        shape.hash(&key[..self.geometry_as(shape).key_size()], self.placement.salt())
    }

    #[inline(always)]
    pub(crate) fn home(&self, hash: u64) -> Home {
        self.placement.home(hash)
    }

    #[inline(always)]
    pub(crate) fn home_of(&self, shape: impl Shape, key: &[u8]) -> Home {
        self.home(self.hash(shape, key))
    }

    /// The bucket of a key's choice number `choice`, from 0.
    pub(crate) fn choice(&self, hash: u64, choice: u32) -> Bucket {
        self.placement.choice(hash, choice)
    }

    /// With two choices, the other bucket of the entry in a lane of `bucket`, which is not the stash.
    #[inline(always)]
    pub(crate) fn other_bucket(&self, bucket: Bucket, lane: usize) -> Bucket {
        assert!(bucket.0 < self.stash().0);
        // SAFETY: the bucket is in range.
        self.placement.mirror(bucket, Tag::new(unsafe { self.tags.add(bucket.slot(lane).0).read() }))
    }

    #[inline(always)]
    fn tags_of(&self, bucket: Bucket) -> u64 {
        assert!(bucket.0 <= self.stash().0);
        // SAFETY: the bucket is in range, and even a storage without buckets has the tags of one.
        u64::from_le_bytes(unsafe { self.tags.add(bucket.0 * LANES).cast().read() })
    }

    /// A mask of the free lanes of two buckets, the first's in the low eight bits.
    #[inline(always)]
    pub(crate) fn free_lanes_of_pair(&self, first: Bucket, second: Bucket) -> u32 {
        TagPair::new(self.tags_of(first), self.tags_of(second)).matches(FREE.into())
    }

    /// A mask of the free lanes.
    #[inline(always)]
    pub(crate) fn free_lanes(&self, bucket: Bucket) -> u32 {
        TagPair::new(self.tags_of(bucket), u64::MAX).matches(FREE.into())
    }

    #[inline(always)]
    pub(crate) fn free_slot(&self, bucket: Bucket) -> Option<Slot> {
        let free = self.free_lanes(bucket);
        (free != 0).then(|| bucket.slot(free.trailing_zeros() as usize))
    }

    #[inline(always)]
    fn tag_at(&self, slot: Slot) -> NonNull<u8> {
        assert!(slot.0 < self.slots());
        // SAFETY: the slot is in range.
        unsafe { self.tags.add(slot.0) }
    }

    /// Gives the tag that was there.
    #[inline(always)]
    fn replace_tag(&mut self, slot: Slot, tag: u8) -> u8 {
        // SAFETY: it is a tag of this storage.
        unsafe { self.tag_at(slot).replace(tag) }
    }

    /// Frees a slot that has an entry, and leaves its bytes where they are.
    #[inline(always)]
    pub(crate) fn vacate(&mut self, slot: Slot) {
        self.replace_tag(slot, FREE);
        self.len -= 1;
    }

    pub(crate) fn vacate_all(&mut self) {
        // SAFETY: there is a tag for each slot.
        unsafe { self.tags.write_bytes(FREE, self.slots()) };
        self.len = 0;
    }

    /// The first entry at or after slot number `from`, which may be any number.
    #[inline]
    pub(crate) fn next_entry(&self, mut from: usize) -> Option<Slot> {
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
    pub(crate) fn taken_slots(&self) -> impl Iterator<Item = Slot> {
        // SAFETY: it is a tag of this storage.
        (0..self.slots()).map(Slot).filter(|&slot| unsafe { self.tag_at(slot).read() } != FREE)
    }

    /// Pointers to a slot's key and value, good for writing when the storage is not shared.
    #[inline(always)]
    pub(crate) fn pointers(&self, shape: impl Shape, slot: Slot) -> (NonNull<[u8]>, NonNull<[u8]>) {
        assert!(slot.0 < self.slots());
        // SAFETY: the slot is in range, and the geometry is this storage's.
        unsafe { parts(self.entries.as_ptr(), &self.geometry_as(shape), slot.0) }
    }

    #[inline(always)]
    pub(crate) fn key(&self, shape: impl Shape, slot: Slot) -> &[u8] {
        // SAFETY: the bytes are borrowed with `self`.
        unsafe { self.pointers(shape, slot).0.as_ref() }
    }

    #[inline(always)]
    pub(crate) fn value(&self, shape: impl Shape, slot: Slot) -> &[u8] {
        // SAFETY: as for `key`.
        unsafe { self.pointers(shape, slot).1.as_ref() }
    }

    #[inline(always)]
    pub(crate) fn entry_mut(&mut self, shape: impl Shape, slot: Slot) -> (&mut [u8], &mut [u8]) {
        let (mut key, mut value) = self.pointers(shape, slot);
        // SAFETY: as for `key`, and the two share no bytes.
        unsafe { (key.as_mut(), value.as_mut()) }
    }

    #[inline(always)]
    pub(crate) fn value_mut(&mut self, shape: impl Shape, slot: Slot) -> &mut [u8] {
        self.entry_mut(shape, slot).1
    }

    /// Puts a key in a free slot. The value is whatever lay there.
    #[inline(always)]
    pub(crate) fn occupy(&mut self, shape: impl Shape, slot: Slot, tag: Tag, key: &[u8]) {
        copy(self.entry_mut(shape, slot).0, key);
        self.replace_tag(slot, tag.byte());
        self.len += 1;
    }

    /// Moves an entry to a free slot.
    #[inline(always)]
    pub(crate) fn relocate(&mut self, shape: impl Shape, from: Slot, to: Slot) {
        assert!(from != to);
        let (source, mut target) = (self.pointers(shape, from), self.pointers(shape, to));
        // SAFETY: as for `key`, and two slots share no bytes.
        unsafe {
            copy(target.0.as_mut(), source.0.as_ref());
            copy(target.1.as_mut(), source.1.as_ref());
        }
        let tag = self.replace_tag(from, FREE);
        self.replace_tag(to, tag);
    }

    #[inline(always)]
    pub(crate) fn prefetch_bucket(&self, bucket: Bucket) {
        prefetch_far(self.tags.as_ptr().wrapping_add(bucket.0 * LANES));
    }

    #[inline(always)]
    pub(crate) fn prefetch_slot_far<S: Shape>(&self, _: S, slot: Slot) {
        prefetch_far(self.entries.as_ptr().wrapping_add(slot.0 * S::GEOMETRY.unwrap_or(self.geometry).stride()));
    }

    #[inline(always)]
    pub(crate) fn prefetch_slot<S: Shape>(&self, _: S, slot: Slot) {
        prefetch(self.entries.as_ptr().wrapping_add(slot.0 * S::GEOMETRY.unwrap_or(self.geometry).stride()));
    }
}

/// Whether a gate is open, and has the sizes that a shape states.
#[inline(always)]
fn passes<S: Shape>(gate: u64, _: S) -> bool {
    match (S::GEOMETRY, S::KEY_SIZE) {
        (Some(geometry), None) => gate == open_gate(&geometry),
        (None, Some(key_size)) => key_size <= MAX_KEY_SIZE && gate % (2 * CLOSED) == key_size as u64,
        (None, None) => gate & CLOSED == 0,
        (Some(_), Some(_)) => false,
    }
}

/// The bytes before the tags, and the bytes in all.
pub(super) fn extent(geometry: &Geometry, buckets: u32) -> (u64, u64) {
    let slots = (u64::from(buckets) + 1) * LANES as u64;
    let entry_bytes = (slots * geometry.stride() as u64).next_multiple_of(ALIGN as u64);
    (entry_bytes, entry_bytes + slots)
}

/// The key and the value that come `slots` after `base`, which is a whole number of buckets from the first entry.
///
/// # Safety
/// That is a slot of a storage of this geometry.
#[inline(always)]
pub(super) unsafe fn parts(base: *mut u8, geometry: &Geometry, slots: usize) -> (NonNull<[u8]>, NonNull<[u8]>) {
    // SAFETY: by the caller's contract.
    let part = |at, len| NonNull::slice_from_raw_parts(unsafe { NonNull::new_unchecked(base.wrapping_add(at)) }, len);
    (part(geometry.key_at(slots), geometry.key_size()), part(geometry.value_at(slots), geometry.value_size()))
}
