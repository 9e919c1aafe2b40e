//! Mehrotra's predictor-corrector interior-point method, for packing programs.
//!
//! A point lists the amounts `x` and then the prices `y`. Each has a slack: `Aᵀy - gains` for an amount, and `1 - A x`
//! for a price. All four stay positive while Newton steps bring each number times its slack to zero.
//!
//! It is the project's own because a caller must be able to stop it within one factorisation, and its allocations must
//! be able to fail.

use super::factor::Factor;
use super::packing::Packing;
use super::stop::Stop;
use crate::{Result, memory};

/// The error, as a share of the optimum, at which to end.
const TARGET_ERROR: f64 = 1e-11;

/// Most programs take 10 to 30. Rounding has taken over when so many in a row bring no better point.
const MAX_ITERATIONS: usize = 200;
const MAX_IDLE_ITERATIONS: usize = 8;

/// Added to the diagonal, which bounds the factor's entries. Refining a step undoes it.
const REGULARISER: f64 = 1e-10;
const MAX_REFINEMENTS: usize = 4;

/// How much of the way to the boundary a step goes.
const STEP_SHARE: f64 = 0.995;

/// Overwrites `amounts` and `prices` with the best point found, however good that is.
pub(super) fn estimate(
    program: &Packing,
    top_gain: f64,
    amounts: &mut [f64],
    prices: &mut [f64],
    stop: &mut Stop<'_>,
) -> Result<()> {
    let mut path = Path::new(program, top_gain, stop)?;
    let (mut least_error, mut idle) = (f64::INFINITY, 0);
    for _ in 0..MAX_ITERATIONS {
        let error = path.measure();
        idle += 1;
        if error < least_error {
            (least_error, idle) = (error, 0);
            let (found_amounts, found_prices) = path.point.split_at(amounts.len());
            amounts.copy_from_slice(found_amounts);
            prices.iter_mut().zip(found_prices).for_each(|(price, found)| *price = found * top_gain);
        }
        if error <= TARGET_ERROR || error.is_nan() || idle == MAX_IDLE_ITERATIONS {
            break;
        }
        path.advance(stop)?;
    }
    Ok(())
}

/// Every vector has an entry for each variable and then for each constraint. Gains are scaled to at most 1.
struct Path<'a> {
    program: &'a Packing,
    top_gain: f64,
    factor: Factor,
    point: Vec<f64>,
    slacks: Vec<f64>,
    /// The slacks that the point really has, which rounding and inexact steps move away from `slacks`.
    true_slacks: Vec<f64>,
    /// What each number times its slack should become.
    targets: Vec<f64>,
    step: Vec<f64>,
    slack_step: Vec<f64>,
    correction: Vec<f64>,
}

impl<'a> Path<'a> {
    /// Starts inside both programs: no constraint is more than half used, and every column pays twice its gain.
    fn new(program: &'a Packing, top_gain: f64, stop: &mut Stop<'_>) -> Result<Self> {
        let zeros = || memory::filled(program.unknowns(), 0.0);
        let mut path = Self {
            program,
            top_gain,
            factor: Factor::new(program, stop)?,
            point: memory::filled(program.unknowns(), 2.0)?,
            slacks: zeros()?,
            true_slacks: zeros()?,
            targets: zeros()?,
            step: zeros()?,
            slack_step: zeros()?,
            correction: zeros()?,
        };
        slack_change(program, &path.point, &mut path.slacks);
        let overuse = &path.slacks[program.columns.len()..];
        for (amount, column) in path.point.iter_mut().zip(&program.columns) {
            *amount = 1.0 / program.entries_of(column).iter().fold(0.0, |most, &(at, _)| f64::max(most, -overuse[at]));
        }
        path.measure();
        path.slacks.copy_from_slice(&path.true_slacks);
        Ok(path)
    }

    /// Finds the true slacks, and gives about the gap that would be left once the point was made feasible.
    fn measure(&mut self) -> f64 {
        slack_change(self.program, &self.point, &mut self.true_slacks);
        let (amounts, prices) = self.point.split_at(self.program.columns.len());
        let (overpaid, unused) = self.true_slacks.split_at_mut(amounts.len());
        let (mut gained, mut paid, mut repairs) = (0.0, 0.0, 0.0);
        for ((overpaid, amount), column) in overpaid.iter_mut().zip(amounts).zip(&self.program.columns) {
            let gain = column.gain / self.top_gain;
            *overpaid -= gain;
            gained += gain * amount;
            repairs -= overpaid.min(0.0);
        }
        let mut overuse = 0.0;
        for (unused, price) in unused.iter_mut().zip(prices) {
            *unused += 1.0;
            paid += price;
            overuse = f64::max(overuse, -*unused);
        }
        // The best column alone gains 1. Not dividing by the sum of prices lets the error fall from the start.
        ((paid - gained).abs() + repairs) / gained.max(1.0) + overuse
    }

