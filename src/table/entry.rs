//! Finding or adding a key in one step.

use std::fmt;

use super::hash::{Bitwise, KeyHasher};
use super::plain::Plain;
use super::typed::Table;
use crate::Result;

/// A key's place in a table, from [`Table::entry`]. Filling it fails as [`Table::insert`] does.
#[must_use = "an entry changes nothing until it is filled or modified"]
pub struct Entry<'a, K, V, H = Bitwise> {
    table: &'a mut Table<K, V, H>,
    key: K,
}

impl<K: Plain, V: Plain, H: KeyHasher<K>> Table<K, V, H> {
    /// A key's place in the table, to fill if it is empty.
    #[inline]
    pub fn entry(&mut self, key: K) -> Entry<'_, K, V, H> {
        Entry { table: self, key }
    }
}

impl<'a, K: Plain, V: Plain, H: KeyHasher<K>> Entry<'a, K, V, H> {
    /// The key.
    pub fn key(&self) -> &K {
        &self.key
    }

    /// The key's value, which is `value` if the key is new.
    #[inline(always)]
    pub fn or_insert(self, value: V) -> Result<&'a mut V> {
        let (place, is_new) = self.table.claim(&self.key)?;
        if is_new {
            *place = value;
        }
        Ok(place)
    }

    /// The key's value, which is the default if the key is new.
    #[inline(always)]
    pub fn or_default(self) -> Result<&'a mut V>
    where
        V: Default,
    {
        self.or_insert(V::default())
    }

    /// The key's value, which `make` gives if the key is new.
    #[inline]
    pub fn or_insert_with(self, make: impl FnOnce() -> V) -> Result<&'a mut V> {
        // Made before the key is added, so that a panic in `make` leaves no key without a value.
        let value = self.table.get(&self.key).copied().unwrap_or_else(make);
        self.or_insert(value)
    }

    /// Changes the value if the key is there.
    #[inline]
    pub fn and_modify(self, modify: impl FnOnce(&mut V)) -> Self {
        if let Some(value) = self.table.get_mut(&self.key) {
            modify(value);
        }
        self
    }
}

impl<K: fmt::Debug, V, H> fmt::Debug for Entry<'_, K, V, H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Entry").field(&self.key).finish()
    }
}
