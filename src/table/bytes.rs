//! The table whose sizes are chosen at run time.

use std::ptr::NonNull;
use std::{fmt, iter};

use super::fast::{Kind, Known, Quick, with_shape};
use super::geometry::Geometry;
use super::hash::{Bitwise, KeyHasher};
use super::raw::{Claim, Pointers, Raw};
use super::settings::common_methods;
use super::shape::{Any, Exact, KeyOf, copy};
use crate::{Error, Result};

/// A hash table whose keys and values are byte strings, of sizes chosen at run time.
///
/// Storing a key or a value of another length is [`Invalid`](crate::ErrorKind::Invalid), and such a key is never found.
/// Otherwise it fails as a [`Table`](super::Table) does.
///
/// ```
/// use matchpool::table::ByteTable;
///
/// let mut table = ByteTable::new(3, 1, 100, 7)?;
/// assert!(table.insert(b"cat", &[4])?);
/// assert!(!table.put(b"cat", &[9])?);
/// assert_eq!(table.get(b"cat"), Some(&[9][..]));
/// # Ok::<(), matchpool::Error>(())
/// ```
#[repr(C)] // Keeps what a lookup reads at the start.
pub struct ByteTable<H = Bitwise> {
    kind: Kind,
    raw: Raw,
    hasher: Option<H>,
}

impl ByteTable {
    /// A table that holds `entries` without growing. A `value_size` of 0 makes a set.
    pub fn new(key_size: usize, value_size: usize, entries: usize, seed: u64) -> Result<Self> {
        Self::sized(key_size, value_size, entries, seed)
    }

    /// The table that a snapshot describes. Bytes that are not a whole snapshot are
    /// [`Corrupt`](crate::ErrorKind::Corrupt).
    pub fn load(snapshot: &[u8]) -> Result<Self> {
        Self::loaded(snapshot)
    }
}

impl<H: KeyHasher<[u8]>> ByteTable<H> {
    /// As [`ByteTable::new`], with the caller's hash and equality.
    pub fn with_hasher(key_size: usize, value_size: usize, entries: usize, seed: u64, hasher: H) -> Result<Self> {
        let mut table = Self::sized(key_size, value_size, entries, seed)?;
        table.set_hasher(hasher)?;
        Ok(table)
    }

    pub(crate) fn sized(key_size: usize, value_size: usize, entries: usize, seed: u64) -> Result<Self> {
        let mut table = Self::around(Raw::new(Geometry::checked(key_size, value_size)?, seed));
        table.reserve(entries)?;
        Ok(table)
    }

    pub(crate) fn loaded(snapshot: &[u8]) -> Result<Self> {
        Raw::load(snapshot).map(Self::around)
    }

    fn around(raw: Raw) -> Self {
        Self { kind: Kind::of(raw.geometry().key_size(), raw.geometry().value_size()), raw, hasher: None }
    }

    pub(crate) fn set_hasher(&mut self, hasher: H) -> Result<()> {
        if !self.is_empty() {
            return Err(
                Error::invalid("a hash is set while a table is empty, and this has {} entries").with(self.len())
            );
        }
        // The C layer takes the direct way to mean the built-in hash.
        self.raw.close_direct_way();
        self.kind = Kind::Any;
        self.hasher = Some(hasher);
        Ok(())
    }

    common_methods!();

    /// The bytes in each key.
    #[inline]
    pub fn key_size(&self) -> usize {
        self.raw.geometry().key_size()
    }

    /// The bytes in each value.
    #[inline]
    pub fn value_size(&self) -> usize {
        self.raw.geometry().value_size()
    }

    /// The value of a key.
    #[inline]
    pub fn get(&self, key: &[u8]) -> Option<&[u8]> {
        self.check_key(key).ok()?;
        with_shape!(self, |shape| self.raw.get(shape, key))
    }

    /// The value of a key, to change in place.
    #[inline]
    pub fn get_mut(&mut self, key: &[u8]) -> Option<&mut [u8]> {
        self.check_key(key).ok()?;
        with_shape!(self, |shape| self.raw.get_mut(shape, key))
    }

    /// Adds an entry, but keeps the value of a key that is there. Says whether the key is new.
    #[inline]
    pub fn insert(&mut self, key: &[u8], value: &[u8]) -> Result<bool> {
        self.store(key, value, false)
    }

    /// Adds an entry, or replaces the value of a key that is there. Says whether the key is new.
    #[inline]
    pub fn put(&mut self, key: &[u8], value: &[u8]) -> Result<bool> {
        self.store(key, value, true)
    }

    /// The value of a key, which is added with a value of zeros if need be, and whether it was.
    #[inline]
    pub fn find_or_insert(&mut self, key: &[u8]) -> Result<(&mut [u8], bool)> {
        self.claim(key).map(Claim::zeroed)
    }

    /// Removes a key, and gives the value that it had.
    #[inline]
    pub fn remove(&mut self, key: &[u8]) -> Option<&[u8]> {
        self.check_key(key).ok()?;
        with_shape!(self, |shape| self.raw.remove(shape, key))
    }

    /// Puts packed keys and values in order, up to the first that fails. Gives the number stored, and that failure.
    #[must_use = "the batch may have stopped early"]
    pub fn put_batch(&mut self, keys: &[u8], values: &[u8]) -> (usize, Result<()>) {
        match self.check_batch(keys, values.len(), keys.len() / self.key_size()) {
            Ok(()) => with_shape!(self, |shape| self.raw.put_each(shape, keys, values)),
            Err(error) => (0, Err(error)),
        }
    }

