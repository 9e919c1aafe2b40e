//! The concurrent table whose sizes are chosen at run time.

use std::fmt;
use std::ops::ControlFlow;

use super::calls::{Call, Get, GetEach, Remove, Store, Update};
use super::remembered::Remembered;
use super::shards::Shards;
use super::snapshot::{self, Frozen};
use crate::snapshot::Save;
use crate::table::fast::{ForShape, Kind, Known, Words};
use crate::table::geometry::Geometry;
use crate::table::raw::Claim;
use crate::table::shape::{Any, Shape, copy};
use crate::table::{Bitwise, KeyHasher};
use crate::{Error, Result};

/// A hash table that threads share, whose keys and values are byte strings of sizes chosen at run time.
///
/// Storing a key or a value of another length is [`Invalid`](crate::ErrorKind::Invalid), and such a key is never found.
/// Otherwise its methods mean what those of a [`ConcurrentTable`](super::ConcurrentTable) do.
///
/// ```
/// use matchpool::concurrent::ConcurrentByteTable;
///
/// let table = ConcurrentByteTable::new(3, 1, 100, 7)?;
/// assert!(table.insert(b"cat", &[4])?);
/// assert!(!table.put(b"cat", &[9])?);
/// assert_eq!(table.get(b"cat", |value| value[0]), Some(9));
/// # Ok::<(), matchpool::Error>(())
/// ```
pub struct ConcurrentByteTable<H = Bitwise> {
    /// `Any` under a caller's hash.
    kind: Kind,
    shards: Shards,
    hasher: Option<H>,
}

impl ConcurrentByteTable {
    /// A table that holds `entries` without growing. A `value_size` of 0 makes a set.
    pub fn new(key_size: usize, value_size: usize, entries: usize, seed: u64) -> Result<Self> {
        Self::sized(key_size, value_size, entries, seed)
    }

    /// The table that a snapshot of either kind describes. Bytes that are not a whole snapshot are
    /// [`Corrupt`](crate::ErrorKind::Corrupt).
    pub fn load(snapshot: &[u8]) -> Result<Self> {
        Self::loaded(snapshot)
    }
}

impl<H: KeyHasher<[u8]>> ConcurrentByteTable<H> {
    /// As [`ConcurrentByteTable::new`], with the caller's hash and equality.
    pub fn with_hasher(key_size: usize, value_size: usize, entries: usize, seed: u64, hasher: H) -> Result<Self> {
        Ok(Self { kind: Kind::Any, hasher: Some(hasher), ..Self::sized(key_size, value_size, entries, seed)? })
    }

    pub(crate) fn sized(key_size: usize, value_size: usize, entries: usize, seed: u64) -> Result<Self> {
        Shards::new(Geometry::checked(key_size, value_size)?, entries, seed).map(Self::around)
    }

    pub(crate) fn loaded(snapshot: &[u8]) -> Result<Self> {
        snapshot::load(snapshot).map(Self::around)
    }

    fn around(shards: Shards) -> Self {
        Self { kind: Kind::of(shards.geometry.key_size(), shards.geometry.value_size()), shards, hasher: None }
    }

    pub(crate) fn set_hasher(&mut self, hasher: H) -> Result<()> {
        if !self.is_empty() {
            return Err(Error::invalid("a table with {} entries cannot change its hash").with(self.len()));
        }
        // Forgets whatever the shards had learnt about the old hash.
        self.clear();
        (self.kind, self.hasher) = (Kind::Any, Some(hasher));
        Ok(())
    }

    /// The bytes in each key.
    #[inline]
    pub fn key_size(&self) -> usize {
        self.shards.geometry.key_size()
    }

    /// The bytes in each value.
    #[inline]
    pub fn value_size(&self) -> usize {
        self.shards.geometry.value_size()
    }

    /// What `read` makes of a key's value.
    #[inline(always)]
    pub fn get<T>(&self, key: &[u8], read: impl FnOnce(&[u8]) -> T) -> Option<T> {
        self.on_key(key, Get(read)).ok()?
    }

    /// Adds an entry, but keeps the value of a key that is there. Says whether the key is new.
    #[inline]
    pub fn insert(&self, key: &[u8], value: &[u8]) -> Result<bool> {
        self.store(key, value, false)
    }

    /// Adds an entry, or replaces the value of a key that is there. Says whether the key is new.
    #[inline]
    pub fn put(&self, key: &[u8], value: &[u8]) -> Result<bool> {
        self.store(key, value, true)
    }

    /// Lets `change` read and write a value while no other thread can. It is told whether the key was there; if not,
    /// the value starts as zeros. It gives true to keep the entry, and false to be without it.
    ///
    /// Says whether the key was absent. After an error `change` has not run. If it panics, an absent key stays absent,
    /// and a value keeps what was written to it.
    #[inline(always)]
    pub fn update(&self, key: &[u8], change: impl FnOnce(&mut [u8], bool) -> bool) -> Result<bool> {
        self.on_key(key, Update(change))?
    }

    /// Removes a key, and gives what `read` makes of the value that it had.
    #[inline(always)]
    pub fn remove<T>(&self, key: &[u8], read: impl FnOnce(&[u8]) -> T) -> Option<T> {
        self.on_key(key, Remove(read)).ok()?
    }

