//! What follows from the byte of its hash that is stored beside each key.

#![allow(unsafe_code)]

use std::hint::assert_unchecked;

use super::vector::{opaque, reread};

/// The byte of a free slot.
pub(super) const FREE: u8 = 0;

/// A key's tag: a byte, which is widened once and for all so that a call needs only one register for it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Tag(usize);

/// Looked up rather than computed, which also turns a hash byte of [`FREE`] into another at no cost.
#[repr(C)]
struct Facts {
    patterns: [u32; 256],
    sums: [u32; 256],
    rankings: [u64; 256],
    /// The factor that repeats sixteen bits. In memory it is an operand, where a constant would take a register.
    four_copies: u64,
}

/// The bit of a tag that picks a half of its buckets. For entries of 16 bytes, a half is a cache line and this is its
/// offset.
const HALF_BIT: u8 = 64;

/// The order in which a key takes free lanes, from rank 0 to 3: those of its favoured half, then of the other half,
/// for its first bucket and then its second. Keys favour the line that lookups prefetch, and leave the last lanes of a
/// bucket to those with no other choice. Beside plainly taking the favoured half first, this saves three evictions in ten.
const RANKS: [[[u32; 4]; 2]; 2] = [[[0, 1, 1, 2], [2, 3, 3, 3]], [[0, 0, 1, 1], [2, 2, 3, 3]]];

static FACTS: Facts = {
    let mut facts =
        Facts { patterns: [0; 256], sums: [0; 256], rankings: [0; 256], four_copies: 0x0001_0001_0001_0001 };
    let mut state: u64 = 1;
    let mut byte = 0;
    while byte < 256 {
        // The byte of a free slot gets the facts of the next one.
        let tag = if byte == FREE as usize { FREE + 1 } else { byte as u8 };
        if byte != FREE as usize + 1 {
            state = (state ^ state >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9).wrapping_add(1);
        }
        facts.patterns[byte] = u32::from_ne_bytes([tag; 4]);
        facts.sums[byte] = (state >> 32) as u32;
        facts.rankings[byte] = ranking(Tag(tag as usize).favoured_lane());
        byte += 1;
    }
    facts
};

/// Four masks of the sixteen lanes, one for each rank.
const fn ranking(favoured_lane: usize) -> u64 {
    let (mut masks, mut lane) = (0, 0);
    while lane < 16 {
        let rank = RANKS[lane / 8][(lane ^ favoured_lane) / 4 % 2][lane % 4];
        masks |= 1 << (16 * rank + lane as u32);
        lane += 1;
    }
    masks
}

impl Tag {
    /// From a byte of a hash, or from a slot that is not free.
    #[inline(always)]
    pub(super) fn new(byte: u8) -> Self {
        Self(opaque(byte.into()))
    }

    #[inline(always)]
    fn index(self) -> usize {
        // SAFETY: every tag is made from a byte.
        unsafe { assert_unchecked(self.0 < 256) };
        self.0
    }

    /// What is stored, which is never [`FREE`].
    #[inline(always)]
    pub(crate) fn byte(self) -> u8 {
        self.pattern() as u8
    }

    /// The byte, four times.
    #[inline(always)]
    pub(super) fn pattern(self) -> u32 {
        FACTS.patterns[self.index()]
    }

    /// The sum of a key's two buckets, as a fraction of their number. Evenly spaced sums would lower the load that fits.
    #[inline(always)]
    pub(super) fn sum(self) -> u32 {
        FACTS.sums[self.index()]
    }

    /// The first lane of the half of a bucket that this key tries first.
    #[inline(always)]
    pub(crate) const fn favoured_lane(self) -> usize {
        (self.0 & HALF_BIT as usize) / 16
    }

    /// Moves each bit of a mask of sixteen lanes up by 16 times its rank, so that the lowest is the best.
    #[inline(always)]
    pub(super) fn ranked(self, lanes: u32) -> u64 {
        (u64::from(lanes) * reread(&FACTS.four_copies)) & FACTS.rankings[self.index()]
    }
}
