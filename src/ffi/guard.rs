//! What wraps every call: the NULL check on the handle, the caught panic and the message.

use crate::hint::cold_path;
use std::alloc::{Layout, alloc};
use std::ffi::c_char;
use std::fmt::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr;
use std::sync::atomic::{AtomicBool, Ordering};

use super::failure::{Answer, Failure};
use super::pointer;
use super::status::{MATCHPOOL_ERR_NULL, MATCHPOOL_ERR_PANIC, MATCHPOOL_OK, matchpool_status};
use crate::{Error, fuse};

/// An opaque C type. A pointer to one points to a `Guarded<Self::Inner>`.
pub(super) trait Handle {
    type Inner;

    /// Runs first in every non-const call, even one whose arguments turn out to be bad.
    #[inline(always)]
    fn begin(_inner: &mut Self::Inner) {}
}

#[repr(C)] // Keeps the flag and the message's first byte beside the start of `inner`, since every call touches them.
struct Guarded<T> {
    panicked: AtomicBool,
    has_message: bool,
    inner: T,
    message: Message,
}

/// Text that always ends in NUL, cut short if need be.
struct Message {
    bytes: [u8; 256],
    len: usize,
}

impl Message {
    const EMPTY: Self = Self { bytes: [0; 256], len: 0 };

    #[cold]
    fn describe(&mut self, failure: &Failure) {
        *self = Self::EMPTY;
        // Writing here cannot fail.
        let _ = match failure {
            Failure::Null(parameter) => write!(self, "{parameter} is NULL"),
            Failure::Error(error) => write!(self, "{error}"),
        };
    }
}

impl Write for Message {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let taken = text.len().min(self.bytes.len() - 1 - self.len);
        self.bytes[self.len..][..taken].copy_from_slice(&text.as_bytes()[..taken]);
        self.len += taken;
        Ok(())
    }
}

/// The memory of a handle itself, apart from what it points to.
pub(super) const fn handle_bytes<H: Handle>() -> usize {
    size_of::<Guarded<H::Inner>>()
}

/// Keeps a panic from reaching C.
#[inline(always)]
fn caught<T>(body: impl FnOnce() -> T) -> std::thread::Result<T> {
    catch_unwind(AssertUnwindSafe(|| {
        fuse::burn();
        body()
    }))
}

/// Runs a call that has no handle.
#[inline(always)]
pub(super) fn standalone(body: impl FnOnce() -> Answer) -> matchpool_status {
    match caught(body) {
        Ok(answer) => answer.unwrap_or_else(|failure| failure.status()),
        Err(_) => MATCHPOOL_ERR_PANIC,
    }
}

/// Makes a handle, or leaves NULL in `out`.
///
/// # Safety
/// `out` is NULL or writable.
pub(super) unsafe fn create<H: Handle>(
    out: *mut *mut H,
    make: impl FnOnce() -> Result<H::Inner, Failure>,
) -> matchpool_status {
    // SAFETY: by the caller's contract.
    unsafe {
        pointer::put(out, ptr::null_mut());
        standalone(|| hand_out(out, make))
    }
}

/// As [`create`], inside another call, which then catches any panic and has set `out` to NULL.
///
/// # Safety
/// As for [`create`].
pub(super) unsafe fn hand_out<H: Handle>(out: *mut *mut H, make: impl FnOnce() -> Result<H::Inner, Failure>) -> Answer {
    if out.is_null() {
        return Err(Failure::Null("out"));
    }
    let guarded =
        Guarded { panicked: AtomicBool::new(false), has_message: false, inner: make()?, message: Message::EMPTY };
    // SAFETY: the layout is not empty. `Box::new` would abort where this gives NULL.
    let place = unsafe { alloc(Layout::for_value(&guarded)) }.cast::<Guarded<H::Inner>>();
    if place.is_null() {
        return Err(Error::no_memory().into());
    }
    // SAFETY: `place` was just allocated for this type, and `out` is writable.
    unsafe {
        place.write(guarded);
        out.write_unaligned(place.cast());
    }
    Ok(MATCHPOOL_OK)
}