    /// Looks up packed keys, each at an instant of its own and in no particular order. Sets `found[i]` to 1 and copies
    /// value number `i`, or sets it to 0 and leaves the value.
    pub fn get_batch(&self, keys: &[u8], values: &mut [u8], found: &mut [u8]) -> Result<()> {
        let (count, size) = (found.len(), self.value_size());
        if [self.key_size(), size].map(|size| count.checked_mul(size)) != [keys.len(), values.len()].map(Some) {
            let error = Error::invalid("{} bytes of keys and {} of values are not a batch of {} entries");
            return Err(error.with(keys.len()).with(values.len()).with(count));
        }
        let answer = |at: usize, value: Option<&[u8]>| {
            found[at] = value.inspect(|value| copy(&mut values[at * size..][..size], value)).is_some().into();
        };
        match self.hasher {
            None => self.kind.select(BySize { shards: &self.shards, key: keys, call: GetEach(answer) }),
            Some(_) => GetEach(answer).run(&self.shards, self.any_shape(), keys),
        }
        Ok(())
    }

    /// Visits exactly once each key that is there throughout, and any other at most once, until `visit` breaks off.
    pub fn try_for_each<B>(&self, visit: impl FnMut(&[u8], &[u8]) -> ControlFlow<B>) -> ControlFlow<B> {
        self.shards.try_for_each(visit)
    }

    /// The number of entries, which is exact while nobody writes.
    pub fn len(&self) -> usize {
        self.shards.len()
    }

    /// Whether [`ConcurrentByteTable::len`] is 0.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The memory that the table has allocated.
    pub fn bytes(&self) -> usize {
        self.shards.bytes()
    }

    /// Makes room for `additional` more entries.
    pub fn reserve(&self, additional: usize) -> Result<()> {
        self.reserve_total(self.len().saturating_add(additional))
    }

    pub(crate) fn reserve_total(&self, entries: usize) -> Result<()> {
        self.shards.reserve(self.any_shape(), entries)
    }

    /// Empties one part at a time, and keeps the memory.
    pub fn clear(&self) {
        self.shards.clear();
    }

    /// A snapshot of one instant, which a [`ByteTable`](crate::table::ByteTable) can load too.
    pub fn save(&self) -> Result<Vec<u8>> {
        self.frozen()?.to_snapshot()
    }

    pub(crate) fn frozen(&self) -> Result<impl Save> {
        Frozen::new(&self.shards, self.hasher.as_ref())
    }

    #[inline(always)]
    pub(crate) fn store(&self, key: &[u8], value: &[u8], replace: bool) -> Result<bool> {
        check_size("a value has {} bytes, not {}", value, self.value_size())?;
        self.on_key(key, Store(move |claim: Claim<'_>| claim.fill(value, replace)))?
    }

    fn any_shape(&self) -> Any<'_> {
        Any(self.hasher.as_ref().map(|hasher| hasher as _))
    }

    /// Whether keys and values have 8 bytes, under the built-in hash.
    #[inline(always)]
    pub(crate) fn has_words(&self) -> bool {
        self.kind == Words::KIND
    }

    /// Only the commonest shape is inlined.
    #[inline(always)]
    fn on_key<C: Call>(&self, key: &[u8], call: C) -> Result<C::Output> {
        if self.has_words() && key.len() == size_of::<u64>() {
            return Ok(call.run(&self.shards, Words::default(), key));
        }
        self.on_key_of_any_shape(key, call)
    }

    #[inline(never)]
    fn on_key_of_any_shape<C: Call>(&self, key: &[u8], call: C) -> Result<C::Output> {
        check_size("a key has {} bytes, not {}", key, self.key_size())?;
        Ok(match &self.hasher {
            None => self.kind.select(BySize { shards: &self.shards, key, call }),
            Some(hasher) => run_apart(call, &self.shards, Any(Some(&Remembered::new(hasher, key))), key),
        })
    }
}

#[inline(always)]
fn check_size(complaint: &'static str, bytes: &[u8], size: usize) -> Result<()> {
    if bytes.len() == size { Ok(()) } else { Err(Error::invalid(complaint).with(bytes.len()).with(size)) }
}

/// A call on a table with the built-in hash.
struct BySize<'a, C> {
    shards: &'a Shards,
    key: &'a [u8],
    call: C,
}

impl<C: Call> ForShape for BySize<'_, C> {
    type Output = C::Output;

    #[inline(always)]
    fn known<S: Known>(self) -> C::Output {
        run_apart(self.call, self.shards, S::default(), self.key)
    }

    #[inline(always)]
    fn unknown(self) -> C::Output {
        run_apart(self.call, self.shards, Any(None), self.key)
    }
}

#[inline(never)]
fn run_apart<C: Call>(call: C, shards: &Shards, shape: impl Shape, key: &[u8]) -> C::Output {
    call.run(shards, shape, key)
}

impl<H> fmt::Debug for ConcurrentByteTable<H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (geometry, mut fields) = (self.shards.geometry, f.debug_struct("ConcurrentByteTable"));
        fields.field("key_size", &geometry.key_size()).field("value_size", &geometry.value_size());
        fields.field("len", &self.shards.len()).finish_non_exhaustive()
    }
}
