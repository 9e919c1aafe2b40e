//! Doubling in place. Of `m` buckets, each entry of bucket `b` stays where it is or takes the same lane of `b + m`.

#![allow(unsafe_code)]

use std::ptr::NonNull;

use super::arrays::{Storage, extent, parts};
use super::placement::{Bucket, LANES, Placement};
use super::tag::FREE;
use crate::table::geometry::Geometry;
use crate::table::shape::Shape;
use crate::{Error, Result};

/// Up to this size of entry, copying a whole bucket is faster than picking out the entries that leave.
const SMALL_ENTRY: usize = 32;

impl Storage {
    /// Doubles the buckets, or changes nothing. A hash that panics leaves the old table whole, in a larger block.
    #[inline(never)]
    pub(crate) fn double(&mut self, shape: impl Shape, choices: u32, capacity: usize) -> Result<()> {
        let (geometry, old, slots) = (self.geometry_as(shape), self.stash().0, self.slots());
        let (Some(placement), Some(block)) = (self.placement.doubled(), &mut self.block) else {
            return Err(Error::limit("a table of {} slots cannot double").with(slots));
        };
        let (entry_bytes, bytes) = extent(&geometry, placement.buckets());
        let tags_were_at = self.tags.addr().get() - self.entries.addr().get();
        block.extend(bytes)?;
        self.entries = block.start();
        // SAFETY: the block has kept its bytes, and has room for the entries and the tags of the new size.
        unsafe {
            self.tags = self.entries.add(entry_bytes as usize);
            self.tags.copy_from(self.entries.add(tags_were_at), slots);
        }

        let split = Split { tags: self.tags.cast(), entries: self.entries, geometry, placement, old, choices };
        // SAFETY: the arrays have `2 * old + 1` buckets, and `old` is not 0 since there is a block.
        unsafe {
            // The stash lies where the first bucket's entries go, and may not move until the last key is hashed.
            let leaving_first = split.leaving::<true>(shape, 0);
            if choices == 2 {
                (1..old).for_each(|bucket| split.copy_up(bucket, split.leaving::<false>(shape, bucket)));
            } else {
                (1..old).for_each(|bucket| split.copy_up(bucket, split.leaving::<true>(shape, bucket)));
            }
            split.copy_up(old, u64::MAX);
            split.copy_up(0, leaving_first);
            for bucket in 0..old {
                split.set_tags(bucket, split.tags(bucket) ^ split.tags(bucket + old));
            }
        }
        (self.placement, self.capacity, self.slots) = (placement, capacity, slots + old * LANES);
        Ok(())
    }
}

/// # Safety
/// For every method: the arrays have each bucket that it names, and the one `old` further on if it copies.
struct Split {
    tags: NonNull<[u8; LANES]>,
    entries: NonNull<u8>,
    geometry: Geometry,
    placement: Placement,
    old: usize,
    choices: u32,
}

impl Split {
    #[inline(always)]
    unsafe fn tags(&self, bucket: usize) -> u64 {
        // SAFETY: by the caller's contract.
        u64::from_le_bytes(unsafe { self.tags.add(bucket).read() })
    }

    #[inline(always)]
    unsafe fn set_tags(&self, bucket: usize, tags: u64) {
        // SAFETY: by the caller's contract.
        unsafe { self.tags.add(bucket).write(tags.to_le_bytes()) }
    }

    /// A byte of ones for each lane whose entry belongs in the upper half. A free lane may have either.
    #[inline(always)]
    unsafe fn leaving<const WIDE: bool>(&self, shape: impl Shape, bucket: usize) -> u64 {
        // SAFETY: by the caller's contract.
        let tags = unsafe { self.tags(bucket) }.to_le_bytes();
        let start = self.entries.as_ptr().wrapping_add(bucket * LANES * self.geometry.stride());
        let (upper, mut leaving) = (Bucket(bucket + self.old), 0);
        for (lane, tag) in tags.into_iter().enumerate().rev() {
            leaving <<= 8;
            // Hashing what lies in a free slot is cheaper than a branch that cannot be predicted.
            if (shape.hashes_any_bytes() && self.geometry.key_size() <= SMALL_ENTRY) || tag != FREE {
                // SAFETY: by the caller's contract.
                let key = unsafe { parts(start, &self.geometry, lane).0.as_ref() };
                let hash = shape.hash(key, self.placement.salt());
                let [first, second] = self.placement.home(hash).buckets;
                let leaves = (first == upper)
                    | (second == upper)
                    | (WIDE && self.placement.is_further_choice(hash, self.choices, upper));
                leaving |= u64::from(leaves);
            }
        }
        leaving * 0xff
    }

    /// Gives the bucket `old` further on the entries of these lanes, and no others.
    #[inline(always)]
    unsafe fn copy_up(&self, bucket: usize, lanes: u64) {
        let stride = self.geometry.stride();
        // SAFETY: by the caller's contract, and the two buckets differ.
        unsafe {
            let tags = self.tags(bucket) & lanes;
            self.set_tags(bucket + self.old, tags);
            let from = self.entries.add(bucket * LANES * stride);
            let to = from.add(self.old * LANES * stride);
            if stride <= SMALL_ENTRY {
                return to.copy_from_nonoverlapping(from, LANES * stride);
            }
            for lane in (0..LANES).filter(|&lane| tags.to_le_bytes()[lane] != FREE) {
                to.add(lane * stride).copy_from_nonoverlapping(from.add(lane * stride), stride);
            }
        }
    }
}
