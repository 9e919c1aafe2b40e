//! Every way from here into Python code that may give up the GIL.
//!
//! Before Python 3.14, a daemon thread that wants the GIL back while the interpreter exits is ended by `pthread_exit`.
//! That unwinds its stack, which aborts the process at a Rust frame. These calls put the thread to sleep instead, as
//! later Pythons do.

use std::hint::black_box;
use std::{mem, ptr, thread};

use pyo3::ffi::{self, PyObject};
use pyo3::prelude::*;
use pyo3::types::{PyIterator, PyTuple};

struct SleepIfUnwound;

impl Drop for SleepIfUnwound {
    fn drop(&mut self) {
        loop {
            thread::park();
        }
    }
}

#[inline]
fn guarded<T>(call: impl FnOnce() -> T) -> T {
    let guard = SleepIfUnwound;
    let result = call();
    mem::forget(guard);
    result
}

/// The function as one that may unwind. `black_box` hides that it is declared not to.
macro_rules! unwinding {
    ($function:path, fn($($parameter:ty),*) -> $result:ty) => {
        black_box(mem::transmute::<
            unsafe extern "C" fn($($parameter),*) -> $result,
            unsafe extern "C-unwind" fn($($parameter),*) -> $result,
        >($function))
    };
}

/// `function(*arguments)`.
#[inline]
pub fn call<'py>(
    function: &Bound<'py, PyAny>,
    arguments: impl IntoPyObject<'py, Output = Bound<'py, PyTuple>, Error: Into<PyErr>>,
) -> PyResult<Bound<'py, PyAny>> {
    let arguments = arguments.into_pyobject(function.py()).map_err(Into::into)?;
    // SAFETY: the objects are live, the GIL is held, and the call gives a new reference or NULL.
    unsafe {
        let call = unwinding!(ffi::PyObject_Call, fn(*mut PyObject, *mut PyObject, *mut PyObject) -> *mut PyObject);
        let result = guarded(|| call(function.as_ptr(), arguments.as_ptr(), ptr::null_mut()));
        Bound::from_owned_ptr_or_err(function.py(), result)
    }
}

/// `function()`.
#[inline]
pub fn call0<'py>(function: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
    // SAFETY: as in `call`.
    unsafe {
        let call = unwinding!(ffi::PyObject_CallNoArgs, fn(*mut PyObject) -> *mut PyObject);
        Bound::from_owned_ptr_or_err(function.py(), guarded(|| call(function.as_ptr())))
    }
}

/// The items of an iterable, which may be a generator.
pub fn iterate<'py>(
    items: &Bound<'py, PyAny>,
) -> PyResult<impl Iterator<Item = PyResult<Bound<'py, PyAny>>> + use<'py>> {
    let iterator = PyIterator::from_object(items)?;
    Ok(std::iter::from_fn(move || {
        // SAFETY: as in `call`; here NULL without an exception is the end.
        let item = unsafe {
            let next = unwinding!(ffi::PyIter_Next, fn(*mut PyObject) -> *mut PyObject);
            Bound::from_owned_ptr_or_opt(iterator.py(), guarded(|| next(iterator.as_ptr())))
        };
        item.map(Ok).or_else(|| PyErr::take(iterator.py()).map(Err))
    }))
}

/// Drops a reference to an object that has a finalizer.
pub fn release(object: Bound<'_, PyAny>) {
    // SAFETY: the GIL is held, and the reference is ours.
    unsafe {
        let release = unwinding!(ffi::Py_DecRef, fn(*mut PyObject) -> ());
        guarded(|| release(object.into_ptr()));
    }
}

/// Takes the GIL where cffi has given it up, of which PyO3 knows nothing.
pub fn with_gil_from_cffi<T>(work: impl FnOnce(Python<'_>) -> T) -> T {
    // SAFETY: this thread came from Python, and holds the GIL between these two calls.
    unsafe {
        let state = ffi::PyGILState_Ensure();
        let result = work(Python::assume_attached());
        ffi::PyGILState_Release(state);
        result
    }
}
