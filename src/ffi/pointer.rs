//! From C pointers to slices and outputs.

use std::slice;

use super::failure::{Answer, Failure};
use super::status::MATCHPOOL_OK;
use crate::Error;
use crate::snapshot::Save;

/// Refuses what no slice can be made of.
#[inline(always)]
fn check<T>(start: *const T, len: usize, name: &'static str) -> Result<(), Failure> {
    if start.is_null() {
        Err(Failure::Null(name))
    } else if len > isize::MAX as usize / size_of::<T>() {
        Err(Error::limit("an array of {} items cannot exist").with(len).into())
    } else if !start.is_aligned() {
        Err(Error::invalid("an array is not aligned to {} bytes").with(align_of::<T>()).into())
    } else {
        Ok(())
    }
}

/// The caller's input array, which may be NULL when empty. `name` is the parameter's.
///
/// # Safety
/// `start` is NULL or has `len` readable items that nothing changes during the call.
#[inline(always)]
pub(super) unsafe fn array<'a, T>(start: *const T, len: usize, name: &'static str) -> Result<&'a [T], Failure> {
    if len == 0 {
        return Ok(&[]);
    }
    check(start, len, name)?;
    // SAFETY: checked above, or promised by the caller.
    Ok(unsafe { slice::from_raw_parts(start, len) })
}

/// The caller's output array, which may be NULL when empty.
///
/// # Safety
/// `start` is NULL or has `len` writable items that nothing else uses during the call.
#[inline(always)]
pub(super) unsafe fn array_mut<'a, T>(start: *mut T, len: usize, name: &'static str) -> Result<&'a mut [T], Failure> {
    if len == 0 {
        return Ok(&mut []);
    }
    check(start, len, name)?;
    // SAFETY: checked above, or promised by the caller.
    Ok(unsafe { slice::from_raw_parts_mut(start, len) })
}

/// Where each of `count` packed items starts, and where the last ends. None if `count` is 0.
///
/// # Safety
/// As for [`array`] with `count` + 1 items.
pub(super) unsafe fn offsets<'a>(start: *const usize, count: usize) -> Result<&'a [usize], Failure> {
    // SAFETY: by the caller's contract.
    let offsets = unsafe { array(start, if count == 0 { 0 } else { count.saturating_add(1) }, "offsets") }?;
    if let Some(at) = offsets.windows(2).position(|pair| pair[0] > pair[1]) {
        let error = Error::invalid("offset {} is {}, which is less than the {} before it");
        return Err(error.with(at + 1).with(offsets[at + 1]).with(offsets[at]).into());
    }
    Ok(offsets)
}

/// The start of an array that is lent to the caller. An empty one gets a real address too, which Go insists on.
pub(super) fn start_of<T>(items: &[T]) -> *const T {
    static NOTHING: [u128; 4] = [0; 4];
    if items.is_empty() { NOTHING.as_ptr().cast() } else { items.as_ptr() }
}

/// Writes an optional output.
///
/// # Safety
/// `out` is NULL or writable.
#[inline(always)]
pub(super) unsafe fn put<T>(out: *mut T, value: T) {
    if !out.is_null() {
        // SAFETY: by the caller's contract.
        unsafe { out.write_unaligned(value) };
    }
}

/// Writes one item of an optional output array.
///
/// # Safety
/// `start` is NULL or has more than `index` writable items.
#[inline(always)]
pub(super) unsafe fn put_at<T>(start: *mut T, index: usize, value: T) {
    if !start.is_null() {
        // SAFETY: by the caller's contract.
        unsafe { start.add(index).write_unaligned(value) };
    }
}

/// The first `len` items of a caller's buffer of `room`. Writes `len` to `needed`, whether it fits or not.
///
/// # Safety
/// As for [`array_mut`] with `room` items, and as for [`put`].
pub(super) unsafe fn buffer<'a, T>(
    start: *mut T,
    room: usize,
    needed: *mut usize,
    len: usize,
) -> Result<&'a mut [T], Failure> {
    // SAFETY: by the caller's contract.
    unsafe { put(needed, len) };
    if start.is_null() && room > 0 {
        return Err(Failure::Null("the output array"));
    }
    if len > room {
        return Err(Error::limit("{} items do not fit in an array of {}").with(len).with(room).into());
    }
    // SAFETY: `len` is at most `room`.
    unsafe { array_mut(start, len, "the output array") }
}

/// Copies `len` items to a caller's buffer. They are asked for only if they fit.
///
/// # Safety
/// As for [`buffer`].
pub(super) unsafe fn list<I: IntoIterator>(
    start: *mut I::Item,
    room: usize,
    needed: *mut usize,
    len: usize,
    items: impl FnOnce() -> Result<I, Error>,
) -> Answer {
    // SAFETY: by the caller's contract.
    let slots = unsafe { buffer(start, room, needed, len) }?;
    slots.iter_mut().zip(items()?).for_each(|(slot, item)| *slot = item);
    Ok(MATCHPOOL_OK)
}

/// Writes a snapshot to a caller's buffer.
///
/// # Safety
/// As for [`buffer`].
pub(super) unsafe fn save(saved: &impl Save, start: *mut u8, room: usize, needed: *mut usize) -> Answer {
    // SAFETY: by the caller's contract.
    saved.write_snapshot(unsafe { buffer(start, room, needed, saved.snapshot_size()) }?);
    Ok(MATCHPOOL_OK)
}
