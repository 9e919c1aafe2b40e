//! The pool's calls on one client.

use std::{ptr, slice};

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyAttributeError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyList, PyString, PyTuple, PyType};

use crate::gate::{Gate, Pass, raised, run};
use crate::gil_cell::GilCell;
use crate::integers::{BETWEEN_SIGNAL_CHECKS, Width, reserve};
use crate::library::{self as c, InsertOptions, Status};
use crate::named_tuple::NamedTuple;
use crate::python;
use crate::servers;

/// An insert with no more candidates than this, one of which has room, is quick.
const FEW_CANDIDATES: usize = 1024;

/// What the package lends to every pool: its result types, and its functions for the uncommon cases.
#[pyclass(frozen)]
pub struct PoolHelpers {
    outcome: NamedTuple,
    move_type: NamedTuple,
    /// The members of these enums, at their numbers.
    statuses: Py<PyTuple>,
    reasons: Py<PyTuple>,
    read_servers: Py<PyAny>,
    read_flag: Py<PyAny>,
    error: Py<PyAny>,
}

#[pymethods]
impl PoolHelpers {
    #[new]
    fn new(
        outcome: Bound<'_, PyType>,
        move_type: Bound<'_, PyType>,
        statuses: Py<PyTuple>,
        reasons: Py<PyTuple>,
        read_servers: Py<PyAny>,
        read_flag: Py<PyAny>,
        error: Py<PyAny>,
    ) -> PyResult<Self> {
        let (outcome, move_type) = (NamedTuple::new(outcome)?, NamedTuple::new(move_type)?);
        Ok(Self { outcome, move_type, statuses, reasons, read_servers, read_flag, error })
    }
}

/// A base of `Pool`, since a Python method in front of these would add a fifth to an insert.
#[pyclass(frozen, subclass, module = "matchpool._native")]
pub struct PoolCalls(GilCell<Option<(Py<Gate>, Py<PoolHelpers>)>>);

#[pymethods]
impl PoolCalls {
    #[new]
    #[pyo3(signature = (*_arguments, **_keywords), text_signature = None)]
    fn new(_arguments: &Bound<'_, PyTuple>, _keywords: Option<&Bound<'_, PyDict>>) -> Self {
        Self(GilCell::new(None))
    }

    /// The gate must be a pool's, with a lock.
    fn _use_gate(&self, py: Python<'_>, gate: Py<Gate>, helpers: Py<PoolHelpers>) {
        let _dropped_after_the_borrow = self.0.borrow(py).replace((gate, helpers));
    }

