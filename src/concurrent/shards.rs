//! All the parts: which of them has a key, and the calls that go through them in turn.
//!
//! Only a snapshot holds several locks at once, and it takes them in rising order, so threads cannot deadlock.

use std::iter;
use std::ops::ControlFlow;
use std::sync::RwLockReadGuard;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::shard::{Shard, Writing};
use crate::memory::collected;
use crate::random::keyed;
use crate::table::MAX_ENTRIES;
use crate::table::geometry::Geometry;
use crate::table::hash::Salt;
use crate::table::raw::{Raw, Slab};
use crate::table::shape::{Any, Shape};
use crate::{Error, Result};

pub(super) const SHARDS: usize = 64;

pub(super) struct Shards {
    pub(super) all: Box<[Shard; SHARDS]>,
    /// For choosing a shard. Each has another, so the keys that it gets still scatter within it.
    salt: Salt,
    pub(super) geometry: Geometry,
    pub(super) seed: u64,
    /// The most entries that the caller asked room for. A snapshot keeps this promise.
    pub(super) reserved: AtomicUsize,
}

impl Shards {
    pub(super) fn new(geometry: Geometry, entries: usize, seed: u64) -> Result<Self> {
        // Before any allocation, so that the answer is the same when there is no memory.
        check_room(&geometry, entries)?;
        let draw = |number: usize| keyed(seed, number as u64);
        let all = collected((0..SHARDS).map(|number| Shard::new(Raw::new(geometry, draw(number)))))?;
        let Ok(all) = all.try_into() else { unreachable!("there is one shard for each number") };
        let salt = Salt::new([SHARDS, SHARDS + 1].map(draw));
        let shards = Self { all, salt, geometry, seed, reserved: AtomicUsize::new(0) };
        shards.reserve(Any(None), entries)?;
        Ok(shards)
    }

    #[inline(always)]
    pub(super) fn number_of(&self, shape: impl Shape, key: &[u8]) -> usize {
        let key = &key[..shape.geometry(&self.geometry).key_size()];
        // The hash is one round, which leaves patterns in regular keys. This is a second.
        (shape.hash(key, &self.salt).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> (u64::BITS - SHARDS.ilog2())) as usize
    }

    /// Locks a key's shard to look the key up.
    #[inline(always)]
    pub(super) fn read(&self, shape: impl Shape, key: &[u8]) -> RwLockReadGuard<'_, Raw> {
        self.approach(shape, key).read()
    }

    /// Locks a key's shard to change its entry.
    #[inline(always)]
    pub(super) fn write(&self, shape: impl Shape, key: &[u8]) -> Writing<'_> {
        self.approach(shape, key).write()
    }

    /// A key's shard. Its buckets are fetched while the lock comes from another core, rather than afterwards.
    #[inline(always)]
    fn approach(&self, shape: impl Shape, key: &[u8]) -> &Shard {
        let (shard, geometry) = (&self.all[self.number_of(shape, key)], shape.geometry(&self.geometry));
        if shape.hashes_any_bytes() {
            shard.forecast.prefetch(shape, &key[..geometry.key_size()], geometry.stride());
        }
        shard
    }

    pub(super) fn len(&self) -> usize {
        self.all.iter().map(Shard::len).sum()
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.all) + self.all.iter().map(|shard| shard.read().bytes()).sum::<usize>()
    }

    pub(super) fn clear(&self) {
        self.all.iter().for_each(|shard| shard.write().clear());
    }

    /// Makes room for `entries` in all.
    pub(super) fn reserve(&self, shape: impl Shape, entries: usize) -> Result<()> {
        check_room(&self.geometry, entries)?;
        let (share, mut slab) = (largest_share(entries), Slab::of(SHARDS));
        self.all.iter().try_for_each(|shard| shard.write().reserve_in(&mut slab, shape, share))?;
        self.reserved.fetch_max(entries, Ordering::Relaxed);
        Ok(())
    }

    /// A key never changes shards, so none comes twice.
    pub(super) fn try_for_each<B>(&self, mut visit: impl FnMut(&[u8], &[u8]) -> ControlFlow<B>) -> ControlFlow<B> {
        self.all.iter().try_for_each(|shard| entries_of(&shard.read()).try_for_each(|(key, value)| visit(key, value)))
    }
}

fn check_room(geometry: &Geometry, entries: usize) -> Result<()> {
    if entries as u64 > MAX_ENTRIES {
        return Err(Error::limit("room for {} entries is above the limit of {}").with(entries).with(MAX_ENTRIES));
    }
    // On 32 bits each shard's part may fit, and together they would use up the host's address space before failing.
    if entries.saturating_mul(geometry.key_size() + geometry.value_size() + 1) > isize::MAX as usize {
        return Err(Error::unaddressable());
    }
    Ok(())
}

pub(super) fn entries_of(raw: &Raw) -> impl Iterator<Item = (&[u8], &[u8])> {
    let mut cursor = 0;
    iter::from_fn(move || raw.next_entry(Any(None), &mut cursor))
}

/// The most that any shard gets of so many random keys, but for a chance below 10^-9. Bernstein's inequality puts that
/// of one shard passing its mean m by 17 + sqrt(50 m) below e^-25.
pub(super) fn largest_share(entries: usize) -> usize {
    let mean = entries.div_ceil(SHARDS);
    entries.min(mean + 18 + (50 * mean).isqrt())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn regular_keys_spread_as_random_ones_do() {
        const KEYS: usize = 1 << 15;
        for (seed, shift) in (0..3).flat_map(|seed| (0..=49).map(move |shift| (seed, shift))) {
            let (shards, mut counts) = (Shards::new(Geometry::checked(8, 0).unwrap(), 0, seed).unwrap(), [0; SHARDS]);
            (0..KEYS as u64).for_each(|key| counts[shards.number_of(Any(None), &(key << shift).to_le_bytes())] += 1);
            assert!(counts.iter().all(|&count| count <= largest_share(KEYS)), "shift {shift}: {counts:?}");
        }
    }
}
