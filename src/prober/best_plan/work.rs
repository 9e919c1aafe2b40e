//! The limit on one search.

use crate::{Error, Result};

pub(super) const DEFAULT_LIMIT: u64 = 10_000_000;

/// The steps that one search has taken, and may take.
pub(super) struct Work {
    pub(super) done: u64,
    pub(super) limit: u64,
}

impl Default for Work {
    fn default() -> Self {
        Self { done: 0, limit: DEFAULT_LIMIT }
    }
}

impl Work {
    #[inline]
    pub(super) fn spend(&mut self, steps: u64) -> Result<()> {
        self.done = self.done.saturating_add(steps);
        if self.done > self.limit {
            return Err(Error::limit("the best plan takes more than the work limit of {} steps").with(self.limit));
        }
        Ok(())
    }
}