    /// Looks up packed keys. Sets `found[i]` to 1 and copies value number `i`, or sets it to 0 and leaves the value.
    pub fn get_batch(&self, keys: &[u8], values: &mut [u8], found: &mut [u8]) -> Result<()> {
        self.check_batch(keys, values.len(), found.len())?;
        with_shape!(self, |shape| self.raw.get_each(shape, keys, move |index, value| {
            found[index] = value.is_some().into();
            if let Some(value) = value {
                copy(&mut values[index * value.len()..][..value.len()], value);
            }
        }));
        Ok(())
    }

    /// The entry at or after `cursor`, which starts at 0. If keys are removed between calls, each of the others still
    /// comes once. Inserting may skip or repeat entries.
    #[inline]
    pub fn next_entry(&self, cursor: &mut usize) -> Option<(&[u8], &[u8])> {
        self.raw.next_entry(Any(None), cursor)
    }

    /// Every key and value, in no particular order.
    pub fn iter(&self) -> impl Iterator<Item = (&[u8], &[u8])> {
        let mut cursor = 0;
        iter::from_fn(move || self.next_entry(&mut cursor))
    }

    /// Makes room for `additional` more entries. It may make more, so that many small calls cost as little as one.
    pub fn reserve(&mut self, additional: usize) -> Result<()> {
        self.reserve_total(self.len().saturating_add(additional))
    }

    pub(crate) fn reserve_total(&mut self, entries: usize) -> Result<()> {
        with_shape!(self, |shape| self.raw.reserve(shape, entries))
    }

    /// Gives back the memory that the entries do not need.
    pub fn shrink_to_fit(&mut self) -> Result<()> {
        with_shape!(self, |shape| self.raw.shrink(shape))
    }

    /// A copy, which goes on to behave exactly as this table would.
    pub fn try_clone(&self) -> Result<Self>
    where
        H: Clone,
    {
        Ok(Self { kind: self.kind, raw: self.raw.try_clone()?, hasher: self.hasher.clone() })
    }

    #[inline]
    pub(crate) fn store(&mut self, key: &[u8], value: &[u8], replace: bool) -> Result<bool> {
        if value.len() != self.value_size() {
            return Err(Error::invalid("a value has {} bytes, not {}").with(value.len()).with(self.value_size()));
        }
        self.check_key(key)?;
        with_shape!(self, |shape| Ok(self.raw.claim(shape, key)?.fill(value, replace)))
    }

    #[inline]
    fn claim(&mut self, key: &[u8]) -> Result<Claim<'_>> {
        self.check_key(key)?;
        with_shape!(self, |shape| self.raw.claim(shape, key))
    }

    #[inline(always)]
    fn check_key(&self, key: &[u8]) -> Result<()> {
        if key.len() == self.key_size() {
            Ok(())
        } else {
            Err(Error::invalid("a key has {} bytes, not {}").with(key.len()).with(self.key_size()))
        }
    }

    fn check_batch(&self, keys: &[u8], value_bytes: usize, count: usize) -> Result<()> {
        let is_whole = |bytes: usize, size: usize| count.checked_mul(size) == Some(bytes);
        if is_whole(keys.len(), self.key_size()) && is_whole(value_bytes, self.value_size()) {
            return Ok(());
        }
        let error = Error::invalid("{} bytes of keys and {} of values are not a batch of {} entries");
        Err(error.with(keys.len()).with(value_bytes).with(count))
    }
}

/// For the C layer: pointers that outlive a borrow, and a short way into tables of the usual sizes.
impl<H: KeyHasher<[u8]>> ByteTable<H> {
    #[inline(always)]
    pub(crate) fn locate(&self, key: &[u8]) -> Option<NonNull<[u8]>> {
        self.check_key(key).ok()?;
        with_shape!(self, |shape| self.raw.locate(shape, key))
    }

    /// Whether an address is among the entries.
    #[inline(always)]
    pub(crate) fn surrounds(&self, address: *const u8) -> bool {
        self.raw.surrounds(address)
    }

    #[inline]
    pub(crate) fn next_pointers(&self, cursor: &mut usize) -> Option<Pointers> {
        self.raw.next_pointers(Any(None), cursor)
    }

    #[inline(always)]
    pub(crate) fn kind(&self) -> Kind {
        self.kind
    }

    /// `None` unless the table has this shape.
    #[inline(always)]
    pub(crate) fn quick<S: Known>(&self) -> Option<Quick<&Raw, S>> {
        if self.raw.is_direct(S::default()) { Some(Quick(&self.raw, S::default())) } else { None }
    }

    #[inline(always)]
    pub(crate) fn quick_mut<S: Known>(&mut self) -> Option<Quick<&mut Raw, S>> {
        if self.raw.is_direct(S::default()) { Some(Quick(&mut self.raw, S::default())) } else { None }
    }
}

impl<H> fmt::Debug for ByteTable<H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (key_size, value_size) = (self.raw.geometry().key_size(), self.raw.geometry().value_size());
        let mut fields = f.debug_struct("ByteTable");
        fields.field("key_size", &key_size).field("value_size", &value_size).field("len", &self.raw.len());
        fields.finish_non_exhaustive()
    }
}
