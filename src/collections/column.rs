//! A value per item that costs nothing until a feature needs it.

use super::index::{Idx, IndexVec};
use super::renumbering::Renumbering;
use crate::Result;
use crate::memory::Grow;

/// Until it is opened, every item reads as the default.
#[derive(Default)]
pub(crate) struct Column<I, T> {
    values: IndexVec<I, T>,
    open: bool,
}

impl<I: Idx, T: Copy + Default + PartialEq> Column<I, T> {
    pub(crate) fn is_open(&self) -> bool {
        self.open
    }

    pub(crate) fn open(&mut self, len: usize, room: usize) -> Result<()> {
        if !self.open {
            self.values.try_reserve_exact(room)?;
            self.values.resize(len, T::default());
            self.open = true;
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn get(&self, item: I) -> T {
        self.values.get(item).copied().unwrap_or_default()
    }

    #[inline]
    pub(crate) fn set(&mut self, item: I, value: T) {
        if self.open || value != T::default() {
            self.values[item] = value;
        }
    }

    pub(crate) fn set_room(&mut self, room: usize) -> Result<()> {
        if self.open { self.values.set_room(room) } else { Ok(()) }
    }

    #[inline]
    pub(crate) fn push_default(&mut self) {
        if self.open {
            self.values.push(T::default());
        }
    }

    pub(crate) fn pop(&mut self) {
        self.values.pop();
    }

    pub(crate) fn compact(&mut self, numbers: &Renumbering<I>) {
        numbers.retain(&mut self.values);
    }

    pub(crate) fn bytes(&self) -> usize {
        self.values.bytes()
    }
}
