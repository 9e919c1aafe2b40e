//! A recorded series of requests, and the most that any policy could have made of it.

mod budgets;
mod flow;
mod leases;
mod recording;

use std::fmt;
use std::ops::Range;

use self::recording::{Recording, Refill, Request, Server};
use crate::lp::Stop;
use crate::memory::{self, Grow};
use crate::{ALL_SERVERS, Error, Result};

/// The most servers, and the most requests, candidates and single refills in one recording, each.
const MAX_COUNT: usize = 1 << 28;

/// Records the requests, ticks and refills that a pool saw, and tells how many requests could have been served by
/// someone who knew them all in advance.
///
/// ```
/// use matchpool::Hindsight;
///
/// let mut hindsight = Hindsight::new(2)?;
/// hindsight.set_refill(10, 1)?;
/// hindsight.request(&[0, 1])?; // First fit takes server 0 here,
/// hindsight.request(&[0])?; // and so has to refuse this one.
/// hindsight.request(&[0])?;
/// hindsight.tick(10)?;
/// hindsight.request(&[0])?;
/// assert_eq!(hindsight.optimum()?, 3);
/// # Ok::<(), matchpool::Error>(())
/// ```
pub struct Hindsight {
    recording: Recording,
    /// The period and the amount.
    periodic_refill: Option<(u64, u32)>,
    /// Whether a budget or a refill was given, which leases do not have.
    has_budgets: bool,
    /// Whether anything was recorded.
    started: bool,
    now: u64,
    /// What every server was given since the latest request. No server holds more than this can count.
    fresh_units: u32,
}

impl Hindsight {
    /// An empty recording over servers `0..servers`, at most 2^28, each of capacity 1. The clock starts at 0.
    pub fn new(servers: u32) -> Result<Self> {
        check_count(servers as usize, "{} servers are past the limit of {}")?;
        let servers = memory::filled(servers as usize, Server { capacity: 1, budget: None })?;
        Ok(Self {
            recording: Recording { servers, ..Recording::default() },
            periodic_refill: None,
            has_budgets: false,
            started: false,
            now: 0,
            fresh_units: 0,
        })
    }

    /// Sets the most units that a server, or [`ALL_SERVERS`], can hold, and cuts its budget to that. Like every
    /// setting, it comes before anything is recorded.
    pub fn set_capacity(&mut self, server: u32, capacity: u32) -> Result<()> {
        let servers = self.one_or_all(server)?;
        self.check_not_started()?;
        for server in &mut self.recording.servers[servers] {
            *server = Server { capacity, budget: server.budget.map(|units| units.min(capacity)) };
        }
        Ok(())
    }

    /// Sets the units that a server, or [`ALL_SERVERS`], starts with, up to its capacity, which is the default.
    pub fn set_budget(&mut self, server: u32, units: u32) -> Result<()> {
        let servers = self.one_or_all(server)?;
        self.check_not_started()?;
        if let Some(small) = servers.clone().find(|&server| self.recording.servers[server].capacity < units) {
            let error = Error::invalid("a budget of {} is above the capacity of server {}, which is {}");
            return Err(error.with(units).with(small).with(self.recording.servers[small].capacity));
        }
        self.recording.servers[servers].iter_mut().for_each(|server| server.budget = Some(units));
        self.has_budgets = true;
        Ok(())
    }

    /// Gives every server `amount` units, up to its capacity, whenever the clock reaches a multiple of `period`.
    pub fn set_refill(&mut self, period: u64, amount: u32) -> Result<()> {
        self.check_not_started()?;
        if period == 0 {
            return Err(Error::invalid("the period is 0; it must be at least 1"));
        }
        self.periodic_refill = Some((period, amount));
        self.has_budgets = true;
        Ok(())
    }

    /// Records a request that any one of `candidates` could serve. A repeated candidate counts once.
    pub fn request(&mut self, candidates: &[u32]) -> Result<()> {
        let start = self.recording.candidates.len();
        check_count(self.recording.requests.len() + 1, "{} requests are past the limit of {}")?;
        check_count(start + candidates.len(), "{} candidates in all are past the limit of {}")?;
        candidates.iter().try_for_each(|&server| self.check_server(server))?;
        self.recording.requests.make_room(self.recording.requests.len() + 1)?;
        self.recording.candidates.make_room(start + candidates.len())?;

        self.recording.candidates.extend_from_slice(candidates);
        self.recording.candidates[start..].sort_unstable();
        let mut end = start;
        for at in start..self.recording.candidates.len() {
            if end == start || self.recording.candidates[end - 1] != self.recording.candidates[at] {
                self.recording.candidates[end] = self.recording.candidates[at];
                end += 1;
            }
        }
        self.recording.candidates.truncate(end);
        let common_units =
            self.recording.requests.last().map_or(0, |last| last.common_units) + u64::from(self.fresh_units);
        self.recording.requests.push(Request { time: self.now, common_units, candidates: start as u32..end as u32 });
        (self.fresh_units, self.started) = (0, true);
        Ok(())
    }

