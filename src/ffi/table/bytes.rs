//! How keys and values pass between a caller and a table.

use std::borrow::Cow;
use std::ffi::c_void;
use std::ptr::NonNull;

use super::handle::Table;
use crate::Error;
use crate::ffi::pointer;
use crate::ffi::status::{MATCHPOOL_NOT_FOUND, MATCHPOOL_OK, matchpool_status};
use crate::memory::collected;

/// A caller's optional output for a key or a value.
pub(super) trait Output: Copy {
    /// # Safety
    /// The output is NULL or writable, and `bytes` lie in a table.
    unsafe fn write(self, bytes: NonNull<[u8]>);

    /// # Safety
    /// As for [`Output::write`].
    #[inline(always)]
    unsafe fn deliver(self, found: Option<NonNull<[u8]>>) -> matchpool_status {
        let Some(bytes) = found else { return MATCHPOOL_NOT_FOUND };
        // SAFETY: by the caller's contract.
        unsafe { self.write(bytes) };
        MATCHPOOL_OK
    }
}

/// Receives the bytes.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub(super) struct CopyTo(pub(super) *mut c_void);

/// Receives their address.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub(super) struct PointTo(pub(super) *mut *mut c_void);

impl Output for CopyTo {
    #[inline(always)]
    unsafe fn write(self, bytes: NonNull<[u8]>) {
        if !self.0.is_null() {
            // SAFETY: by the caller's contract.
            unsafe { transfer(bytes.as_ptr().cast(), self.0.cast(), bytes.len()) }
        }
    }
}

impl Output for PointTo {
    #[inline(always)]
    unsafe fn write(self, bytes: NonNull<[u8]>) {
        // SAFETY: by the caller's contract.
        unsafe { pointer::put(self.0, bytes.as_ptr().cast()) }
    }
}

/// An input, copied if it lies in the table, where making room could move or free it.
#[inline(always)]
pub(super) fn detached<'a>(table: &Table, input: &'a [u8]) -> Result<Cow<'a, [u8]>, Error> {
    #[cold]
    fn copied(input: &[u8]) -> Result<Vec<u8>, Error> {
        collected(input.iter().copied())
    }

    Ok(if table.surrounds(input.as_ptr()) { Cow::Owned(copied(input)?) } else { Cow::Borrowed(input) })
}

/// `memmove`, without a call for the usual sizes. A caller's pointer may lead into the table, so the two may overlap.
///
/// # Safety
/// `from` has `len` readable bytes, and `to` as many writable ones.
#[inline(always)]
pub(super) unsafe fn transfer(from: *const u8, to: *mut u8, len: usize) {
    // SAFETY: by the caller's contract.
    unsafe {
        match len {
            8 => to.copy_from(from, 8),
            0 => {}
            4 => to.copy_from(from, 4),
            16 => to.copy_from(from, 16),
            _ => to.copy_from(from, len),
        }
    }
}
