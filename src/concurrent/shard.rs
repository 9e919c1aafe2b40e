//! One part of the table, and its lock.

use std::ops::{Deref, DerefMut};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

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
    pub(super) fn write(&self) -> Writing<'_> {
        Writing { raw: self.raw.write().unwrap_or_else(PoisonError::into_inner), len: &self.len }
    }
}

/// A shard, locked for a change. At the end, even after a panic, the copy of its length is brought up to date.
pub(super) struct Writing<'a> {
    raw: RwLockWriteGuard<'a, Raw>,
    len: &'a AtomicUsize,
}

impl Deref for Writing<'_> {
    type Target = Raw;

    #[inline(always)]
    fn deref(&self) -> &Raw {
        &self.raw
    }
}

impl DerefMut for Writing<'_> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Raw {
        &mut self.raw
    }
}

impl Drop for Writing<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        self.len.store(self.raw.len(), Ordering::Relaxed);
    }
}
