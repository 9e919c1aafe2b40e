//! The call into Clarabel, an interior-point solver. It aborts when an allocation fails, so its needs are checked first.

use std::hint::black_box;

use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, NonnegativeConeT};

use super::packing::Packing;
use crate::memory;
use crate::{Error, Result};

/// The most entries in the triangular factor, which is what a sparse program's memory and time go into.
const MAX_FACTOR_ENTRIES: usize = 1 << 24;

/// A system with up to this many unknowns is taken to be dense, which saves predicting its factor.
const SMALL_SYSTEM: usize = 512;

// Above what Clarabel allocates: tests/prober/memory.rs measures that.
const BYTES_AT_LEAST: usize = 1 << 16;
const BYTES_PER_UNKNOWN: usize = 512;
const BYTES_PER_ENTRY: usize = 192;
const BYTES_PER_FACTOR_ENTRY: usize = 16;

/// Overwrites `amounts` and `prices` with the solver's last iterate, however good that is.
pub(super) fn estimate(program: &Packing, top_gain: f64, amounts: &mut [f64], prices: &mut [f64]) -> Result<()> {
    let variables = program.columns.len();
    let inequalities = program.constraints + variables;
    let matrix = inequalities_of(program)?;
    let costs = memory::collected(program.columns.iter().map(|column| -column.gain / top_gain))?;
    let mut bounds = memory::filled(inequalities, 0.0)?;
    bounds[..program.constraints].fill(1.0);
    check_room(&matrix)?;

    let settings = DefaultSettings {
        verbose: false,
        tol_gap_abs: 1e-10,
        tol_gap_rel: 1e-10,
        tol_feas: 1e-10,
        // The columns are scaled already, and presolve only drops infinite bounds.
        equilibrate_enable: false,
        presolve_enable: false,
        ..DefaultSettings::default()
    };
    let no_squares = CscMatrix::zeros((variables, variables));
    let mut solver =
        DefaultSolver::new(&no_squares, &costs, &matrix, &bounds, &[NonnegativeConeT(inequalities)], settings);
    solver.solve();
    amounts.copy_from_slice(&solver.solution.x);
    prices.iter_mut().zip(&solver.solution.z).for_each(|(price, dual)| *price = dual * top_gain);
    Ok(())
}

/// The program's constraints, and `-x <= 0` below them.
fn inequalities_of(program: &Packing) -> Result<CscMatrix<f64>> {
    let variables = program.columns.len();
    let mut starts = memory::with_capacity(variables + 1)?;
    let mut rows = memory::with_capacity(program.entries.len() + variables)?;
    let mut values = memory::with_capacity(program.entries.len() + variables)?;
    starts.push(0);
    for (variable, column) in program.columns.iter().enumerate() {
        for &(row, value) in program.entries_of(column).iter().chain([&(program.constraints + variable, -1.0)]) {
            rows.push(row);
            values.push(value);
        }
        starts.push(rows.len());
    }
    Ok(CscMatrix::new(program.constraints + variables, variables, starts, rows, values))
}

/// Fails if the factor would pass its limit, or if the memory for the solve is not there now.
fn check_room(matrix: &CscMatrix<f64>) -> Result<()> {
    let unknowns = matrix.n + matrix.m;
    let sparse_bytes = BYTES_AT_LEAST + unknowns * BYTES_PER_UNKNOWN + matrix.nnz() * BYTES_PER_ENTRY;
    let factor_entries = if unknowns <= SMALL_SYSTEM {
        unknowns * unknowns / 2
    } else {
        try_allocating(sparse_bytes)?;
        predicted_factor_entries(matrix)?
    };
    if factor_entries > MAX_FACTOR_ENTRIES {
        return Err(Error::limit("solving the linear program needs a factor of {} entries; the limit is {}")
            .with(factor_entries)
            .with(MAX_FACTOR_ENTRIES));
    }
    try_allocating(sparse_bytes + factor_entries * BYTES_PER_FACTOR_ENTRY)
}

fn try_allocating(bytes: usize) -> Result<()> {
    // Without `black_box` the compiler may drop an allocation that nothing uses.
    memory::with_capacity::<u8>(bytes).map(|room| drop(black_box(room)))
}

/// Orders the solver's linear system as the solver will, and counts what elimination fills in.
fn predicted_factor_entries(matrix: &CscMatrix<f64>) -> Result<usize> {
    let unknowns = matrix.n + matrix.m;
    // The lower triangle. The diagonal changes no count, but the ordering's debug build panics without it.
    let starts = memory::collected((0..=unknowns).map(|column| column + matrix.colptr[column.min(matrix.n)]))?;
    let mut rows = memory::with_capacity(starts[unknowns])?;
    for (column, bounds) in matrix.colptr.windows(2).enumerate() {
        rows.push(column);
        rows.extend(matrix.rowval[bounds[0]..bounds[1]].iter().map(|row| matrix.n + row));
    }
    rows.extend(matrix.n..unknowns);
    let mut control = amd::Control::default();
    control.dense *= 1.5;
    let ordered = amd::order(unknowns, &starts, &rows, &control);
    ordered.map(|(_, _, info)| info.lnz).map_err(|_| Error::limit("the solver could not order the linear program"))
}
