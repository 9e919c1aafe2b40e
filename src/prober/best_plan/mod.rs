//! DP-OPT: the plan that expects the most for one arrival.
//!
//! Some best plan probes in order of falling weight, so the edges are sorted and only the subset is left to choose.
//! There is one exact method for each kind of limit.

mod budget;
mod count;
mod item;
mod rule;
mod work;

use self::item::{Item, sort};
use self::work::Work;
use super::arrival::{Arrival, Edge, listed_twice};
use crate::lp::Stop;
use crate::memory::{self, Grow};
use crate::{Error, Result};

/// The servers to probe for one arrival, in order, until one accepts.
#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    servers: Vec<u32>,
    value: f64,
}

impl Plan {
    /// The servers, first offer first.
    pub fn servers(&self) -> &[u32] {
        &self.servers
    }

    /// The weight that the plan earns on average.
    pub fn value(&self) -> f64 {
        self.value
    }
}

impl Arrival<'_> {
    /// The steps that the search for one best plan may take, unless the caller says otherwise.
    pub const DEFAULT_WORK_LIMIT: u64 = work::DEFAULT_LIMIT;

    /// The exact best plan for this arrival alone.
    ///
    /// With equal or whole costs it takes O(edges × patience) steps. Other costs and a [`Rule`](crate::Rule) can take
    /// exponentially many. Past [`Self::DEFAULT_WORK_LIMIT`] the answer is an error, never a worse plan.
    ///
    /// ```
    /// use matchpool::{Arrival, Edge};
    ///
    /// let edges = [Edge::new(0, 1.0, 4.0), Edge::new(1, 0.25, 12.0), Edge::new(2, 0.5, 5.0)];
    /// let plan = Arrival::new(&edges, 2.0).best_plan()?;
    /// assert_eq!(plan.servers(), [1, 0]); // The long shot first, then the sure thing.
    /// assert_eq!(plan.value(), 6.0);
    /// # Ok::<(), matchpool::Error>(())
    /// ```
    pub fn best_plan(&self) -> Result<Plan> {
        self.best_plan_within(Self::DEFAULT_WORK_LIMIT)
    }

    /// As [`Self::best_plan`], in at most `work_limit` steps. A step is one partial plan looked at.
    pub fn best_plan_within(&self, work_limit: u64) -> Result<Plan> {
        Stop::never(|stop| self.find_best_plan(work_limit, stop))
    }

    /// As [`Self::best_plan_within`], or `None` once `stop` gives true, as in
    /// [`Prober::solve_until`](crate::Prober::solve_until). Only a long search asks it.
    pub fn best_plan_until(&self, work_limit: u64, stop: impl FnMut() -> bool) -> Result<Option<Plan>> {
        Stop::during(stop, |stop| self.find_best_plan(work_limit, stop))
    }

    fn find_best_plan(&self, work_limit: u64, stop: &mut Stop<'_>) -> Result<Plan> {
        let mut search = Search::default();
        search.set_work_limit(work_limit)?;
        self.check_numbers()?;
        let mut servers = memory::collected(self.edges.iter().map(|edge| edge.server))?;
        servers.sort_unstable();
        if let Some(pair) = servers.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(listed_twice(pair[0]));
        }
        let value = search.run(self, stop, |_, edge| edge.weight)?;
        servers.clear();
        servers.extend(search.plan().iter().map(|&position| self.edges[position as usize].server));
        Ok(Plan { servers, value })
    }
}

/// Finds best plans, and keeps its buffers from one to the next.
#[derive(Default)]
pub(super) struct Search {
    work: Work,
    items: Vec<Item>,
    plan: Vec<u32>,
    count: count::Table,
    budget: budget::Fronts,
    rule: rule::Walk,
}

impl Search {
    pub(super) fn set_work_limit(&mut self, steps: u64) -> Result<()> {
        if steps == 0 {
            return Err(Error::invalid("the work limit is 0; it must be at least 1"));
        }
        self.work.limit = steps;
        Ok(())
    }

    pub(super) fn work_limit(&self) -> u64 {
        self.work.limit
    }

    /// The latest plan, as positions among the arrival's edges.
    pub(super) fn plan(&self) -> &[u32] {
        &self.plan
    }

    /// The steps that the latest plan took.
    pub(super) fn steps(&self) -> u64 {
        self.work.done
    }

    /// Finds the best plan when each edge earns `worth(position, edge)`, and gives its value.
    #[inline]
    pub(super) fn run(
        &mut self,
        arrival: &Arrival<'_>,
        stop: &mut Stop<'_>,
        mut worth: impl FnMut(usize, &Edge) -> f64,
    ) -> Result<f64> {
        self.items.clear();
        self.items.make_room(arrival.edges.len())?;
        for (position, edge) in arrival.edges.iter().enumerate() {
            let weight = worth(position, edge);
            if weight > 0.0 && edge.probability > 0.0 && edge.cost <= arrival.patience {
                self.items.push(Item {
                    weight,
                    probability: edge.probability,
                    cost: edge.cost,
                    position: position as u32,
                });
            }
        }
        self.choose(arrival, stop)
    }

    fn choose(&mut self, arrival: &Arrival<'_>, stop: &mut Stop<'_>) -> Result<f64> {
        let Self { work, items, plan, .. } = self;
        work.done = 0;
        plan.clear();
        plan.make_room(items.len())?;
        sort(items);
        let patience = arrival.patience;
        let mut spent = 0.0;
        let fits = |item: &&Item| {
            spent += item.cost;
            spent <= patience
        };
        let fitting = items.iter().take_while(fits).count();

        // Each method leaves indices into `items` in `plan`.
        if let Some(rule) = arrival.rule {
            self.rule.choose(items, arrival, rule, work, plan, stop)?;
        } else if fitting == items.len() {
            plan.extend(0..fitting as u32);
        } else if items.iter().all(|item| item.cost == items[0].cost) {
            self.count.choose(items, fitting, work, plan, stop)?;
        } else {
            self.budget.choose(items, patience, work, plan, stop)?;
        }

        if let Some(sure) = plan.iter().position(|&index| items[index as usize].probability == 1.0) {
            plan.truncate(sure + 1);
        }
        let mut value = 0.0;
        for index in plan.iter_mut().rev() {
            let item = &items[*index as usize];
            value = item.before(value);
            *index = item.position;
        }
        Ok(value)
    }
}
