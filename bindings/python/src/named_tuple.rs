//! Making named tuples. Their own constructor is Python code, which would cost as much as the rest of an insert.

use pyo3::prelude::*;
use pyo3::types::{PyTuple, PyType};
use pyo3::{ffi, intern};

pub struct NamedTuple {
    kind: Py<PyType>,
    /// `tuple.__new__`, from Python 3.14 on, where a tuple has a cached hash that only this sets up.
    new: Option<Py<PyAny>>,
}

impl NamedTuple {
    pub fn new(kind: Bound<'_, PyType>) -> PyResult<Self> {
        let py = kind.py();
        assert!(kind.is_subclass_of::<PyTuple>()?);
        let new = py.get_type::<PyTuple>().getattr(intern!(py, "__new__"))?.unbind();
        Ok(Self { kind: kind.unbind(), new: (py.version_info() >= (3, 14)).then_some(new) })
    }

    #[inline]
    pub fn make<'py, const N: usize>(
        &self,
        py: Python<'py>,
        fields: [Bound<'py, PyAny>; N],
    ) -> PyResult<Bound<'py, PyAny>> {
        if let Some(new) = &self.new {
            return new.bind(py).call1((&self.kind, PyTuple::new(py, fields)?));
        }
        // SAFETY: the type is a tuple's, so this gives one of N empty places that nobody else has seen. Filling each
        // takes over the field's reference, and cannot fail.
        unsafe {
            let tuple =
                Bound::from_owned_ptr_or_err(py, ffi::PyType_GenericAlloc(self.kind.as_ptr().cast(), N as isize))?;
            for (at, field) in fields.into_iter().enumerate() {
                ffi::PyTuple_SetItem(tuple.as_ptr(), at as isize, field.into_ptr());
            }
            Ok(tuple)
        }
    }
}
