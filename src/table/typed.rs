//! The table as a map of plain keys and values.

use std::fmt;
use std::marker::PhantomData;
use std::ops::Index;

use super::geometry::{Geometry, MAX_ALIGN};
use super::hash::{self, Bitwise, KeyHasher, Salt};
use super::plain::{Plain, bytes_of, bytes_of_all, view, view_mut};
use super::raw::Raw;
use super::settings::common_methods;
use super::shape::Shape;
use crate::{Error, Result};

/// A hash map of [`Plain`] keys and values. With values of `()` it is a set.
///
/// It never aborts for lack of memory, so whatever may allocate gives a [`Result`]. After an error the entries are as
/// they were. Adding a key fails with [`NoMemory`](crate::ErrorKind::NoMemory), or with
/// [`Limit`](crate::ErrorKind::Limit) when a fixed table is full or a caller's hash gives too many keys one value.
/// [`Clone`], [`Extend`] and [`FromIterator`] cannot report that, so they panic; [`Table::try_clone`] and
/// [`Table::try_extend`] do not.
///
/// ```
/// use matchpool::Table;
///
/// let mut visits = Table::<u32, u64>::new();
/// for user in [7, 9, 7] {
///     *visits.entry(user).or_insert(0)? += 1;
/// }
/// assert_eq!(visits[&7], 2);
/// assert_eq!(visits.insert(9, 5)?, Some(1));
/// assert_eq!(visits.remove(&7), Some(2));
/// assert_eq!(visits.values().sum::<u64>(), 5);
/// # Ok::<(), matchpool::Error>(())
/// ```
///
/// A key type of no bytes does not compile, nor does a type that is aligned to more than 16.
pub struct Table<K, V, H = Bitwise> {
    pub(super) raw: Raw,
    hasher: Option<H>,
    types: PhantomData<(K, V)>,
}

/// The shape of a [`Table`].
pub(crate) struct Typed<'a, K, V, H = Bitwise>(Option<&'a H>, PhantomData<(K, V)>);

impl<'a, K, V, H> Typed<'a, K, V, H> {
    #[inline(always)]
    pub(crate) fn new(hasher: Option<&'a H>) -> Self {
        Self(hasher, PhantomData)
    }
}

impl<K, V, H> Clone for Typed<'_, K, V, H> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K, V, H> Copy for Typed<'_, K, V, H> {}

impl<K, V> Typed<'_, K, V> {
    /// Enough for whatever does not look a key up.
    pub(super) const SIZES: Self = Self(None, PhantomData);

    pub(crate) const GEOMETRY: Geometry = {
        assert!(size_of::<K>() > 0, "a key needs at least one byte");
        assert!(align_of::<K>() <= MAX_ALIGN && align_of::<V>() <= MAX_ALIGN, "a table aligns to 16 bytes at most");
        Geometry::new(size_of::<K>(), size_of::<V>())
    };
}

impl<K: Plain, V, H: KeyHasher<K>> Shape for Typed<'_, K, V, H> {
    const GEOMETRY: Option<Geometry> = Some(Typed::<K, V>::GEOMETRY);

    #[inline(always)]
    fn hashes_any_bytes(self) -> bool {
        self.0.is_none()
    }

    #[inline(always)]
    fn hash(self, key: &[u8], salt: &Salt) -> u64 {
        match self.0 {
            Some(hasher) => hash::of_word(hasher.hash(view(key)), salt),
            None => hash::of_bytes(key, salt),
        }
    }

    #[inline(always)]
    fn equal(self, left: &[u8], right: &[u8]) -> bool {
        self.0.map_or_else(|| left == right, |hasher| hasher.equal(view(left), view(right)))
    }
}

/// A table's shape, borrowing only its hasher.
macro_rules! shape {
    ($table:ident) => {
        Typed::<K, V, H>::new($table.hasher.as_ref())
    };
}

impl<K: Plain, V: Plain> Table<K, V> {
    /// An empty table with the seed 0. It allocates nothing.
    pub const fn new() -> Self {
        Self { raw: Raw::new(Typed::<K, V>::GEOMETRY, 0), hasher: None, types: PhantomData }
    }

    /// A table with the seed 0 that holds `capacity` entries without growing.
    pub fn with_capacity(capacity: usize) -> Result<Self> {
        Self::with_seed(capacity, 0)
    }

