//! From a hash to its buckets.
//!
//! A bucket is a fraction of the way through the table. A table of twice the size puts one more bit of the hash in front
//! of that fraction, so among `2m` buckets each choice of a key is what it was among `m`, or that plus `m`. Hence
//! doubling cannot fail. And since a large table's order runs many times through a small one's, a copy in that order
//! fills the small one evenly.

use super::tag::Tag;
use super::vector::modular_difference;
use crate::random::keyed;
use crate::table::hash::Salt;

/// Slots in a bucket.
pub(crate) const LANES: usize = 8;
/// For a second round of the hash. One round is enough for a tag, but leaves patterns in the buckets of regular keys,
/// and a table this full cannot absorb those.
const SPREAD: u64 = 0xd6e8_feb8_6659_fd93;

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Bucket(pub(crate) usize);

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Slot(pub(crate) usize);

impl Bucket {
    /// Lanes wrap around.
    #[inline(always)]
    pub(crate) fn slot(self, lane: usize) -> Slot {
        Slot(self.0 * LANES + lane % LANES)
    }
}

/// Two buckets in which a key may lie, and its tag.
#[derive(Clone, Copy, Default)]
pub(crate) struct Home {
    pub(crate) buckets: [Bucket; 2],
    pub(crate) tag: Tag,
}

/// Gives only buckets below its number of them, or bucket 0 if there are none.
#[derive(Clone, Copy)]
#[repr(C)] // Keeps what a lookup reads together.
pub(super) struct Placement {
    buckets: usize,
    /// [`SPREAD`], shifted up to drop the bits that larger tables will use.
    spread: u64,
    /// The bits of a tag's sum that this size uses.
    sum_mask: u32,
    /// What scales those to the buckets, as a fraction of 2^32.
    sum_scale: u64,
    salt: Salt,
}

impl Placement {
    pub(super) const WORDS: usize = 6;
    pub(super) const NONE: Self = Self { buckets: 0, spread: 0, sum_mask: 0, sum_scale: 0, salt: Salt::new([0; 2]) };

    pub(super) fn new(buckets: u32, seed: u64) -> Self {
        // Sizes that no doubling connects get unrelated hashes.
        let family = u64::from(buckets) >> buckets.trailing_zeros();
        Self::salted(buckets, Salt::new([0, 1].map(|half| keyed(seed, 2 * family + half))))
    }

    pub(super) fn doubled(&self) -> Option<Self> {
        self.buckets().checked_mul(2).map(|buckets| Self::salted(buckets, self.salt))
    }

    fn salted(buckets: u32, salt: Salt) -> Self {
        let power = u64::from(buckets).next_power_of_two();
        let lift = (1 << 32) / power;
        let (spread, sum_scale) = (SPREAD.wrapping_mul(lift), u64::from(buckets) * lift);
        Self { buckets: buckets as usize, spread, sum_mask: (power - 1) as u32, sum_scale, salt }
    }

    pub(super) fn to_words(self) -> [u64; Self::WORDS] {
        let [low, high] = self.salt.secrets();
        [self.buckets as u64, self.spread, self.sum_mask.into(), self.sum_scale, low, high]
    }

    /// From the words of several placements it gives buckets that may be out of range.
    #[inline(always)]
    pub(super) fn from_words([buckets, spread, sum_mask, sum_scale, low, high]: [u64; Self::WORDS]) -> Self {
        Self { buckets: buckets as usize, spread, sum_mask: sum_mask as u32, sum_scale, salt: Salt::new([low, high]) }
    }

    #[inline(always)]
    pub(super) fn buckets(&self) -> u32 {
        self.buckets as u32
    }

    /// The bucket after the last.
    #[inline(always)]
    pub(super) fn end(&self) -> Bucket {
        Bucket(self.buckets)
    }

    #[inline(always)]
    pub(super) fn salt(&self) -> &Salt {
        &self.salt
    }

    #[inline(always)]
    pub(super) fn home(&self, hash: u64) -> Home {
        let (first, tag) = (self.scale(hash), Tag::new(hash as u8));
        Home { buckets: [first, self.mirror(first, tag)], tag }
    }

    /// The bucket of a key's choice number `choice`, from 0.
    pub(super) fn choice(&self, hash: u64, choice: u32) -> Bucket {
        match choice {
            0 | 1 => self.home(hash).buckets[choice as usize],
            _ => self.scale(keyed(hash, choice.into())),
        }
    }

    #[inline(never)]
    pub(super) fn is_further_choice(self, hash: u64, choices: u32, bucket: Bucket) -> bool {
        (2..choices).any(|choice| self.choice(hash, choice) == bucket)
    }

    #[inline(always)]
    fn scale(&self, hash: u64) -> Bucket {
        Bucket(((u128::from(hash.wrapping_mul(self.spread)) * self.buckets as u128) >> 64) as usize)
    }

    /// The tag's sum less `bucket`, which is in range, modulo the number of buckets. Doing this twice gives `bucket`.
    #[inline(always)]
    pub(super) fn mirror(&self, bucket: Bucket, tag: Tag) -> Bucket {
        let sum = ((u64::from(tag.sum() & self.sum_mask) * self.sum_scale) >> 32) as usize;
        Bucket(modular_difference(sum, bucket.0, self.buckets))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn doubling_keeps_every_choice_or_adds_the_old_size() {
        for buckets in (1..70).chain([4097, 1 << 20, 3 << 29, (1 << 31) - 1]) {
            let (small, large) = (Placement::new(buckets, 1), Placement::new(2 * buckets, 1));
            for (hash, choice) in (0..3000).map(|draw| (keyed(2, draw), draw as u32 % 4)) {
                let bucket = large.choice(hash, choice).0;
                assert!(bucket < large.buckets);
                assert_eq!(bucket % small.buckets, small.choice(hash, choice).0);
            }
        }
    }
}
