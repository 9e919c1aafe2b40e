//! Many keys at once. They go through three stages a group at a time, so that a key's cache lines arrive while others
//! are served: hash and fetch the tags; compare the tags and fetch the entry; read or write.

use std::slice::ChunksExact;

use super::cuckoo::Raw;
use super::storage::{Home, Slot, prefetch};
use crate::Result;
use crate::hint::cold_path;
use crate::table::shape::{Shape, copy};

/// The keys that go through a stage together.
const GROUP: usize = 64;
/// A table of fewer bytes stays in the caches, where two stages are faster than three.
const CACHED_BYTES: usize = 3 << 20;

/// The group of packed keys from number `start` on, which is short or empty at the end.
#[inline(always)]
fn group_of(keys: &[u8], start: usize, size: usize) -> ChunksExact<'_, u8> {
    let rest = keys.get(start * size..).unwrap_or_default();
    rest[..rest.len().min(GROUP * size)].chunks_exact(size)
}

/// Fetches the start of a later group. The processor's own prefetcher falls behind among so many other fetches.
#[inline(always)]
fn prefetch_input(items: &[u8], index: usize, size: usize) {
    for line in 0..GROUP * size.min(16) / 64 {
        prefetch(items.as_ptr().wrapping_add(index * size + line * 64));
    }
}

impl Raw {
    /// Calls `answer` with the number and the value of each packed key, in order.
    #[inline(never)]
    pub(crate) fn get_each<'a>(
        &'a self,
        shape: impl Shape,
        keys: &[u8],
        mut answer: impl FnMut(usize, Option<&'a [u8]>),
    ) {
        let storage = &self.storage;
        let key_size = storage.geometry_as(shape).key_size();
        let group = |start: usize| group_of(keys, start, key_size);
        let is_cached = self.bytes() < CACHED_BYTES;
        let mut homes = [Home::default(); GROUP];
        let mut suspects = [None; GROUP];
        if !is_cached {
            self.homes_ahead(shape, group(0), &mut homes);
        }
        for start in (0..keys.len() / key_size).step_by(GROUP) {
            if is_cached {
                for (suspect, key) in suspects.iter_mut().zip(group(start)) {
                    let probe = storage.probe_for(shape, key);
                    *suspect = probe.first_slot(probe.matches()).inspect(|&slot| storage.prefetch_slot(shape, slot));
                }
            } else {
                prefetch_input(keys, start + 2 * GROUP, key_size);
                for (suspect, &home) in suspects.iter_mut().zip(&homes[..group(start).len()]) {
                    *suspect = self.prefetch_matches(shape, home);
                }
                // The next group's tags are on their way while this one is read.
                self.homes_ahead(shape, group(start + GROUP), &mut homes);
            }
            for (index, (&suspect, key)) in suspects.iter().zip(group(start)).enumerate() {
                let slot = match suspect {
                    None if !self.has_strays => None,
                    Some(slot) if shape.equal(storage.key(shape, slot), key) => Some(slot),
                    _ => self.find_apart(shape, key),
                };
                answer(start + index, slot.map(|slot| storage.value(shape, slot)));
            }
        }
    }

    #[cold]
    #[inline(never)]
    fn find_apart(&self, shape: impl Shape, key: &[u8]) -> Option<Slot> {
        self.find_slot(shape, key)
    }

    /// Stores packed keys and values in order, up to the first that fails. Gives the number stored.
    #[inline(never)]
    pub(crate) fn put_each(&mut self, shape: impl Shape, keys: &[u8], values: &[u8]) -> (usize, Result<()>) {
        let geometry = self.geometry_as(shape);
        let (key_size, value_size) = (geometry.key_size(), geometry.value_size());
        let mut homes = [Home::default(); GROUP];
        let mut stored = 0;
        while stored * key_size < keys.len() {
            let group = group_of(keys, stored, key_size);
            let layout = (self.counters.rebuilds, self.capacity());
            prefetch_input(keys, stored + GROUP, key_size);
            prefetch_input(values, stored, value_size);
            self.homes_ahead(shape, group.clone(), &mut homes);
            if self.bytes() >= CACHED_BYTES {
                for &home in &homes[..group.len()] {
                    if self.prefetch_matches(shape, home).is_none() {
                        self.prefetch_room(shape, home);
                    }
                }
            }
            for (&home, key) in homes.iter().zip(group) {
                let value = &values[stored * value_size..][..value_size];
                stored += 1;
                if !self.has_strays && self.storage.put_at(shape, key, value, home).is_some() {
                    continue;
                }
                match self.claim_slot(shape, key) {
                    Ok((slot, _)) => copy(self.storage.value_mut(shape, slot), value),
                    Err(error) => return (stored - 1, Err(error)),
                }
                // A rebuild changes every home, so it ends the group.
                if layout != (self.counters.rebuilds, self.capacity()) {
                    break;
                }
            }
        }
        (stored, Ok(()))
    }

    /// Adds every entry of `source` to this empty table, and says whether they all fit.
    #[inline(always)]
    pub(super) fn take_all(&mut self, shape: impl Shape, source: &Self) -> bool {
        let mut waiting = [(Slot::default(), 0); GROUP];
        let mut slots = source.storage.taken_slots();
        for start in (0..source.len()).step_by(GROUP) {
            let group = &mut waiting[..GROUP.min(source.len() - start)];
            for (entry, slot) in group.iter_mut().zip(&mut slots) {
                *entry = (slot, self.storage.hash(shape, source.storage.key(shape, slot)));
                self.home_ahead(entry.1);
            }
            if self.bytes() >= CACHED_BYTES {
                group.iter().for_each(|&(_, hash)| self.prefetch_room(shape, self.storage.home(hash)));
            }
            for &(from, hash) in &*group {
                let Some(to) = self.place(shape, source.storage.key(shape, from), hash) else { return false };
                copy(self.storage.value_mut(shape, to), source.storage.value(shape, from));
            }
        }
        true
    }

    #[inline(always)]
    fn homes_ahead(&self, shape: impl Shape, keys: ChunksExact<'_, u8>, homes: &mut [Home; GROUP]) {
        for (home, key) in homes.iter_mut().zip(keys) {
            *home = self.home_ahead(self.storage.hash(shape, key));
        }
    }

    #[inline(always)]
    fn home_ahead(&self, hash: u64) -> Home {
        let home = self.storage.home(hash);
        home.buckets.into_iter().for_each(|bucket| self.storage.prefetch_bucket(bucket));
        home
    }

    /// Fetches the first two entries whose tags match, and gives the first.
    #[inline(always)]
    fn prefetch_matches(&self, shape: impl Shape, home: Home) -> Option<Slot> {
        let probe = self.storage.probe(shape, home);
        let matches = probe.matches();
        let first = probe.first_slot(matches)?;
        self.storage.prefetch_slot_far(shape, first);
        if let Some(second) = probe.first_slot(matches & (matches - 1)) {
            cold_path();
            self.storage.prefetch_slot_far(shape, second);
        }
        Some(first)
    }

    /// Fetches what adding a key would need as the table stands now.
    #[inline(always)]
    fn prefetch_room(&self, shape: impl Shape, home: Home) {
        match self.storage.probe(shape, home).vacancy() {
            Some(slot) => self.storage.prefetch_slot_far(shape, slot),
            None => self.prefetch_search(shape, home),
        }
    }
}
