//! The prober: matching when an offer can be declined, and binds when accepted.

mod arrival;
mod best_plan;
mod config_lp;
mod contention;
mod forecast;
mod mix;
mod priced;
mod pricing;
mod rows;
mod run;
mod secretary;
mod strategy;

use std::fmt;

pub(crate) use arrival::Callback;
pub use arrival::{Arrival, Edge, Rule};
pub use best_plan::Plan;
pub use strategy::Strategy;

use self::best_plan::Search;
use self::forecast::Forecast;
use self::run::Run;
use self::secretary::Secretary;
use crate::lp::Stop;
use crate::random::Random;
use crate::{Error, Result};

const MAX_SERVERS: u32 = 1 << 28;

/// Matches arrivals to servers by offers that may be declined. A server that accepts is taken for the rest of the run.
///
/// Start an arrival, then make each offer that [`next_probe`](Self::next_probe) names and [`report`](Self::report)
/// the answer. No offer passes the arrival's patience, repeats an edge or goes to a taken server. A failed call changes
/// nothing.
///
/// ```
/// use matchpool::{Arrival, Edge, Prober, Strategy};
///
/// let mut prober = Prober::new(Strategy::Greedy, 3, 0, 7)?;
/// let drivers = [Edge::new(0, 0.3, 12.0), Edge::new(1, 0.9, 8.0), Edge::new(2, 0.5, 5.0)];
/// prober.arrive(Arrival::new(&drivers, 2.0))?;
/// while let Some(driver) = prober.next_probe()? {
///     prober.report(driver == 1)?; // Driver 0 declines, and driver 1 accepts.
/// }
/// assert_eq!(prober.weight_earned(), 8.0);
/// assert_eq!(prober.match_of(1)?, Some(0));
/// # Ok::<(), matchpool::Error>(())
/// ```
pub struct Prober {
    strategy: Strategy,
    arrivals: u32,
    random: Random,
    run: Run,
    search: Search,
    secretary: Secretary,
    forecast: Forecast,
}

impl Prober {
    /// A prober over servers `0..servers`, at most 2^28, for runs of `arrivals` arrivals. `Greedy` takes any number.
    pub fn new(strategy: Strategy, servers: u32, arrivals: u32, seed: u64) -> Result<Self> {
        if servers > MAX_SERVERS {
            return Err(Error::limit("{} servers are past the limit of {}").with(servers).with(MAX_SERVERS));
        }
        Ok(Self {
            strategy,
            arrivals,
            random: Random::new(seed),
            run: Run::new(servers)?,
            search: Search::default(),
            secretary: Secretary::default(),
            forecast: Forecast::default(),
        })
    }

    /// Sets the steps that the search for any one best plan may take, as in [`Arrival::best_plan_within`].
    pub fn set_work_limit(&mut self, steps: u64) -> Result<()> {
        self.search.set_work_limit(steps)
    }

    /// The steps that the search for any one best plan may take.
    pub fn work_limit(&self) -> u64 {
        self.search.work_limit()
    }

    /// Forecasts that arrival `number` looks like `arrival` with probability `chance`, independently of the others.
    /// Gives the new row's number, counting from 0. Staying away is a row with no edges.
    pub fn expect(&mut self, number: u32, chance: f64, arrival: Arrival<'_>) -> Result<u32> {
        self.add_row(Some(number), chance, &arrival)
    }

    /// As [`expect`](Self::expect), for every arrival at once, so that the LP does not grow with their number. One
    /// forecast cannot have both kinds of row.
    ///
    /// ```
    /// use matchpool::{Arrival, Edge, Prober, Strategy};
    ///
    /// let mut prober = Prober::new(Strategy::Plan, 1, 10, 7)?;
    /// let short = prober.expect_all(0.9, Arrival::new(&[Edge::new(0, 1.0, 5.0)], 1.0))?;
    /// let long = prober.expect_all(0.1, Arrival::new(&[Edge::new(0, 1.0, 40.0)], 1.0))?;
    /// # if cfg!(feature = "lp") {
    /// assert!((prober.solve()? - 40.0).abs() < 1e-6);
    /// prober.arrive_as(short)?;
    /// assert_eq!(prober.next_probe()?, None); // The one driver is kept for a long ride.
    /// prober.arrive_as(long)?;
    /// assert_eq!(prober.next_probe()?, Some(0));
    /// # }
    /// # Ok::<(), matchpool::Error>(())
    /// ```
    pub fn expect_all(&mut self, chance: f64, arrival: Arrival<'_>) -> Result<u32> {
        self.add_row(None, chance, &arrival)
    }

