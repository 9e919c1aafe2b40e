//! How many buckets a table takes for its entries, and how far it steps when it grows.

use super::storage::LANES;
use crate::table::limits::MAX_ENTRIES;
use crate::{Error, Result};

/// Even a tight table doubles while it has fewer buckets than this, since its slack costs little.
const SMALL_BUCKETS: u32 = 4096;

/// The settings that decide how full a table gets.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Density {
    pub(super) choices: u32,
    pub(super) is_dense: bool,
}

impl Density {
    pub(super) const DEFAULT: Self = Self { choices: 2, is_dense: false };

    /// The percentage of slots that a table is sized to fill, and the one that it is certain to take. The stash covers
    /// the bad luck of small tables. By default a table is sized where churn is still cheap, but puts growth off a little.
    fn loads(self) -> (u64, u64) {
        match self {
            Self::DEFAULT => (85, 92),
            Self { choices: 2, .. } => (96, 96),
            _ => (99, 99),
        }
    }

    pub(super) fn capacity_of(self, buckets: u32) -> usize {
        let entries = u64::from(buckets) * LANES as u64 * self.loads().1 / 100;
        usize::try_from(entries.min(MAX_ENTRIES)).unwrap_or(usize::MAX)
    }

    /// The buckets of a table that is made for this many entries.
    pub(super) fn buckets_for(self, entries: usize) -> Result<u32> {
        buckets_at(entries, self.loads().0)
    }

    /// The fewest buckets with this capacity.
    pub(super) fn fewest_buckets(self, capacity: usize) -> Result<u32> {
        buckets_at(capacity, self.loads().1)
    }

    /// The size that comes after this one.
    pub(super) fn step_from(self, buckets: u32) -> u32 {
        buckets.saturating_add(if self == Self::DEFAULT || buckets < SMALL_BUCKETS { buckets } else { buckets / 3 })
    }
}

fn buckets_at(entries: usize, percent: u64) -> Result<u32> {
    if entries as u64 > MAX_ENTRIES {
        return Err(Error::limit("{} entries are above the limit of {}").with(entries).with(MAX_ENTRIES));
    }
    Ok((entries as u64 * 100).div_ceil(LANES as u64 * percent) as u32)
}
