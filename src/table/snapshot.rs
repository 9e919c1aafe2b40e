//! The bytes of a saved table, which say nothing of its layout. docs/snapshots.md describes them.

use super::geometry::Geometry;
use super::limits::{MAX_CHOICES, MAX_ENTRIES};
use crate::snapshot::{Reader, Writer, ensure};
use crate::{Error, Result};

/// What a snapshot holds before its entries.
#[derive(Clone, Copy)]
pub(crate) struct Header {
    pub(crate) geometry: Geometry,
    pub(super) choices: u32,
    pub(super) fixed: bool,
    pub(super) is_dense: bool,
    pub(crate) seed: u64,
    /// The capacity of a fixed table, and otherwise the entries reserved.
    pub(crate) room: usize,
    pub(crate) len: usize,
}

impl Header {
    pub(crate) const MAGIC: [u8; 8] = *b"MPOOLTBL";

    /// For a table with the default settings.
    pub(crate) fn new(geometry: Geometry, seed: u64, room: usize, len: usize) -> Self {
        Self { geometry, choices: 2, fixed: false, is_dense: false, seed, room, len }
    }

    /// Format 2 has a flag for density. Other tables keep to format 1, which every release reads.
    pub(super) fn format(&self) -> u32 {
        if self.is_dense { 2 } else { 1 }
    }

    /// Writes a whole body. There must be `len` entries.
    pub(crate) fn write<'a>(&self, out: &mut Writer<'_>, entries: impl Iterator<Item = (&'a [u8], &'a [u8])>) {
        out.u32(self.geometry.key_size() as u32);
        out.u32(self.geometry.value_size() as u32);
        out.u32(self.choices);
        out.flag(self.fixed);
        if self.format() >= 2 {
            out.flag(self.is_dense);
        }
        out.u64(self.seed);
        out.u64(self.room as u64);
        out.u64(self.len as u64);
        for (key, value) in entries {
            out.bytes(key);
            out.bytes(value);
        }
        const ZEROS: [u8; 256] = [0; 256];
        let padding = padding(&self.geometry, self.room as u64, self.len as u64) as usize;
        for start in (0..padding).step_by(ZEROS.len()) {
            out.bytes(&ZEROS[..ZEROS.len().min(padding - start)]);
        }
    }

    /// Checks a whole snapshot, but for keys that come twice. Gives its packed entries too, each a key and a value.
    pub(crate) fn read(snapshot: &[u8]) -> Result<(Self, &[u8])> {
        let mut reader = Reader::open_up_to(snapshot, Self::MAGIC, 2)?;
        let (key_size, value_size) = (reader.u32()? as usize, reader.u32()? as usize);
        let geometry = Geometry::checked(key_size, value_size).map_err(|_| {
            Error::corrupt("the snapshot has keys of {} bytes and values of {}").with(key_size).with(value_size)
        })?;
        let (choices, fixed) = (reader.u32()?, reader.flag()?);
        let (is_dense, seed) = (reader.format() >= 2 && reader.flag()?, reader.u64()?);
        ensure((2..=MAX_CHOICES).contains(&choices), "the snapshot's number of choices is out of range")?;
        let (room, len) = (reader.u64()?, reader.u64()?);
        ensure(room.max(len) <= MAX_ENTRIES, "the snapshot has more entries than a table can")?;
        let entries = reader.bytes(reader.backed(len, key_size + value_size)? * (key_size + value_size))?;
        let zeros = reader.bytes(reader.backed(padding(&geometry, room, len), 1)?)?;
        ensure(zeros.iter().all(|&byte| byte == 0), "the snapshot's padding is not zero")?;
        reader.finish()?;

        let room = usize::try_from(room).map_err(|_| Error::limit("room for {} entries cannot exist").with(room))?;
        Ok((Self { choices, fixed, is_dense, ..Self::new(geometry, seed, room, len as usize) }, entries))
    }
}

/// The zeros after the entries. With them a snapshot is at least a sixteenth of the room that it asks for, so a table
/// keeps its reservation although a few forged bytes cannot claim gigabytes.
fn padding(geometry: &Geometry, room: u64, len: u64) -> u64 {
    let entry_size = (geometry.key_size() + geometry.value_size()) as u64;
    match room.max(len) {
        0 => 0,
        entries => ((entries + 16) * (entry_size + 1)).div_ceil(16).saturating_sub(len * entry_size),
    }
}
