//! Finding columns for the configuration LP: each row's best plan on its weights less the servers' prices.
//!
//! One exact pass proves a bound and finds a missing column if there is one. The solver starts afresh in every round,
//! though, and a pass costs far less than that. So further passes gather columns that are likely to be wanted, which
//! changes the number of rounds and not the optimum.

use std::collections::HashSet;
use std::hash::{BuildHasherDefault, DefaultHasher};

use super::best_plan::Search;
use super::mix::{Mix, loads};
use super::rows::Rows;
use crate::Result;
use crate::lp::{self, Packing, Stop};
use crate::memory::{self, Grow};
use crate::random::{self, Random};

/// A row that is expected less often gets the empty plan. One over this is still far from overflow.
const NEGLIGIBLE: f64 = 1e-200;

// Prices move by these shares of a server's top weight. They were tuned on the inputs of benches/prober.
/// The first subgradient step, and the last.
const FIRST_STEP: f64 = 0.1;
const LAST_STEP: f64 = 0.001;
/// The noise that brings out a row's nearly best plans.
const JITTER: f64 = 0.015;
/// What one expected match adds, so that a row's next slice looks elsewhere.
const SURGE: f64 = 0.02;

/// The subgradient passes, unless they would take more than so many steps in all.
const MAX_PASSES: u64 = 300;
const MAX_START_STEPS: u64 = 200_000_000;

/// What sorting an edge counts as, towards asking whether to stop.
const STEPS_PER_EDGE: usize = 8;

/// The most edges that the slices of one row have in all.
const MAX_SLICED_EDGES: usize = 1 << 22;

pub(super) struct Pricing<'a> {
    rows: &'a Rows,
    order: &'a [usize],
    search: &'a mut Search,
    /// For each edge, its server's index among the servers that have an edge.
    server_of: Vec<u32>,
    servers: Vec<Server>,
    /// The work of the latest pass.
    steps: u64,
    /// The row whose search is under way, or failed.
    pub(super) searching: Option<usize>,
    plan: Vec<u32>,
    /// The columns so far.
    pub(super) mix: Mix,
    /// Their fingerprints. Two plans with the same one could keep the gap open, which is an error and no wrong value.
    known: HashSet<u64, BuildHasherDefault<DefaultHasher>>,
}

#[derive(Clone, Copy, Default)]
struct Server {
    price: f64,
    /// What the next plan is charged: the price, moved a little while gathering.
    asked: f64,
    /// The scale of those moves.
    top_weight: f64,
    /// How often this pass's plans match it.
    demand: f64,
}

impl<'a> Pricing<'a> {
    pub(super) fn new(rows: &'a Rows, order: &'a [usize], search: &'a mut Search) -> Result<Self> {
        let mut used = memory::collected(rows.edges().iter().map(|edge| edge.server))?;
        used.sort_unstable();
        used.dedup();
        let server_of = rows.edges().iter().map(|edge| used.partition_point(|&server| server < edge.server) as u32);
        let server_of = memory::collected(server_of)?;
        let mut servers = memory::filled(used.len(), Server::default())?;
        for (edge, &server) in rows.edges().iter().zip(&server_of) {
            let top_weight = &mut servers[server as usize].top_weight;
            *top_weight = top_weight.max(edge.weight);
        }
        let (plan, mix, known) = Default::default();
        Ok(Self { rows, order, search, server_of, servers, steps: 0, searching: None, plan, mix, known })
    }

    /// The LP on the columns so far. The servers' constraints come first, then the rows'.
    pub(super) fn master(&self) -> Result<Packing> {
        let (servers, edges) = (self.servers.len(), self.rows.edges());
        let mut program = Packing::new(servers + self.order.len());
        for column in &self.mix.columns {
            let plan = self.mix.plan(column);
            let value = loads(plan, edges).map(|(edge, load)| load * edges[edge].weight).sum();
            let on_servers = loads(plan, edges).map(|(edge, load)| (self.server_of[edge] as usize, load));
            let on_row = (servers + column.row, 1.0 / self.rows.expected(self.order[column.row]));
            program.add_column(value, on_servers.chain([on_row]))?;
        }
        Ok(program)
    }

    /// Takes the master's `prices`, and adds each row's best plan if it beats the row's price by `margin`. Gives the
    /// bound on the whole LP that the servers' prices prove.
    pub(super) fn exact_pass(&mut self, prices: &[f64], margin: f64, stop: &mut Stop<'_>) -> Result<f64> {
        let (server_prices, row_prices) = prices.split_at(self.servers.len());
        for (server, &price) in self.servers.iter_mut().zip(server_prices) {
            (server.price, server.asked) = (price, price);
        }
        let mut bound = server_prices.iter().fold(0.0, |sum, price| sum + price);
        for (place, (&row, row_price)) in self.order.iter().zip(row_prices).enumerate() {
            let gain = self.rows.expected(row) * self.find_plan(row, stop)?;
            bound += gain;
            if gain > row_price + margin {
                self.keep_plan(place)?;
            }
        }
        Ok(bound)
    }

