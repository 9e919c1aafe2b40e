//! Visiting every entry. A cursor is the number of the next slot to look at.

use std::ptr::NonNull;

use super::cuckoo::Raw;
use super::storage::Slot;
use crate::table::shape::Shape;

/// A key and its value, in place.
pub(crate) type Pointers = (NonNull<[u8]>, NonNull<[u8]>);

/// Lends out each entry of a table once.
pub(crate) struct EntriesMut<'a> {
    raw: &'a mut Raw,
    cursor: usize,
}

impl<'a> EntriesMut<'a> {
    #[inline]
    #[allow(unsafe_code)]
    pub(crate) fn next(&mut self, shape: impl Shape) -> Option<(&'a [u8], &'a mut [u8])> {
        let (key, mut value) = self.raw.next_pointers(shape, &mut self.cursor)?;
        // SAFETY: the table is borrowed whole for `'a`, and the cursor never returns to a slot.
        Some(unsafe { (key.as_ref(), value.as_mut()) })
    }
}

impl Raw {
    #[inline]
    pub(crate) fn next_entry(&self, shape: impl Shape, cursor: &mut usize) -> Option<(&[u8], &[u8])> {
        self.advance(cursor).map(|slot| (self.storage.key(shape, slot), self.storage.value(shape, slot)))
    }

    #[inline]
    pub(crate) fn next_pointers(&self, shape: impl Shape, cursor: &mut usize) -> Option<Pointers> {
        self.advance(cursor).map(|slot| self.storage.pointers(shape, slot))
    }

    /// Removes the next entry, whose bytes stay where they were.
    #[inline]
    pub(crate) fn take_next(&mut self, shape: impl Shape, cursor: &mut usize) -> Option<(&[u8], &[u8])> {
        let slot = self.advance(cursor)?;
        self.release(slot);
        Some((self.storage.key(shape, slot), self.storage.value(shape, slot)))
    }

    pub(crate) fn entries_mut(&mut self) -> EntriesMut<'_> {
        EntriesMut { raw: self, cursor: 0 }
    }

    pub(crate) fn retain(&mut self, shape: impl Shape, mut keep: impl FnMut(&[u8], &mut [u8]) -> bool) {
        let mut cursor = 0;
        while let Some(slot) = self.advance(&mut cursor) {
            let (key, value) = self.storage.entry_mut(shape, slot);
            if !keep(key, value) {
                self.release(slot);
            }
        }
    }

    #[inline(always)]
    pub(super) fn advance(&self, cursor: &mut usize) -> Option<Slot> {
        let slot = self.storage.next_entry(*cursor)?;
        *cursor = slot.0 + 1;
        Some(slot)
    }
}
