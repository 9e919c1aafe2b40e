//! Closing the holes in an array, and telling everything that refers to it.

use super::index::{Idx, IndexVec};
use crate::Result;
use crate::memory::with_capacity;

/// Each item's index once the holes are closed.
pub(crate) struct Renumbering<I>(IndexVec<I, I>);

impl<I: Idx> Renumbering<I> {
    pub(crate) fn new(are_kept: impl ExactSizeIterator<Item = bool>) -> Result<Self> {
        let (mut numbers, mut kept) = (with_capacity(are_kept.len())?, 0);
        numbers.extend(are_kept.map(|is_kept| {
            kept += usize::from(is_kept);
            if is_kept { I::new(kept - 1) } else { I::NONE }
        }));
        Ok(Self(numbers.into()))
    }

    pub(crate) fn get(&self, old: I) -> Option<I> {
        self.of(old).some()
    }

    /// `NONE` for a hole, and for `NONE`.
    pub(crate) fn of(&self, old: I) -> I {
        self.0.get(old).copied().unwrap_or(I::NONE)
    }

    pub(crate) fn retain<T: Copy>(&self, values: &mut IndexVec<I, T>) {
        let mut kept = 0;
        for old in values.indices() {
            values[I::new(kept)] = values[old];
            kept += usize::from(self.0[old] != I::NONE);
        }
        values.truncate(kept);
    }
}
