//! The calls on one key that the table and the concurrent table share.

use std::ptr;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use pyo3::exceptions::PyKeyError;
use pyo3::prelude::*;

use crate::format::Format;
use crate::gate::{Gate, Pass, raised, run};
use crate::library::{self as c, Raw, Status};
use crate::python;

type Store = unsafe extern "C" fn(Raw, *const u8, *const u8) -> Status;
type Fetch = unsafe extern "C" fn(Raw, *const u8, *mut u8) -> Status;

struct Functions {
    len: unsafe extern "C" fn(Raw) -> usize,
    get: Fetch,
    remove: Fetch,
    insert: Store,
    put: Store,
}

const TABLE: Functions = Functions {
    len: c::matchpool_table_len,
    get: c::matchpool_table_get,
    remove: c::matchpool_table_remove,
    insert: c::matchpool_table_insert,
    put: c::matchpool_table_put,
};

const CONCURRENT: Functions = Functions {
    len: c::matchpool_concurrent_len,
    get: c::matchpool_concurrent_get,
    remove: c::matchpool_concurrent_remove,
    insert: c::matchpool_concurrent_insert,
    put: c::matchpool_concurrent_put,
};

/// The gate must be a concurrent table's, or a table's with a lock, and the formats of that table's sizes.
#[pyclass(frozen)]
pub struct TableCalls {
    pub gate: Py<Gate>,
    pub key: Py<Format>,
    pub value: Py<Format>,
    error: Py<PyAny>,
    /// Such a table's calls give up the GIL: the lock that they want may be held by a callback that waits for it.
    concurrent: bool,
    functions: Functions,
    /// The keys that these calls have added, after each of which a cursor may skip or repeat entries.
    added: AtomicU64,
}

#[pymethods]
impl TableCalls {
    #[new]
    fn new(gate: Py<Gate>, key: Py<Format>, value: Py<Format>, error: Py<PyAny>, concurrent: bool) -> Self {
        let functions = if concurrent { CONCURRENT } else { TABLE };
        Self { gate, key, value, error, concurrent, functions, added: AtomicU64::new(0) }
    }

    #[getter]
    fn added(&self) -> u64 {
        self.added.load(Relaxed)
    }

    fn len(&self, py: Python<'_>) -> PyResult<usize> {
        let pass = self.gate.get().enter(py)?;
        // SAFETY: the pass is for a live table.
        Ok(unsafe { (self.functions.len)(pass.raw()) })
    }

    fn contains(&self, key: &Bound<'_, PyAny>) -> PyResult<bool> {
        self.fetch(self.functions.get, key, None)
    }

    fn item<'py>(&self, key: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        self.value_of(self.functions.get, key)?.ok_or_else(|| PyKeyError::new_err((key.clone().unbind(),)))
    }

    fn get<'py>(&self, key: &Bound<'py, PyAny>, default: Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        Ok(self.value_of(self.functions.get, key)?.unwrap_or(default))
    }

    fn remove<'py>(&self, key: &Bound<'py, PyAny>, default: Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        Ok(self.value_of(self.functions.remove, key)?.unwrap_or(default))
    }

    fn insert(&self, key: &Bound<'_, PyAny>, value: &Bound<'_, PyAny>) -> PyResult<bool> {
        self.store(self.functions.insert, key, value)
    }

    fn put(&self, key: &Bound<'_, PyAny>, value: &Bound<'_, PyAny>) -> PyResult<()> {
        self.store(self.functions.put, key, value).map(drop)
    }

    /// The next key from a cursor that starts at 0, and the cursor after it; None after the last.
    fn next<'py>(&self, py: Python<'py>, mut cursor: usize) -> PyResult<Option<(Bound<'py, PyAny>, usize)>> {
        assert!(!self.concurrent, "only a table has cursors");
        let key = self.key.get().unpack(py, |key| {
            let pass = self.gate.get().enter(py)?;
            // SAFETY: the pass is for a live table, and `key` has the size of its keys.
            let status = unsafe { c::matchpool_table_next(pass.raw(), &mut cursor, key.as_mut_ptr(), ptr::null_mut()) };
            self.is_ok(py, pass, status)
        })?;
        Ok(key.map(|key| (key, cursor)))
    }
}

impl TableCalls {
    #[inline]
    fn value_of<'py>(&self, call: Fetch, key: &Bound<'py, PyAny>) -> PyResult<Option<Bound<'py, PyAny>>> {
        self.value.get().unpack(key.py(), |value| self.fetch(call, key, Some(value)))
    }

    #[inline]
    fn fetch(&self, call: Fetch, key: &Bound<'_, PyAny>, value: Option<&mut [u8]>) -> PyResult<bool> {
        let (py, key) = (key.py(), self.key.get().pack(key)?);
        let pass = self.gate.get().enter(py)?;
        let (table, key) = (pass.raw(), key.bytes());
        let status = run(py, self.concurrent, || {
            // SAFETY: the pass is for a live table, and both buffers have its sizes.
            unsafe { call(table, key.as_ptr(), value.map_or(ptr::null_mut(), <[u8]>::as_mut_ptr)) }
        });
        self.is_ok(py, pass, status)
    }

    fn store(&self, call: Store, key: &Bound<'_, PyAny>, value: &Bound<'_, PyAny>) -> PyResult<bool> {
        let (py, key, value) = (key.py(), self.key.get().pack(key)?, self.value.get().pack(value)?);
        let (key, value) = (key.bytes(), value.bytes());
        let pass = self.gate.get().enter(py)?;
        let (table, mut capacity) = (pass.raw(), 0);
        // SAFETY: the pass is for a live table, and both buffers have its sizes.
        let store = || unsafe { call(table, key.as_ptr(), value.as_ptr()) };
        if self.concurrent {
            return self.is_ok(py, pass, py.detach(store));
        }
        // SAFETY: the pass is for a live table.
        let len = || unsafe { c::matchpool_table_len(table) };
        // SAFETY: as above.
        unsafe { c::matchpool_table_count(table, c::TABLE_COUNTER_CAPACITY, &mut capacity) };
        let before = len();
        let status = run(py, before as u64 >= capacity, store);
        if len() != before {
            self.added.store(self.added() + 1, Relaxed);
        }
        self.is_ok(py, pass, status)
    }

    #[inline]
    pub fn is_ok(&self, py: Python<'_>, pass: Pass<'_, '_>, status: Status) -> PyResult<bool> {
        let message = match status {
            _ if status < 0 && self.concurrent => String::new(),
            c::NO_ROOM => {
                // SAFETY: the pass is for a live table.
                let entries = unsafe { (self.functions.len)(pass.raw()) };
                format!("the fixed table is full, with {entries} entries")
            }
            // SAFETY: as above.
            _ if status < 0 => unsafe { c::message(c::matchpool_table_message, pass.raw()) },
            _ => return Ok(status == c::OK),
        };
        drop(pass);
        Err(raised(python::call(self.error.bind(py), (status, message))))
    }
}
