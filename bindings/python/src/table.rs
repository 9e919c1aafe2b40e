//! The table's calls on one key.

use std::ptr;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use pyo3::exceptions::{PyException, PyKeyError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::gate::{Gate, Pass, raised, run};
use crate::integers::{Width, reserve, to_bytes, to_python};
use crate::library::{self as c, Raw, Status};

enum Kind {
    Integer(Width),
    Float,
    Bytes,
    Nothing,
}

/// How a key or a value becomes bytes.
#[pyclass(frozen)]
pub struct Format {
    kind: Kind,
    size: usize,
    /// Packs what is not plainly of this format, or raises.
    pack_other: Py<PyAny>,
}

enum Packed<'py> {
    Word([u8; 8]),
    Bytes(Bound<'py, PyBytes>),
}

impl Packed<'_> {
    fn bytes(&self) -> &[u8] {
        match self {
            Self::Word(word) => word,
            Self::Bytes(bytes) => bytes.as_bytes(),
        }
    }
}

#[pymethods]
impl Format {
    #[new]
    fn new(code: char, size: usize, pack_other: Py<PyAny>) -> PyResult<Self> {
        let (kind, size) = match code {
            's' => (if size == 0 { Kind::Nothing } else { Kind::Bytes }, size),
            'd' => (Kind::Float, 8),
            _ => Width::parse(code).map(|width| (Kind::Integer(width), width.size))?,
        };
        Ok(Self { kind, size, pack_other })
    }
}

impl Format {
    /// At least `size` bytes.
    #[inline]
    fn pack<'py>(&self, item: &Bound<'py, PyAny>) -> PyResult<Packed<'py>> {
        let word = match self.kind {
            Kind::Integer(width) => width.read(item, "").map(|number| Some(width.encode(number))),
            Kind::Float => item.extract::<f64>().map(|number| Some(number.to_ne_bytes())),
            Kind::Nothing => Ok(item.is_none().then_some([0; 8])),
            Kind::Bytes => match item.cast::<PyBytes>() {
                Ok(bytes) if bytes.as_bytes().len() == self.size => return Ok(Packed::Bytes(bytes.clone())),
                _ => Ok(None),
            },
        };
        match word {
            Ok(Some(word)) => Ok(Packed::Word(word)),
            Err(error) if !error.is_instance_of::<PyException>(item.py()) => Err(error),
            _ => {
                let bytes = self.pack_other.bind(item.py()).call1((item,))?.cast_into::<PyBytes>()?;
                let fits = bytes.as_bytes().len() == self.size;
                fits.then_some(Packed::Bytes(bytes)).ok_or_else(|| PyValueError::new_err("packed to another size"))
            }
        }
    }

    /// The item that `fill` writes to `size` bytes, if it says that it did.
    #[inline]
    fn unpack<'py>(
        &self,
        py: Python<'py>,
        fill: impl FnOnce(&mut [u8]) -> PyResult<bool>,
    ) -> PyResult<Option<Bound<'py, PyAny>>> {
        let (mut short, mut long) = ([0; 32], Vec::new());
        let bytes = match short.get_mut(..self.size) {
            Some(bytes) => bytes,
            None => {
                reserve(&mut long, self.size)?;
                long.resize(self.size, 0);
                &mut long
            }
        };
        if !fill(bytes)? {
            return Ok(None);
        }
        Ok(Some(match self.kind {
            Kind::Integer(width) => to_python(py, width.decode(bytes))?,
            Kind::Float => f64::from_bits(Width::U64.decode(bytes) as u64).into_pyobject(py)?.into_any(),
            Kind::Bytes => to_bytes(py, bytes)?.into_any(),
            Kind::Nothing => py.None().into_bound(py),
        }))
    }
}

type Store = unsafe extern "C" fn(Raw, *const u8, *const u8) -> Status;
type Fetch = unsafe extern "C" fn(Raw, *const u8, *mut u8) -> Status;

/// The gate must be a table's, with a lock, and the formats of that table's sizes.
#[pyclass(frozen)]
pub struct TableCalls {
    gate: Py<Gate>,
    key: Py<Format>,
    value: Py<Format>,
    error: Py<PyAny>,
    /// The keys that these calls have added, after each of which a cursor may skip or repeat entries.
    added: AtomicU64,
}

