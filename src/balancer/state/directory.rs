//! The caller's 64-bit ids, numbered densely. Their order depends on the calls alone, never on a hash.

use hashbrown::HashTable;

use crate::Result;
use crate::memory::Grow;
use crate::random::keyed;

pub(super) struct Directory {
    ids: Vec<u64>,
    positions: HashTable<u32>,
    key: u64,
}

impl Directory {
    pub(super) fn new(key: u64) -> Self {
        Self { ids: Vec::new(), positions: HashTable::new(), key }
    }

    pub(super) fn ids(&self) -> &[u64] {
        &self.ids
    }

    #[inline]
    pub(super) fn find(&self, id: u64) -> Option<usize> {
        self.positions.find(keyed(self.key, id), |&at| self.ids[at as usize] == id).map(|&at| at as usize)
    }

    pub(super) fn reserve(&mut self, more: usize) -> Result<()> {
        self.ids.make_room(self.ids.len() + more)?;
        Ok(self.positions.try_reserve(more, |&at| keyed(self.key, self.ids[at as usize]))?)
    }

    /// Puts a new id last, in room that was reserved.
    pub(super) fn push(&mut self, id: u64) {
        let at = self.ids.len() as u32;
        self.ids.push(id);
        self.positions.insert_unique(keyed(self.key, id), at, |&at| keyed(self.key, self.ids[at as usize]));
    }

    /// Forgets the id at a position, which the last one takes.
    pub(super) fn swap_remove(&mut self, position: usize) {
        let (gone, last) = (self.ids.swap_remove(position), self.ids.len());
        if let Ok(entry) = self.positions.find_entry(keyed(self.key, gone), |&at| at as usize == position) {
            entry.remove();
        }
        let Some(&moved) = self.ids.get(position) else { return };
        if let Some(at) = self.positions.find_mut(keyed(self.key, moved), |&at| at as usize == last) {
            *at = position as u32;
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.ids.bytes() + self.positions.allocation_size()
    }
}
