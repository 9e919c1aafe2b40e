//! Closing the holes in an array, and telling everything that refers to it.

use std::marker::PhantomData;
use std::ops::Range;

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
pub(crate) struct Renumbering<I> {
    blocks: Vec<Block>,
    /// The items after the last hole, which all move by the number of holes. Where the oldest leave first, that is all.
    tail: Range<usize>,
    holes: usize,
    index: PhantomData<I>,
}

impl<I: Idx> Renumbering<I> {
    /// Makes room for exactly `items`.
    pub(crate) fn resize(&mut self, items: usize) -> Result<()> {
        self.blocks.clear();
        self.blocks.set_room(items.div_ceil(32))
    }

    pub(crate) fn plan<T>(&mut self, items: &[T], is_kept: impl Fn(&T) -> bool) {
        let mut kept_before = 0;
        self.blocks.clear();
        self.tail = items.iter().rposition(|item| !is_kept(item)).map_or(0, |hole| hole + 1)..items.len();
        for items in items[..self.tail.start].chunks(32) {
            let kept = items.iter().rev().fold(0u32, |bits, item| bits << 1 | u32::from(is_kept(item)));
            self.blocks.push(Block { kept, kept_before });
            kept_before += kept.count_ones();
        }
        self.holes = self.tail.start - kept_before as usize;
    }

    #[inline]
    pub(crate) fn get(&self, old: I) -> Option<I> {
        if old.index() >= self.tail.start {
            return (old.index() < self.tail.end).then(|| I::new(old.index() - self.holes));
        }
        let block = self.blocks.get(old.index() / 32)?;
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
        self.pairs_before_tail().chain(self.tail.clone().map(|old| (I::new(old), I::new(old - self.holes))))
    }

    /// The old indices of the items after the last hole.
    pub(crate) fn tail(&self) -> Range<usize> {
        self.tail.clone()
    }

    pub(crate) fn pairs_before_tail(&self) -> impl Iterator<Item = (I, I)> {
        let (mut blocks, mut bits, mut first, mut new) = (self.blocks.iter().enumerate(), 0u32, 0, 0);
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
            let kept = self.pairs_before_tail().map(|(old, new)| values[new] = values[old]).count();
            values.drain(kept..self.tail.start);
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        self.blocks.bytes()
    }
}
