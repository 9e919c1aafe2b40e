//! The pool's calls on one client.

use std::{ptr, slice};

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyTuple, PyType};

use crate::gate::{Gate, Pass, raised, run};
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
        error: Py<PyAny>,
    ) -> PyResult<Self> {
        let (outcome, move_type) = (NamedTuple::new(outcome)?, NamedTuple::new(move_type)?);
        Ok(Self { outcome, move_type, statuses, reasons, read_servers, error })
    }
}

/// The gate must be a pool's, with a lock.
#[pyclass(frozen)]
pub struct PoolCalls {
    gate: Py<Gate>,
    helpers: Py<PoolHelpers>,
}

#[pymethods]
impl PoolCalls {
    #[new]
    fn new(gate: Py<Gate>, helpers: Py<PoolHelpers>) -> Self {
        Self { gate, helpers }
    }

    #[expect(clippy::too_many_arguments, reason = "those of Pool.insert")]
    fn insert<'py>(
        &self,
        client: &Bound<'py, PyAny>,
        candidates: Option<&Bound<'py, PyAny>>,
        priority: Option<&Bound<'py, PyAny>>,
        duration: Option<&Bound<'py, PyAny>>,
        pinned: &Bound<'py, PyAny>,
        adopt: Option<&Bound<'py, PyAny>>,
        list: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let py = client.py();
        let client = client_id(client)?;
        let mut servers = Vec::with_capacity(8);
        match (candidates, list) {
            (Some(items), None) => servers::extend(&mut servers, items, self.helpers.get().read_servers.bind(py))?,
            (None, Some(_)) => {}
            _ => return Err(PyTypeError::new_err("give either candidates or a list")),
        }
        let flag = |set, flag| if set { flag } else { 0 };
        let options = InsertOptions {
            size: size_of::<InsertOptions>(),
            duration: duration.map_or(Ok(0), |ticks| Width::U64.read(ticks, "duration"))? as u64,
            priority: priority.map_or(Ok(0), |priority| Width::I32.read(priority, "priority"))? as i32,
            flags: flag(pinned.is_truthy()?, c::INSERT_PIN)
                | flag(adopt.is_some(), c::INSERT_ADOPT)
                | flag(list.is_some(), c::INSERT_LIST),
            server: adopt.map_or(Ok(0), |server| Width::U32.read_id(server, "adopt"))? as u32,
            reserved: 0,
            list: list.map_or(Ok(0), |list| Width::U64.read_id(list, "list"))? as u64,
        };

        let pass = self.gate.get().enter(py)?;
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
        self.check(py, pass, status)?;
        self.outcome(py, status, server)
    }

    fn release(&self, client: &Bound<'_, PyAny>) -> PyResult<bool> {
        let (py, id) = (client.py(), client_id(client)?);
        let pass = self.gate.get().enter(py)?;
        let (pool, mut waiting) = (pass.raw(), 0);
        // SAFETY: the pass is for a live pool.
        unsafe { c::matchpool_count(pool, c::COUNTER_WAITING, &mut waiting) };
        // SAFETY: as above.
        let status = run(py, waiting > 0, || unsafe { c::matchpool_release(pool, id) });
        self.check(py, pass, status).map(|()| status == c::OK)
    }

    fn query<'py>(&self, client: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let (py, id, mut server) = (client.py(), client_id(client)?, c::NO_SERVER);
        let pass = self.gate.get().enter(py)?;
        // SAFETY: the pass is for a live pool.
        let status = unsafe { c::matchpool_query(pass.raw(), id, &mut server) };
        self.check(py, pass, status)?;
        self.outcome(py, status, server)
    }

    fn moves<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        let pass = self.gate.get().enter(py)?;
        let (mut first, mut count, mut moves) = (ptr::null(), 0, Vec::new());
        // SAFETY: the pass is for a live pool.
        let status = unsafe { c::matchpool_moves(pass.raw(), &mut first, &mut count) };
        if count > 0 {
            reserve(&mut moves, count)?;
            // SAFETY: the array is valid until the next change, which the pass holds off.
            moves.extend_from_slice(unsafe { slice::from_raw_parts(first, count) });
        }
        self.check(py, pass, status)?;

        let (helpers, list) = (self.helpers.get(), PyList::empty(py));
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
    fn check(&self, py: Python<'_>, pass: Pass<'_, '_>, status: Status) -> PyResult<()> {
        if status >= 0 {
            return Ok(());
        }
        // SAFETY: the pass is for a live pool.
        let message = unsafe { c::message(c::matchpool_message, pass.raw()) };
        drop(pass);
        Err(raised(python::call(self.helpers.get().error.bind(py), (status, message))))
    }

    fn outcome<'py>(&self, py: Python<'py>, status: Status, server: u32) -> PyResult<Bound<'py, PyAny>> {
        let helpers = self.helpers.get();
        helpers.outcome.make(py, [helpers.statuses.bind(py).get_item(status as usize)?, or_none(py, server)?])
    }
}

fn client_id(client: &Bound<'_, PyAny>) -> PyResult<u64> {
    Ok(Width::U64.read(client, "client")? as u64)
}

fn or_none(py: Python<'_>, server: u32) -> PyResult<Bound<'_, PyAny>> {
    (server != c::NO_SERVER).then_some(server).into_bound_py_any(py)
}
