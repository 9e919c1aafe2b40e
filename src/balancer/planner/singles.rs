//! Deals a group's flow to its members, where each wants one copy.

use std::ops::Range;

use super::draft::Draft;
use crate::Result;
use crate::balancer::flow::{Network, Role};
use crate::balancer::ids::{ClientId, ListId, ServerId};
use crate::balancer::state::State;
use crate::collections::{Idx, IndexVec};
use crate::memory::{Grow, filled};

pub(super) struct Singles<'a> {
    state: &'a State,
    /// The group's copies that each server is yet to be given, and zero between groups.
    quotas: IndexVec<ServerId, u32>,
    /// The members that must leave where they are.
    displaced: Vec<ClientId>,
    /// The servers that may have a quota left.
    open: Vec<ServerId>,
}

impl<'a> Singles<'a> {
    pub(super) fn new(state: &'a State) -> Result<Self> {
        Ok(Self { state, quotas: filled(state.servers.len(), 0)?.into(), displaced: Vec::new(), open: Vec::new() })
    }

    pub(super) fn deal(
        &mut self,
        draft: &mut Draft,
        network: &Network,
        arcs: Range<usize>,
        list: ListId,
        members: &[ClientId],
    ) -> Result<()> {
        let placement = self.state.clients.placement();
        self.open.clear();
        self.displaced.clear();
        for (server, copies) in network.deliveries(arcs.clone()) {
            self.quotas[server] = copies;
            self.open.try_push(server)?;
        }
        self.trim_surplus_holders(draft, network, arcs, list, members)?;
        let mut unplaced = 0;
        for &client in members {
            match *placement.numbers(client) {
                [] => unplaced += 1,
                [server] => match &mut self.quotas[ServerId::from_number(server)] {
                    0 => self.displaced.try_push(client)?,
                    quota => *quota -= 1,
                },
                _ => {}
            }
        }

        // The displaced come first, since one move is better than an eviction and a placement.
        let unplaced = members.iter().filter(|&&client| placement.count(client) == 0).take(unplaced);
        let mut takers = self.displaced.iter().chain(unplaced).copied();
        // Going round the servers keeps clients that came together, such as a topic's, from landing together.
        self.open.retain(|&server| self.quotas[server] > 0);
        while !self.open.is_empty() {
            for (&server, client) in self.open.iter().zip(&mut takers) {
                draft.change(client, [server].into_iter())?;
            }
            self.open.retain(|&server| {
                self.quotas[server] -= 1;
                self.quotas[server] > 0
            });
        }
        takers.try_for_each(|client| draft.change(client, [].into_iter()))
    }

    /// Leaves each member that has several copies the one that the flow keeps, or counts it as displaced.
    fn trim_surplus_holders(
        &mut self,
        draft: &mut Draft,
        network: &Network,
        arcs: Range<usize>,
        list: ListId,
        members: &[ClientId],
    ) -> Result<()> {
        let (state, placement) = (self.state, self.state.clients.placement());
        // Their arcs come before the group's own: one for each copy that may stay, and one more.
        let mut arcs = network.arcs()[arcs].iter().take_while(|arc| !matches!(arc.role, Role::Lack { .. })).peekable();
        let mut holders = members.iter().copied().filter(|&client| placement.count(client) > 1);
        while let Some(client) = arcs.peek().and_then(|_| holders.next()) {
            let allowed = placement.servers(client).filter(|&server| state.cost(list, server).is_some());
            let kept =
                allowed.zip(&mut arcs).fold(None, |kept, (server, arc)| kept.or((arc.flow > 0).then_some(server)));
            arcs.next();
            match kept {
                Some(server) => {
                    self.quotas[server] -= 1;
                    draft.change(client, [server].into_iter())?;
                }
                None => self.displaced.try_push(client)?,
            }
        }
        Ok(())
    }
}
