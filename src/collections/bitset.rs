//! Sets of indices, a bit each, which stay in the cache when nothing else does.

use std::marker::PhantomData;

use super::index::{Idx, index_type};
use crate::Result;
use crate::memory::Grow;

index_type! {
    /// A group of 64 members.
    WordIx
}

#[derive(Default)]
pub(crate) struct Bits<I>(Vec<u64>, PhantomData<I>);

impl<I: Idx> Bits<I> {
    pub(crate) fn reserve(&mut self, len: usize) -> Result<()> {
        self.0.make_room(len.div_ceil(64))?;
        self.0.resize(len.div_ceil(64).max(self.0.len()), 0);
        Ok(())
    }

    #[inline]
    pub(crate) fn contains(&self, item: I) -> bool {
        self.0[item.index() / 64] >> (item.index() % 64) & 1 != 0
    }

    #[inline]
    pub(crate) fn set(&mut self, item: I, member: bool) {
        let word = &mut self.0[item.index() / 64];
        *word = *word & !(1 << (item.index() % 64)) | u64::from(member) << (item.index() % 64);
    }

    pub(crate) fn clear(&mut self) {
        self.0.fill(0);
    }

    /// `self` has room for all of `other`.
    pub(crate) fn copy_from(&mut self, other: &Self) {
        self.0[..other.0.len()].copy_from_slice(&other.0);
    }

    /// Becomes the indices at which `flags` are true, less those in `except`.
    #[inline]
    pub(crate) fn fill_from(&mut self, mut flags: impl Iterator<Item = bool>, except: &Self) {
        for (word, except) in self.0.iter_mut().zip(&except.0) {
            *word = (0..64).zip(&mut flags).fold(0, |word, (bit, flag)| word | u64::from(flag) << bit) & !except;
        }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = I> {
        (0..self.0.len()).flat_map(|word| self.in_word(word))
    }

    pub(crate) fn bytes(&self) -> usize {
        self.0.bytes()
    }

    fn in_word(&self, index: usize) -> impl Iterator<Item = I> + use<I> {
        let mut word = self.0[index];
        std::iter::from_fn(move || {
            let bit = (word != 0).then(|| word.trailing_zeros())?;
            word &= word - 1;
            Some(I::new(index * 64 + bit as usize))
        })
    }
}

/// A set that knows its size, and lists its members in rising order at a cost near their number.
#[derive(Default)]
pub(crate) struct BitSet<I> {
    members: Bits<I>,
    /// A bit for each word that is not zero.
    summary: Bits<WordIx>,
    len: usize,
}

impl<I: Idx> BitSet<I> {
    pub(crate) fn reserve(&mut self, items: usize) -> Result<()> {
        self.members.reserve(items)?;
        self.summary.reserve(items.div_ceil(64))
    }

    #[inline]
    pub(crate) fn contains(&self, item: I) -> bool {
        self.members.contains(item)
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub(crate) fn set(&mut self, item: I, member: bool) {
        if self.members.contains(item) != member {
            self.members.set(item, member);
            self.summary.set(WordIx::new(item.index() / 64), self.members.0[item.index() / 64] != 0);
            self.len = if member { self.len + 1 } else { self.len - 1 };
        }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = I> {
        self.summary.iter().flat_map(|word| self.members.in_word(word.index()))
    }

    pub(crate) fn clear(&mut self) {
        self.summary.iter().for_each(|word| self.members.0[word.index()] = 0);
        self.summary.clear();
        self.len = 0;
    }

    pub(crate) fn bytes(&self) -> usize {
        self.members.bytes() + self.summary.bytes()
    }
}
