//! Who may use a handle, and when. No signal handler can run between a check here and the call that it allows.

use std::thread::{self, ThreadId};

use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::gil_cell::GilCell;
use crate::library::Raw;
use crate::python;

struct Lock {
    acquire: Py<PyAny>,
    release: Py<PyAny>,
}

struct State {
    /// cffi's pointer, which frees the handle when the last reference to it goes. Gone once closed.
    owner: Option<Py<PyAny>>,
    callers: Vec<ThreadId>,
    forked: bool,
}

/// The only way to a C handle.
#[pyclass(frozen)]
pub struct Gate {
    raw: Raw,
    /// None for a handle that threads may use at once.
    lock: Option<Lock>,
    /// Gives the exception for "closed", "busy" or "forked".
    refusal: Py<PyAny>,
    state: GilCell<State>,
}

/// Proof that the handle is live and that this thread may use it.
pub struct Pass<'a, 'py> {
    gate: &'a Gate,
    owner: Bound<'py, PyAny>,
    caller: ThreadId,
    _locked: Locked<'a, 'py>,
}

struct Locked<'a, 'py>(Option<&'a Lock>, Python<'py>);

#[pymethods]
impl Gate {
    #[new]
    fn new(owner: Py<PyAny>, address: usize, lock: Option<Bound<'_, PyAny>>, refusal: Py<PyAny>) -> PyResult<Self> {
        let lock = lock.map(|lock| -> PyResult<Lock> {
            let acquire = lock.getattr(intern!(lock.py(), "acquire"))?.unbind();
            Ok(Lock { acquire, release: lock.getattr(intern!(lock.py(), "release"))?.unbind() })
        });
        let state = GilCell::new(State { owner: Some(owner), callers: Vec::new(), forked: false });
        Ok(Self { raw: Raw(address as *mut _), lock: lock.transpose()?, refusal, state })
    }

    /// Calls a cffi function whose first parameter is the handle.
    #[pyo3(signature = (function, /, *arguments))]
    fn call<'py>(&self, function: &Bound<'py, PyAny>, arguments: &Bound<'py, PyTuple>) -> PyResult<Bound<'py, PyAny>> {
        let pass = self.enter(function.py())?;
        let all: Vec<_> = [pass.owner.clone()].into_iter().chain(arguments).collect();
        python::call(function, PyTuple::new(function.py(), all)?)
    }

    /// Raises if the handle is closed, or was lost in a fork.
    fn check(&self, py: Python<'_>) -> PyResult<()> {
        let reason = self.state.borrow(py).why_ended();
        reason.map_or(Ok(()), |reason| Err(self.refuse(py, reason)))
    }

    /// Frees the handle: now, or as the last call that other threads are in ends.
    fn close(&self, py: Python<'_>) -> PyResult<()> {
        let _locked = self.locked(py)?;
        if self.state.borrow(py).callers.contains(&thread::current().id()) {
            return Err(self.refuse(py, "busy"));
        }
        self.let_go(py);
        Ok(())
    }

    #[getter]
    fn closed(&self, py: Python<'_>) -> bool {
        self.state.borrow(py).owner.is_none()
    }

    /// In the child of a fork: gives the handle up if a thread that is gone was in a call, or held the lock.
    fn after_fork(&self, py: Python<'_>, lock_was_held: bool) {
        let mut state = self.state.borrow(py);
        let me = thread::current().id();
        if lock_was_held || state.callers.iter().any(|&caller| caller != me) {
            state.callers.retain(|&caller| caller == me);
            // It may be half changed, so even freeing it is unsafe.
            state.forked = state.owner.take().map(std::mem::forget).is_some() || state.forked;
        }
    }
}

impl Gate {
    pub fn enter<'a, 'py>(&'a self, py: Python<'py>) -> PyResult<Pass<'a, 'py>> {
        let _locked = self.locked(py)?;
        let caller = THREAD.with(|&id| id);
        let mut state = self.state.borrow(py);
        let reason = match &state.owner {
            Some(owner) if !state.callers.contains(&caller) => {
                let owner = owner.bind(py).clone();
                state.callers.push(caller);
                return Ok(Pass { gate: self, owner, caller, _locked });
            }
            _ => state.why_ended().unwrap_or("busy"),
        };
        drop(state);
        Err(self.refuse(py, reason))
    }

    fn let_go(&self, py: Python<'_>) {
        let owner = self.state.borrow(py).owner.take();
        if let Some(owner) = owner {
            python::release(owner.into_bound(py));
        }
    }

    fn locked<'a, 'py>(&'a self, py: Python<'py>) -> PyResult<Locked<'a, 'py>> {
        if let Some(lock) = &self.lock {
            python::call0(lock.acquire.bind(py))?;
        }
        Ok(Locked(self.lock.as_ref(), py))
    }

    fn refuse(&self, py: Python<'_>, reason: &str) -> PyErr {
        raised(python::call(self.refusal.bind(py), (reason,)))
    }
}

impl Drop for Gate {
    fn drop(&mut self) {
        Python::attach(|py| self.let_go(py));
    }
}

thread_local! {
    /// `thread::current` would count a reference in every call.
    static THREAD: ThreadId = thread::current().id();
}

impl State {
    fn why_ended(&self) -> Option<&'static str> {
        self.owner.is_none().then_some(if self.forked { "forked" } else { "closed" })
    }
}

impl Pass<'_, '_> {
    pub fn raw(&self) -> Raw {
        self.gate.raw
    }
}

impl Drop for Pass<'_, '_> {
    fn drop(&mut self) {
        self.gate.state.borrow(self.owner.py()).callers.retain(|&caller| caller != self.caller);
    }
}

impl Drop for Locked<'_, '_> {
    fn drop(&mut self) {
        if let Some(lock) = self.0 {
            // It fails only if a callback has released the lock already.
            let _ = lock.release.bind(self.1).call0();
        }
    }
}

/// The exception that a Python function made, or the one that it raised instead.
pub fn raised(made: PyResult<Bound<'_, PyAny>>) -> PyErr {
    made.map_or_else(|error| error, PyErr::from_value)
}

/// Lets other threads run during a call that may be long. For a short one, getting the GIL back would cost more than
/// the call: 5 ms if another thread is busy.
#[inline]
pub fn run<T: Send>(py: Python<'_>, may_be_long: bool, call: impl FnOnce() -> T + Send) -> T {
    if may_be_long { py.detach(call) } else { call() }
}
