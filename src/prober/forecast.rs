//! PLAN, OCRS and RCRS: solve the LP on a forecast once, draw each arrival's plan from the solution, and resolve
//! contention for the servers.

use super::arrival::Arrival;
use super::best_plan::Search;
use super::config_lp;
use super::mix::{Mix, loads};
use super::rows::Rows;
use super::run::Run;
use super::strategy::Strategy;
use crate::memory::{self, Grow};
use crate::random::Random;
use crate::{Error, Result, lp};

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
    mix: Mix,
    value: f64,
    /// By arrival, then server.
    claims: Vec<Claim>,
    /// For each arrival with rows of its own, whether it has come in this run.
    came: Vec<bool>,
    /// OCRS: for each server, the claims of this run's arrivals so far.
    claimed: Vec<f64>,
    /// RCRS: the latest arrival's time, from 0 to 1.
    time: f64,
}

/// The chance that an arrival, of whichever row, takes a server in the LP's solution.
struct Claim {
    arrival: u32,
    server: u32,
    chance: f64,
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
    ) -> Result<f64> {
        lp::require_solver()?;
        if let Some(solved) = &self.solved {
            return Ok(solved.value);
        }
        self.check_chances(if self.shared { 1 } else { arrivals as usize })?;
        let (mix, value) = config_lp::solve(&self.rows, &memory::collected(0..self.rows.len())?, search)?;
        let claims = self.claims(&mix)?;
        let came = memory::filled(if self.shared { 0 } else { arrivals as usize }, false)?;
        let claimed = memory::filled(if strategy == Strategy::Ocrs { servers } else { 0 }, 0.0)?;
        self.solved = Some(Solved { mix, value, claims, came, claimed, time: 0.0 });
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

    fn claims(&self, mix: &Mix) -> Result<Vec<Claim>> {
        let edges = self.rows.edges();
        let mut claims = memory::collected(mix.columns.iter().flat_map(|column| {
            let (arrival, chance) = self.labels[column.row];
            loads(mix.plan(column), edges).map(move |(edge, load)| Claim {
                arrival,
                server: edges[edge].server,
                chance: chance * column.share * load,
            })
        }))?;
        claims.sort_unstable_by_key(|claim| (claim.arrival, claim.server));
        claims.dedup_by(|later, first| {
            let same = (later.arrival, later.server) == (first.arrival, first.server);
            if same {
                first.chance += later.chance;
            }
            same
        });
        Ok(claims)
    }

    pub(super) fn restart(&mut self) {
        if let Some(solved) = &mut self.solved {
            solved.came.fill(false);
            solved.claimed.fill(0.0);
            solved.time = 0.0;
        }
    }

    pub(super) fn arrive(
        &mut self,
        row: u32,
        strategy: Strategy,
        arrivals: u32,
        run: &mut Run,
        random: &mut Random,
    ) -> Result<()> {
        let Some(Solved { mix, claims, came, claimed, time, .. }) = &mut self.solved else {
            return Err(Error::invalid("the forecast has not been solved"));
        };
        let Some(&(arrival, _)) = self.labels.get(row as usize) else {
            return Err(Error::invalid("row {} is out of range: there are {}").with(row).with(self.labels.len()));
        };
        if !self.shared && came[arrival as usize] {
            return Err(Error::invalid("row {} is for arrival {}, which has come already").with(row).with(arrival));
        }
        run.check_still_expected(arrivals)?;
        run.reserve(self.rows.arrival(row as usize).edges.len())?;

        let claims = &claims[claims.partition_point(|claim| claim.arrival < arrival)..];
        let claims = &claims[..claims.partition_point(|claim| claim.arrival == arrival)];
        let claim_on = |server: u32| claims[claims.partition_point(|claim| claim.server < server)].chance;
        let earlier = run.arrived as f64;
        if strategy == Strategy::Rcrs {
            // The earliest of the uniform times of those still to come.
            *time = 1.0 - (1.0 - *time) * libm::pow(random.unit(), 1.0 / (f64::from(arrivals) - earlier));
        }
        let accept = |server: u32| match strategy {
            Strategy::Ocrs if self.shared => 1.0 / (2.0 - earlier * claim_on(server)),
            Strategy::Ocrs => 1.0 / (2.0 - claimed[server as usize]),
            Strategy::Rcrs => libm::exp(-*time * claim_on(server)),
            _ => 1.0,
        };
        let number = if self.shared { run.arrived } else { arrival.into() };
        run.begin_simulating(number, mix.draw(row as usize, random), self.rows.edges(), random, accept);

        if !self.shared {
            came[arrival as usize] = true;
            if strategy == Strategy::Ocrs {
                claims.iter().for_each(|claim| claimed[claim.server as usize] += claim.chance);
            }
        }
        Ok(())
    }
}
