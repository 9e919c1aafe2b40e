//! The concurrent table as a map of plain keys and values.

use std::convert::Infallible;
use std::fmt;
use std::marker::PhantomData;
use std::ops::ControlFlow;

use super::calls::{Call, Get, GetEach, Remove, Store, Update};
use super::remembered::Remembered;
use super::shards::Shards;
use super::snapshot::{self, Frozen};
use crate::snapshot::Save;
use crate::table::plain::{bytes_of, bytes_of_all, view, view_mut};
use crate::table::raw::Claim;
use crate::table::typed::Typed;
use crate::table::{Bitwise, KeyHasher, Plain};
use crate::{Error, Result};

/// A hash map of [`Plain`] keys and values that threads share. With values of `()` it is a set.
///
/// Every method takes `&self`, and gives copies. Adding a key can fail as in a [`Table`](crate::Table), and the entries
/// are then as they were.
///
/// ```
/// use matchpool::concurrent::ConcurrentTable;
///
/// let visits = ConcurrentTable::<u32, u64>::new()?;
/// let visit = |user| visits.update(user, |count| Some(count.unwrap_or(0) + 1));
/// std::thread::scope(|scope| {
///     let other = scope.spawn(|| visit(7));
///     visit(7).and(other.join().unwrap())
/// })?;
/// assert_eq!(visits.get(&7), Some(2));
/// # Ok::<(), matchpool::Error>(())
/// ```
pub struct ConcurrentTable<K, V, H = Bitwise> {
    shards: Shards,
    hasher: Option<H>,
    types: PhantomData<(K, V)>,
}

impl<K: Plain, V: Plain> ConcurrentTable<K, V> {
    /// An empty table with the seed 0. It allocates its locks.
    pub fn new() -> Result<Self> {
        Self::with_capacity(0)
    }

    /// A table with the seed 0 that holds `capacity` entries without growing.
    pub fn with_capacity(capacity: usize) -> Result<Self> {
        Self::with_seed(capacity, 0)
    }

    /// A table that holds `capacity` entries without growing. Choose the seed at random if others choose your keys.
    pub fn with_seed(capacity: usize, seed: u64) -> Result<Self> {
        Ok(Self::around(Shards::new(Typed::<K, V>::GEOMETRY, capacity, seed)?, None))
    }

    /// The table that a snapshot of either kind describes. It fails as [`Table::load`](crate::Table::load) does.
    pub fn load(snapshot: &[u8]) -> Result<Self> {
        let shards = snapshot::load(snapshot)?;
        let sizes = (shards.geometry.key_size(), shards.geometry.value_size());
        if shards.geometry != Typed::<K, V>::GEOMETRY {
            let error = Error::invalid("the snapshot has keys of {} bytes and values of {}, unlike these types");
            return Err(error.with(sizes.0).with(sizes.1));
        }
        Ok(Self::around(shards, None))
    }
}

impl<K: Plain, V: Plain, H: KeyHasher<K>> ConcurrentTable<K, V, H> {
    /// As [`ConcurrentTable::with_seed`], with the caller's hash and equality.
    pub fn with_hasher(capacity: usize, seed: u64, hasher: H) -> Result<Self> {
        Ok(Self::around(Shards::new(Typed::<K, V>::GEOMETRY, capacity, seed)?, Some(hasher)))
    }

    fn around(shards: Shards, hasher: Option<H>) -> Self {
        Self { shards, hasher, types: PhantomData }
    }

    /// The value of a key.
    #[inline]
    pub fn get(&self, key: &K) -> Option<V> {
        self.on_key(key, Get(copied))
    }

    /// Whether a key is there.
    #[inline]
    pub fn contains_key(&self, key: &K) -> bool {
        self.on_key(key, Get(|_: &[u8]| ())).is_some()
    }

