//! New clients, one or a batch.

use super::handle::{Engine, Pool};
use crate::collections::Idx;
use crate::memory::Grow;
use crate::pool::moving::{NO_LIMIT, insert};
use crate::pool::state::{ListIx, ServerIx, Size};
use crate::pool::types::{Counter, InsertOptions, Outcome, Policy};
use crate::{Error, Result};

/// About a millisecond of work, and what an arrival costs beside its candidates.
const EDGES_BETWEEN_STOPS: u64 = 100_000;
const ARRIVAL_EDGES: u64 = 32;

const NO_PRIORITIES: &str = "an irrevocable policy has no priorities";

/// Several clients, each with its candidates, that can be read more than once.
pub(crate) trait Arrivals<'a>: ExactSizeIterator<Item = (u64, &'a [u32])> + Clone {}

impl<'a, T: ExactSizeIterator<Item = (u64, &'a [u32])> + Clone> Arrivals<'a> for T {}

impl Pool {
    /// Places a new client on one of its candidates, moving others if the policy does that.
    ///
    /// Every id is valid, and a repeated candidate counts once. Without candidates the outcome is
    /// [`Outcome::NoRoom`], even with waiting on. Under [`Policy::Forest`], two candidates that kept clients already
    /// connect are an error.
    #[inline]
    pub fn insert(&mut self, client: u64, candidates: &[u32]) -> Result<Outcome> {
        self.begin();
        self.check_candidates(candidates)?;
        self.arrive_plainly(client, candidates)
    }

    /// As [`Pool::insert`], which uses priority 0. If no moves make room, the client of lowest priority whose leaving
    /// does is evicted, provided that its priority is strictly lower. Moving policies.
    pub fn insert_with_priority(&mut self, client: u64, candidates: &[u32], priority: i32) -> Result<Outcome> {
        self.begin();
        self.engine.mover(NO_PRIORITIES)?;
        self.insert_with(client, candidates, InsertOptions::new().priority(priority))
    }

    /// As [`Pool::insert`], with a priority, a pin, a present server, a duration or a list. With a list,
    /// `candidates` is empty; if the list is too, the client waits if waiting is on.
    ///
    /// ```
    /// use matchpool::{InsertOptions, Outcome, Policy, Pool};
    ///
    /// let mut pool = Pool::new(Policy::ShortestPath, 2, 0)?;
    /// let running = InsertOptions::new().adopt(1).pinned(true);
    /// assert_eq!(pool.insert_with(7, &[0, 1], running)?, Outcome::Placed(1));
    /// assert_eq!(pool.insert(8, &[1])?, Outcome::NoRoom);
    /// # Ok::<(), matchpool::Error>(())
    /// ```
    pub fn insert_with(&mut self, client: u64, candidates: &[u32], options: InsertOptions) -> Result<Outcome> {
        self.begin();
        let list = self.check_options(&options)?;
        self.check_own_candidates(candidates, list)?;
        let is_candidate = |server: u32| match list {
            Some(list) => self.check_server(server).is_ok_and(|server| self.book.graph.named.contains(list, server)),
            None => candidates.contains(&server),
        };
        if let Some(server) = options.server.filter(|&server| !is_candidate(server)) {
            return Err(Error::invalid("server {} is not a candidate of client {}").with(server).with(client));
        }
        self.arrive(client, candidates, Some(&options), list)
    }

    /// Inserts independent clients in order, as [`Pool::insert`] would, and appends their outcomes to `outcomes`.
    ///
    /// Each outcome names the server that the client has when the call ends, and [`Pool::moves`] lists the changes of
    /// all the inserts. A candidate out of range stops the call before it begins. Any other error stops it at that
    /// client: those before it are kept, and have their outcomes.
    pub fn insert_batch(&mut self, clients: &[(u64, impl AsRef<[u32]>)], outcomes: &mut Vec<Outcome>) -> Result<()> {
        self.insert_each(clients.iter().map(|(id, candidates)| (*id, candidates.as_ref())), outcomes, || false)
            .map(drop)
    }

    /// As [`Pool::insert_batch`], and asks `stop` between two clients after every millisecond or so of work. Says false if
    /// that ended it; the clients before are then kept, and have their outcomes.
    pub fn insert_batch_until(
        &mut self,
        clients: &[(u64, impl AsRef<[u32]>)],
        outcomes: &mut Vec<Outcome>,
        stop: impl FnMut() -> bool,
    ) -> Result<bool> {
        self.insert_each(clients.iter().map(|(id, candidates)| (*id, candidates.as_ref())), outcomes, stop)
    }

