//! One unit of capacity, which is one of the paper's resources.

use super::ledger::Ledger;
use super::scores::Score;
use super::selector::Tag;

/// A server, and which of its units.
pub(super) type Address = (u32, u32);

#[derive(Clone, Copy)]
pub(super) struct Unit {
    pub(super) ledger: Ledger,
    /// Its loans.
    pub(super) pending: u32,
    pub(super) tag: Tag,
    pub(super) busy: bool,
}

pub(super) const IDLE: Unit = Unit { ledger: Ledger::FRESH, pending: 0, tag: None, busy: false };

impl Unit {
    #[inline]
    pub(super) fn score(&self) -> Score {
        [self.ledger.alone(), self.ledger.in_pair()]
    }
}
