//! Running a caller's hash once in a call, before the lock is taken.

use std::ptr;

use crate::table::KeyHasher;

/// A caller's hasher that knows the hash of one key, which chooses the shard and then the buckets.
pub(super) struct Remembered<'a, K: ?Sized, H> {
    hasher: &'a H,
    key: &'a K,
    hash: u64,
}

impl<'a, K: ?Sized, H: KeyHasher<K>> Remembered<'a, K, H> {
    #[inline(always)]
    pub(super) fn new(hasher: &'a H, key: &'a K) -> Self {
        Self { hasher, key, hash: hasher.hash(key) }
    }
}

impl<K: ?Sized, H: KeyHasher<K>> KeyHasher<K> for Remembered<'_, K, H> {
    #[inline(always)]
    fn hash(&self, key: &K) -> u64 {
        if ptr::addr_eq(key, self.key) { self.hash } else { self.hasher.hash(key) }
    }

    #[inline(always)]
    fn equal(&self, left: &K, right: &K) -> bool {
        self.hasher.equal(left, right)
    }
}