#[pymethods]
impl TableCalls {
    #[new]
    fn new(gate: Py<Gate>, key: Py<Format>, value: Py<Format>, error: Py<PyAny>) -> Self {
        Self { gate, key, value, error, added: AtomicU64::new(0) }
    }

    #[getter]
    fn added(&self) -> u64 {
        self.added.load(Relaxed)
    }

    fn len(&self, py: Python<'_>) -> PyResult<usize> {
        let pass = self.gate.get().enter(py)?;
        // SAFETY: the pass is for a live table.
        Ok(unsafe { c::matchpool_table_len(pass.raw()) })
    }

    fn contains(&self, key: &Bound<'_, PyAny>) -> PyResult<bool> {
        self.fetch(c::matchpool_table_get, key, None)
    }

    fn item<'py>(&self, key: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        self.value_of(c::matchpool_table_get, key)?.ok_or_else(|| PyKeyError::new_err((key.clone().unbind(),)))
    }

    fn get<'py>(&self, key: &Bound<'py, PyAny>, default: Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        Ok(self.value_of(c::matchpool_table_get, key)?.unwrap_or(default))
    }

    fn remove<'py>(&self, key: &Bound<'py, PyAny>, default: Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        Ok(self.value_of(c::matchpool_table_remove, key)?.unwrap_or(default))
    }

    fn insert(&self, key: &Bound<'_, PyAny>, value: &Bound<'_, PyAny>) -> PyResult<bool> {
        self.store(c::matchpool_table_insert, key, value)
    }

    fn put(&self, key: &Bound<'_, PyAny>, value: &Bound<'_, PyAny>) -> PyResult<()> {
        self.store(c::matchpool_table_put, key, value).map(drop)
    }

    /// The next key from a cursor that starts at 0, and the cursor after it; None after the last.
    fn next<'py>(&self, py: Python<'py>, mut cursor: usize) -> PyResult<Option<(Bound<'py, PyAny>, usize)>> {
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
        // SAFETY: the pass is for a live table, and both buffers have its sizes.
        let status =
            unsafe { call(pass.raw(), key.bytes().as_ptr(), value.map_or(ptr::null_mut(), <[u8]>::as_mut_ptr)) };
        self.is_ok(py, pass, status)
    }

    fn store(&self, call: Store, key: &Bound<'_, PyAny>, value: &Bound<'_, PyAny>) -> PyResult<bool> {
        let (py, key, value) = (key.py(), self.key.get().pack(key)?, self.value.get().pack(value)?);
        let (key, value) = (key.bytes(), value.bytes());
        let pass = self.gate.get().enter(py)?;
        let (table, mut capacity) = (pass.raw(), 0);
        // SAFETY: the pass is for a live table.
        let len = || unsafe { c::matchpool_table_len(table) };
        // SAFETY: as above.
        unsafe { c::matchpool_table_count(table, c::TABLE_COUNTER_CAPACITY, &mut capacity) };
        // SAFETY: as above, and both buffers have its sizes.
        let store = || unsafe { call(table, key.as_ptr(), value.as_ptr()) };
        let before = len();
        let status = run(py, before as u64 >= capacity, store);
        if len() != before {
            self.added.store(self.added() + 1, Relaxed);
        }
        self.is_ok(py, pass, status)
    }

    #[inline]
    fn is_ok(&self, py: Python<'_>, pass: Pass<'_, '_>, status: Status) -> PyResult<bool> {
        let message = match status {
            c::NO_ROOM => {
                // SAFETY: the pass is for a live table.
                let entries = unsafe { c::matchpool_table_len(pass.raw()) };
                format!("the fixed table is full, with {entries} entries")
            }
            // SAFETY: as above.
            _ if status < 0 => unsafe { c::message(c::matchpool_table_message, pass.raw()) },
            _ => return Ok(status == c::OK),
        };
        drop(pass);
        Err(raised(self.error.bind(py).call1((status, message))))
    }
}
