//! Ctrl-C during a long call.

use std::ffi::c_void;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use pyo3::exceptions::PyBaseException;
use pyo3::prelude::*;

use crate::python::with_gil_from_cffi;

/// Waiting for the GIL can take 5 ms while another thread is busy, so a call looks for signals only this often.
const BETWEEN_CHECKS: Duration = Duration::from_millis(50);

struct State {
    next_check: Instant,
    raised: Option<PyErr>,
}

/// A matchpool_stop with its context, which runs Python's signal handlers and says stop if one raises.
#[pyclass(frozen)]
pub struct SignalWatch(Mutex<State>);

#[pymethods]
impl SignalWatch {
    #[new]
    fn new() -> Self {
        Self(Mutex::new(State { next_check: Instant::now() + BETWEEN_CHECKS, raised: None }))
    }

    /// The addresses of the callback and of its context, which is valid while this object lives.
    fn addresses(&self) -> (usize, usize) {
        (should_stop as *const c_void as usize, std::ptr::from_ref(self) as usize)
    }

    /// What a handler has raised since this was last asked.
    fn take_raised(&self, py: Python<'_>) -> Option<Py<PyBaseException>> {
        let raised = self.state().raised.take();
        raised.map(|error| error.into_value(py))
    }
}

impl SignalWatch {
    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

unsafe extern "C" fn should_stop(context: *mut c_void) -> bool {
    // SAFETY: the handle that was given this context keeps the watch alive.
    let watch = unsafe { &*context.cast::<SignalWatch>() };
    if watch.state().raised.is_none() && Instant::now() >= watch.state().next_check {
        let raised = with_gil_from_cffi(|py| py.check_signals().err());
        *watch.state() = State { next_check: Instant::now() + BETWEEN_CHECKS, raised };
    }
    watch.state().raised.is_some()
}
