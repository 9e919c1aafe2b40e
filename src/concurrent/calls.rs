//! The calls that look for keys. Each is a type, so that it can be compiled for every shape of table.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use super::shards::{SHARDS, Shards};
use crate::Result;
use crate::table::raw::Claim;
use crate::table::shape::Shape;

/// A call on a key of the table's size, or on several that are packed together.
pub(super) trait Call {
    type Output;

    fn run(self, shards: &Shards, shape: impl Shape, key: &[u8]) -> Self::Output;
}

/// Reads a key's value.
pub(super) struct Get<F>(pub(super) F);

impl<T, F: FnOnce(&[u8]) -> T> Call for Get<F> {
    type Output = Option<T>;

    #[inline(always)]
    fn run(self, shards: &Shards, shape: impl Shape, key: &[u8]) -> Option<T> {
        shards.read(shape, key).get(shape, key).map(self.0)
    }
}

/// Removes a key, and reads the value that it had.
pub(super) struct Remove<F>(pub(super) F);

impl<T, F: FnOnce(&[u8]) -> T> Call for Remove<F> {
    type Output = Option<T>;

    #[inline(always)]
    fn run(self, shards: &Shards, shape: impl Shape, key: &[u8]) -> Option<T> {
        shards.write(shape, key).remove(shape, key).map(self.0)
    }
}

/// Finds or adds a key, and lets a closure that cannot panic fill its value in.
pub(super) struct Store<F>(pub(super) F);

impl<T, F: FnOnce(Claim<'_>) -> T> Call for Store<F> {
    type Output = Result<T>;

    #[inline(always)]
    fn run(self, shards: &Shards, shape: impl Shape, key: &[u8]) -> Result<T> {
        shards.write(shape, key).claim(shape, key).map(self.0)
    }
}

/// Gives a caller's closure a value and whether its key was there, and keeps the entry if it says so. Says whether the
/// key was absent.
pub(super) struct Update<F>(pub(super) F);

impl<F: FnOnce(&mut [u8], bool) -> bool> Call for Update<F> {
    type Output = Result<bool>;

    #[inline(always)]
    fn run(self, shards: &Shards, shape: impl Shape, key: &[u8]) -> Result<bool> {
        let mut raw = shards.write(shape, key);
        // The room is found first, so that the closure never runs in a call that fails.
        let (value, is_new) = raw.claim(shape, key)?.zeroed();
        let address = value.as_ptr().addr();
        let keeps = catch_unwind(AssertUnwindSafe(|| self.0(value, !is_new)));
        if !*keeps.as_ref().unwrap_or(&!is_new) {
            // Not by key, since the closure may have freed what the stored key points to.
            raw.remove_at(address);
        }
        keeps.unwrap_or_else(|panic| resume_unwind(panic));
        Ok(is_new)
    }
}

/// Gives a closure the number and the value of each packed key, in no particular order.
pub(super) struct GetEach<F>(pub(super) F);

/// The keys that are sorted by shard together, so that one taking of a lock serves several.
const GROUP: usize = 1024;

impl<F: FnMut(usize, Option<&[u8]>)> Call for GetEach<F> {
    type Output = ();

    #[inline(never)]
    fn run(mut self, shards: &Shards, shape: impl Shape, keys: &[u8]) {
        const END: u16 = u16::MAX;
        let size = shape.geometry(&shards.geometry).key_size();
        // A linked list of keys for each shard.
        let (mut first, mut next) = ([END; SHARDS], [END; GROUP]);
        for (start, group) in (0..).step_by(GROUP).zip(keys.chunks(GROUP * size)) {
            for (at, key) in group.chunks_exact(size).enumerate() {
                next[at] = std::mem::replace(&mut first[shards.number_of(shape, key)], at as u16);
            }
            for (shard, first) in shards.all.iter().zip(&mut first).filter(|(_, first)| **first != END) {
                let raw = shard.read();
                while *first != END {
                    let at = usize::from(*first);
                    self.0(start + at, raw.get(shape, &group[at * size..][..size]));
                    *first = next[at];
                }
            }
        }
    }
}