    /// Finds the first columns, around prices that subgradient steps bring near their optimum.
    pub(super) fn start(&mut self, stop: &mut Stop<'_>) -> Result<()> {
        self.rough_pass(FIRST_STEP, stop, |_, _| Ok(()))?;
        if self.servers.iter().all(|server| server.demand <= 1.0) {
            return Ok(());
        }
        let passes = MAX_PASSES.min(MAX_START_STEPS / self.steps);
        for done in 0..passes {
            let step = FIRST_STEP * libm::pow(LAST_STEP / FIRST_STEP, done as f64 / passes as f64);
            for server in &mut self.servers {
                server.price = (server.price + step * server.top_weight * (server.demand - 1.0).min(1.0)).max(0.0);
                server.asked = server.price;
            }
            self.rough_pass(step, stop, |_, _| Ok(()))?;
        }
        // A solution needs a column for each constraint at most, and a few times that still solves quickly.
        let enough = 4 * (self.servers.len() + self.order.len());
        let mut random = Random::new(0);
        for _ in 0..passes / 3 {
            if self.mix.columns.len() >= enough {
                break;
            }
            for server in &mut self.servers {
                server.asked = (server.price + JITTER * server.top_weight * (2.0 * random.unit() - 1.0)).max(0.0);
            }
            self.rough_pass(SURGE, stop, Self::keep_plan)?;
        }
        Ok(())
    }

    /// A row that stands for many arrivals may need a plan for each server, and an exact pass gives it one a round.
    /// This adds more, at the same prices.
    pub(super) fn spread_frequent_rows(&mut self, stop: &mut Stop<'_>) -> Result<()> {
        if self.order.iter().any(|&row| self.slices(row) > 1) {
            self.rough_pass(SURGE, stop, Self::keep_plan)?;
        }
        Ok(())
    }

    /// Finds a plan for each slice of each row, shows it to `found` with the row's place, and adds up the demand.
    fn rough_pass(
        &mut self,
        surge: f64,
        stop: &mut Stop<'_>,
        found: impl Fn(&mut Self, usize) -> Result<()>,
    ) -> Result<()> {
        self.servers.iter_mut().for_each(|server| server.demand = 0.0);
        self.steps = 0;
        for (place, &row) in self.order.iter().enumerate() {
            let slices = self.slices(row);
            let surge = if slices > 1 { surge } else { 0.0 };
            for _ in 0..slices {
                self.find_plan(row, stop)?;
                for (edge, load) in loads(&self.plan, self.rows.edges()) {
                    let server = &mut self.servers[self.server_of[edge] as usize];
                    let demand = load * self.rows.expected(row) / slices as f64;
                    server.demand += demand;
                    server.asked += surge * server.top_weight * demand.min(1.0);
                }
                found(self, place)?;
            }
        }
        Ok(())
    }

    /// One for each arrival that the row stands for, and no more than it has edges.
    fn slices(&self, row: usize) -> usize {
        let edges = self.rows.arrival(row).edges.len();
        (self.rows.expected(row).ceil() as usize).min(edges).min(MAX_SLICED_EDGES / edges.max(1))
    }

    /// Puts the row's best plan at the prices asked in `self.plan`, and gives its value at those prices.
    fn find_plan(&mut self, row: usize, stop: &mut Stop<'_>) -> Result<f64> {
        self.plan.clear();
        if self.rows.expected(row) < NEGLIGIBLE {
            return Ok(0.0);
        }
        let (arrival, first) = (self.rows.arrival(row), self.rows.first_edge(row));
        let asked = |position: usize| self.servers[self.server_of[first + position] as usize].asked;
        self.searching = Some(row);
        let value = self.search.run(&arrival, stop, |position, edge| edge.weight - asked(position))?;
        self.searching = None;
        stop.spend(STEPS_PER_EDGE * (arrival.edges.len() + 1))?;
        self.steps = self.steps.saturating_add(self.search.steps() + arrival.edges.len() as u64);
        self.plan.make_room(self.search.plan().len())?;
        self.plan.extend(self.search.plan().iter().map(|&position| first as u32 + position));
        Ok(value)
    }

    fn keep_plan(&mut self, place: usize) -> Result<()> {
        let fingerprint = self.plan.iter().fold(0, |so_far, &edge| random::keyed(so_far, edge.into()));
        self.known.try_reserve(1)?;
        if !self.plan.is_empty() && self.known.insert(fingerprint) {
            self.mix.push(place, &self.plan)?;
        }
        lp::check_entries(self.mix.size())
    }
}
