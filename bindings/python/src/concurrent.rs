//! The concurrent table's calls that take a callback.

use std::ffi::c_void;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::{ptr, slice};

use pyo3::exceptions::{PyMemoryError, PyRuntimeError};
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::integers::BETWEEN_SIGNAL_CHECKS;
use crate::library as c;
use crate::python;
use crate::table::TableCalls;

/// The calls must be those of a concurrent table.
#[pyclass(frozen)]
pub struct ConcurrentCalls(Py<TableCalls>);

#[pymethods]
impl ConcurrentCalls {
    #[new]
    fn new(table: Py<TableCalls>) -> Self {
        Self(table)
    }

    fn update(
        &self,
        key: &Bound<'_, PyAny>,
        function: Py<PyAny>,
        default: Py<PyAny>,
        remove: Py<PyAny>,
    ) -> PyResult<Py<PyAny>> {
        let (py, table) = (key.py(), self.0.get());
        let (key, format) = (table.key.get().pack(key)?, table.value.get());
        let mut given = None;
        let mut updater = |value: &mut [u8], existed| {
            let mut keep = existed; // So that an exception changes nothing.
            given = Some(in_python(|py| {
                let old = if existed { format.decode(py, value)? } else { default.bind(py).clone() };
                let new = python::call(function.bind(py), (old,))?;
                if !new.is(&remove) {
                    value.copy_from_slice(&format.pack(&new)?.bytes()[..format.size]);
                }
                keep = !new.is(&remove);
                Ok(new.unbind())
            }));
            keep
        };

        let pass = table.gate.get().enter(py)?;
        let (raw, key) = (pass.raw(), key.bytes());
        let status = py.detach(|| {
            let mut context = Update { value_size: format.size, updater: &mut updater };
            // SAFETY: the pass is for a live table, the key has its size, and the context is what `update` takes.
            unsafe { c::matchpool_concurrent_update(raw, key.as_ptr(), update, ptr::from_mut(&mut context).cast()) }
        });
        table.is_ok(py, pass, status)?;
        given.expect("an update that does not fail runs its updater")
    }

    fn for_each(&self, py: Python<'_>, visitor: Py<PyAny>) -> PyResult<bool> {
        let (key_format, value_format) = (self.0.get().key.get(), self.0.get().value.get());
        self.visit(py, |key, value| {
            in_python(|py| {
                py.check_signals()?; // A built-in function as the visitor would never look.
                let answer =
                    python::call(visitor.bind(py), (key_format.decode(py, key)?, value_format.decode(py, value)?))?;
                Ok(answer.is_none() || answer.is_truthy()?)
            })
        })
    }

    /// Copies the bytes first, so that no part of the table is held up for the GIL.
    fn entries<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        let (key_format, value_format) = (self.0.get().key.get(), self.0.get().value.get());
        let mut bytes = Vec::new();
        self.visit(py, |key, value| {
            bytes.try_reserve(key.len() + value.len()).map_err(|_| PyMemoryError::new_err(()))?;
            bytes.extend_from_slice(key);
            bytes.extend_from_slice(value);
            Ok(true)
        })?;
        let entries = PyList::empty(py);
        for (at, entry) in bytes.chunks_exact(key_format.size + value_format.size).enumerate() {
            if at % BETWEEN_SIGNAL_CHECKS == 0 {
                py.check_signals()?;
            }
            let (key, value) = entry.split_at(key_format.size);
            entries.append((key_format.decode(py, key)?, value_format.decode(py, value)?))?;
        }
        Ok(entries)
    }
}

impl ConcurrentCalls {
    /// Whether the visitor came to the end. It runs without the GIL.
    fn visit(&self, py: Python<'_>, mut visitor: impl FnMut(&[u8], &[u8]) -> PyResult<bool> + Send) -> PyResult<bool> {
        let table = self.0.get();
        let sizes = (table.key.get().size, table.value.get().size);
        let mut raised = None;
        let mut visitor =
            |key: &[u8], value: &[u8]| visitor(key, value).map_err(|error| raised = Some(error)) == Ok(true);

        let pass = table.gate.get().enter(py)?;
        let raw = pass.raw();
        let status = py.detach(|| {
            let mut context = Visit { sizes, visitor: &mut visitor };
            // SAFETY: the pass is for a live table, and the context is what `visit` takes.
            unsafe { c::matchpool_concurrent_for_each(raw, visit, ptr::from_mut(&mut context).cast()) }
        });
        let whole = table.is_ok(py, pass, status)?;
        raised.map_or(Ok(whole), Err)
    }
}

struct Update<'a> {
    value_size: usize,
    updater: &'a mut dyn FnMut(&mut [u8], bool) -> bool,
}

struct Visit<'a> {
    sizes: (usize, usize),
    visitor: &'a mut dyn FnMut(&[u8], &[u8]) -> bool,
}

unsafe extern "C" fn update(value: *mut u8, existed: bool, context: *mut c_void) -> bool {
    // SAFETY: the context is the caller's `Update`, and the table lends a value of that size, at a real address.
    unsafe {
        let Update { value_size, updater } = &mut *context.cast::<Update<'_>>();
        updater(slice::from_raw_parts_mut(value, *value_size), existed)
    }
}

unsafe extern "C" fn visit(key: *const u8, value: *const u8, context: *mut c_void) -> bool {
    // SAFETY: the context is the caller's `Visit`, and the table lends an entry of those sizes, at real addresses.
    unsafe {
        let Visit { sizes, visitor } = &mut *context.cast::<Visit<'_>>();
        visitor(slice::from_raw_parts(key, sizes.0), slice::from_raw_parts(value, sizes.1))
    }
}

/// Takes the GIL inside a callback, out of which nothing may unwind.
fn in_python<T>(work: impl FnOnce(Python<'_>) -> PyResult<T>) -> PyResult<T> {
    let result = catch_unwind(AssertUnwindSafe(|| Python::try_attach(work)));
    result.ok().flatten().unwrap_or_else(|| Err(PyRuntimeError::new_err("a callback could not run")))
}
