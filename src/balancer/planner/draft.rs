//! Turns the placement that each client should reach into steps, in no order yet.

use crate::balancer::ids::{ClientId, ServerId};
use crate::balancer::state::{Copies, State};
use crate::collections::Idx;
use crate::memory::{Grow, with_capacity};
use crate::{Move, Reason, Result};

pub(super) struct Draft<'a> {
    state: &'a State,
    pub(super) steps: Vec<Move>,
    /// Whether each step gives a client a copy that it lacks, or takes one from where it may not be.
    pub(super) mends: Vec<bool>,
    leaving: Copies,
    arriving: Copies,
}

impl<'a> Draft<'a> {
    pub(super) fn new(state: &'a State, expected: usize) -> Result<Self> {
        let (steps, mends) = (with_capacity(expected)?, with_capacity(expected)?);
        Ok(Self { state, steps, mends, leaving: Copies::new(), arriving: Copies::new() })
    }

    /// Copies are paired within a zone first, so a client's count in each zone changes one way only, whatever the order
    /// of its steps. Those that may not stay are paired before the others, so that they are replaced and not just dropped.
    #[inline]
    pub(super) fn change(&mut self, client: ClientId, goal: impl Iterator<Item = ServerId> + Clone) -> Result<()> {
        if self.state.clients.placement().count(client) == 0 {
            let id = self.state.clients.id(client);
            return goal
                .into_iter()
                .try_for_each(|to| self.push(Move::new(id, None, Some(to.number()), Reason::Placed), true));
        }
        self.exchange(client, goal)
    }

    fn exchange(&mut self, client: ClientId, goal: impl Iterator<Item = ServerId> + Clone) -> Result<()> {
        let state = self.state;
        let (now, list) = (state.clients.placement().servers(client), state.clients.wishes()[client].list);
        self.arriving.assign(goal.clone().filter(|&server| now.clone().all(|held| held != server)));
        self.leaving.assign(now.filter(|&server| goal.clone().all(|kept| kept != server)));
        self.leaving.sort_unstable_by_key(|&server| (state.cost(list, server).is_some(), server));
        let mut at = 0;
        while let Some(&from) = self.leaving.get(at) {
            let zone = state.servers[from].zone;
            match self.arriving.iter().position(|&to| state.servers[to].zone == zone) {
                Some(near) => self.step(client, Some(at), Some(near))?,
                None => at += 1,
            }
        }
        while !(self.leaving.is_empty() && self.arriving.is_empty()) {
            self.step(client, self.leaving.first().map(|_| 0), self.arriving.first().map(|_| 0))?;
        }
        Ok(())
    }

    /// Takes the copies at these positions off those that are leaving and arriving.
    fn step(&mut self, client: ClientId, leaving: Option<usize>, arriving: Option<usize>) -> Result<()> {
        let (from, to) = (leaving.map(|at| self.leaving.remove(at)), arriving.map(|at| self.arriving.remove(at)));
        let reason = match (from, to) {
            (None, _) => Reason::Placed,
            (_, None) => Reason::Evicted,
            _ => Reason::Moved,
        };
        let clients = &self.state.clients;
        let mends = from.is_none_or(|from| self.state.cost(clients.wishes()[client].list, from).is_none());
        self.push(Move::new(clients.id(client), from.map(Idx::number), to.map(Idx::number), reason), mends)
    }

    #[inline]
    fn push(&mut self, step: Move, mends: bool) -> Result<()> {
        self.steps.try_push(step)?;
        self.mends.try_push(mends)
    }
}