    fn add_row(&mut self, number: Option<u32>, chance: f64, arrival: &Arrival<'_>) -> Result<u32> {
        self.check_takes_forecast()?;
        self.run.check(arrival)?;
        self.forecast.expect(number, self.arrivals, chance, arrival)
    }

    /// Solves the forecast's LP and gives its value: no way of probing expects more. Each arrival's chances must add
    /// up to 1, within 1e-9. Afterwards the forecast takes no more rows.
    ///
    /// The value is checked to be within one part in a million, or the call fails with
    /// [`Limit`](crate::ErrorKind::Limit), as it does for an LP that is too large.
    pub fn solve(&mut self) -> Result<f64> {
        Stop::never(|stop| self.solve_forecast(stop))
    }

    /// As [`solve`](Self::solve), but asks `stop` at the start and then about once a millisecond. Once that gives true
    /// the call gives `None`, and has changed nothing.
    ///
    /// ```
    /// use std::time::{Duration, Instant};
    /// use matchpool::{Arrival, Edge, Prober, Strategy};
    ///
    /// let mut prober = Prober::new(Strategy::Priced, 1, 10, 7)?;
    /// prober.expect_all(1.0, Arrival::new(&[Edge::new(0, 0.5, 5.0)], 1.0))?;
    /// # if cfg!(feature = "lp") {
    /// assert_eq!(prober.solve_until(|| true)?, None);
    /// let deadline = Instant::now() + Duration::from_secs(60);
    /// assert!(prober.solve_until(|| Instant::now() > deadline)?.is_some());
    /// # }
    /// # Ok::<(), matchpool::Error>(())
    /// ```
    pub fn solve_until(&mut self, stop: impl FnMut() -> bool) -> Result<Option<f64>> {
        Stop::during(stop, |stop| self.solve_forecast(stop))
    }

    fn solve_forecast(&mut self, stop: &mut Stop<'_>) -> Result<f64> {
        self.check_takes_forecast()?;
        self.forecast.solve(self.strategy, self.arrivals, self.run.servers(), &mut self.search, stop)
    }

    /// Under `Priced`, what `server` can expect to earn from the arrivals that have yet to start, or 0 once it is taken.
    /// The latest arrival makes it no offer of that weight or less. The weight earned and all prices add up to a floor
    /// on what the run can expect, whenever no offer is left to make.
    ///
    /// ```
    /// use matchpool::{Arrival, Edge, Prober, Strategy};
    ///
    /// let mut prober = Prober::new(Strategy::Priced, 1, 2, 0)?;
    /// let short = prober.expect(0, 1.0, Arrival::new(&[Edge::new(0, 1.0, 5.0)], 1.0))?;
    /// prober.expect(1, 1.0, Arrival::new(&[Edge::new(0, 0.5, 30.0)], 1.0))?;
    /// # if cfg!(feature = "lp") {
    /// prober.solve()?;
    /// prober.arrive_as(short)?;
    /// assert!((prober.price(0)? - 10.0).abs() < 1e-6);
    /// assert_eq!(prober.next_probe()?, None); // The driver waits for the long ride.
    /// # }
    /// # Ok::<(), matchpool::Error>(())
    /// ```
    pub fn price(&self, server: u32) -> Result<f64> {
        if self.strategy != Strategy::Priced {
            return Err(Error::unsupported("only PRICED gives servers a price"));
        }
        self.forecast.price(server, self.arrivals, &self.run)
    }

    /// Drops the forecast, solved or not, and the run that follows it, so that another can be given.
    pub fn clear_forecast(&mut self) -> Result<()> {
        self.check_takes_forecast()?;
        self.forecast = Forecast::default();
        self.run.restart();
        Ok(())
    }

