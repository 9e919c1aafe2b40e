//! The balancer itself, and its settings.

use std::fmt;

use crate::balancer::limits;
use crate::balancer::state::{Goal, State};
use crate::memory::Grow;
use crate::{Error, Move, Result};

/// Spreads copies of clients over servers as evenly as can be, with the fewest moves.
///
/// A [`Pool`](crate::Pool) answers each arrival at once. A balancer is told what is wanted and what is true now, in any
/// number of edits, and then plans. Edits and plans move nothing: only [`apply`](Self::apply) and
/// [`set_placement`](Self::set_placement) change where a copy is.
///
/// ```
/// use matchpool::balancer::{Balancer, EVERY_SERVER};
///
/// let mut balancer = Balancer::new(3, 0)?;
/// balancer.set_clients((0..12).map(|shard| (shard, EVERY_SERVER, 1)))?;
/// let steps = balancer.plan()?.len();
/// balancer.apply(steps)?;
/// assert_eq!(balancer.now().loads(), [4, 4, 4]);
///
/// let newcomer = balancer.add_server()?;
/// let steps = balancer.plan()?;
/// assert_eq!(steps.len(), 3);
/// assert!(steps.iter().all(|step| step.to_server() == Some(newcomer)));
/// # Ok::<(), matchpool::Error>(())
/// ```
///
/// # The best placement
///
/// A plan puts each client's copies on distinct servers of its list, none of weight 0, and none over its capacity.
/// Among all such placements it reaches the best by these aims, each breaking the ties of the one before:
///
/// 1. the most copies;
/// 2. fairness: the least sum over clients of p(p + 1), for p copies placed, so first copies before second ones;
/// 3. spread: the least sum over clients and zones of e(e + 1), for e copies in the zone beyond
///    [`per_zone`](Self::set_per_zone);
/// 4. evenness: the least sum over servers of load(load + 1) / weight, which gives the least greatest load / weight;
/// 5. cost: the least sum of the copies' costs, plus the [cost of moving](Self::set_goal) for each new copy;
/// 6. the fewest new copies.
///
/// [`Goal::Cheap`] swaps 4 and 5. All arithmetic is exact. Memory follows the clients, the copies and the lists' lengths.
pub struct Balancer {
    pub(super) state: State,
    /// The steps of the plan that stands.
    pub(super) plan: Option<Vec<Move>>,
    /// The prices that a plan starts from.
    pub(super) guess: Vec<i64>,
    /// Better ones, held back until the next edit so that planning twice gives the same steps, across a snapshot too.
    pub(super) next_guess: Option<Vec<i64>>,
    pub(super) steps_applied: u64,
    pub(super) copies_made: u64,
}

impl Balancer {
    /// The most servers.
    pub const MAX_SERVERS: usize = limits::SERVERS.most;
    /// The most clients.
    pub const MAX_CLIENTS: usize = limits::CLIENTS.most;
    /// The most lists.
    pub const MAX_LISTS: usize = limits::LISTS.most;
    /// The most servers on all lists together.
    pub const MAX_LIST_ENTRIES: usize = limits::LIST_ENTRIES.most;
    /// The most copies that one client wants or has.
    pub const MAX_COPIES: usize = limits::MAX_COPIES;
    /// The most copies of all clients together, each counting those that it wants or those that it has, whichever is more.
    pub const MAX_TOTAL_COPIES: usize = limits::TOTAL_COPIES.most;

    /// Makes a balancer of the servers `0..servers`, each of weight 1, in zone 0, and without a limit on its load.
    ///
    /// The seed settles ties, and decides how ids are hashed: choose it at random if others choose your ids.
    pub fn new(servers: u32, seed: u64) -> Result<Self> {
        limits::SERVERS.check(servers as usize)?;
        let mut state = State::new(seed)?;
        state.add_servers(servers as usize)?;
        Ok(Self { state, plan: None, guess: Vec::new(), next_guess: None, steps_applied: 0, copies_made: 0 })
    }

    /// Sets which of evenness and cost comes first, and what each new copy adds to the cost. [`Goal::Even`] and 0 at first.
    pub fn set_goal(&mut self, goal: Goal, move_cost: u32) {
        (self.state.settings.goal, self.state.settings.move_cost) = (goal, move_cost);
        self.end_plan();
    }

    /// Sets how many copies of one client may share a zone at no loss of spread: at least 1, which it is at first.
    pub fn set_per_zone(&mut self, copies: u32) -> Result<()> {
        if copies == 0 {
            return Err(Error::invalid("the copies per zone must be at least 1, not 0"));
        }
        self.state.settings.per_zone = copies;
        self.end_plan();
        Ok(())
    }

    /// Adds an aim just before the last: each list's clients spread over its servers, as a topic's partitions should over
    /// consumers. Off at first.
    ///
    /// It is the least sum over lists and servers of e(e + 1), for e clients beyond that server's share of the list's
    /// by weight, rounded down. Only clients that want one copy count.
    pub fn set_spread_lists(&mut self, spread: bool) {
        self.state.settings.spread_lists = spread;
        self.end_plan();
    }

    /// Which of evenness and cost comes first.
    pub fn goal(&self) -> Goal {
        self.state.settings.goal
    }

    /// What each new copy adds to the cost.
    pub fn move_cost(&self) -> u32 {
        self.state.settings.move_cost
    }

    /// How many copies of one client may share a zone at no loss of spread.
    pub fn per_zone(&self) -> u32 {
        self.state.settings.per_zone
    }

    /// Whether each list's clients are spread over its servers.
    pub fn spreads_lists(&self) -> bool {
        self.state.settings.spread_lists
    }

    /// The memory held, the standing plan included.
    pub fn bytes(&self) -> usize {
        let guesses = self.guess.bytes() + self.next_guess.as_ref().map_or(0, Grow::bytes);
        self.state.bytes() + self.plan.as_ref().map_or(0, Grow::bytes) + guesses
    }

    /// Follows every edit that succeeds.
    #[inline]
    pub(super) fn end_plan(&mut self) {
        self.plan = None;
        if let Some(guess) = self.next_guess.take() {
            self.guess = guess;
        }
    }
}

impl fmt::Debug for Balancer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Balancer")
            .field("servers", &self.state.servers.len())
            .field("clients", &self.state.clients.ids().len())
            .field("wanted", &self.state.clients.wanted())
            .field("placed", &self.state.clients.placement().placed())
            .field("goal", &self.goal())
            .finish_non_exhaustive()
    }
}
