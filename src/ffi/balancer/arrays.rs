//! The arrays that the balancer's calls take and fill.

use std::ops::Range;

use crate::ffi::failure::{Answer, Failure};
use crate::ffi::pointer;

/// An input array that may be NULL whatever its length, and is then empty.
///
/// # Safety
/// As for [`pointer::array`].
pub(super) unsafe fn optional<'a, T>(start: *const T, len: usize, name: &'static str) -> Result<&'a [T], Failure> {
    // SAFETY: by the caller's contract.
    unsafe { pointer::array(start, if start.is_null() { 0 } else { len }, name) }
}

/// The servers in `range` with their costs, which are 0 if `costs` is empty.
pub(super) fn entries(servers: &[u32], costs: &[u32], range: Range<usize>) -> impl Iterator<Item = (u32, u32)> {
    range.map(|at| (servers[at], costs.get(at).copied().unwrap_or(0)))
}

/// Copies items to a caller's buffer.
///
/// # Safety
/// As for [`pointer::list`].
pub(super) unsafe fn copy_out<T: Copy>(items: &[T], start: *mut T, room: usize, needed: *mut usize) -> Answer {
    // SAFETY: by the caller's contract.
    unsafe { pointer::list(start, room, needed, items.len(), || Ok(items.iter().copied())) }
}
