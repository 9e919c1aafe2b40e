//! New clients that are placed together or not at all.

use super::arrivals::Arrivals;
use super::handle::Pool;
use crate::collections::IndexRange;
use crate::pool::limits::{check_clients, check_edges};
use crate::pool::moving::group;
use crate::pool::state::{ClientIx, ListIx, Size};
use crate::pool::types::{GroupOutcome, InsertOptions, Outcome};
use crate::{Error, Result};

const NO_GROUPS: &str = "an irrevocable policy cannot place a group";

impl Pool {
    /// Places all the members or none. The group neither waits nor evicts. Its members have priority 0, count singly,
    /// and are independent afterwards. Moving policies.
    pub fn insert_group(&mut self, members: &[(u64, impl AsRef<[u32]>)]) -> Result<GroupOutcome> {
        self.insert_all(members.iter().map(|(id, candidates)| (*id, candidates.as_ref())), None)
    }

    /// As [`Pool::insert_group`], with one priority, duration, pin and list for all members. With a list, their own
    /// candidates are empty.
    ///
    /// If evicting clients of strictly lower priority makes room for all, the fewest and lowest are evicted. Otherwise
    /// nobody is. A group never waits, and cannot be adopted. Its pins take hold once all are placed.
    pub fn insert_group_with(
        &mut self,
        members: &[(u64, impl AsRef<[u32]>)],
        options: InsertOptions,
    ) -> Result<GroupOutcome> {
        self.insert_all(members.iter().map(|(id, candidates)| (*id, candidates.as_ref())), Some(options))
    }

    /// Only a group with options preempts.
    pub(crate) fn insert_all<'a>(
        &mut self,
        members: impl Arrivals<'a>,
        options: Option<InsertOptions>,
    ) -> Result<GroupOutcome> {
        self.begin();
        self.engine.mover(NO_GROUPS)?;
        let (preempts, options) = (options.is_some(), options.unwrap_or_default());
        if let Some(server) = options.server {
            return Err(Error::invalid("a group cannot be adopted on server {}").with(server));
        }
        let (list, mut size) = (self.check_options(&options)?, Size { clients: members.len(), edges: 0 });
        check_clients(size.clients)?;
        for (_, candidates) in members.clone() {
            self.check_own_candidates(candidates, list)?;
            size.edges += candidates.len();
            check_edges(size.edges)?;
        }
        self.book.graph.open_columns(options.priority, options.duration)?;
        self.make_room(size)?;
        let first = self.book.graph.clients.used().clients;
        let outcome = self.append_group(members, &options, list).and_then(|refusal| match refusal {
            Some(refusal) => Ok(refusal),
            None => self.place_group(first, preempts),
        });
        match outcome {
            Ok(GroupOutcome::Placed) => self.count_arrivals(Outcome::Placed(0), size.clients),
            Ok(GroupOutcome::NoRoom) => self.count_arrivals(Outcome::NoRoom, size.clients),
            _ => {}
        }
        for member in self.newest(first).rev() {
            if outcome == Ok(GroupOutcome::Placed) {
                self.book.set_pin(member, options.pinned);
            } else {
                self.book.graph.clients.unregister(member);
                self.engine.discard(&mut self.book.graph, member);
            }
        }
        outcome
    }

    /// Leaves the members that it appended registered and loose. Gives any refusal that needs no search.
    fn append_group<'a>(
        &mut self,
        members: impl Arrivals<'a>,
        options: &InsertOptions,
        list: Option<ListIx>,
    ) -> Result<Option<GroupOutcome>> {
        let (graph, mut all_list_one) = (&mut self.book.graph, true);
        for (id, candidates) in members {
            if graph.clients.find(id).is_some() {
                return Ok(Some(GroupOutcome::Exists));
            }
            let member = graph.append(id, candidates);
            graph.clients.register(member);
            graph.describe(member, options.priority, options.duration);
            self.engine.enlist(graph, member, list, false)?;
            all_list_one &= graph.candidates(member).len() > 0;
        }
        Ok((!all_list_one).then_some(GroupOutcome::NoRoom))
    }

    fn place_group(&mut self, first: usize, preempts: bool) -> Result<GroupOutcome> {
        let members = self.newest(first);
        let fits = group::insert(self.engine.mover(NO_GROUPS)?, &mut self.book, members, preempts)?;
        Ok(if fits { GroupOutcome::Placed } else { GroupOutcome::NoRoom })
    }

    fn newest(&self, first: usize) -> IndexRange<ClientIx> {
        IndexRange::new(first..self.book.graph.clients.used().clients)
    }
}
