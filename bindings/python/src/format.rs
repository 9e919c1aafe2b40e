//! How a table's keys and values become bytes, and back.

use pyo3::exceptions::{PyException, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::integers::{Width, reserve, to_bytes, to_python};
use crate::python;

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
    pub size: usize,
    /// Packs what is not plainly of this format, or raises.
    pack_other: Py<PyAny>,
}

pub enum Packed<'py> {
    Word([u8; 8]),
    Bytes(Bound<'py, PyBytes>),
}

impl Packed<'_> {
    pub fn bytes(&self) -> &[u8] {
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
    pub fn pack<'py>(&self, item: &Bound<'py, PyAny>) -> PyResult<Packed<'py>> {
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
                let bytes = python::call(self.pack_other.bind(item.py()), (item,))?.cast_into::<PyBytes>()?;
                let fits = bytes.as_bytes().len() == self.size;
                fits.then_some(Packed::Bytes(bytes)).ok_or_else(|| PyValueError::new_err("packed to another size"))
            }
        }
    }

    /// The item that `fill` writes to `size` bytes, if it says that it did.
    #[inline]
    pub fn unpack<'py>(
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
        if fill(bytes)? { self.decode(py, bytes).map(Some) } else { Ok(None) }
    }

    #[inline]
    pub fn decode<'py>(&self, py: Python<'py>, bytes: &[u8]) -> PyResult<Bound<'py, PyAny>> {
        Ok(match self.kind {
            Kind::Integer(width) => to_python(py, width.decode(bytes))?,
            Kind::Float => f64::from_bits(Width::U64.decode(bytes) as u64).into_pyobject(py)?.into_any(),
            Kind::Bytes => to_bytes(py, bytes)?.into_any(),
            Kind::Nothing => py.None().into_bound(py),
        })
    }
}
