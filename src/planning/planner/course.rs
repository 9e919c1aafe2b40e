//! The way to the steady state: the budget levels' differential equations, by the classical Runge-Kutta method.

use super::model::Model;
use super::steady::SteadyState;
use crate::{Error, Result, memory};

/// The most that one step may move of a level's share. Keeps shares positive, and their error near 1e-6.
const STEP_SHARE: f64 = 0.1;

/// The most level updates in one call, where a step's fixed cost counts as `STEP_OVERHEAD` levels.
const MAX_WORK: usize = 1 << 28;
const STEP_OVERHEAD: usize = 7;

/// Shares that differ from the steady ones by less than this in all have arrived.
const SETTLED: f64 = 1e-10;
const STEPS_BETWEEN_LOOKS: usize = 32;

/// Smaller shares count as 0, since subnormal numbers are slow.
const NEGLIGIBLE: f64 = 1e-100;

/// The shares after `time`, and the requests served per server on the way.
pub(super) fn follow(model: Model, steady: &SteadyState, start: &[f64], time: f64) -> Result<(Vec<f64>, f64)> {
    let mut shares = memory::collected(start.iter().copied())?;
    let mut scratch = memory::filled(3 * start.len(), 0.0)?;
    let longest_step = STEP_SHARE / (model.degree + model.refills);
    let (mut elapsed, mut served) = (0.0, 0.0);
    for steps in 0..MAX_WORK / (start.len() + STEP_OVERHEAD) {
        if elapsed >= time {
            return Ok((shares, served));
        }
        if steps % STEPS_BETWEEN_LOOKS == 0 && distance(&shares, steady.shares()) < SETTLED {
            shares.copy_from_slice(steady.shares());
            return Ok((shares, served + steady.match_rate() * (time - elapsed)));
        }
        let until = time.min((steps + 1) as f64 * longest_step);
        served += step(model, &mut shares, &mut scratch, until - elapsed);
        elapsed = until;
    }
    Err(Error::limit("advancing by {} takes too many steps; {} at a time would do").with(time).with(elapsed / 2.0))
}

fn distance(shares: &[f64], others: &[f64]) -> f64 {
    shares.iter().zip(others).map(|(share, other)| (share - other).abs()).sum()
}

/// Moves `shares` on by `time`, and gives the requests served.
fn step(model: Model, shares: &mut [f64], scratch: &mut [f64], time: f64) -> f64 {
    let (trial, rest) = scratch.split_at_mut(shares.len());
    let (slopes, next) = rest.split_at_mut(shares.len());
    trial.copy_from_slice(shares);
    next.copy_from_slice(shares);
    let mut served = 0.0;
    for (weight, next_trial_at) in [(1.0 / 6.0, 0.5), (1.0 / 3.0, 0.5), (1.0 / 3.0, 1.0), (1.0 / 6.0, 0.0)] {
        served += time * weight * slopes_at(model, trial, slopes);
        for (((next, trial), share), slope) in next.iter_mut().zip(&mut *trial).zip(&*shares).zip(&*slopes) {
            *next += time * weight * slope;
            *trial = share + time * next_trial_at * slope;
        }
    }
    for (share, &next) in shares.iter_mut().zip(&*next) {
        *share = if next < NEGLIGIBLE { 0.0 } else { next };
    }
    served
}

/// Writes how fast each share changes, and gives the match rate.
fn slopes_at(model: Model, shares: &[f64], slopes: &mut [f64]) -> f64 {
    // Summed, since 1 - shares[0] would lose the digits of a small share.
    let stocked: f64 = shares[1..].iter().sum();
    let drain = model.drain(stocked);
    let mut from_below = 0.0;
    for (slope, pair) in slopes.iter_mut().zip(shares.windows(2)) {
        let upwards = model.refills * pair[0] - drain * pair[1];
        *slope = from_below - upwards;
        from_below = upwards;
    }
    slopes[shares.len() - 1] = from_below;
    drain * stocked
}
