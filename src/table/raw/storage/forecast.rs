//! Where a table's keys lay when it last changed size, for prefetching them without its lock.

use std::ptr;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::arrays::Storage;
use super::placement::{LANES, Placement};
use super::vector::prefetch;
use crate::table::shape::Shape;

/// A reader may see stale words, or a mix of two sizes. It only prefetches by them, so that costs time and no more.
#[derive(Default)]
#[repr(C, align(64))]
pub(crate) struct Forecast {
    tags: AtomicU64,
    entries: AtomicU64,
    placement: [AtomicU64; Placement::WORDS],
}

impl Forecast {
    /// Catches up with a storage, which seldom needs a write. New memory or a new size moves the tags.
    #[inline(always)]
    pub(crate) fn follow(&self, storage: &Storage) {
        if self.tags.load(Relaxed) != storage.tags.addr().get() as u64 {
            self.renew(storage);
        }
    }

    #[cold]
    fn renew(&self, storage: &Storage) {
        self.tags.store(storage.tags.addr().get() as u64, Relaxed);
        self.entries.store(storage.entries.addr().get() as u64, Relaxed);
        self.placement.iter().zip(storage.placement.to_words()).for_each(|(kept, word)| kept.store(word, Relaxed));
    }

    /// Fetches the tags of a key's two buckets, and its likely entries if each takes `stride` bytes.
    #[inline(always)]
    pub(crate) fn prefetch(&self, shape: impl Shape, key: &[u8], stride: usize) {
        let placement = Placement::from_words(self.placement.each_ref().map(|word| word.load(Relaxed)));
        let [tags, entries] =
            [&self.tags, &self.entries].map(|start| ptr::without_provenance::<u8>(start.load(Relaxed) as usize));
        let home = placement.home(shape.hash(key, placement.salt()));
        for first in home.buckets.map(|bucket| bucket.0.wrapping_mul(LANES)) {
            let entry = |lane: usize| entries.wrapping_add(first.wrapping_add(lane).wrapping_mul(stride));
            prefetch(tags.wrapping_add(first));
            prefetch(entry(home.tag.favoured_lane()));
            if stride == 16 {
                prefetch(entry(home.tag.favoured_lane() ^ (LANES / 2)));
            }
        }
    }
}