    /// Places a new client on one of its candidates: OK, NO_ROOM, WAITING or EXISTS.
    ///
    /// Args:
    ///     client: Its id.
    ///     candidates: The servers that it could use.
    ///     list: In their place, the id of a list that set_list has made.
    ///     priority: If no moves make room, it evicts a client of lower priority. Moving policies.
    ///     duration: The length of its lease; 0 for the pool's.
    ///     pinned: Never move it once it is placed. Moving policies.
    ///     adopt: The candidate on which it already runs. Nobody moves, so a full server is NO_ROOM.
    #[pyo3(
        signature = (client, candidates=None, *, list=None, priority=None, duration=None, pinned=None, adopt=None),
        text_signature = "($self, client, candidates=None, *, list=None, priority=0, duration=0, pinned=False, \
            adopt=None)"
    )]
    #[expect(clippy::too_many_arguments, reason = "they are keywords in Python")]
    fn insert<'py>(
        &self,
        client: &Bound<'py, PyAny>,
        candidates: Option<&Bound<'py, PyAny>>,
        list: Option<&Bound<'py, PyAny>>,
        priority: Option<&Bound<'py, PyAny>>,
        duration: Option<&Bound<'py, PyAny>>,
        pinned: Option<&Bound<'py, PyAny>>,
        adopt: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let py = client.py();
        let (gate, helpers) = self.parts(py)?;
        let (helpers, client) = (helpers.get(), client_id(client)?);
        let mut servers = Vec::with_capacity(8);
        match (candidates, list) {
            (Some(items), None) => servers::extend(&mut servers, items, helpers.read_servers.bind(py))?,
            (None, Some(_)) => {}
            _ => return Err(PyTypeError::new_err("give either candidates or a list")),
        }
        let flag = |set, flag| if set { flag } else { 0 };
        let options = InsertOptions {
            size: size_of::<InsertOptions>(),
            duration: or_zero(duration, Width::U64, "duration")? as u64,
            priority: or_zero(priority, Width::I32, "priority")? as i32,
            flags: flag(pinned.map_or(Ok(false), |pinned| helpers.truth(pinned, "pinned"))?, c::INSERT_PIN)
                | flag(adopt.is_some(), c::INSERT_ADOPT)
                | flag(list.is_some(), c::INSERT_LIST),
            server: adopt.map_or(Ok(0), |server| Width::U32.read_id(server, "adopt"))? as u32,
            reserved: 0,
            list: list.map_or(Ok(0), |list| Width::U64.read_id(list, "list"))? as u64,
        };

        let pass = gate.get().enter(py)?;
        let (pool, mut server) = (pass.raw(), c::NO_SERVER);
        let has_room = |&server: &u32| {
            let mut units = 0;
            // SAFETY: the pass is for a live pool.
            unsafe { c::matchpool_units_left(pool, server, &mut units) };
            units > 0
        };
        let may_search = servers.len() > FEW_CANDIDATES || !servers.iter().any(has_room);
        let status = run(py, may_search, || {
            // SAFETY: as above, and the array has that length.
            unsafe { c::matchpool_insert_with(pool, client, servers.as_ptr(), servers.len(), &options, &mut server) }
        });
        helpers.check(py, pass, status)?;
        helpers.outcome(py, status, server)
    }

    /// Forgets a placed or waiting client, and says whether there was one.
    fn release(&self, client: &Bound<'_, PyAny>) -> PyResult<bool> {
        let (py, id) = (client.py(), client_id(client)?);
        let (gate, helpers) = self.parts(py)?;
        let (helpers, pass) = (helpers.get(), gate.get().enter(py)?);
        let (pool, mut waiting) = (pass.raw(), 0);
        // SAFETY: the pass is for a live pool.
        unsafe { c::matchpool_count(pool, c::COUNTER_WAITING, &mut waiting) };
        // SAFETY: as above.
        let status = run(py, waiting > 0, || unsafe { c::matchpool_release(pool, id) });
        helpers.check(py, pass, status).map(|()| status == c::OK)
    }

    /// How a client stands: OK, WAITING or NOT_FOUND.
    fn query<'py>(&self, client: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let (py, id, mut server) = (client.py(), client_id(client)?, c::NO_SERVER);
        let (gate, helpers) = self.parts(py)?;
        let (helpers, pass) = (helpers.get(), gate.get().enter(py)?);
        // SAFETY: the pass is for a live pool.
        let status = unsafe { c::matchpool_query(pass.raw(), id, &mut server) };
        helpers.check(py, pass, status)?;
        helpers.outcome(py, status, server)
    }

    /// Every placement that the latest change altered, a newcomer's too, in an order that is safe to apply.
    #[getter]
    fn moves<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        let (gate, helpers) = self.parts(py)?;
        let (helpers, pass) = (helpers.get(), gate.get().enter(py)?);
        let (mut first, mut count, mut moves) = (ptr::null(), 0, Vec::new());
        // SAFETY: the pass is for a live pool.
        let status = unsafe { c::matchpool_moves(pass.raw(), &mut first, &mut count) };
        if count > 0 {
            reserve(&mut moves, count)?;
            // SAFETY: the array is valid until the next change, which the pass holds off.
            moves.extend_from_slice(unsafe { slice::from_raw_parts(first, count) });
        }
        helpers.check(py, pass, status)?;

        let list = PyList::empty(py);
        for (at, step) in moves.iter().enumerate() {
            if (at + 1) % BETWEEN_SIGNAL_CHECKS == 0 {
                py.check_signals()?;
            }
            let reason = helpers.reasons.bind(py).get_item(step.reason as usize)?;
            let (from, to) = (or_none(py, step.from_server)?, or_none(py, step.to_server)?);
            list.append(helpers.move_type.make(py, [step.client.into_bound_py_any(py)?, from, to, reason])?)?;
        }
        Ok(list)
    }
}

impl PoolCalls {
    fn parts<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, Gate>, Bound<'py, PoolHelpers>)> {
        let parts = self.0.borrow(py).as_ref().map(|(gate, helpers)| (gate.bind(py).clone(), helpers.bind(py).clone()));
        parts.ok_or_else(|| PyAttributeError::new_err("this Pool's __init__ has not run"))
    }
}

impl PoolHelpers {
    fn truth(&self, flag: &Bound<'_, PyAny>, name: &str) -> PyResult<bool> {
        if flag.is_instance_of::<PyBool>() {
            return flag.is_truthy();
        }
        python::call(self.read_flag.bind(flag.py()), (flag, name))?.is_truthy()
    }

    fn check(&self, py: Python<'_>, pass: Pass<'_, '_>, status: Status) -> PyResult<()> {
        if status >= 0 {
            return Ok(());
        }
        // SAFETY: the pass is for a live pool.
        let message = unsafe { c::message(c::matchpool_message, pass.raw()) };
        drop(pass);
        Err(raised(python::call(self.error.bind(py), (status, message))))
    }

    fn outcome<'py>(&self, py: Python<'py>, status: Status, server: u32) -> PyResult<Bound<'py, PyAny>> {
        self.outcome.make(py, [self.statuses.bind(py).get_item(status as usize)?, or_none(py, server)?])
    }
}

fn client_id(client: &Bound<'_, PyAny>) -> PyResult<u64> {
    Width::U64.read(client, "client").map(|id| id as u64).map_err(|error| {
        if !client.is_instance_of::<PyString>() {
            return error;
        }
        PyTypeError::new_err(format!("client is '{client}', where an integer is needed: a NamedPool takes any names"))
    })
}

/// Whatever is false, such as None, stands for 0.
fn or_zero(number: Option<&Bound<'_, PyAny>>, width: Width, name: &str) -> PyResult<i128> {
    match number {
        Some(number) if number.is_truthy()? => width.read(number, name),
        _ => Ok(0),
    }
}

fn or_none(py: Python<'_>, server: u32) -> PyResult<Bound<'_, PyAny>> {
    (server != c::NO_SERVER).then_some(server).into_bound_py_any(py)
}