    /// Records that the clock advanced, at a cost that does not grow with `ticks`.
    pub fn tick(&mut self, ticks: u64) -> Result<()> {
        let Some(later) = self.now.checked_add(ticks) else {
            return Err(Error::limit("the clock, at {}, would wrap after {} ticks").with(self.now).with(ticks));
        };
        if let Some((period, amount)) = self.periodic_refill {
            let periods = u32::try_from(later / period - self.now / period).unwrap_or(u32::MAX);
            self.fresh_units = self.fresh_units.saturating_add(periods.saturating_mul(amount));
        }
        self.now = later;
        self.started |= ticks > 0;
        Ok(())
    }

    /// Records that a server, or [`ALL_SERVERS`], was given `units` now. Include those that did not fit: with other
    /// choices, they might.
    pub fn refill(&mut self, server: u32, units: u32) -> Result<()> {
        if server == ALL_SERVERS {
            self.fresh_units = self.fresh_units.saturating_add(units);
        } else {
            self.check_server(server)?;
            check_count(self.recording.refills.len() + 1, "{} refills are past the limit of {}")?;
            self.recording.refills.try_push(Refill { request: self.recording.requests.len() as u32, server, units })?;
        }
        (self.has_budgets, self.started) = (true, true);
        Ok(())
    }

    /// The most of the requests so far that could have been served, if each spends a unit for good. It is exact: a
    /// maximum flow, in memory that is linear in the recording.
    pub fn optimum(&self) -> Result<u64> {
        Stop::never(|stop| budgets::optimum(&self.recording, stop))
    }

    /// As [`optimum`](Self::optimum), but asks `stop` at the start and then about once a millisecond, and gives `None`
    /// once that gives true.
    pub fn optimum_until(&self, stop: impl FnMut() -> bool) -> Result<Option<u64>> {
        Stop::during(stop, |stop| budgets::optimum(&self.recording, stop))
    }

    /// An upper bound on the requests so far that could have been served, if each holds a unit for `duration` ticks,
    /// or for good if that is 0. The bound is a linear program's value, and may be above the optimum.
    ///
    /// It needs the `lp` feature, and a recording without budgets or refills. It meets limits as
    /// [`Prober::solve`](crate::Prober::solve) does.
    pub fn lease_bound(&self, duration: u64) -> Result<f64> {
        Stop::never(|stop| self.find_lease_bound(duration, stop))
    }

    /// As [`lease_bound`](Self::lease_bound), or `None` once `stop` gives true, as in
    /// [`optimum_until`](Self::optimum_until).
    pub fn lease_bound_until(&self, duration: u64, stop: impl FnMut() -> bool) -> Result<Option<f64>> {
        Stop::during(stop, |stop| self.find_lease_bound(duration, stop))
    }

    fn find_lease_bound(&self, duration: u64, stop: &mut Stop<'_>) -> Result<f64> {
        if self.has_budgets {
            return Err(Error::unsupported("a recording with budgets or refills has an optimum, not a lease bound"));
        }
        leases::bound(&self.recording, duration, stop)
    }

    fn one_or_all(&self, server: u32) -> Result<Range<usize>> {
        if server == ALL_SERVERS {
            return Ok(0..self.recording.servers.len());
        }
        self.check_server(server)?;
        Ok(server as usize..server as usize + 1)
    }

    fn check_server(&self, server: u32) -> Result<()> {
        if server as usize >= self.recording.servers.len() {
            return Err(Error::invalid("server {} is out of range: there are {}")
                .with(server)
                .with(self.recording.servers.len()));
        }
        Ok(())
    }

    fn check_not_started(&self) -> Result<()> {
        if self.started { Err(Error::invalid("settings come before anything is recorded")) } else { Ok(()) }
    }
}

fn check_count(count: usize, complaint: &'static str) -> Result<()> {
    if count > MAX_COUNT { Err(Error::limit(complaint).with(count).with(MAX_COUNT)) } else { Ok(()) }
}

impl fmt::Debug for Hindsight {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Hindsight")
            .field("servers", &self.recording.servers.len())
            .field("requests", &self.recording.requests.len())
            .field("now", &self.now)
            .finish_non_exhaustive()
    }
}
