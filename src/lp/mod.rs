//! Packing linear programs: maximise `gains · x` subject to `A x <= 1` and `x >= 0`, with nothing negative in `A`.
//!
//! The solver's answer is never trusted. It is repaired into a feasible solution and a feasible dual, whose values
//! enclose the optimum, and the call fails unless they are close.

#[cfg(feature = "lp")]
mod buckets;
#[cfg(feature = "lp")]
mod factor;
#[cfg(feature = "lp")]
mod interior;
#[cfg(feature = "lp")]
mod ordering;
mod packing;
mod stop;

pub(crate) use packing::{Packing, Solution, check_entries, check_gap};
pub(crate) use stop::Stop;

#[cfg(feature = "lp")]
use self::interior::estimate;
use crate::{Error, Result, memory};

const NO_SOLVER: Error = Error::unsupported("this needs a linear program, and matchpool was built without `lp`");

/// Fails in a build that has no solver, whether or not this input would reach it.
pub(crate) fn require_solver() -> Result<()> {
    if cfg!(feature = "lp") { Ok(()) } else { Err(NO_SOLVER) }
}

#[cfg(not(feature = "lp"))]
fn estimate(_: &Packing, _: f64, _: &mut [f64], _: &mut [f64], _: &mut Stop<'_>) -> Result<()> {
    Err(NO_SOLVER)
}

impl Packing {
    pub(crate) fn solve(&self, stop: &mut Stop<'_>) -> Result<Solution> {
        let top_gain = self.columns.iter().fold(0.0, |top, column| column.gain.max(top));
        let mut amounts = memory::filled(self.columns.len(), 0.0)?;
        let mut prices = memory::filled(self.constraints, 0.0)?;
        if top_gain > 0.0 {
            estimate(self, top_gain, &mut amounts, &mut prices, stop)?;
        }
        self.certify(amounts, prices)
    }
}
