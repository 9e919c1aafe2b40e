//! The servers of each list that its lone clients need to consider.

use crate::Result;
use crate::balancer::ids::{ListId, ServerId};
use crate::balancer::state::{Entry, State};
use crate::collections::IndexVec;
use crate::memory::{Grow, filled};

pub(super) struct Menus<'a> {
    pub(super) state: &'a State,
    /// By rising server. While there are none, every list is its own menu.
    pruned: IndexVec<ListId, Vec<Entry>>,
}

impl<'a> Menus<'a> {
    pub(super) fn whole(state: &'a State) -> Self {
        Self { state, pruned: IndexVec::default() }
    }

    /// Keeps only these servers of these lists, which may repeat.
    pub(super) fn pruned(state: &'a State, kept: impl Iterator<Item = (ListId, ServerId)>) -> Result<Self> {
        let mut pruned = IndexVec::<ListId, Vec<Entry>>::from(filled(state.lists.slots(), Vec::new())?);
        for (list, server) in kept {
            if let Some(cost) = state.cost(list, server) {
                pruned[list].try_push(Entry { server, cost })?;
            }
        }
        for menu in pruned.iter_mut() {
            menu.sort_unstable();
            menu.dedup();
        }
        Ok(Self { state, pruned })
    }

    pub(super) fn entries(&self, list: ListId) -> impl Iterator<Item = Entry> {
        let entries = self.pruned.get(list).map_or(self.state.lists.get(list).entries(), Vec::as_slice);
        entries.iter().copied().filter(|entry| self.state.servers[entry.server].weight > 0)
    }

    /// `None` for a server that is not on the menu.
    #[inline]
    pub(super) fn entry(&self, list: ListId, server: ServerId) -> Option<Entry> {
        match self.pruned.get(list) {
            Some(menu) => menu.binary_search_by_key(&server, |entry| entry.server).ok().map(|at| menu[at]),
            None => Some(Entry { server, cost: self.state.cost(list, server)? }),
        }
    }
}