    /// Adds an entry, or replaces the value of a key that is there. Gives the old value.
    #[inline]
    pub fn insert(&self, key: K, value: V) -> Result<Option<V>> {
        let replace = |claim: Claim<'_>| {
            let old = (!claim.is_new).then(|| copied(claim.value));
            claim.fill(bytes_of(&value), true);
            old
        };
        self.on_key(&key, Store(replace))
    }

    /// Adds an entry, but keeps the value of a key that is there. Says whether the key is new, which it is for just one
    /// of the threads that try at once.
    #[inline]
    pub fn insert_new(&self, key: K, value: V) -> Result<bool> {
        self.on_key(&key, Store(|claim: Claim<'_>| claim.fill(bytes_of(&value), false)))
    }

    /// Replaces a key's value by what `change` makes of it, while no other thread can use it. `None` stands for no
    /// entry, both ways. Gives the old value. After an error `change` has not run.
    #[inline]
    pub fn update(&self, key: K, change: impl FnOnce(Option<V>) -> Option<V>) -> Result<Option<V>> {
        let mut old = None;
        let update = |place: &mut [u8], existed: bool| {
            old = existed.then(|| copied(place));
            change(old).map(|new| *view_mut(place) = new).is_some()
        };
        self.on_key(&key, Update(update))?;
        Ok(old)
    }

    /// Removes a key, and gives the value that it had. It never allocates.
    #[inline]
    pub fn remove(&self, key: &K) -> Option<V> {
        self.on_key(key, Remove(copied))
    }

    /// Looks up many keys, each at an instant of its own and in no particular order. Slices of different lengths are
    /// [`Invalid`](crate::ErrorKind::Invalid).
    pub fn get_batch(&self, keys: &[K], values: &mut [Option<V>]) -> Result<()> {
        if keys.len() != values.len() {
            return Err(Error::invalid("a batch has {} keys but {} values").with(keys.len()).with(values.len()));
        }
        let answer = |at: usize, value: Option<&[u8]>| values[at] = value.map(copied);
        GetEach(answer).run(&self.shards, self.shape(), bytes_of_all(keys));
        Ok(())
    }

    /// Visits exactly once each key that is there throughout, and any other at most once. It holds up only the threads
    /// that want the part that it is in.
    pub fn for_each(&self, mut visit: impl FnMut(&K, &V)) {
        let ControlFlow::Continue(()) = self.try_for_each::<Infallible>(|key, value| {
            visit(key, value);
            ControlFlow::Continue(())
        });
    }

    /// As [`ConcurrentTable::for_each`], until `visit` breaks off.
    pub fn try_for_each<B>(&self, mut visit: impl FnMut(&K, &V) -> ControlFlow<B>) -> ControlFlow<B> {
        self.shards.try_for_each(|key, value| visit(view(key), view(value)))
    }

    /// The number of entries, which is exact while nobody writes. It waits for no lock.
    pub fn len(&self) -> usize {
        self.shards.len()
    }

    /// Whether [`ConcurrentTable::len`] is 0.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The memory that the table has allocated.
    pub fn bytes(&self) -> usize {
        self.shards.bytes()
    }

    /// Makes room for `additional` more entries, one part at a time.
    pub fn reserve(&self, additional: usize) -> Result<()> {
        self.shards.reserve(self.shape(), self.len().saturating_add(additional))
    }

    /// Empties one part at a time, and keeps the memory. A key that is stored meanwhile may stay.
    pub fn clear(&self) {
        self.shards.clear();
    }

    /// A snapshot of one instant, which a [`Table`](crate::Table) can load too. Writers wait while it is made. A table
    /// with the caller's hash is [`Unsupported`](crate::ErrorKind::Unsupported).
    pub fn save(&self) -> Result<Vec<u8>> {
        Frozen::new(&self.shards, self.hasher.as_ref())?.to_snapshot()
    }

    fn shape(&self) -> Typed<'_, K, V, H> {
        Typed::new(self.hasher.as_ref())
    }

    #[inline(always)]
    fn on_key<C: Call>(&self, key: &K, call: C) -> C::Output {
        let Some(hasher) = &self.hasher else { return call.run(&self.shards, Typed::<K, V>::new(None), bytes_of(key)) };
        call.run(&self.shards, Typed::<K, V, _>::new(Some(&Remembered::new(hasher, key))), bytes_of(key))
    }
}

#[inline(always)]
fn copied<V: Plain>(value: &[u8]) -> V {
    *view(value)
}

impl<K, V, H> fmt::Debug for ConcurrentTable<K, V, H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ConcurrentTable").field("len", &self.shards.len()).finish_non_exhaustive()
    }
}
