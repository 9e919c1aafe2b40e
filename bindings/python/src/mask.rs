//! A subclass of `array.array` whose buffer says that it holds bools. Python code cannot make one before 3.12.

use std::ffi::{c_char, c_int, c_void};
use std::{mem, ptr};

use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

/// The start of Py_buffer. The stable ABI names it and its slot only from 3.11 on, and both are the same in 3.10.
#[repr(C)]
struct Buffer {
    data: *mut c_void,
    exporter: *mut ffi::PyObject,
    len: ffi::Py_ssize_t,
    item_size: ffi::Py_ssize_t,
    read_only: c_int,
    dimensions: c_int,
    format: *const c_char,
}

const GET_BUFFER_SLOT: c_int = 1;

type GetBuffer = unsafe extern "C" fn(*mut ffi::PyObject, *mut Buffer, c_int) -> c_int;

static ARRAY_GET_BUFFER: std::sync::OnceLock<GetBuffer> = std::sync::OnceLock::new();

unsafe extern "C" fn get_buffer(mask: *mut ffi::PyObject, buffer: *mut Buffer, flags: c_int) -> c_int {
    let inherited = ARRAY_GET_BUFFER.get().expect("set before the type is made");
    // SAFETY: Python passes an instance of this subclass, and a buffer to fill or NULL, which `inherited` refuses.
    unsafe {
        let status = inherited(mask, buffer, flags);
        if status == 0 && (*buffer).item_size == 1 && !(*buffer).format.is_null() {
            (*buffer).format = c"?".as_ptr();
        }
        status
    }
}

pub fn base_type(py: Python<'_>) -> PyResult<Bound<'_, PyAny>> {
    let array = py.import("array")?.getattr("array")?.cast_into::<pyo3::types::PyType>()?;
    // SAFETY: that slot of a type holds such a function, or NULL.
    let inherited: Option<GetBuffer> =
        unsafe { mem::transmute(ffi::PyType_GetSlot(array.as_type_ptr(), GET_BUFFER_SLOT)) };
    let Some(inherited) = inherited else { return Ok(array.into_any()) };
    ARRAY_GET_BUFFER.get_or_init(|| inherited);

    let mut slots = [
        ffi::PyType_Slot { slot: GET_BUFFER_SLOT, pfunc: get_buffer as *mut c_void },
        ffi::PyType_Slot { slot: 0, pfunc: ptr::null_mut() },
    ];
    let mut spec = ffi::PyType_Spec {
        name: c"matchpool._native.MaskBase".as_ptr(),
        basicsize: 0,
        itemsize: 0,
        flags: (ffi::Py_TPFLAGS_DEFAULT | ffi::Py_TPFLAGS_BASETYPE) as _,
        slots: slots.as_mut_ptr(),
    };
    let bases = PyTuple::new(py, [array])?;
    // SAFETY: the slots end with a zero, the name is static, and the call gives a new reference or NULL.
    unsafe { Bound::from_owned_ptr_or_err(py, ffi::PyType_FromSpecWithBases(&mut spec, bases.as_ptr())) }
}