    /// Starts an arrival, under `Greedy` or `Secretary`. Offers left for the one before are dropped.
    ///
    /// `Secretary` solves an LP here, and what [`solve`](Self::solve) says of that holds. It forgets earlier
    /// arrivals that would put the LP past a limit, so that only an arrival's own size or difficulty gets it refused.
    pub fn arrive(&mut self, arrival: Arrival<'_>) -> Result<()> {
        Stop::never(|stop| self.start(arrival, stop))
    }

    /// As [`arrive`](Self::arrive), or `None` once `stop` gives true, as in [`solve_until`](Self::solve_until). Only an
    /// LP or a long search asks it.
    pub fn arrive_until(&mut self, arrival: Arrival<'_>, stop: impl FnMut() -> bool) -> Result<Option<()>> {
        Stop::during(stop, |stop| self.start(arrival, stop))
    }

    fn start(&mut self, arrival: Arrival<'_>, stop: &mut Stop<'_>) -> Result<()> {
        let Self { run, search, .. } = self;
        if self.strategy.takes_forecast() {
            return Err(Error::unsupported("under a strategy with a forecast, an arrival comes by its row"));
        }
        run.check_reported()?;
        run.check(&arrival)?;
        if self.strategy == Strategy::Secretary {
            run.check_still_expected(self.arrivals)?;
            return self.secretary.arrive(&arrival, self.arrivals, run, search, &mut self.random, stop);
        }
        run.reserve(arrival.edges.len())?;
        run.begin_best(run.arrived, &arrival, search, stop, |_| 0.0)
    }

    /// Starts the arrival that turned out as `row` of the solved forecast. Each arrival comes once a run, in any
    /// order. Offers left for the one before are dropped.
    pub fn arrive_as(&mut self, row: u32) -> Result<()> {
        Stop::never(|stop| self.start_as(row, stop))
    }

    /// As [`arrive_as`](Self::arrive_as), or `None` once `stop` gives true, as in [`solve_until`](Self::solve_until).
    /// Only a long search under `Priced` asks it.
    pub fn arrive_as_until(&mut self, row: u32, stop: impl FnMut() -> bool) -> Result<Option<()>> {
        Stop::during(stop, |stop| self.start_as(row, stop))
    }

    fn start_as(&mut self, row: u32, stop: &mut Stop<'_>) -> Result<()> {
        self.check_takes_forecast()?;
        self.run.check_reported()?;
        self.forecast.arrive(row, self.arrivals, &mut self.run, &mut self.search, &mut self.random, stop)
    }

    /// The server to make the next offer to, whose answer must be [reported](Self::report). `None` once one has
    /// accepted or none is left to try.
    #[inline]
    pub fn next_probe(&mut self) -> Result<Option<u32>> {
        self.run.next_probe()
    }

    /// Tells the answer to the latest offer. An acceptance takes the server and ends the arrival.
    #[inline]
    pub fn report(&mut self, accepted: bool) -> Result<()> {
        self.run.report(accepted)
    }

    /// Starts a new run, in which all servers are free and nobody has arrived. The forecast stays.
    pub fn restart(&mut self, seed: u64) {
        self.random = Random::new(seed);
        self.run.restart();
        self.secretary.restart();
        self.forecast.restart();
    }

    /// The weight of this run's accepted offers.
    pub fn weight_earned(&self) -> f64 {
        self.run.earned
    }

    /// The arrival that took `server` in this run: its number in the forecast if it has rows of its own, and otherwise
    /// the count of arrivals before it.
    pub fn match_of(&self, server: u32) -> Result<Option<u64>> {
        self.run.match_of(server)
    }

    fn check_takes_forecast(&self) -> Result<()> {
        if self.strategy.takes_forecast() { Ok(()) } else { Err(Error::unsupported("this strategy takes no forecast")) }
    }
}

impl fmt::Debug for Prober {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Prober")
            .field("strategy", &self.strategy)
            .field("servers", &self.run.servers())
            .field("arrived", &self.run.arrived)
            .field("earned", &self.run.earned)
            .finish_non_exhaustive()
    }
}