    pub(crate) fn insert_each<'a>(
        &mut self,
        clients: impl Arrivals<'a>,
        outcomes: &mut Vec<Outcome>,
        stop: impl FnMut() -> bool,
    ) -> Result<bool> {
        self.begin();
        clients.clone().try_for_each(|(_, candidates)| self.check_candidates(candidates))?;
        let (first, moves_before) = (outcomes.len(), self.book.totals.moves);
        outcomes.make_room(first + clients.len())?;
        let result = self.arrive_each(clients.clone(), outcomes, stop);
        if self.book.totals.moves != moves_before {
            let placed = outcomes[first..].iter_mut().zip(clients).filter(|(outcome, _)| outcome.server().is_some());
            placed.for_each(|(outcome, (id, _))| *outcome = self.query(id));
        }
        result
    }

    fn arrive_each<'a>(
        &mut self,
        clients: impl Arrivals<'a>,
        outcomes: &mut Vec<Outcome>,
        mut stop: impl FnMut() -> bool,
    ) -> Result<bool> {
        let (mut read, mut asked_at) = (0, self.count(Counter::EdgesScanned));
        for (id, candidates) in clients {
            let work = self.count(Counter::EdgesScanned) + read;
            if work - asked_at >= EDGES_BETWEEN_STOPS {
                if stop() {
                    return Ok(false);
                }
                asked_at = work;
            }
            outcomes.push(self.arrive_plainly(id, candidates)?);
            read += ARRIVAL_EDGES + candidates.len() as u64;
        }
        Ok(true)
    }

    pub(super) fn check_own_candidates(&self, candidates: &[u32], list: Option<ListIx>) -> Result<()> {
        if list.is_some() && !candidates.is_empty() {
            return Err(
                Error::invalid("a client of a list has no candidates of its own, not {}").with(candidates.len())
            );
        }
        self.check_candidates(candidates)
    }

    /// Gives the list that they name.
    pub(super) fn check_options(&mut self, options: &InsertOptions) -> Result<Option<ListIx>> {
        if options.priority != 0 && self.engine.mover(NO_PRIORITIES)?.move_limit != NO_LIMIT {
            return Err(Error::unsupported("priority {} cannot be used with a move limit").with(options.priority));
        }
        if options.pinned {
            self.engine.mover(super::changes::NO_PINS)?;
        }
        if options.duration != 0 && self.policy == Policy::Ocr {
            let error = Error::unsupported("OCR needs one common duration, so a client cannot have its own of {}");
            return Err(error.with(options.duration));
        }
        options.list.map(|list| self.known_list(list)).transpose()
    }

    /// The commonest arrival gets code of its own, from which the options have dropped out.
    #[inline(never)]
    fn arrive_plainly(&mut self, id: u64, candidates: &[u32]) -> Result<Outcome> {
        self.arrive(id, candidates, None, None)
    }

    /// The inputs are checked.
    #[inline(always)]
    fn arrive(
        &mut self,
        id: u64,
        candidates: &[u32],
        options: Option<&InsertOptions>,
        list: Option<ListIx>,
    ) -> Result<Outcome> {
        self.book.graph.prefetch_likeliest(candidates);
        if self.book.graph.clients.find(id).is_some() {
            return Ok(Outcome::Exists);
        }
        let has_none = candidates.is_empty() && list.is_none();
        let outcome = if has_none { Outcome::NoRoom } else { self.admit(id, candidates, options, list)? };
        self.count_arrivals(outcome, 1);
        Ok(outcome)
    }

    #[inline(always)]
    fn admit(
        &mut self,
        id: u64,
        candidates: &[u32],
        options: Option<&InsertOptions>,
        list: Option<ListIx>,
    ) -> Result<Outcome> {
        options.map_or(Ok(()), |options| self.book.graph.open_columns(options.priority, options.duration))?;
        self.make_room(Size { clients: 1, edges: candidates.len() })?;
        let client = self.book.graph.append(id, candidates);
        if let Some(options) = options {
            self.book.graph.describe(client, options.priority, options.duration);
            self.book.set_pin(client, options.pinned);
        }
        let adopted = options.and_then(|options| options.server).map(ServerIx::from_number);
        let outcome = match (self.engine.enlist(&mut self.book.graph, client, list, true), &mut self.engine) {
            (Err(error), _) => Err(error),
            (Ok(()), Engine::Moving(mover)) => insert::run(mover, &mut self.book, client, adopted),
            (Ok(()), Engine::Irrevocable(chooser)) => chooser.insert(&mut self.book, client, adopted),
        };
        match outcome {
            Ok(Outcome::Placed(_) | Outcome::Waiting) => self.book.graph.clients.register(client),
            _ => self.engine.discard(&mut self.book.graph, client),
        }
        outcome
    }

    #[inline]
    pub(super) fn count_arrivals(&mut self, outcome: Outcome, count: usize) {
        self.started |= count > 0;
        let total = match outcome {
            Outcome::Placed(_) => &mut self.book.totals.accepted,
            Outcome::NoRoom => &mut self.book.totals.refused,
            _ => return,
        };
        *total = total.saturating_add(count as u64);
    }
}