    /// A table that holds `capacity` entries without growing. The seed decides where keys land.
    pub fn with_seed(capacity: usize, seed: u64) -> Result<Self> {
        Self::sized(capacity, seed, None)
    }

    /// The table that a snapshot describes. Bytes that are not a whole snapshot are
    /// [`Corrupt`](crate::ErrorKind::Corrupt), and one with other sizes than `K` and `V` is
    /// [`Invalid`](crate::ErrorKind::Invalid). Keys and values keep the byte order of the machine that saved them.
    ///
    /// ```
    /// use matchpool::Table;
    ///
    /// let mut table = Table::<u64, f32>::new();
    /// table.insert(1, 0.5)?;
    /// assert_eq!(Table::load(&table.save()?)?, table);
    /// # Ok::<(), matchpool::Error>(())
    /// ```
    pub fn load(snapshot: &[u8]) -> Result<Self> {
        let raw = Raw::load(snapshot)?;
        if *raw.geometry() != Typed::<K, V>::GEOMETRY {
            let error = Error::invalid("the snapshot has keys of {} bytes and values of {}, unlike these types");
            return Err(error.with(raw.geometry().key_size()).with(raw.geometry().value_size()));
        }
        Ok(Self { raw, hasher: None, types: PhantomData })
    }
}

impl<K: Plain, V: Plain, H: KeyHasher<K>> Table<K, V, H> {
    /// As [`Table::with_seed`], with the caller's hash and equality.
    pub fn with_hasher(capacity: usize, seed: u64, hasher: H) -> Result<Self> {
        Self::sized(capacity, seed, Some(hasher))
    }

    fn sized(capacity: usize, seed: u64, hasher: Option<H>) -> Result<Self> {
        let mut table = Self { raw: Raw::new(Typed::<K, V>::GEOMETRY, seed), hasher, types: PhantomData };
        table.reserve(capacity)?;
        Ok(table)
    }

    common_methods!();

    /// The value of a key.
    #[inline(always)]
    pub fn get(&self, key: &K) -> Option<&V> {
        self.raw.get(shape!(self), bytes_of(key)).map(view)
    }

    /// The value of a key, to change in place.
    #[inline(always)]
    pub fn get_mut(&mut self, key: &K) -> Option<&mut V> {
        self.raw.get_mut(shape!(self), bytes_of(key)).map(view_mut)
    }

    /// Whether a key is there.
    #[inline(always)]
    pub fn contains_key(&self, key: &K) -> bool {
        self.get(key).is_some()
    }

    /// Sets the value of a key, and gives the one that it had.
    ///
    /// As in the standard map, this replaces an old value. C's `matchpool_table_insert` and
    /// [`ByteTable::insert`](super::ByteTable::insert) keep it; for that, use [`Table::entry`] and `or_insert`.
    #[inline(always)]
    pub fn insert(&mut self, key: K, value: V) -> Result<Option<V>> {
        let (place, is_new) = self.claim(&key)?;
        let old = if is_new { None } else { Some(*place) };
        *place = value;
        Ok(old)
    }

    /// Removes a key, and gives the value that it had.
    #[inline(always)]
    pub fn remove(&mut self, key: &K) -> Option<V> {
        self.raw.remove(shape!(self), bytes_of(key)).map(view).copied()
    }

    /// Removes the entries for which `keep` says false.
    pub fn retain(&mut self, mut keep: impl FnMut(&K, &mut V) -> bool) {
        self.raw.retain(shape!(self), |key, value| keep(view(key), view_mut(value)));
    }

    /// Inserts entries in order, up to the first that fails.
    pub fn try_extend(&mut self, entries: impl IntoIterator<Item = (K, V)>) -> Result<()> {
        entries.into_iter().try_for_each(|(key, value)| self.insert(key, value).map(drop))
    }

    /// Inserts `keys[i]` with `values[i]` in order, up to the first that fails, faster than single calls do in a large
    /// table. Gives the number stored, and that failure.
    #[must_use = "the batch may have stopped early"]
    pub fn insert_batch(&mut self, keys: &[K], values: &[V]) -> (usize, Result<()>) {
        match check_batch(keys.len(), values.len()) {
            Ok(()) => self.raw.put_each(shape!(self), bytes_of_all(keys), bytes_of_all(values)),
            Err(error) => (0, Err(error)),
        }
    }