    fn advance(&mut self, stop: &mut Stop<'_>) -> Result<()> {
        let variables = self.program.columns.len();
        let diagonal = self.slacks.iter().zip(&self.point).map(|(slack, number)| slack / number + REGULARISER);
        self.factor
            .update(diagonal.enumerate().map(|(at, entry)| if at < variables { entry } else { -entry }), stop)?;

        self.targets.fill(0.0);
        self.find_step(0, stop)?;
        let (now, predicted) = (self.mean_product([0.0; 2]), self.mean_product(self.step_lengths(1.0)));
        let share = (predicted / now).min(1.0);
        for ((target, step), slack_step) in self.targets.iter_mut().zip(&self.step).zip(&self.slack_step) {
            *target = share * share * share * now - step * slack_step;
        }
        self.find_step(MAX_REFINEMENTS, stop)?;

        let lengths = self.step_lengths(STEP_SHARE);
        for at in 0..self.point.len() {
            (self.point[at], self.slacks[at]) = self.moved(at, lengths);
        }
        Ok(())
    }

    /// Newton's step towards the targets.
    fn find_step(&mut self, refinements: usize, stop: &mut Stop<'_>) -> Result<()> {
        let Self { program, factor, point, slacks, true_slacks, targets, step, slack_step, correction, .. } = self;
        step.fill(0.0);
        slack_step.fill(0.0);
        let mut last_miss = f64::INFINITY;
        for round in 0..=refinements {
            // The slacks that the step leads to should be those that the targets ask for.
            let (mut miss, mut size) = (0.0, 0.0);
            for at in 0..point.len() {
                correction[at] = (targets[at] - slacks[at] * step[at]) / point[at] - true_slacks[at] - slack_step[at];
                miss += correction[at].abs();
                size += point[at] * slacks[at];
            }
            if round > 0 && (miss < 1e-4 * size || miss > last_miss / 2.0) {
                break;
            }
            last_miss = miss;
            correction[program.columns.len()..].iter_mut().for_each(|entry| *entry = -*entry);
            factor.solve(correction, stop)?;
            step.iter_mut().zip(&*correction).for_each(|(step, correction)| *step += correction);
            slack_change(program, step, slack_step);
        }
        for at in 0..point.len() {
            slack_step[at] = (targets[at] - slacks[at] * step[at]) / point[at] - slacks[at];
        }
        Ok(())
    }

    /// How far the amounts may go, and the prices, each with the slacks that follow from them.
    fn step_lengths(&self, share: f64) -> [f64; 2] {
        let mut fastest_fall = [share; 2];
        for at in 0..self.point.len() {
            let side = usize::from(at >= self.program.columns.len());
            fastest_fall[side] = fastest_fall[side].max(-self.step[at] / self.point[at]);
            fastest_fall[1 - side] = fastest_fall[1 - side].max(-self.slack_step[at] / self.slacks[at]);
        }
        fastest_fall.map(|fall| share / fall)
    }

    /// A number and its slack after a step of these lengths.
    #[inline]
    fn moved(&self, at: usize, lengths: [f64; 2]) -> (f64, f64) {
        let side = usize::from(at >= self.program.columns.len());
        (self.point[at] + lengths[side] * self.step[at], self.slacks[at] + lengths[1 - side] * self.slack_step[at])
    }

    fn mean_product(&self, lengths: [f64; 2]) -> f64 {
        let products = (0..self.point.len()).map(|at| self.moved(at, lengths)).map(|(number, slack)| number * slack);
        products.sum::<f64>() / self.point.len() as f64
    }
}

/// Writes what `step` adds to each slack: `Aᵀy`, and then `-A x`.
fn slack_change(program: &Packing, step: &[f64], change: &mut [f64]) {
    let (amounts, prices) = step.split_at(program.columns.len());
    let (paid, unused) = change.split_at_mut(amounts.len());
    unused.fill(0.0);
    for ((paid, amount), column) in paid.iter_mut().zip(amounts).zip(&program.columns) {
        *paid = 0.0;
        for &(constraint, coefficient) in program.entries_of(column) {
            *paid += coefficient * prices[constraint];
            unused[constraint] -= coefficient * amount;
        }
    }
}
