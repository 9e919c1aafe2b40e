//! A type for each kind of index, so that the compiler refuses one kind in place of another.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut, Index, IndexMut, Range};

use super::prefetch::prefetch_item;
use crate::Result;
use crate::memory::Grow;

/// A 32-bit index.
pub(crate) trait Idx: Copy + Ord {
    /// Names nothing, and lies past the end of every array.
    const NONE: Self;

    fn from_number(number: u32) -> Self;

    fn number(self) -> u32;

    #[inline(always)]
    fn new(index: usize) -> Self {
        Self::from_number(index as u32)
    }

    #[inline(always)]
    fn index(self) -> usize {
        self.number() as usize
    }

    /// `None` for [`Idx::NONE`].
    #[inline(always)]
    fn some(self) -> Option<Self> {
        (self != Self::NONE).then_some(self)
    }
}

/// Declares an index type, whose default is [`Idx::NONE`].
macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(u32);

        impl $crate::collections::Idx for $name {
            const NONE: Self = Self(u32::MAX);

            #[inline(always)]
            fn from_number(number: u32) -> Self {
                Self(number)
            }

            #[inline(always)]
            fn number(self) -> u32 {
                self.0
            }
        }

        impl Default for $name {
            fn default() -> Self {
                Self(u32::MAX)
            }
        }
    };
}
pub(crate) use index_type;

/// Consecutive indices.
#[derive(Clone)]
pub(crate) struct IndexRange<I>(Range<u32>, PhantomData<I>);

impl<I: Idx> IndexRange<I> {
    pub(crate) fn new(range: Range<usize>) -> Self {
        Self(range.start as u32..range.end as u32, PhantomData)
    }

    pub(crate) fn one(index: I) -> Self {
        Self::new(index.index()..index.index() + 1)
    }

    pub(crate) fn positions(&self) -> Range<usize> {
        self.0.start as usize..self.0.end as usize
    }
}

impl<I: Idx> Iterator for IndexRange<I> {
    type Item = I;

    #[inline]
    fn next(&mut self) -> Option<I> {
        self.0.next().map(I::from_number)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl<I: Idx> DoubleEndedIterator for IndexRange<I> {
    fn next_back(&mut self) -> Option<I> {
        self.0.next_back().map(I::from_number)
    }
}

impl<I: Idx> ExactSizeIterator for IndexRange<I> {}

/// A vector that only an `I` indexes.
#[derive(Clone)]
pub(crate) struct IndexVec<I, T>(Vec<T>, PhantomData<I>);

impl<I: Idx, T> IndexVec<I, T> {
    #[inline(always)]
    pub(crate) fn get(&self, index: I) -> Option<&T> {
        self.0.get(index.index())
    }

    #[inline(always)]
    pub(crate) fn get_mut(&mut self, index: I) -> Option<&mut T> {
        self.0.get_mut(index.index())
    }

    /// Starts to bring an item into the cache. Any index will do.
    #[inline(always)]
    pub(crate) fn prefetch(&self, index: I) {
        prefetch_item(self, index.index());
    }

    pub(crate) fn indices(&self) -> IndexRange<I> {
        IndexRange::new(0..self.0.len())
    }

    /// The index that the next item pushed will have.
    pub(crate) fn next_index(&self) -> I {
        I::new(self.0.len())
    }

    /// Cuts it, or adds copies of `item`, and leaves no room to spare.
    pub(crate) fn resize_exactly(&mut self, len: usize, item: T) -> Result<()>
    where
        T: Clone,
    {
        self.0.truncate(len);
        self.0.set_room(len)?;
        self.0.resize(len, item);
        Ok(())
    }

    /// Adds copies of `item` until there are at least `len` items.
    pub(crate) fn extend_to(&mut self, len: usize, item: T) -> Result<()>
    where
        T: Clone,
    {
        self.0.make_room(len)?;
        self.0.resize(len.max(self.0.len()), item);
        Ok(())
    }
}

impl<I, T> Default for IndexVec<I, T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<I, T> From<Vec<T>> for IndexVec<I, T> {
    fn from(items: Vec<T>) -> Self {
        Self(items, PhantomData)
    }
}

impl<I, T> Deref for IndexVec<I, T> {
    type Target = Vec<T>;

    #[inline(always)]
    fn deref(&self) -> &Vec<T> {
        &self.0
    }
}

impl<I, T> DerefMut for IndexVec<I, T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.0
    }
}

impl<I: Idx, T> Index<I> for IndexVec<I, T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, index: I) -> &T {
        &self.0[index.index()]
    }
}

impl<I: Idx, T> IndexMut<I> for IndexVec<I, T> {
    #[inline(always)]
    fn index_mut(&mut self, index: I) -> &mut T {
        &mut self.0[index.index()]
    }
}
