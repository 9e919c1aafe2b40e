//! A queue of the numbers `0..size`, each under a key below `size`, in a linked list for each key.

use crate::{Result, memory};

const NONE: u32 = u32::MAX;

pub(super) struct Buckets {
    heads: Vec<u32>,
    /// The one before each item, and the one after.
    links: Vec<[u32; 2]>,
    /// No key is lower.
    lowest: usize,
}

impl Buckets {
    pub(super) fn new(size: usize) -> Result<Self> {
        Ok(Self { heads: memory::filled(size, NONE)?, links: memory::filled(size, [NONE; 2])?, lowest: 0 })
    }

    pub(super) fn insert(&mut self, item: u32, key: u32) {
        let after = std::mem::replace(&mut self.heads[key as usize], item);
        self.links[item as usize] = [NONE, after];
        if after != NONE {
            self.links[after as usize][0] = item;
        }
        self.lowest = self.lowest.min(key as usize);
    }

    /// The item is there, under this key.
    pub(super) fn remove(&mut self, item: u32, key: u32) {
        let [before, after] = self.links[item as usize];
        match before {
            NONE => self.heads[key as usize] = after,
            _ => self.links[before as usize][1] = after,
        }
        if after != NONE {
            self.links[after as usize][0] = before;
        }
    }

    /// The latest item of the lowest key.
    pub(super) fn pop_lowest(&mut self) -> Option<u32> {
        self.lowest += self.heads[self.lowest..].iter().position(|&head| head != NONE)?;
        let item = self.heads[self.lowest];
        self.remove(item, self.lowest as u32);
        Some(item)
    }
}
