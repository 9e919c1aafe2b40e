//! The callback that ends a long call.

use std::ffi::c_void;

/// Asked now and then during a long call, on the thread that made it. Give true to end that call, which then says DONE
/// and has changed nothing.
pub type matchpool_stop = Option<unsafe extern "C" fn(context: *mut c_void) -> bool>;
