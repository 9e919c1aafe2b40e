//! Saving and loading, in the format of the table for one thread.

use std::sync::RwLockReadGuard;
use std::sync::atomic::Ordering;

use super::shards::{SHARDS, Shards, entries_of, largest_share};
use crate::snapshot::{Save, Writer, ensure};
use crate::table::raw::{Raw, Slab};
use crate::table::shape::Any;
use crate::table::snapshot::Header;
use crate::{Error, ErrorKind, Result};

/// The table at one instant. Writers wait until this is dropped.
pub(super) struct Frozen<'a> {
    header: Header,
    raws: [RwLockReadGuard<'a, Raw>; SHARDS],
}

impl<'a> Frozen<'a> {
    pub(super) fn new<H>(shards: &'a Shards, hasher: Option<&H>) -> Result<Self> {
        if hasher.is_some() {
            return Err(Error::unsupported("a table with a caller's hash cannot be saved"));
        }
        let raws = shards.all.each_ref().map(|shard| shard.read());
        let (room, len) = (shards.reserved.load(Ordering::Relaxed), raws.iter().map(|raw| raw.len()).sum());
        Ok(Self { header: Header::new(shards.geometry, shards.seed, room, len), raws })
    }
}

impl Save for Frozen<'_> {
    const MAGIC: [u8; 8] = Header::MAGIC;

    fn write_body(&self, out: &mut Writer<'_>) {
        self.header.write(out, self.raws.iter().flat_map(|raw| entries_of(raw)));
    }
}

pub(super) fn load(snapshot: &[u8]) -> Result<Shards> {
    let (Header { geometry, seed, room, len, .. }, packed) = Header::read(snapshot)?;
    let (key_size, entry_size) = (geometry.key_size(), geometry.key_size() + geometry.value_size());
    let entries = || packed.chunks_exact(entry_size).map(|entry| entry.split_at(key_size));
    let shards = Shards::new(geometry, 0, seed)?;
    shards.reserved.store(room, Ordering::Relaxed);

    let mut counts = [0; SHARDS];
    entries().for_each(|(key, _)| counts[shards.number_of(Any(None), key)] += 1);
    debug_assert_eq!(counts.iter().sum::<usize>(), len);
    let share = Some(largest_share(room)).filter(|&share| is_backed(share, entry_size, snapshot.len())).unwrap_or(0);
    let mut slab = Slab::of(SHARDS);
    for (shard, count) in shards.all.iter().zip(counts) {
        shard.write().reserve_in(&mut slab, Any(None), share.max(count))?;
    }
    for (key, value) in entries() {
        let is_new = shards.write(Any(None), key).claim(Any(None), key).map(|claim| claim.fill(value, false));
        ensure(is_new.map_err(blame_the_snapshot)?, "the snapshot has a key twice")?;
    }
    Ok(shards)
}

/// Whether a snapshot is long enough to be trusted with room in every shard. The smallest shard has some dozens of
/// slots, so room for one large entry would otherwise claim a thousand times its size.
fn is_backed(share: usize, entry_size: usize, snapshot_size: usize) -> bool {
    let slots = SHARDS as u64 * (share as u64 + 48);
    slots * (entry_size as u64 + 2) <= 32 * snapshot_size as u64 + (1 << 19)
}

/// Only forged keys crowd the built-in hash.
fn blame_the_snapshot(error: Error) -> Error {
    if error.kind() == ErrorKind::Limit { error.into_kind(ErrorKind::Corrupt) } else { error }
}
