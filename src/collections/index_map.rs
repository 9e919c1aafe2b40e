//! A map from indices, for work that may not pay for an array of them all.

use hashbrown::HashTable;

use super::index::Idx;
use crate::random::keyed;
use crate::{Error, Result};

pub(crate) struct IndexMap<I, V>(HashTable<(I, V)>);

fn hash(key: impl Idx) -> u64 {
    keyed(0, key.number().into())
}

impl<I: Idx, V: Copy> IndexMap<I, V> {
    pub(crate) fn new() -> Self {
        Self(HashTable::new())
    }

    #[inline]
    pub(crate) fn get(&self, key: I) -> Option<V> {
        self.0.find(hash(key), |entry| entry.0 == key).map(|entry| entry.1)
    }

    /// The key's value, which is `initial` if it had none.
    #[inline]
    pub(crate) fn entry(&mut self, key: I, initial: V) -> Result<&mut V> {
        self.0.try_reserve(1, |entry| hash(entry.0)).map_err(|_| Error::no_memory())?;
        let entry = self.0.entry(hash(key), |entry| entry.0 == key, |entry| hash(entry.0));
        Ok(&mut entry.or_insert((key, initial)).into_mut().1)
    }
}
