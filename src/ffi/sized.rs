//! Structs that may grow: they come by pointer, and their first field is their own size.

use std::slice;

use super::failure::{Answer, Failure};
use super::status::MATCHPOOL_OK;
use crate::Error;

/// No release's struct is larger. Stops a size that was never set from sending the reader through the caller's memory.
const MAX_SIZE: usize = 4096;

/// Copies the caller's struct, or gives `None` for NULL. Its first release had `oldest` bytes, and the fields that the
/// caller's lacks get their defaults. One from a later release is accepted if the fields that this one lacks are zero.
///
/// # Safety
/// `T` is `repr(C)`, starts with a `usize`, ends without padding and is valid for any bytes (so it has no `bool`).
/// `ptr` is NULL, or has as many readable bytes as its first field says.
#[inline]
pub(super) unsafe fn sized<T: Copy + Default>(ptr: *const T, oldest: usize) -> Result<Option<T>, Failure> {
    if ptr.is_null() {
        return Ok(None);
    }
    // SAFETY: by the caller's contract.
    let size = unsafe { stated_size(ptr, oldest) }?;
    let known = size.min(size_of::<T>());
    // SAFETY: the caller's struct has `size` bytes.
    let unknown = unsafe { slice::from_raw_parts(ptr.cast::<u8>().add(known), size - known) };
    if let Some(at) = unknown.iter().position(|&byte| byte != 0) {
        return Err(Error::invalid("a struct sets byte {}, and this release knows only the first {}")
            .with(known + at)
            .with(known)
            .into());
    }
    let mut copy = T::default();
    // SAFETY: both structs have `known` bytes, and any bytes make a `T`.
    unsafe { ptr.cast::<u8>().copy_to_nonoverlapping((&raw mut copy).cast(), known) };
    Ok(Some(copy))
}

/// Fills the caller's struct but for its size. Fields that this release does not know get zeros.
///
/// # Safety
/// As for [`sized`], and those bytes are writable.
pub(super) unsafe fn put_sized<T>(ptr: *mut T, name: &'static str, value: impl FnOnce() -> crate::Result<T>) -> Answer {
    if ptr.is_null() {
        return Err(Failure::Null(name));
    }
    // SAFETY: the caller's struct has `size` bytes, which are at least those of a `T`.
    unsafe {
        let size = stated_size(ptr, size_of::<T>())?;
        ptr.write_unaligned(value()?);
        ptr.cast::<usize>().write_unaligned(size);
        ptr.cast::<u8>().add(size_of::<T>()).write_bytes(0, size - size_of::<T>());
    }
    Ok(MATCHPOOL_OK)
}

/// # Safety
/// `ptr` points to a struct that starts with its size.
unsafe fn stated_size<T>(ptr: *const T, oldest: usize) -> Result<usize, Failure> {
    // SAFETY: every release's struct starts with its size.
    let size = unsafe { ptr.cast::<usize>().read_unaligned() };
    if size < oldest {
        return Err(Error::invalid("a struct's size field is {}; set it to the struct's size, {}")
            .with(size)
            .with(size_of::<T>())
            .into());
    }
    if size > MAX_SIZE {
        return Err(Error::limit("a struct's size field is {}; the limit is {}").with(size).with(MAX_SIZE).into());
    }
    Ok(size)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ErrorKind;

    const WORD: usize = size_of::<usize>();

    fn read(words: [usize; 3]) -> Result<Option<[usize; 2]>, ErrorKind> {
        // SAFETY: no test states a size between the array's and the limit.
        unsafe { sized(words.as_ptr().cast(), WORD + 4) }.map_err(|failure| match failure {
            Failure::Error(error) => error.kind(),
            Failure::Null(name) => panic!("{name} is not NULL"),
        })
    }

    #[test]
    fn takes_earlier_releases_and_later_ones_that_ask_for_nothing_new() {
        // SAFETY: NULL is allowed.
        assert!(matches!(unsafe { sized::<[usize; 2]>(std::ptr::null(), WORD) }, Ok(None)));
        assert_eq!(read([2 * WORD, 7, 9]), Ok(Some([2 * WORD, 7])));
        assert_eq!(read([3 * WORD, 7, 0]), Ok(Some([3 * WORD, 7])));
        assert_eq!(read([3 * WORD, 7, 9]), Err(ErrorKind::Invalid));
        assert_eq!(read([WORD + 3, 7, 0]), Err(ErrorKind::Invalid));
        assert_eq!(read([WORD + 4, usize::MAX, 9]), Ok(Some([WORD + 4, u32::MAX as usize])));
        assert_eq!(read([usize::MAX, 7, 0]), Err(ErrorKind::Limit));
    }
}
