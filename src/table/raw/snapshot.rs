//! Saving a table, and placing the entries of a saved one.

use std::iter;

use super::cuckoo::{Counters, Raw};
use super::growth::seeds_tried;
use super::sizing::Density;
use super::storage::{Bucket, Home};
use crate::snapshot::{Save, Writer, ensure};
use crate::table::shape::{Any, copy};
use crate::table::snapshot::Header;
use crate::{Error, Result};

/// Only tables with the built-in hash are saved.
const SHAPE: Any<'static> = Any(None);
const KEY_TWICE: &str = "the snapshot has a key twice";

impl Raw {
    fn header(&self) -> Header {
        let room = if self.fixed { self.capacity() } else { self.reserved };
        let header = Header::new(*self.geometry(), self.seed, room, self.len());
        Header { choices: self.choices(), fixed: self.fixed, is_dense: self.is_dense(), ..header }
    }
}

impl Save for Raw {
    const MAGIC: [u8; 8] = Header::MAGIC;

    fn format(&self) -> u32 {
        self.header().format()
    }

    fn write_body(&self, out: &mut Writer<'_>) {
        let mut cursor = 0;
        self.header().write(out, iter::from_fn(|| self.next_entry(SHAPE, &mut cursor)));
    }
}

impl Raw {
    pub(crate) fn load(snapshot: &[u8]) -> Result<Self> {
        let (Header { geometry, choices, fixed, is_dense, seed, room, len }, packed) = Header::read(snapshot)?;
        let entries = packed.chunks_exact(geometry.key_size() + geometry.value_size());
        let entries = entries.map(|entry| entry.split_at(geometry.key_size()));
        let density = Density { choices, is_dense };
        // Fixed while it loads, so that forged keys cannot make it grow.
        let settings = Self { fixed: true, reserved: room, ..Self::new(geometry, seed) };
        let loaded = |table| Ok(Self { fixed, counters: Counters::ZERO, ..table });

        let for_room = if fixed { density.fewest_buckets(room) } else { density.buckets_for(room) }?;
        if fixed && room < len {
            // Past its capacity, a search might not find the places that its entries had.
            let mut table = settings.blank(for_room, density, 0)?;
            if table.slots() >= len && (table.retrace(entries.clone())? || table.refill(entries.clone())?) {
                return loaded(table);
            }
        }
        let buckets = for_room.max(density.fewest_buckets(len)?);
        for attempt in 0..seeds_tried(buckets) {
            let mut table = settings.blank(buckets, density, attempt)?;
            if table.refill(entries.clone())? {
                return loaded(table);
            }
        }
        Err(Error::corrupt("the snapshot's keys collide under every seed"))
    }

    /// Puts each entry in its first bucket that has room and is not before the last one's. They all fit if they come in
    /// the order of a table of this size and seed, since none then lands later than it lay there.
    fn retrace<'a>(&mut self, entries: impl Iterator<Item = (&'a [u8], &'a [u8])>) -> Result<bool> {
        let mut reached = Bucket(0);
        for (key, value) in entries {
            ensure(self.find_slot(SHAPE, key).is_none(), KEY_TWICE)?;
            let (storage, hash) = (&self.storage, self.storage.hash(SHAPE, key));
            let buckets = (0..self.choices()).map(|choice| storage.choice(hash, choice)).chain([storage.stash()]);
            let open = buckets.filter(|&bucket| bucket >= reached && storage.free_lanes(bucket) != 0);
            let Some(bucket) = open.min() else { return Ok(false) };
            let home = Home { buckets: [bucket; 2], ..storage.home(hash) };
            let Some(slot) = storage.probe(SHAPE, home).vacancy() else { return Ok(false) };
            self.storage.occupy(SHAPE, slot, home.tag, key);
            copy(self.storage.value_mut(SHAPE, slot), value);
            self.recheck_strays();
            reached = bucket;
        }
        Ok(true)
    }

    /// Inserts the entries in place of any that are there, and says whether they all fit.
    fn refill<'a>(&mut self, entries: impl Iterator<Item = (&'a [u8], &'a [u8])>) -> Result<bool> {
        if self.len() > 0 {
            self.clear();
        }
        for (key, value) in entries {
            let Ok(claim) = self.claim(SHAPE, key) else { return Ok(false) };
            ensure(claim.fill(value, false), KEY_TWICE)?;
        }
        Ok(true)
    }
}
