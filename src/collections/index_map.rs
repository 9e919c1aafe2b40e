//! A map from indices, for work that may not pay for an array of them all.

use hashbrown::HashTable;

use super::index::{Idx, IndexVec};
use crate::Result;
use crate::memory::filled;
use crate::random::keyed;

pub(crate) enum IndexMap<I, V> {
    Sparse(HashTable<(I, V)>),
    Dense(IndexVec<I, Option<V>>),
}

fn hash(key: impl Idx) -> u64 {
    keyed(0, key.number().into())
}

impl<I: Idx, V: Copy> IndexMap<I, V> {
    pub(crate) fn new() -> Self {
        Self::Sparse(HashTable::new())
    }

    /// For keys below `keys`, and at least about `uses` calls.
    pub(crate) fn sized(keys: usize, uses: usize) -> Result<Self> {
        Ok(if keys / 8 <= uses { Self::Dense(filled(keys, None)?.into()) } else { Self::new() })
    }

    #[inline]
    pub(crate) fn get(&self, key: I) -> Option<V> {
        match self {
            Self::Sparse(table) => table.find(hash(key), |entry| entry.0 == key).map(|entry| entry.1),
            Self::Dense(values) => values[key],
        }
    }

    /// The key's value, which is `initial` if it had none.
    #[inline]
    pub(crate) fn entry(&mut self, key: I, initial: V) -> Result<&mut V> {
        match self {
            Self::Sparse(table) => {
                table.try_reserve(1, |entry| hash(entry.0))?;
                let entry = table.entry(hash(key), |entry| entry.0 == key, |entry| hash(entry.0));
                Ok(&mut entry.or_insert((key, initial)).into_mut().1)
            }
            Self::Dense(values) => Ok(values[key].get_or_insert(initial)),
        }
    }
}
