//! Closing the holes in an array, and telling everything that refers to it.

use std::marker::PhantomData;

use super::index::{Idx, IndexVec};
use crate::Result;
use crate::memory::Grow;

/// Of 32 items.
#[derive(Clone, Copy)]
struct Block {
    kept: u32,
    kept_before: u32,
}

/// Each item's index once the holes are closed. It is small enough to keep, so that closing holes need not allocate.
#[derive(Default)]
pub(crate) struct Renumbering<I>(Vec<Block>, PhantomData<I>);

impl<I: Idx> Renumbering<I> {
    /// Makes room for exactly `items`.
    pub(crate) fn resize(&mut self, items: usize) -> Result<()> {
        self.0.clear();
        self.0.set_room(items.div_ceil(32))
    }

    pub(crate) fn plan<T>(&mut self, items: &[T], is_kept: impl Fn(&T) -> bool) {
        let mut kept_before = 0;
        self.0.clear();
        for items in items.chunks(32) {
            let kept = items.iter().rev().fold(0u32, |bits, item| bits << 1 | u32::from(is_kept(item)));
            self.0.push(Block { kept, kept_before });
            kept_before += kept.count_ones();
        }
    }

    pub(crate) fn get(&self, old: I) -> Option<I> {
        let block = self.0.get(old.index() / 32)?;
        let up_to_it = block.kept << (31 - old.index() % 32);
        (up_to_it >> 31 != 0).then(|| I::from_number(block.kept_before + up_to_it.count_ones() - 1))
    }

    /// `NONE` for a hole, and for `NONE`.
    #[inline]
    pub(crate) fn of(&self, old: I) -> I {
        self.get(old).unwrap_or(I::NONE)
    }

    /// The old and the new index of each kept item, rising.
    pub(crate) fn pairs(&self) -> impl Iterator<Item = (I, I)> {
        let (mut blocks, mut bits, mut first, mut new) = (self.0.iter().enumerate(), 0u32, 0, 0);
        std::iter::from_fn(move || {
            while bits == 0 {
                (first, bits) = blocks.next().map(|(index, block)| (index * 32, block.kept))?;
            }
            let old = first + bits.trailing_zeros() as usize;
            (bits, new) = (bits & (bits - 1), new + 1);
            Some((I::new(old), I::new(new - 1)))
        })
    }

    /// `values` has all the items, or none.
    pub(crate) fn retain<T: Copy>(&self, values: &mut IndexVec<I, T>) {
        if !values.is_empty() {
            let kept = self.pairs().map(|(old, new)| values[new] = values[old]).count();
            values.truncate(kept);
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        self.0.bytes()
    }
}
