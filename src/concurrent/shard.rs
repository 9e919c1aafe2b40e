//! One part of the table, and its lock.

use std::ops::{Deref, DerefMut};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use crate::table::raw::{Forecast, Raw};

/// Poisoned locks are taken like any others, since a callback that panics leaves a [`Raw`] whole.
#[repr(C, align(128))] // No two locks share a cache line, nor a pair that processors fetch together.
pub(super) struct Shard {
    /// Its cache line is seldom written, so every core has it at hand.
    pub(super) forecast: Forecast,
    guarded: Guarded,
}

#[repr(C, align(128))]
struct Guarded {
    /// A copy that can be read while the lock is held. Nothing is ordered by it.
    len: AtomicUsize,
    raw: RwLock<Raw>,
}

impl Shard {
    pub(super) fn new(raw: Raw) -> Self {
        let guarded = Guarded { len: AtomicUsize::new(raw.len()), raw: RwLock::new(raw) };
        Self { forecast: Forecast::default(), guarded }
    }

    pub(super) fn len(&self) -> usize {
        self.guarded.len.load(Ordering::Relaxed)
    }

    #[inline(always)]
    pub(super) fn read(&self) -> RwLockReadGuard<'_, Raw> {
        self.guarded.raw.read().unwrap_or_else(PoisonError::into_inner)
    }

    #[inline(always)]
    pub(super) fn write(&self) -> Writing<'_> {
        Writing { raw: self.guarded.raw.write().unwrap_or_else(PoisonError::into_inner), shard: self }
    }
}

/// A shard, locked for a change. At the end, even after a panic, its forecast and the copy of its length are brought up to date.
pub(super) struct Writing<'a> {
    raw: RwLockWriteGuard<'a, Raw>,
    shard: &'a Shard,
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
        self.shard.guarded.len.store(self.raw.len(), Ordering::Relaxed);
        self.raw.update_forecast(&self.shard.forecast);
    }
}
