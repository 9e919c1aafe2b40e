//! State that the GIL guards. A mutex's atomic instructions would cost a tenth of a quick call.

use std::cell::{RefCell, RefMut};

use pyo3::Python;

/// No Python code may run during a borrow, as it could give up the GIL. So a fork finds none.
pub struct GilCell<T>(RefCell<T>);

// SAFETY: a borrow lasts only while its thread holds the GIL, which this module declares that it needs.
unsafe impl<T: Send> Sync for GilCell<T> {}

impl<T> GilCell<T> {
    pub fn new(value: T) -> Self {
        Self(RefCell::new(value))
    }

    #[inline]
    pub fn borrow<'a>(&'a self, _: Python<'a>) -> RefMut<'a, T> {
        self.0.borrow_mut()
    }
}
