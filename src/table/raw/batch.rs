//! Many keys at once: looking them up, storing them, and taking them from another table.

use super::cuckoo::Raw;
use super::storage::{GROUP, Home, Slot, group_of, prefetch_input};
use crate::Result;
use crate::table::shape::{Shape, copy};

impl Raw {
    /// Calls `answer` with the number and the value of each packed key, in order.
    #[inline(never)]
    pub(crate) fn get_each<'a>(&'a self, shape: impl Shape, keys: &[u8], answer: impl FnMut(usize, Option<&'a [u8]>)) {
        self.storage.get_each(shape, keys, self.has_strays, |key| self.get_apart(shape, key), answer);
    }

    #[cold]
    #[inline(never)]
    fn get_apart(&self, shape: impl Shape, key: &[u8]) -> Option<&[u8]> {
        self.find_slot(shape, key).map(|slot| self.storage.value(shape, slot))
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
            self.storage.homes_ahead(shape, group.clone(), &mut homes);
            if !self.storage.is_cached() {
                for &home in &homes[..group.len()] {
                    if self.storage.probe(shape, home).prefetch_matches().is_none() {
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
                self.storage.home_ahead(entry.1);
            }
            if !self.storage.is_cached() {
                group.iter().for_each(|&(_, hash)| self.prefetch_room(shape, self.storage.home(hash)));
            }
            for &(from, hash) in &*group {
                let Some(to) = self.place(shape, source.storage.key(shape, from), hash) else { return false };
                copy(self.storage.value_mut(shape, to), source.storage.value(shape, from));
            }
        }
        true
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