    /// Sets `values[i]` to the value of `keys[i]`, faster than single calls do in a large table. It fails only if the
    /// lengths differ.
    ///
    /// ```
    /// let mut squares = matchpool::Table::<u64, u64>::new();
    /// squares.insert_batch(&[2, 3], &[4, 9]).1?;
    /// let mut values = [None; 2];
    /// squares.get_batch(&[3, 5], &mut values)?;
    /// assert_eq!(values, [Some(9), None]);
    /// # Ok::<(), matchpool::Error>(())
    /// ```
    pub fn get_batch(&self, keys: &[K], values: &mut [Option<V>]) -> Result<()> {
        check_batch(keys.len(), values.len())?;
        self.raw.get_each(shape!(self), bytes_of_all(keys), |index, value| values[index] = value.map(view).copied());
        Ok(())
    }

    /// Makes room for `additional` more entries. It may make more, so that many small calls cost as little as one.
    pub fn reserve(&mut self, additional: usize) -> Result<()> {
        self.raw.reserve(shape!(self), self.raw.len().saturating_add(additional))
    }

    /// Gives back the memory that the entries do not need.
    pub fn shrink_to_fit(&mut self) -> Result<()> {
        self.raw.shrink(shape!(self))
    }

    /// A copy, which goes on to behave exactly as this table would.
    pub fn try_clone(&self) -> Result<Self>
    where
        H: Clone,
    {
        Ok(Self { raw: self.raw.try_clone()?, hasher: self.hasher.clone(), types: PhantomData })
    }

    /// A key's value, and whether the key is new. If it is, the caller must write the value.
    #[inline(always)]
    pub(super) fn claim(&mut self, key: &K) -> Result<(&mut V, bool)> {
        let claim = self.raw.claim(shape!(self), bytes_of(key))?;
        Ok((view_mut(claim.value), claim.is_new))
    }
}

fn check_batch(keys: usize, values: usize) -> Result<()> {
    if keys == values {
        Ok(())
    } else {
        Err(Error::invalid("a batch has {} keys but {} values").with(keys).with(values))
    }
}

impl<K: Plain, V: Plain> Default for Table<K, V> {
    fn default() -> Self {
        Self::new()
    }
}

impl<K: Plain, V: Plain, H: KeyHasher<K> + Clone> Clone for Table<K, V, H> {
    /// # Panics
    /// Where [`Table::try_clone`] fails.
    fn clone(&self) -> Self {
        self.try_clone().expect("there is memory for a copy of the table")
    }
}

impl<K: Plain, V: Plain, H: KeyHasher<K>> Extend<(K, V)> for Table<K, V, H> {
    /// # Panics
    /// Where [`Table::try_extend`] fails.
    fn extend<I: IntoIterator<Item = (K, V)>>(&mut self, entries: I) {
        self.try_extend(entries).expect("the table has room for the entries");
    }
}

impl<K: Plain, V: Plain> FromIterator<(K, V)> for Table<K, V> {
    /// # Panics
    /// Where [`Table::try_extend`] fails.
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        let entries = entries.into_iter();
        // The size is only a hint, so failing to reserve it is no reason to stop.
        let mut table = Self::with_capacity(entries.size_hint().0).unwrap_or_default();
        table.extend(entries);
        table
    }
}

impl<K: Plain, V: Plain, H: KeyHasher<K>> Index<&K> for Table<K, V, H> {
    type Output = V;

    /// # Panics
    /// If the key is not there.
    fn index(&self, key: &K) -> &V {
        self.get(key).expect("the key is in the table")
    }
}

/// Tables are equal when their entries are, whatever their settings.
impl<K: Plain, V: Plain + PartialEq, H: KeyHasher<K>> PartialEq for Table<K, V, H> {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.iter().all(|(key, value)| other.get(key) == Some(value))
    }
}

impl<K: Plain, V: Plain + Eq, H: KeyHasher<K>> Eq for Table<K, V, H> {}

impl<K: Plain + fmt::Debug, V: Plain + fmt::Debug, H> fmt::Debug for Table<K, V, H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self).finish()
    }
}
