//! The frame around every snapshot, and little-endian reading and writing inside it. See docs/snapshots.md.

use crate::memory::filled;
use crate::{Error, Result};

/// Magic number, version and total length.
const HEADER_BYTES: usize = 8 + 4 + 8;
const CHECKSUM_BYTES: usize = 4;

/// Something that can be saved.
pub(crate) trait Save {
    /// Says which kind of handle a snapshot holds.
    const MAGIC: [u8; 8];

    /// The oldest format that can hold it, so that as many releases as possible can load it.
    fn format(&self) -> u32 {
        1
    }

    /// Runs twice, to measure and to write, and must give the same bytes each time.
    fn write_body(&self, out: &mut Writer<'_>);

    fn snapshot_size(&self) -> usize {
        let mut counter = Writer { buffer: &mut [], written: HEADER_BYTES + CHECKSUM_BYTES };
        self.write_body(&mut counter);
        counter.written
    }

    /// Fills `buffer`, whose length is [`Save::snapshot_size`].
    fn write_snapshot(&self, buffer: &mut [u8]) {
        let size = buffer.len();
        let (covered, checksum) = buffer.split_at_mut(size - CHECKSUM_BYTES);
        let mut out = Writer { buffer: covered, written: 0 };
        out.bytes(&Self::MAGIC);
        out.u32(self.format());
        out.u64(size as u64);
        self.write_body(&mut out);
        checksum.copy_from_slice(&crc32fast::hash(covered).to_le_bytes());
    }

    fn to_snapshot(&self) -> Result<Vec<u8>> {
        let mut buffer = filled(self.snapshot_size(), 0)?;
        self.write_snapshot(&mut buffer);
        Ok(buffer)
    }
}

/// Counts every byte, and stores those that fit.
pub(crate) struct Writer<'a> {
    buffer: &'a mut [u8],
    written: usize,
}

impl Writer<'_> {
    pub(crate) fn bytes(&mut self, bytes: &[u8]) {
        let end = self.written.saturating_add(bytes.len());
        if let Some(target) = self.buffer.get_mut(self.written..end) {
            target.copy_from_slice(bytes);
        }
        self.written = end;
    }

    pub(crate) fn flag(&mut self, flag: bool) {
        self.bytes(&[u8::from(flag)]);
    }

    pub(crate) fn u32(&mut self, number: u32) {
        self.bytes(&number.to_le_bytes());
    }

    pub(crate) fn u64(&mut self, number: u64) {
        self.bytes(&number.to_le_bytes());
    }

    pub(crate) fn f64(&mut self, number: f64) {
        self.u64(number.to_bits());
    }

    /// Puts the length of what `body` writes before it, so that a reader can skip it.
    pub(crate) fn section(&mut self, body: impl FnOnce(&mut Self)) {
        self.u64(0);
        let start = self.written;
        body(self);
        if let Some(length) = self.buffer.get_mut(start - 8..start) {
            length.copy_from_slice(&((self.written - start) as u64).to_le_bytes());
        }
    }
}

/// The unread part of a snapshot's body.
pub(crate) struct Reader<'a> {
    rest: &'a [u8],
    format: u32,
}

impl<'a> Reader<'a> {
    /// As [`Reader::open_up_to`], for a kind of handle that has only format 1.
    pub(crate) fn open(snapshot: &'a [u8], magic: [u8; 8]) -> Result<Self> {
        Self::open_up_to(snapshot, magic, 1)
    }

    /// Checks the frame and gives a reader of the body, whose format is at most `newest`.
    pub(crate) fn open_up_to(snapshot: &'a [u8], magic: [u8; 8], newest: u32) -> Result<Self> {
        let (covered, checksum) = snapshot.split_last_chunk::<CHECKSUM_BYTES>().ok_or_else(cut_short)?;
        let mut reader = Self { rest: covered, format: 0 };
        ensure(reader.array()? == magic, "the bytes are not a snapshot of this kind of handle")?;
        reader.format = reader.u32()?;
        if !(1..=newest).contains(&reader.format) {
            return Err(Error::corrupt("the snapshot has format {}; this release reads up to {}")
                .with(reader.format)
                .with(newest));
        }
        let size = reader.u64()?;
        if size != snapshot.len() as u64 {
            return Err(Error::corrupt("the snapshot has {} bytes, not {}").with(snapshot.len()).with(size));
        }
        ensure(crc32fast::hash(covered) == u32::from_le_bytes(*checksum), "the snapshot's checksum is wrong")?;
        Ok(reader)
    }

    pub(crate) fn format(&self) -> u32 {
        self.format
    }

    pub(crate) fn bytes(&mut self, len: usize) -> Result<&'a [u8]> {
        let (first, rest) = self.rest.split_at_checked(len).ok_or_else(cut_short)?;
        self.rest = rest;
        Ok(first)
    }

    pub(crate) fn array<const N: usize>(&mut self) -> Result<[u8; N]> {
        let (first, rest) = self.rest.split_first_chunk().ok_or_else(cut_short)?;
        self.rest = rest;
        Ok(*first)
    }

    pub(crate) fn flag(&mut self) -> Result<bool> {
        let [byte] = self.array()?;
        ensure(byte <= 1, "a flag in the snapshot is neither 0 nor 1")?;
        Ok(byte == 1)
    }

    pub(crate) fn u32(&mut self) -> Result<u32> {
        self.array().map(u32::from_le_bytes)
    }

    pub(crate) fn u64(&mut self) -> Result<u64> {
        self.array().map(u64::from_le_bytes)
    }

    pub(crate) fn f64(&mut self) -> Result<f64> {
        self.u64().map(f64::from_bits)
    }

    /// What [`Writer::section`] wrote.
    pub(crate) fn section(&mut self) -> Result<Self> {
        let length = self.u64()?;
        Ok(Self { rest: self.bytes(self.backed(length, 1)?)?, format: self.format })
    }

    /// Accepts `count` only if that many items of `item_bytes` can follow, so that it is safe to allocate for.
    pub(crate) fn backed(&self, count: u64, item_bytes: usize) -> Result<usize> {
        let fits = count.checked_mul(item_bytes as u64).is_some_and(|bytes| bytes <= self.rest.len() as u64);
        if fits { Ok(count as usize) } else { Err(cut_short()) }
    }

    pub(crate) fn finish(self) -> Result<()> {
        ensure(self.rest.is_empty(), "the snapshot has bytes after its contents")
    }
}

/// Refuses a snapshot of which `holds` is false.
pub(crate) fn ensure(holds: bool, fault: &'static str) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::corrupt(fault)) }
}

fn cut_short() -> Error {
    Error::corrupt("the snapshot ends before its contents do")
}
