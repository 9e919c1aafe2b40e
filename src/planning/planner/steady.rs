//! The steady state: as many units are spent as are taken in, and neighbouring budgets' shares have one quotient.

use super::model::{Model, ratio};
use crate::{Result, memory};

/// Where a [`Planner`](super::Planner)'s pool ends up.
#[derive(Clone, Debug, PartialEq)]
pub struct SteadyState {
    shares: Vec<f64>,
    match_rate: f64,
    ratio: f64,
}

impl SteadyState {
    /// The share of servers that have each budget, from 0 to the capacity.
    pub fn shares(&self) -> &[f64] {
        &self.shares
    }

    /// The share of requests that are served.
    pub fn match_rate(&self) -> f64 {
        self.match_rate
    }

    /// A lower bound on the long-run ratio to the optimum in hindsight.
    pub fn ratio(&self) -> f64 {
        self.ratio
    }

    pub(super) fn solve(model: Model, capacity: u32) -> Result<Self> {
        let mut shares = memory::filled(capacity as usize + 1, 0.0)?;
        let stocked = stocked_share(model, capacity);
        let quotient = model.refills / model.drain(stocked);
        // Counting down from the largest share cannot overflow.
        let falling = quotient.min(1.0 / quotient);
        let mut weight = 1.0;
        for share in &mut shares {
            *share = weight;
            weight *= falling;
        }
        let total: f64 = shares.iter().rev().sum();
        shares.iter_mut().for_each(|share| *share /= total);
        if quotient > 1.0 {
            shares.reverse();
        }
        let match_rate = model.match_rate(stocked);
        Ok(Self { shares, match_rate, ratio: ratio(match_rate, model.refills.min(model.match_rate(1.0))) })
    }
}

/// The share of servers with a unit at which spending meets intake. Positive floats are ordered as their bits are, so
/// halving the bits finds even a tiny share to the last digit.
fn stocked_share(model: Model, capacity: u32) -> f64 {
    if model.refills == 0.0 {
        return 0.0;
    }
    let (mut low, mut high) = (0, 1f64.to_bits());
    while high - low > 1 {
        let middle = low.midpoint(high);
        let stocked = f64::from_bits(middle);
        let step_down = model.drain(stocked) / model.refills;
        let not_full_per_full = (0..capacity).fold(0.0, |sum, _| (sum + 1.0) * step_down);
        let intake = model.refills / (1.0 + 1.0 / not_full_per_full);
        if model.match_rate(stocked) < intake { low = middle } else { high = middle }
    }
    f64::from_bits(high)
}
