//! What Greedy does with randomly refilled budgets, in the limit of many servers.

mod course;
mod model;
mod steady;

pub use steady::SteadyState;

use self::model::{Model, ratio};
use crate::{Error, Result, memory};

const MAX_CAPACITY: u32 = 1 << 20;
const MAX_RATE: f64 = 1e9;

/// Predicts a large pool of equal servers under random refills, where each request takes a uniformly random candidate
/// that has a unit left.
///
/// Of `n` servers, each is a candidate of a request with probability `degree / n`, and each gains a unit after a
/// request with probability `refills / n`, all independently. Time counts requests per server. The figures are limits
/// for large `n`.
///
/// ```
/// use matchpool::Planner;
///
/// // Two candidates a request, half a refill a request, and room for five units a server.
/// let mut planner = Planner::new(2.0, 0.5, 5)?;
/// assert!((planner.steady_state().match_rate() - 0.498).abs() < 1e-3);
///
/// // 1,000 empty servers serve about 2,020 of their first 5,000 requests.
/// planner.start(0)?;
/// planner.advance(5.0)?;
/// assert!((1000.0 * planner.served() - 2020.0).abs() < 5.0);
/// # Ok::<(), matchpool::Error>(())
/// ```
#[derive(Debug)]
pub struct Planner {
    model: Model,
    steady: SteadyState,
    first_budget: u32,
    time: f64,
    served: f64,
    shares: Vec<f64>,
}

impl Planner {
    /// A planner for requests with `degree` candidates on average, `refills` units offered to the whole pool for each
    /// request, and servers that hold 1 to 2^20 units. It stands at time 0 with full budgets.
    pub fn new(degree: f64, refills: f64, capacity: u32) -> Result<Self> {
        if !(degree > 0.0 && degree.is_finite()) {
            return Err(Error::invalid("degree {} is not a finite number above 0").with(degree));
        }
        if !(refills >= 0.0 && refills.is_finite()) {
            return Err(Error::invalid("refills {} is not a finite number of 0 or more").with(refills));
        }
        if degree.max(refills) > MAX_RATE {
            return Err(Error::limit("a rate of {} is past the limit of 1e9").with(degree.max(refills)));
        }
        if capacity == 0 {
            return Err(Error::invalid("capacity is 0; it must be at least 1"));
        }
        if capacity > MAX_CAPACITY {
            return Err(Error::limit("capacity {} is past the limit of {}").with(capacity).with(MAX_CAPACITY));
        }
        let model = Model { degree, refills };
        let steady = SteadyState::solve(model, capacity)?;
        let mut shares = memory::filled(capacity as usize + 1, 0.0)?;
        shares[capacity as usize] = 1.0;
        Ok(Self { model, steady, first_budget: capacity, time: 0.0, served: 0.0, shares })
    }

    /// Where the pool ends up, from any start.
    pub fn steady_state(&self) -> &SteadyState {
        &self.steady
    }

    /// Goes back to time 0, with `budget` units on every server.
    pub fn start(&mut self, budget: u32) -> Result<()> {
        let capacity = self.shares.len() - 1;
        if budget as usize > capacity {
            return Err(Error::invalid("budget {} is above the capacity, {}").with(budget).with(capacity));
        }
        self.shares.fill(0.0);
        self.shares[budget as usize] = 1.0;
        (self.first_budget, self.time, self.served) = (budget, 0.0, 0.0);
        Ok(())
    }

    /// Moves on by `time` requests per server.
    ///
    /// The work is about `10 × time × (degree + refills) × (capacity + 8)` steps, and stops growing once the steady
    /// state is reached. Past 2^28 the call fails with [`Limit`](crate::ErrorKind::Limit) and changes nothing; shorter
    /// advances then cover the same way.
    pub fn advance(&mut self, time: f64) -> Result<()> {
        if !(time >= 0.0 && time.is_finite()) {
            return Err(Error::invalid("time {} is not a finite number of 0 or more").with(time));
        }
        if !(self.time + time).is_finite() {
            return Err(Error::limit("the time, {}, cannot grow by {}").with(self.time).with(time));
        }
        let (shares, served) = course::follow(self.model, &self.steady, &self.shares, time)?;
        self.shares = shares;
        self.served += served;
        self.time += time;
        Ok(())
    }

    /// The share of servers that have each budget now, from 0 to the capacity.
    pub fn shares(&self) -> &[f64] {
        &self.shares
    }

    /// The requests served since time 0, per server.
    pub fn served(&self) -> f64 {
        self.served
    }

    /// A lower bound on [`served`](Self::served) as a share of the optimum in hindsight, which can serve no more than
    /// the units given, nor than the requests that have a candidate.
    pub fn ratio(&self) -> f64 {
        let units = f64::from(self.first_budget) + self.model.refills * self.time;
        ratio(self.served, units.min(self.model.match_rate(1.0) * self.time))
    }
}
