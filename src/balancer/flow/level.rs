//! How full a server is.

use std::cmp::Ordering;

/// A load over a weight, compared exactly.
#[derive(Clone, Copy)]
pub(in crate::balancer) struct Level {
    pub(in crate::balancer) load: u32,
    pub(in crate::balancer) weight: u32,
}

impl Level {
    pub(super) const ZERO: Self = Self { load: 0, weight: 1 };
}

impl Ord for Level {
    fn cmp(&self, other: &Self) -> Ordering {
        (u64::from(self.load) * u64::from(other.weight)).cmp(&(u64::from(other.load) * u64::from(self.weight)))
    }
}

impl PartialOrd for Level {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Level {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Level {}
