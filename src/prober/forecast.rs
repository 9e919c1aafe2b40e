//! The strategies with a forecast: its rows, its one LP, and who has come in this run.

use super::arrival::Arrival;
use super::best_plan::Search;
use super::config_lp::{self, Unsolved};
use super::contention::Contention;
use super::mix::{Mix, Take, loads};
use super::priced::{NumberedPrices, SharedPrices};
use super::rows::Rows;
use super::run::Run;
use super::strategy::Strategy;
use crate::lp::{self, Stop};
use crate::memory::{self, Grow};
use crate::random::Random;
use crate::{Error, Result};

const NOT_SOLVED: Error = Error::invalid("the forecast has not been solved");

/// How far from 1 an arrival's chances may add up.
const CHANCE_TOLERANCE: f64 = 1e-9;

#[derive(Default)]
pub(super) struct Forecast {
    rows: Rows,
    /// For each row, its arrival and its chance. A shared forecast is filed under arrival 0.
    labels: Vec<(u32, f64)>,
    /// Whether the rows stand for all arrivals.
    shared: bool,
    solved: Option<Solved>,
}

struct Solved {
    value: f64,
    /// For each arrival with rows of its own, whether it has come in this run.
    came: Vec<bool>,
    guide: Guide,
}

/// What a strategy keeps of the LP's solution.
enum Guide {
    Plans(Mix, Contention),
    SharedPrices(SharedPrices),
    NumberedPrices(NumberedPrices),
}

impl Forecast {
    /// Adds a row for arrival `number`, or for all.
    pub(super) fn expect(
        &mut self,
        number: Option<u32>,
        arrivals: u32,
        chance: f64,
        arrival: &Arrival<'_>,
    ) -> Result<u32> {
        if self.solved.is_some() {
            return Err(Error::invalid("the forecast is solved; clear it to start another"));
        }
        if let Some(number) = number.filter(|&number| number >= arrivals) {
            return Err(Error::invalid("arrival {} is out of range: there are {}").with(number).with(arrivals));
        }
        if !(0.0..=1.0).contains(&chance) {
            return Err(Error::invalid("chance {} is not between 0 and 1").with(chance));
        }
        let row = self.labels.len();
        if row > 0 && self.shared != number.is_none() {
            return Err(Error::invalid("a forecast has rows for all arrivals or for single ones, not both"));
        }
        self.labels.make_room(row + 1)?;
        self.rows.push(arrival, if number.is_some() { chance } else { chance * f64::from(arrivals) })?;
        self.labels.push((number.unwrap_or(0), chance));
        self.shared = number.is_none();
        Ok(row as u32)
    }

    pub(super) fn solve(
        &mut self,
        strategy: Strategy,
        arrivals: u32,
        servers: usize,
        search: &mut Search,
        stop: &mut Stop<'_>,
    ) -> Result<f64> {
        lp::require_solver()?;
        if let Some(solved) = &self.solved {
            return Ok(solved.value);
        }
        self.check_chances(if self.shared { 1 } else { arrivals as usize })?;
        let solution = config_lp::solve(&self.rows, &memory::collected(0..self.rows.len())?, search, stop);
        let (mix, value) = solution.map_err(|Unsolved { error, row }| match row {
            Some(row) if search.steps() > search.work_limit() => {
                let error = Error::limit("the best plan of row {} takes more than the work limit of {} steps");
                error.with(row).with(search.work_limit())
            }
            _ => error,
        })?;
        let came = memory::filled(if self.shared { 0 } else { arrivals as usize }, false)?;
        let takes = self.takes(&mix);
        let guide = match strategy {
            Strategy::Priced if self.shared => Guide::SharedPrices(SharedPrices::new(takes, servers, arrivals)?),
            Strategy::Priced => Guide::NumberedPrices(NumberedPrices::new(takes, servers, &came)?),
            _ => {
                let contention = Contention::new(strategy, self.shared, servers, takes)?;
                Guide::Plans(mix, contention)
            }
        };
        self.solved = Some(Solved { value, came, guide });
        Ok(value)
    }

