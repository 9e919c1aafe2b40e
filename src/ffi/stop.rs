//! The callback that ends a long call.

use std::ffi::c_void;

/// Asked now and then during a long call, on the thread that made it. Give true to end that call, which then says DONE
/// and has changed nothing.
pub type matchpool_stop = Option<unsafe extern "C" fn(context: *mut c_void) -> bool>;

/// A handle's callback, if it has one, and that callback's context.
pub(super) struct Stopper(matchpool_stop, *mut c_void);

impl Stopper {
    pub(super) const NONE: Self = Self(None, std::ptr::null_mut());

    /// # Safety
    /// `stop` can be called with `context` for as long as this is kept.
    pub(super) unsafe fn new(stop: matchpool_stop, context: *mut c_void) -> Self {
        Self(stop, context)
    }

    pub(super) fn is_asked(&self) -> bool {
        // SAFETY: by the contract of `new`.
        self.0.is_some_and(|stop| unsafe { stop(self.1) })
    }
}
