//! Saving and loading a table's settings and entries. docs/snapshots.md describes the bytes.

use super::cuckoo::Raw;
use super::growth::{SEEDS_TRIED, buckets_for};
use crate::snapshot::{Reader, Save, Writer, ensure};
use crate::table::geometry::Geometry;
use crate::table::limits::{MAX_CHOICES, MAX_ENTRIES};
use crate::table::shape::Any;
use crate::{Error, Result};

/// Only tables with the built-in hash are saved.
const SHAPE: Any<'static> = Any(None);

/// The zeros after the entries. With them a snapshot is at least a sixteenth of the room that it asks for, so a table
/// keeps its reservation although a few forged bytes cannot claim gigabytes.
fn padding(geometry: &Geometry, room: u64, len: u64) -> u64 {
    let entry_size = (geometry.key_size + geometry.value_size) as u64;
    match room.max(len) {
        0 => 0,
        entries => ((entries + 16) * (entry_size + 1)).div_ceil(16).saturating_sub(len * entry_size),
    }
}

impl Save for Raw {
    const MAGIC: [u8; 8] = *b"MPOOLTBL";

    fn write_body(&self, out: &mut Writer<'_>) {
        let geometry = self.geometry();
        let room = if self.fixed { self.capacity } else { self.reserved } as u64;
        out.u32(geometry.key_size as u32);
        out.u32(geometry.value_size as u32);
        out.u32(self.choices);
        out.flag(self.fixed);
        out.u64(self.seed);
        out.u64(room);
        out.u64(self.len as u64);
        let mut cursor = 0;
        while let Some((key, value)) = self.next_entry(SHAPE, &mut cursor) {
            out.bytes(key);
            out.bytes(value);
        }
        const ZEROS: [u8; 256] = [0; 256];
        let padding = padding(geometry, room, self.len as u64) as usize;
        for start in (0..padding).step_by(ZEROS.len()) {
            out.bytes(&ZEROS[..ZEROS.len().min(padding - start)]);
        }
    }
}

impl Raw {
    pub(in crate::table) fn load(snapshot: &[u8]) -> Result<Self> {
        let mut reader = Reader::open(snapshot, Self::MAGIC)?;
        let (key_size, value_size) = (reader.u32()? as usize, reader.u32()? as usize);
        let geometry = Geometry::checked(key_size, value_size).map_err(|_| {
            Error::corrupt("the snapshot has keys of {} bytes and values of {}").with(key_size).with(value_size)
        })?;
        let (choices, fixed, seed) = (reader.u32()?, reader.flag()?, reader.u64()?);
        ensure((2..=MAX_CHOICES).contains(&choices), "the snapshot's number of choices is out of range")?;
        let (room, len) = (reader.u64()?, reader.u64()?);
        ensure(room.max(len) <= MAX_ENTRIES, "the snapshot has more entries than a table can")?;
        let entries = reader.bytes(reader.backed(len, key_size + value_size)? * (key_size + value_size))?;
        let zeros = reader.bytes(reader.backed(padding(&geometry, room, len), 1)?)?;
        ensure(zeros.iter().all(|&byte| byte == 0), "the snapshot's padding is not zero")?;
        reader.finish()?;

        let room = usize::try_from(room).map_err(|_| Error::limit("room for {} entries cannot exist").with(room))?;
        let len = len as usize;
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