    fn check_chances(&self, arrivals: usize) -> Result<()> {
        // With more arrivals than rows, one of the first has no row.
        let mut sums = memory::filled(arrivals.min(self.labels.len() + 1), 0.0)?;
        for &(arrival, chance) in &self.labels {
            if let Some(sum) = sums.get_mut(arrival as usize) {
                *sum += chance;
            }
        }
        match sums.iter().position(|sum| (sum - 1.0).abs() > CHANCE_TOLERANCE) {
            None => Ok(()),
            Some(_) if self.shared => Err(Error::invalid("the chances add up to {}, not 1").with(sums[0])),
            Some(at) => Err(Error::invalid("the chances of arrival {} add up to {}, not 1").with(at).with(sums[at])),
        }
    }

    fn takes<'a>(&'a self, mix: &'a Mix) -> impl Iterator<Item = Take> + 'a {
        let edges = self.rows.edges();
        mix.columns.iter().flat_map(move |column| {
            let (arrival, chance) = self.labels[column.row];
            loads(mix.plan(column), edges).map(move |(edge, load)| Take {
                arrival,
                server: edges[edge].server,
                weight: edges[edge].weight,
                chance: chance * column.share * load,
            })
        })
    }

    pub(super) fn restart(&mut self) {
        let Some(Solved { came, guide, .. }) = &mut self.solved else { return };
        came.fill(false);
        match guide {
            Guide::Plans(_, contention) => contention.restart(),
            Guide::SharedPrices(_) => {}
            Guide::NumberedPrices(prices) => prices.restart(),
        }
    }

    /// What `server` can expect from the arrivals that have yet to start, under PRICED.
    pub(super) fn price(&self, server: u32, arrivals: u32, run: &Run) -> Result<f64> {
        let Solved { came, guide, .. } = self.solved.as_ref().ok_or(NOT_SOLVED)?;
        let is_free = run.match_of(server)?.is_none();
        Ok(match guide {
            Guide::SharedPrices(prices) if is_free => prices.price(server, arrivals - run.arrived as u32),
            Guide::NumberedPrices(prices) if is_free => prices.price(server, came),
            _ => 0.0,
        })
    }

    pub(super) fn arrive(
        &mut self,
        row: u32,
        arrivals: u32,
        run: &mut Run,
        search: &mut Search,
        random: &mut Random,
        stop: &mut Stop<'_>,
    ) -> Result<()> {
        let Some(Solved { came, guide, .. }) = &mut self.solved else { return Err(NOT_SOLVED) };
        let Some(&(arrival, _)) = self.labels.get(row as usize) else {
            return Err(Error::invalid("row {} is out of range: there are {}").with(row).with(self.labels.len()));
        };
        if !self.shared && came[arrival as usize] {
            return Err(Error::invalid("row {} is for arrival {}, which has come already").with(row).with(arrival));
        }
        run.check_still_expected(arrivals)?;
        let offers = self.rows.arrival(row as usize);
        run.reserve(offers.edges.len())?;

        let number = if self.shared { run.arrived } else { arrival.into() };
        match guide {
            Guide::Plans(mix, contention) => {
                contention.arrive(arrival, run.arrived, arrivals, random, |random, accept| {
                    run.begin_simulating(number, mix.draw(row as usize, random), self.rows.edges(), random, accept);
                });
                if !self.shared {
                    came[arrival as usize] = true;
                }
                Ok(())
            }
            Guide::SharedPrices(prices) => {
                let later = arrivals - run.arrived as u32 - 1;
                run.begin_best(number, &offers, search, stop, |server| prices.price(server, later))
            }
            Guide::NumberedPrices(prices) => {
                came[arrival as usize] = true;
                prices.withdraw(arrival);
                run.begin_best(number, &offers, search, stop, |server| prices.settle(server, came)).inspect_err(|_| {
                    came[arrival as usize] = false;
                    prices.reinstate(arrival);
                })
            }
        }
    }
}
