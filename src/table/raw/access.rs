//! The calls on one key. Each is inlined as far as the direct way goes, and calls a function for the rest.

#![allow(unsafe_code)]

use std::hint::assert_unchecked;
use std::ptr::NonNull;

use super::cuckoo::Raw;
use super::storage::{Direct, Forecast};
use crate::Result;
use crate::hint::cold_path;
use crate::table::shape::{Shape, copy};

/// A key's value, and whether the key was just added. If so, the caller must fill the value in.
pub(crate) struct Claim<'a> {
    pub(crate) value: &'a mut [u8],
    pub(crate) is_new: bool,
}

impl<'a> Claim<'a> {
    /// Writes the value of a new key, and of an old one if told to `replace`. Says whether the key is new.
    #[inline(always)]
    pub(crate) fn fill(self, value: &[u8], replace: bool) -> bool {
        if self.is_new || replace {
            copy(self.value, value);
        }
        self.is_new
    }

    /// The value, zeroed if the key is new, and whether it is.
    #[inline(always)]
    pub(crate) fn zeroed(self) -> (&'a mut [u8], bool) {
        if self.is_new {
            self.value.fill(0);
        }
        (self.value, self.is_new)
    }
}

impl Raw {
    #[inline(always)]
    pub(crate) fn locate(&self, shape: impl Shape, key: &[u8]) -> Option<NonNull<[u8]>> {
        self.locate_directly(shape, key).unwrap_or_else(|| self.locate_anywhere(shape, key))
    }

    #[cold]
    #[inline(never)]
    fn locate_anywhere(&self, shape: impl Shape, key: &[u8]) -> Option<NonNull<[u8]>> {
        self.find_slot(shape, key).map(|slot| self.storage.pointers(shape, slot).1)
    }

    #[inline(always)]
    pub(crate) fn get(&self, shape: impl Shape, key: &[u8]) -> Option<&[u8]> {
        // SAFETY: the value lies in the storage, which is borrowed with `self`.
        self.locate(shape, key).map(|value| unsafe { aligned(shape, value).as_ref() })
    }

    #[inline(always)]
    pub(crate) fn get_mut(&mut self, shape: impl Shape, key: &[u8]) -> Option<&mut [u8]> {
        // SAFETY: as for `get`.
        self.locate(shape, key).map(|value| unsafe { aligned(shape, value).as_mut() })
    }

    /// Gives the value that the key had.
    #[inline(always)]
    pub(crate) fn remove(&mut self, shape: impl Shape, key: &[u8]) -> Option<&[u8]> {
        let value = self.remove_directly(shape, key).unwrap_or_else(|| self.remove_anywhere(shape, key));
        // SAFETY: as for `get`.
        value.map(|value| unsafe { aligned(shape, value).as_ref() })
    }

    #[cold]
    #[inline(never)]
    fn remove_anywhere(&mut self, shape: impl Shape, key: &[u8]) -> Option<NonNull<[u8]>> {
        let slot = self.find_slot(shape, key)?;
        self.release(slot);
        Some(self.storage.pointers(shape, slot).1)
    }

    /// Removes the entry whose value lies at this address, without hashing or comparing a key.
    #[inline(never)]
    pub(crate) fn remove_at(&mut self, value: usize) {
        self.release(self.storage.slot_with_value_at(value));
    }

    #[inline(always)]
    pub(crate) fn update_forecast(&self, forecast: &Forecast) {
        forecast.follow(&self.storage);
    }

    /// Finds a key or adds it.
    #[inline(always)]
    pub(crate) fn claim(&mut self, shape: impl Shape, key: &[u8]) -> Result<Claim<'_>> {
        let (value, is_new) = match self.claim_directly(shape, key) {
            Some(claimed) => claimed,
            None => {
                cold_path();
                let (slot, is_new) = self.claim_slot(shape, key)?;
                (self.storage.pointers(shape, slot).1, is_new)
            }
        };
        // SAFETY: as for `get`.
        Ok(Claim { value: unsafe { aligned(shape, value).as_mut() }, is_new })
    }

    /// As [`Raw::claim_directly`], but it compares every key and may evict. It gives up on a table at its capacity.
    #[inline(never)]
    pub(crate) fn claim_within_capacity(&mut self, shape: impl Shape, key: &[u8]) -> Direct<(NonNull<[u8]>, bool)> {
        if !self.is_direct(shape) || self.len() >= self.capacity() {
            return None;
        }
        let (slot, is_new) = self.find_or_place(shape, key, self.storage.hash(shape, key))?;
        Some((self.storage.pointers(shape, slot).1, is_new))
    }

    #[inline(always)]
    pub(crate) fn locate_directly(&self, shape: impl Shape, key: &[u8]) -> Direct<Option<NonNull<[u8]>>> {
        if self.is_direct(shape) { Some(self.storage.locate_directly(shape, key)) } else { None }
    }

    #[inline(always)]
    pub(crate) fn remove_directly(&mut self, shape: impl Shape, key: &[u8]) -> Direct<Option<NonNull<[u8]>>> {
        if self.is_direct(shape) { Some(self.storage.remove_directly(shape, key)) } else { None }
    }

    /// A key's value, and whether the key is new. If it is, the caller must write the value.
    #[inline(always)]
    pub(crate) fn claim_directly(&mut self, shape: impl Shape, key: &[u8]) -> Direct<(NonNull<[u8]>, bool)> {
        if self.is_direct(shape) { self.storage.claim_directly(shape, key) } else { None }
    }
}

/// Lets the compiler drop a typed table's check of the alignment.
///
/// # Safety
/// It is a value in a storage of this shape.
#[inline(always)]
unsafe fn aligned<S: Shape>(_: S, value: NonNull<[u8]>) -> NonNull<[u8]> {
    if let Some(geometry) = S::GEOMETRY {
        // SAFETY: by the caller's contract, since a geometry aligns every value.
        unsafe { assert_unchecked(value.addr().get() % geometry.value_alignment() == 0) };
    }
    value
}
