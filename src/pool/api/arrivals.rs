//! New clients: one, a batch or a group.

use super::handle::{Engine, Pool};
use crate::collections::{Idx, IndexRange};
use crate::memory::Grow;
use crate::pool::limits::{check_clients, check_edges};
use crate::pool::moving::{NO_LIMIT, group, insert};
use crate::pool::state::{ClientIx, ServerIx, Size};
use crate::pool::types::{GroupOutcome, InsertOptions, Outcome, Policy};
use crate::{Error, Result};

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
        self.arrive(client, candidates, None)
    }

    /// As [`Pool::insert`], which uses priority 0. If no moves make room, the client of lowest priority whose leaving
    /// does is evicted, provided that its priority is strictly lower. Moving policies.
    pub fn insert_with_priority(&mut self, client: u64, candidates: &[u32], priority: i32) -> Result<Outcome> {
        self.begin();
        self.engine.mover(NO_PRIORITIES)?;
        self.insert_with(client, candidates, InsertOptions::new().priority(priority))
    }

    /// As [`Pool::insert`], with a priority, a pin, a present server or a duration.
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
        self.check_options(&options)?;
        self.check_candidates(candidates)?;
        if let Some(server) = options.server.filter(|server| !candidates.contains(server)) {
            return Err(Error::invalid("server {} is not a candidate of client {}").with(server).with(client));
        }
        self.arrive(client, candidates, Some(&options))
    }

    /// Inserts independent clients in order, as [`Pool::insert`] would, and appends their outcomes to `outcomes`.
    ///
    /// Each outcome names the server that the client has when the call ends, and [`Pool::moves`] lists the changes of
    /// all the inserts. A candidate out of range stops the call before it begins. Any other error stops it at that
    /// client: those before it are kept, and have their outcomes.
    pub fn insert_batch(&mut self, clients: &[(u64, impl AsRef<[u32]>)], outcomes: &mut Vec<Outcome>) -> Result<()> {
        self.insert_each(clients.iter().map(|(id, candidates)| (*id, candidates.as_ref())), outcomes)
    }

    /// Places all the members or none. A group neither waits nor evicts. Its members have priority 0, count singly,
    /// and are independent afterwards. Moving policies.
    pub fn insert_group(&mut self, members: &[(u64, impl AsRef<[u32]>)]) -> Result<GroupOutcome> {
        self.insert_all(members.iter().map(|(id, candidates)| (*id, candidates.as_ref())))
    }

    pub(crate) fn insert_each<'a>(&mut self, clients: impl Arrivals<'a>, outcomes: &mut Vec<Outcome>) -> Result<()> {
        self.begin();
        clients.clone().try_for_each(|(_, candidates)| self.check_candidates(candidates))?;
        let (first, moves_before) = (outcomes.len(), self.book.totals.moves);
        outcomes.make_room(first + clients.len())?;
        let mut arrive = |(id, candidates)| self.arrive(id, candidates, None).map(|outcome| outcomes.push(outcome));
        let result = clients.clone().try_for_each(&mut arrive);
        if self.book.totals.moves != moves_before {
            let placed = outcomes[first..].iter_mut().zip(clients).filter(|(outcome, _)| outcome.server().is_some());
            placed.for_each(|(outcome, (id, _))| *outcome = self.query(id));
        }
        result
    }

    pub(crate) fn insert_all<'a>(&mut self, members: impl Arrivals<'a>) -> Result<GroupOutcome> {
        self.begin();
        self.engine.mover("an irrevocable policy cannot place a group")?;
        let mut size = Size { clients: members.len(), edges: 0 };
        check_clients(size.clients)?;
        for (_, candidates) in members.clone() {
            self.check_candidates(candidates)?;
            size.edges += candidates.len();
            check_edges(size.edges)?;
        }
        self.make_room(size)?;
        let first = self.book.graph.clients.used().clients;
        let outcome = self.try_group(members, first);
        match outcome {
            Ok(GroupOutcome::Placed) => self.count_arrivals(Outcome::Placed(0), size.clients),
            Ok(GroupOutcome::NoRoom) => self.count_arrivals(Outcome::NoRoom, size.clients),
            _ => {}
        }
        if outcome != Ok(GroupOutcome::Placed) {
            for member in self.newest(first).rev() {
                self.book.graph.clients.unregister(member);
                self.engine.discard(&mut self.book.graph, member);
            }
        }
        outcome
    }

    /// Leaves the members that it appended registered, and loose unless all are placed.
    fn try_group<'a>(&mut self, members: impl Arrivals<'a>, first: usize) -> Result<GroupOutcome> {
        let graph = &mut self.book.graph;
        for (id, candidates) in members.clone() {
            if graph.clients.find(id).is_some() {
                return Ok(GroupOutcome::Exists);
            }
            let member = graph.append(id, candidates);
            graph.clients.register(member);
        }
        let (appended, all_list_one) = (self.newest(first), members.clone().all(|member| !member.1.is_empty()));
        let Engine::Moving(mover) = &mut self.engine else { return Ok(GroupOutcome::NoRoom) };
        let fits = all_list_one && group::insert(mover, &mut self.book, appended)?;
        Ok(if fits { GroupOutcome::Placed } else { GroupOutcome::NoRoom })
    }

    fn newest(&self, first: usize) -> IndexRange<ClientIx> {
        IndexRange::new(first..self.book.graph.clients.used().clients)
    }

    fn check_options(&mut self, options: &InsertOptions) -> Result<()> {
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
        Ok(())
    }

    /// The inputs are checked.
    #[inline]
    fn arrive(&mut self, id: u64, candidates: &[u32], options: Option<&InsertOptions>) -> Result<Outcome> {
        if self.book.graph.clients.find(id).is_some() {
            return Ok(Outcome::Exists);
        }
        let outcome = if candidates.is_empty() { Outcome::NoRoom } else { self.admit(id, candidates, options)? };
        self.count_arrivals(outcome, 1);
        Ok(outcome)
    }

    #[inline]
    fn admit(&mut self, id: u64, candidates: &[u32], options: Option<&InsertOptions>) -> Result<Outcome> {
        options.map_or(Ok(()), |options| self.book.graph.open_columns(options.priority, options.duration))?;
        self.make_room(Size { clients: 1, edges: candidates.len() })?;
        let client = self.book.graph.append(id, candidates);
        if let Some(options) = options {
            self.book.graph.describe(client, options.priority, options.duration);
            self.book.set_pin(client, options.pinned);
        }
        let adopted = options.and_then(|options| options.server).map(ServerIx::from_number);
        let outcome = match &mut self.engine {
            Engine::Moving(mover) => insert::run(mover, &mut self.book, client, adopted),
            Engine::Irrevocable(chooser) => chooser.insert(&mut self.book, client, adopted),
        };
        match outcome {
            Ok(Outcome::Placed(_) | Outcome::Waiting) => self.book.graph.clients.register(client),
            _ => self.engine.discard(&mut self.book.graph, client),
        }
        outcome
    }

    #[inline]
    fn count_arrivals(&mut self, outcome: Outcome, count: usize) {
        self.started |= count > 0;
        let total = match outcome {
            Outcome::Placed(_) => &mut self.book.totals.accepted,
            Outcome::NoRoom => &mut self.book.totals.refused,
            _ => return,
        };
        *total = total.saturating_add(count as u64);
    }
}
