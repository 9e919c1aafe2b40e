//! How large a table is, and moving its entries to one of another size or seed.

use super::cuckoo::Raw;
use super::scratch::Scratch;
use super::storage::{LANES, Slot, Storage};
use crate::random::keyed;
use crate::table::limits::{MAX_CHOICES, MAX_ENTRIES};
use crate::table::shape::Shape;
use crate::{Error, Result};

/// Tables with fewer buckets than this double, since their slack costs little. Larger ones grow by a third.
const DOUBLING_BUCKETS: u32 = 4096;
/// The seeds that a rebuild tries before it blames the hash.
pub(super) const SEEDS_TRIED: u64 = 3;

/// The entries that 100 buckets are certain to take. The stash covers the bad luck of small tables.
fn entries_per_100_buckets(choices: u32) -> u64 {
    LANES as u64 * if choices == 2 { 96 } else { 99 }
}

fn capacity_of(buckets: u32, choices: u32) -> usize {
    (u64::from(buckets) * entries_per_100_buckets(choices) / 100).min(MAX_ENTRIES) as usize
}

pub(super) fn buckets_for(entries: usize, choices: u32) -> Result<u32> {
    if entries as u64 > MAX_ENTRIES {
        return Err(Error::limit("{} entries are above the limit of {}").with(entries).with(MAX_ENTRIES));
    }
    Ok((entries as u64 * 100).div_ceil(entries_per_100_buckets(choices)) as u32)
}

impl Raw {
    /// An empty table with these settings and counters.
    pub(super) fn blank(&self, buckets: u32, choices: u32, attempt: u64) -> Result<Self> {
        let seed = if attempt == 0 { self.seed } else { keyed(self.seed, attempt) };
        Ok(Self {
            storage: Storage::new(*self.geometry(), buckets, seed)?,
            scratch: Scratch::new(buckets, choices)?,
            len: 0,
            capacity: capacity_of(buckets, choices),
            tidy_label: if choices == 2 { self.label } else { 0 },
            stuck_at: None,
            choices,
            seed,
            ..*self
        })
    }

    pub(crate) fn set_choices(&mut self, choices: u32) -> Result<()> {
        if !(2..=MAX_CHOICES).contains(&choices) {
            return Err(Error::invalid("{} choices are not between 2 and {}").with(choices).with(MAX_CHOICES));
        }
        if self.len > 0 {
            return Err(
                Error::invalid("choices are set while a table is empty, and this has {} entries").with(self.len)
            );
        }
        if choices != self.choices {
            *self = self.blank(buckets_for(self.reserved, choices)?.max(self.storage.buckets()), choices, 0)?;
        }
        Ok(())
    }

    /// Makes room for `entries` in all.
    pub(crate) fn reserve(&mut self, shape: impl Shape, entries: usize) -> Result<()> {
        if entries > self.capacity {
            self.resize(shape, buckets_for(entries, self.choices)?)?;
        }
        self.reserved = self.reserved.max(entries);
        Ok(())
    }

    pub(crate) fn shrink(&mut self, shape: impl Shape) -> Result<()> {
        let buckets = buckets_for(self.len.min(self.capacity), self.choices)?;
        if buckets < self.storage.buckets() {
            self.resize(shape, buckets)?;
        }
        self.reserved = 0;
        Ok(())
    }

    fn resize(&mut self, shape: impl Shape, buckets: u32) -> Result<()> {
        for attempt in 0..SEEDS_TRIED {
            if let Some(rebuilt) = self.rebuilt(shape, buckets, attempt)? {
                *self = rebuilt;
                return Ok(());
            }
        }
        Err(self.poor_hash())
    }

    /// Adds a key for which the table as it stands has no room, or changes nothing.
    #[cold]
    #[inline(never)]
    pub(super) fn rebuild_to_place(&mut self, shape: impl Shape, key: &[u8]) -> Result<Slot> {
        if self.fixed {
            return Err(Error::limit("the table is fixed, and has no room beside its {} entries").with(self.len));
        }
        let (buckets, larger) = (self.storage.buckets(), self.next_size()?);
        let is_due = self.len >= self.capacity;
        // Each refusal would cost several rebuilds if a table that has hardly changed tried again.
        if self.stuck_at.is_some_and(|len| len.abs_diff(self.len) <= len / 8 && (len >= self.capacity || !is_due)) {
            return Err(self.poor_hash());
        }
        for attempt in 0..SEEDS_TRIED {
            // A table that is not full tries a new seed first. Under half full it never grows, whatever the hash.
            let grows = is_due || (attempt > 0 && self.len >= self.capacity / 2);
            let rebuilt =
                if grows { self.rebuilt(shape, larger, attempt) } else { self.rebuilt(shape, buckets, attempt + 1) };
            let Some(mut rebuilt) = rebuilt? else { continue };
            if let Some(slot) = rebuilt.place(shape, key, rebuilt.storage.home_of(shape, key)) {
                *self = rebuilt;
                return Ok(slot);
            }
        }
        self.stuck_at = Some(self.len);
        Err(self.poor_hash())
    }

    fn next_size(&self) -> Result<u32> {
        let buckets = self.storage.buckets();
        let step = if buckets < DOUBLING_BUCKETS { buckets } else { buckets / 3 };
        Ok(buckets_for(self.len + 1, self.choices)?.max(buckets.saturating_add(step)))
    }

    /// The same entries in a new table, if they all fit.
    #[inline(never)]
    fn rebuilt(&self, shape: impl Shape, buckets: u32, attempt: u64) -> Result<Option<Self>> {
        let mut rebuilt = self.blank(buckets, self.choices, attempt)?;
        let fits = rebuilt.take_all(shape, self);
        rebuilt.counters = self.counters;
        rebuilt.counters.rebuilds += u64::from(self.len > 0);
        Ok(fits.then_some(rebuilt))
    }

    fn poor_hash(&self) -> Error {
        Error::limit("too many keys share a hash: no room with {} entries in {} slots")
            .with(self.len)
            .with(self.slots())
    }
}
