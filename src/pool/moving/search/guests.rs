//! The clients that a drain has moved so far. Moving one of them again is free, and moving it home is a gain.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::Result;
use crate::collections::IndexMap;
use crate::memory::Grow;
use crate::pool::state::{ClientIx, Graph, ListIx, ServerIx};

/// The guests on one server that share a list and a home, lowest priority first. Some may have left again.
struct Party {
    list: ListIx,
    home: ServerIx,
    members: BinaryHeap<(Reverse<i32>, ClientIx)>,
}

pub(super) struct Guests {
    homes: IndexMap<ClientIx, ServerIx>,
    /// A bundle's leader stands for its natives, but not for its guests. So those are kept here, by server.
    parties: Vec<Vec<Party>>,
    parties_at: IndexMap<ServerIx, usize>,
}

impl Guests {
    pub(super) fn new(graph: &Graph, uses: usize) -> Result<Self> {
        let homes = IndexMap::sized(graph.clients.used().clients, uses)?;
        Ok(Self { homes, parties: Vec::new(), parties_at: IndexMap::sized(graph.servers.len(), uses)? })
    }

    /// Where a client that was moved began.
    #[inline]
    pub(super) fn home(&self, client: ClientIx) -> Option<ServerIx> {
        self.homes.get(client)
    }

    pub(super) fn note_move(&mut self, graph: &Graph, client: ClientIx, from: ServerIx, to: ServerIx) -> Result<()> {
        let home = *self.homes.entry(client, from)?;
        let Some(list) = graph.list(client).filter(|_| to != home) else { return Ok(()) };
        self.parties.make_room(self.parties.len() + 1)?;
        let at = *self.parties_at.entry(to, self.parties.len())?;
        self.parties.resize_with(self.parties.len().max(at + 1), Vec::new);
        let parties = &mut self.parties[at];
        let index = parties.iter().position(|party| (party.list, party.home) == (list, home)).unwrap_or(parties.len());
        if index == parties.len() {
            parties.try_push(Party { list, home, members: BinaryHeap::new() })?;
        }
        parties[index].members.try_reserve(1)?;
        parties[index].members.push((Reverse(graph.clients.priority(client)), client));
        Ok(())
    }

    /// Adds the lowest of each party on `server`.
    pub(super) fn list_lowest(&mut self, graph: &Graph, server: ServerIx, lowest: &mut Vec<ClientIx>) -> Result<()> {
        let Some(parties) = self.parties_at.get(server).map(|at| &mut self.parties[at]) else { return Ok(()) };
        parties.retain_mut(|Party { members, .. }| {
            while members.peek().is_some_and(|&(_, client)| graph.spot(client).server() != Some(server)) {
                members.pop();
            }
            !members.is_empty()
        });
        parties.iter().filter_map(|party| party.members.peek()).try_for_each(|&(_, client)| lowest.try_push(client))
    }
}
