//! Keys go through three stages a group at a time, so that one's cache lines arrive while others are served: hash and
//! fetch the tags; compare the tags and fetch the entry; read or write.

#![allow(unsafe_code)]

use std::slice::ChunksExact;

use super::arrays::{Storage, parts};
use super::placement::{Home, Slot};
use super::probe::Probe;
use super::vector::prefetch;
use crate::table::shape::Shape;

/// The keys that go through a stage together.
pub(crate) const GROUP: usize = 64;
/// A table of fewer bytes stays in the caches, where two stages are faster than three.
const CACHED_BYTES: usize = 6 << 20;

/// The group of packed keys from number `start` on, which is short or empty at the end.
#[inline(always)]
pub(crate) fn group_of(keys: &[u8], start: usize, size: usize) -> ChunksExact<'_, u8> {
    let rest = keys.get(start * size..).unwrap_or_default();
    rest[..rest.len().min(GROUP * size)].chunks_exact(size)
}

/// Fetches the start of a later group. The processor's own prefetcher falls behind among so many other fetches.
#[inline(always)]
pub(crate) fn prefetch_input(items: &[u8], index: usize, size: usize) {
    for line in 0..GROUP * size.min(16) / 64 {
        prefetch(items.as_ptr().wrapping_add(index * size + line * 64));
    }
}

impl Storage {
    #[inline(always)]
    pub(crate) fn is_cached(&self) -> bool {
        self.bytes() < CACHED_BYTES
    }

    /// Calls `answer` with the number and the value of each packed key, in order. `search` is asked about a key that
    /// is not in the first slot with its tag, unless there is no such slot and the table has no strays.
    #[inline(always)]
    pub(crate) fn get_each<'a>(
        &'a self,
        shape: impl Shape,
        keys: &[u8],
        has_strays: bool,
        search: impl Fn(&[u8]) -> Option<&'a [u8]>,
        mut answer: impl FnMut(usize, Option<&'a [u8]>),
    ) {
        let (geometry, is_cached) = (self.geometry_as(shape), self.is_cached());
        let group = |start: usize| group_of(keys, start, geometry.key_size());
        let mut homes = [Home::default(); GROUP];
        let mut suspects: [Option<Slot>; GROUP] = [None; GROUP];
        if !is_cached {
            self.homes_ahead(shape, group(0), &mut homes);
        }
        for start in (0..keys.len() / geometry.key_size()).step_by(GROUP) {
            if is_cached {
                for (suspect, key) in suspects.iter_mut().zip(group(start)) {
                    let probe = self.probe_for(shape, key);
                    *suspect = probe.first_slot(probe.matches()).inspect(|&slot| self.prefetch_slot(shape, slot));
                }
            } else {
                prefetch_input(keys, start + 2 * GROUP, geometry.key_size());
                for (suspect, &home) in suspects.iter_mut().zip(&homes[..group(start).len()]) {
                    // SAFETY: every home came from this storage's placement.
                    *suspect = unsafe { Probe::new(self, shape, home) }.prefetch_matches();
                }
                // The next group's tags are on their way while this one is read.
                self.homes_ahead(shape, group(start + GROUP), &mut homes);
            }
            for (index, (&suspect, key)) in suspects.iter().zip(group(start)).enumerate() {
                // SAFETY: a tag of this storage matched at that slot, and its bytes are borrowed with `self`.
                let entry = suspect.map(|slot| unsafe {
                    let (key, value) = parts(self.entries.as_ptr(), &geometry, slot.0);
                    (key.as_ref(), value.as_ref())
                });
                let value = match entry {
                    None if !has_strays => None,
                    Some((stored, value)) if shape.equal(stored, key) => Some(value),
                    _ => search(key),
                };
                answer(start + index, value);
            }
        }
    }

    #[inline(always)]
    pub(crate) fn homes_ahead(&self, shape: impl Shape, keys: ChunksExact<'_, u8>, homes: &mut [Home; GROUP]) {
        for (home, key) in homes.iter_mut().zip(keys) {
            *home = self.home_ahead(self.hash(shape, key));
        }
    }

    /// Fetches the tags of a home, and gives it.
    #[inline(always)]
    pub(crate) fn home_ahead(&self, hash: u64) -> Home {
        let home = self.home(hash);
        home.buckets.into_iter().for_each(|bucket| self.prefetch_bucket(bucket));
        home
    }
}
