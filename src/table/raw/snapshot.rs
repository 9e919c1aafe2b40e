//! Saving and loading a table's settings and entries. docs/snapshots.md describes the bytes.

use super::cuckoo::Raw;
use super::growth::{SEEDS_TRIED, buckets_for};
use crate::snapshot::{Save, Writer, ensure};
use crate::table::geometry::Geometry;
use crate::table::shape::Any;
use crate::table::snapshot::Header;
use crate::{Error, Result};

/// Only tables with the built-in hash are saved.
const SHAPE: Any<'static> = Any(None);

impl Save for Raw {
    const MAGIC: [u8; 8] = Header::MAGIC;

    fn write_body(&self, out: &mut Writer<'_>) {
        let room = if self.fixed { self.capacity } else { self.reserved };
        let header = Header {
            choices: self.choices,
            fixed: self.fixed,
            ..Header::new(*self.geometry(), self.seed, room, self.len)
        };
        let mut cursor = 0;
        header.write(out, std::iter::from_fn(|| self.next_entry(SHAPE, &mut cursor)));
    }
}

impl Raw {
    pub(crate) fn load(snapshot: &[u8]) -> Result<Self> {
        let (Header { geometry, choices, fixed, seed, room, len }, entries) = Header::read(snapshot)?;
        // Fixed while it loads, so that forged keys cannot make it grow.
        let settings = Self { fixed: true, reserved: room, ..Self::new(geometry, seed) };
        // A fixed table may hold more than its capacity. It gets its old size back if its entries fit that again.
        let old_size = (fixed && room < len).then_some((room, 0));
        for (size, attempt) in old_size.into_iter().chain((0..SEEDS_TRIED).map(|attempt| (room.max(len), attempt))) {
            let mut table = settings.blank(buckets_for(size, choices)?, choices, attempt)?;
            if table.slots() >= len && table.take_saved(entries)? {
                table.fixed = fixed;
                table.counters = settings.counters;
                return Ok(table);
            }
        }
        Err(Error::corrupt("the snapshot's keys collide under every seed"))
    }

    /// Says whether all the entries fit.
    fn take_saved(&mut self, entries: &[u8]) -> Result<bool> {
        let Geometry { key_size, value_size, .. } = *self.geometry();
        for entry in entries.chunks_exact(key_size + value_size) {
            let (key, value) = entry.split_at(key_size);
            let Ok(claim) = self.claim(SHAPE, key) else { return Ok(false) };
            ensure(claim.fill(value, false), "the snapshot has a key twice")?;
        }
        Ok(true)
    }
}
