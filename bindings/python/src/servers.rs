//! Candidates. The common kinds of collection are read here; a Python function reads the rest and words every refusal.

use pyo3::exceptions::PyException;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBytes, PyFrozenSet, PyList, PyRange, PySet, PyTuple, PyType};

use crate::integers::{BETWEEN_SIGNAL_CHECKS, Width, reserve};
use crate::python;

/// Up to this length a NumPy array is read sooner as a list than as a buffer.
const SHORT_ARRAY: usize = 64;

/// Adds the servers of `items`. `read_other` gives those of any object as packed bytes, or raises.
pub fn extend(servers: &mut Vec<u32>, items: &Bound<'_, PyAny>, read_other: &Bound<'_, PyAny>) -> PyResult<()> {
    let start = servers.len();
    match extend_from_common(servers, items) {
        Ok(true) => return Ok(()),
        Err(error) if !error.is_instance_of::<PyException>(items.py()) => return Err(error),
        _ => servers.truncate(start),
    }
    let packed = python::call(read_other, (items,))?;
    let packed = packed.cast::<PyBytes>()?.as_bytes();
    reserve(servers, packed.len() / 4)?;
    servers.extend(packed.chunks_exact(4).map(|server| Width::U32.decode(server) as u32));
    Ok(())
}

/// False if `items` is of another kind. Each of these kinds can be read a second time.
fn extend_from_common(servers: &mut Vec<u32>, items: &Bound<'_, PyAny>) -> PyResult<bool> {
    let mut add = |item: Bound<'_, PyAny>| {
        reserve(servers, 1)?;
        Width::U32.read_id(&item, "an item").map(|server| servers.push(server as u32))
    };
    if let Ok(list) = items.cast_exact::<PyList>() {
        list.iter().try_for_each(add)?;
    } else if let Ok(tuple) = items.cast_exact::<PyTuple>() {
        tuple.iter().try_for_each(add)?;
    } else if items.is_exact_instance_of::<PySet>()
        || items.is_exact_instance_of::<PyFrozenSet>()
        || items.is_exact_instance_of::<PyRange>()
    {
        items.try_iter()?.try_for_each(|item| add(item?))?;
    } else if is_numpy_array(items)? && (1..=SHORT_ARRAY).contains(&items.len()?) {
        items.call_method0(intern!(items.py(), "tolist"))?.cast::<PyList>()?.iter().try_for_each(add)?;
    } else {
        return Ok(false);
    }
    Ok(true)
}

/// Tells by the type's name, so as not to import NumPy.
fn is_numpy_array(items: &Bound<'_, PyAny>) -> PyResult<bool> {
    static NDARRAY: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    let kind = items.get_type();
    if let Some(ndarray) = NDARRAY.get(items.py()) {
        return Ok(kind.is(ndarray));
    }
    let found = kind.name()? == "ndarray" && kind.module()? == "numpy";
    if found {
        NDARRAY.get_or_init(items.py(), || kind.unbind());
    }
    Ok(found)
}

/// The offsets, as size_t, and the servers of rows of candidates, both packed.
#[pyfunction]
pub fn join_rows<'py>(
    rows: &Bound<'py, PyAny>,
    read_other: &Bound<'py, PyAny>,
) -> PyResult<(Bound<'py, PyBytes>, Bound<'py, PyBytes>)> {
    let (mut offsets, mut servers, mut checked_at) = (vec![0], Vec::new(), 0);
    for row in python::iterate(rows)? {
        extend(&mut servers, &row?, read_other)?;
        reserve(&mut offsets, 1)?;
        offsets.push(servers.len());
        if offsets.len() + servers.len() > checked_at + BETWEEN_SIGNAL_CHECKS {
            checked_at = offsets.len() + servers.len();
            rows.py().check_signals()?;
        }
    }
    Ok((packed(rows.py(), &offsets, usize::to_ne_bytes)?, packed(rows.py(), &servers, u32::to_ne_bytes)?))
}

fn packed<'py, T: Copy, const SIZE: usize>(
    py: Python<'py>,
    numbers: &[T],
    bytes_of: impl Fn(T) -> [u8; SIZE],
) -> PyResult<Bound<'py, PyBytes>> {
    PyBytes::new_with(py, size_of_val(numbers), |bytes| {
        bytes.chunks_exact_mut(SIZE).zip(numbers).for_each(|(to, &number)| to.copy_from_slice(&bytes_of(number)));
        Ok(())
    })
}