/// Frees a handle.
///
/// # Safety
/// `handle` is NULL, or came from [`create`] and is not used again.
pub(super) unsafe fn destroy<H: Handle>(handle: *mut H) {
    if !handle.is_null() {
        // SAFETY: `create` allocated it with the layout that `Box` frees.
        let guarded = unsafe { Box::from_raw(handle.cast::<Guarded<H::Inner>>()) };
        let _ = catch_unwind(AssertUnwindSafe(|| drop(guarded)));
    }
}

/// Reads a field, which cannot panic, whatever state the handle is in. `None` for NULL.
///
/// # Safety
/// As for [`read`].
#[inline(always)]
pub(super) unsafe fn peek<H: Handle, T>(handle: *const H, field: impl FnOnce(&H::Inner) -> T) -> Option<T> {
    // SAFETY: by the caller's contract.
    unsafe { handle.cast::<Guarded<H::Inner>>().as_ref() }.map(|guarded| field(&guarded.inner))
}

/// Runs a const call.
///
/// # Safety
/// `handle` is NULL, or came from [`create`] and no non-const call is running on it.
#[inline(always)]
pub(super) unsafe fn read<H: Handle>(handle: *const H, body: impl FnOnce(&H::Inner) -> Answer) -> matchpool_status {
    // SAFETY: by the caller's contract.
    let Some(guarded) = (unsafe { handle.cast::<Guarded<H::Inner>>().as_ref() }) else { return MATCHPOOL_ERR_NULL };
    if guarded.panicked.load(Ordering::Relaxed) {
        cold_path();
        return MATCHPOOL_ERR_PANIC;
    }
    match caught(|| body(&guarded.inner)) {
        Ok(answer) => answer.unwrap_or_else(|failure| failure.status()),
        Err(_) => {
            guarded.panicked.store(true, Ordering::Relaxed);
            MATCHPOOL_ERR_PANIC
        }
    }
}

/// Runs a const call that gives a size. 0 for NULL, and after a panic.
///
/// # Safety
/// As for [`read`].
#[inline(always)]
pub(super) unsafe fn measure<H: Handle>(handle: *const H, size_of: impl FnOnce(&H::Inner) -> usize) -> usize {
    let mut size = 0;
    // SAFETY: by the caller's contract.
    unsafe {
        read(handle, |inner| {
            size = size_of(inner);
            Ok(MATCHPOOL_OK)
        })
    };
    size
}

/// Runs a non-const call, and keeps the message of its failure.
///
/// # Safety
/// `handle` is NULL, or came from [`create`] and no other call is running on it.
#[inline(always)]
pub(super) unsafe fn change<H: Handle>(handle: *mut H, body: impl FnOnce(&mut H::Inner) -> Answer) -> matchpool_status {
    // SAFETY: by the caller's contract.
    let Some(guarded) = (unsafe { handle.cast::<Guarded<H::Inner>>().as_mut() }) else { return MATCHPOOL_ERR_NULL };
    if *guarded.panicked.get_mut() {
        cold_path();
        return MATCHPOOL_ERR_PANIC;
    }
    guarded.has_message = false;
    let status = caught(|| {
        H::begin(&mut guarded.inner);
        body(&mut guarded.inner).unwrap_or_else(|failure| {
            guarded.message.describe(&failure);
            guarded.has_message = true;
            failure.status()
        })
    });
    status.unwrap_or_else(|_| {
        *guarded.panicked.get_mut() = true;
        MATCHPOOL_ERR_PANIC
    })
}

/// Why the latest non-const call failed; never NULL.
///
/// # Safety
/// As for [`read`].
pub(super) unsafe fn message<H: Handle>(handle: *const H) -> *const c_char {
    // SAFETY: by the caller's contract.
    match unsafe { handle.cast::<Guarded<H::Inner>>().as_ref() } {
        Some(guarded) if guarded.panicked.load(Ordering::Relaxed) => {
            c"a panic was caught inside matchpool; free this handle".as_ptr()
        }
        Some(guarded) if guarded.has_message => guarded.message.bytes.as_ptr().cast(),
        _ => c"".as_ptr(),
    }
}
