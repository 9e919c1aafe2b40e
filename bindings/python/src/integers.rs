//! Python's integers as C's, with nothing cut short.

use pyo3::exceptions::{PyMemoryError, PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyInt};

use crate::python;

/// How many items a long loop takes between two looks for Ctrl-C.
pub const BETWEEN_SIGNAL_CHECKS: usize = 1 << 16;

/// An integer type.
#[derive(Clone, Copy)]
pub struct Width {
    pub size: usize,
    signed: bool,
}

impl Width {
    pub const I32: Self = Self { size: 4, signed: true };
    pub const U32: Self = Self { size: 4, signed: false };
    pub const U64: Self = Self { size: 8, signed: false };

    /// From a code of the struct module.
    pub fn parse(code: char) -> PyResult<Self> {
        let power = "bhiq".find(code.to_ascii_lowercase());
        let power = power.ok_or_else(|| PyValueError::new_err(format!("{code:?} is no integer's code")))?;
        Ok(Self { size: 1 << power, signed: code.is_ascii_lowercase() })
    }

    fn bounds(self) -> (i128, i128) {
        let values = 1_i128 << (8 * self.size);
        if self.signed { (-values / 2, values / 2 - 1) } else { (0, values - 1) }
    }

    fn holds(self, number: i128) -> bool {
        let (low, high) = self.bounds();
        (low..=high).contains(&number)
    }

    fn overflow(self, name: &str, number: impl std::fmt::Display) -> PyErr {
        let (low, high) = self.bounds();
        PyOverflowError::new_err(format!("{name} is {number}, which is not from {low} to {high}"))
    }

    /// Anything with `__index__` that this type holds.
    #[inline]
    pub fn read(self, item: &Bound<'_, PyAny>, name: &str) -> PyResult<i128> {
        let number = match item.extract::<i64>() {
            Ok(number) => i128::from(number),
            Err(error) if !error.is_instance_of::<PyOverflowError>(item.py()) => return Err(error),
            Err(_) => item.extract::<u64>().map_err(|_| self.overflow(name, item))?.into(),
        };
        if self.holds(number) { Ok(number) } else { Err(self.overflow(name, number)) }
    }

    /// As `read`, where True and False would be a mistake for 1 and 0.
    #[inline]
    pub fn read_id(self, item: &Bound<'_, PyAny>, name: &str) -> PyResult<i128> {
        // By name, since the bool of an older NumPy has `__index__` too.
        if !item.is_exact_instance_of::<PyInt>() && matches!(item.get_type().name()?.to_str()?, "bool" | "bool_") {
            return Err(PyTypeError::new_err(format!("{name} is {item}, where a number is needed")));
        }
        self.read(item, name)
    }

    /// The number in this machine's byte order, in the first `size` bytes.
    pub fn encode(self, number: i128) -> [u8; 8] {
        let unused = if cfg!(target_endian = "big") { 64 - 8 * self.size } else { 0 };
        ((number as u64) << unused).to_ne_bytes()
    }

    pub fn decode(self, bytes: &[u8]) -> i128 {
        match (bytes, self.signed) {
            (&[a], true) => i8::from_ne_bytes([a]).into(),
            (&[a], false) => a.into(),
            (&[a, b], true) => i16::from_ne_bytes([a, b]).into(),
            (&[a, b], false) => u16::from_ne_bytes([a, b]).into(),
            (&[a, b, c, d], true) => i32::from_ne_bytes([a, b, c, d]).into(),
            (&[a, b, c, d], false) => u32::from_ne_bytes([a, b, c, d]).into(),
            (_, true) => i64::from_ne_bytes(bytes.try_into().expect("8 bytes")).into(),
            (_, false) => u64::from_ne_bytes(bytes.try_into().expect("8 bytes")).into(),
        }
    }

    /// Copies of a fixed length, since one of any length would be a call for each number.
    #[inline]
    fn write(self, number: i128, to: &mut [u8]) {
        let bytes = self.encode(number);
        match self.size {
            4 => to.copy_from_slice(&bytes[..4]),
            8 => to.copy_from_slice(&bytes),
            size => to.copy_from_slice(&bytes[..size]),
        }
    }
}

/// Room for more items, or MemoryError where `Vec` would abort.
#[inline]
pub fn reserve<T>(items: &mut Vec<T>, more: usize) -> PyResult<()> {
    items.try_reserve(more).map_err(|_| PyMemoryError::new_err(()))
}

/// As `PyBytes::new`, which panics without memory.
pub fn to_bytes<'py>(py: Python<'py>, data: &[u8]) -> PyResult<Bound<'py, PyBytes>> {
    PyBytes::new_with(py, data.len(), |bytes| {
        bytes.copy_from_slice(data);
        Ok(())
    })
}

pub fn to_python(py: Python<'_>, number: i128) -> PyResult<Bound<'_, PyAny>> {
    Ok(i64::try_from(number).map_or_else(|_| (number as u64).into_pyobject(py), |n| n.into_pyobject(py))?.into_any())
}

/// The integer, if the type with this code holds it.
#[pyfunction]
pub fn checked<'py>(value: &Bound<'py, PyAny>, code: char, name: &str) -> PyResult<Bound<'py, PyAny>> {
    to_python(value.py(), Width::parse(code)?.read(value, name)?)
}

/// The integers of an iterable, packed.
#[pyfunction]
pub fn pack<'py>(items: &Bound<'py, PyAny>, code: char, takes_bools: bool) -> PyResult<Bound<'py, PyBytes>> {
    let width = Width::parse(code)?;
    let mut packed = Vec::new();
    for (at, item) in python::iterate(items)?.enumerate() {
        if at % BETWEEN_SIGNAL_CHECKS == 0 {
            items.py().check_signals()?;
        }
        let number = if takes_bools { width.read(&item?, "an item") } else { width.read_id(&item?, "an item") }?;
        reserve(&mut packed, 8)?;
        packed.extend_from_slice(&width.encode(number));
        packed.truncate((at + 1) * width.size);
    }
    to_bytes(items.py(), &packed)
}

/// Packed integers of one type as another.
#[pyfunction]
pub fn convert<'py>(py: Python<'py>, data: &[u8], from: char, to: char) -> PyResult<Bound<'py, PyBytes>> {
    let (from, to) = (Width::parse(from)?, Width::parse(to)?);
    let size = (data.len() / from.size).checked_mul(to.size).filter(|&size| isize::try_from(size).is_ok());
    PyBytes::new_with(py, size.ok_or_else(|| PyMemoryError::new_err(()))?, |converted| {
        for (at, (item, place)) in data.chunks_exact(from.size).zip(converted.chunks_exact_mut(to.size)).enumerate() {
            if at % BETWEEN_SIGNAL_CHECKS == 0 {
                py.check_signals()?;
            }
            let number = from.decode(item);
            if !to.holds(number) {
                return Err(to.overflow("an item", number));
            }
            to.write(number, place);
        }
        Ok(())
    })
}
