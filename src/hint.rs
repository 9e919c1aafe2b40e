//! Hints to the optimiser that the oldest supported Rust lacks.

/// Marks the branch that calls it as unlikely.
#[cold]
#[inline(always)]
pub(crate) fn cold_path() {}
