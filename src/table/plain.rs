//! Types that are nothing but their bytes, and the views between the two.

#![allow(unsafe_code)]

use std::ptr::NonNull;
use std::slice;

/// A type that a [`Table`](super::Table) may copy, hash, compare and save as bytes.
///
/// Integers, floats and arrays of them are plain. As keys, floats compare by their bits: `0.0` and `-0.0` differ, and a
/// NaN equals itself.
///
/// # Safety
/// The type has no padding, no pointers and no interior mutability, and every pattern of bits is a valid value.
///
/// ```
/// #[derive(Clone, Copy)]
/// #[repr(C)]
/// struct Point {
///     x: i32,
///     y: i32,
/// }
///
/// // SAFETY: two integers with nothing between them.
/// unsafe impl matchpool::table::Plain for Point {}
/// ```
pub unsafe trait Plain: Copy + Send + Sync + 'static {}

macro_rules! plain {
    ($($type:ty),*) => {$(
        // SAFETY: any bits make a number, and `()` has none.
        unsafe impl Plain for $type {}
    )*};
}
plain!((), u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize, f32, f64);

// SAFETY: an array adds no padding to its items.
unsafe impl<T: Plain, const N: usize> Plain for [T; N] {}

#[inline(always)]
pub(crate) fn bytes_of_all<T: Plain>(items: &[T]) -> &[u8] {
    // SAFETY: plain types have no uninitialised bytes.
    unsafe { slice::from_raw_parts(items.as_ptr().cast(), size_of_val(items)) }
}

#[inline(always)]
pub(crate) fn bytes_of<T: Plain>(item: &T) -> &[u8] {
    bytes_of_all(slice::from_ref(item))
}

#[inline(always)]
fn cast<T: Plain>(bytes: NonNull<[u8]>) -> NonNull<T> {
    let item = if size_of::<T>() == 0 { NonNull::dangling() } else { bytes.cast() };
    assert!(bytes.len() == size_of::<T>() && item.is_aligned());
    item
}

#[inline(always)]
pub(crate) fn view<T: Plain>(bytes: &[u8]) -> &T {
    // SAFETY: `cast` checked the size and the alignment; any bits are a valid `T`.
    unsafe { cast(NonNull::from(bytes)).as_ref() }
}

#[inline(always)]
pub(crate) fn view_mut<T: Plain>(bytes: &mut [u8]) -> &mut T {
    // SAFETY: `cast` checked the size and the alignment; any bits are a valid `T`, and any `T` leaves the bytes initialised.
    unsafe { cast(NonNull::from(bytes)).as_mut() }
}
