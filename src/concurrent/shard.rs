//! One part of the table, and its lock.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{PoisonError, RwLock, RwLockReadGuard};

use crate::table::raw::Raw;

/// Poisoned locks are taken like any others, since a callback that panics leaves a [`Raw`] whole.
#[repr(C, align(128))] // No two locks share a cache line, nor a pair that processors fetch together.
pub(super) struct Shard {
    /// A copy that can be read while the lock is held. Nothing is ordered by it.
    len: AtomicUsize,
    raw: RwLock<Raw>,
}

impl Shard {
    pub(super) fn new(raw: Raw) -> Self {
        Self { len: AtomicUsize::new(raw.len()), raw: RwLock::new(raw) }
    }

    pub(super) fn len(&self) -> usize {
        self.len.load(Ordering::Relaxed)
    }

    #[inline(always)]
    pub(super) fn read(&self) -> RwLockReadGuard<'_, Raw> {
        self.raw.read().unwrap_or_else(PoisonError::into_inner)
    }

    #[inline(always)]
    pub(super) fn write<T>(&self, change: impl FnOnce(&mut Raw) -> T) -> T {
        let mut raw = self.raw.write().unwrap_or_else(PoisonError::into_inner);
        let counted = Counted { raw: &mut raw, len: &self.len };
        change(counted.raw)
    }
}

/// Brings the copy of the length up to date at the end of a change, even one that panics.
struct Counted<'a> {
    raw: &'a mut Raw,
    len: &'a AtomicUsize,
}

impl Drop for Counted<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        self.len.store(self.raw.len(), Ordering::Relaxed);
    }
}
