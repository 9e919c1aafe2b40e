//! The calls about lists.

use super::handle::Balancer;
use crate::balancer::limits;
use crate::balancer::state::{EVERY_SERVER, Entry, List};
use crate::collections::Idx;
use crate::memory::{Grow, with_capacity};
use crate::{Error, Result};

impl Balancer {
    /// Makes or replaces a list of servers, each at cost 0, which any number of clients share. It may be empty, and a
    /// repeated server counts once.
    pub fn set_list(&mut self, list: u64, servers: &[u32]) -> Result<()> {
        self.set_list_with_costs(list, servers.iter().map(|&server| (server, 0)))
    }

    /// As [`set_list`](Self::set_list), from pairs of a server and what a copy costs there. A repeated server has its
    /// first cost.
    pub fn set_list_with_costs(&mut self, list: u64, servers: impl IntoIterator<Item = (u32, u32)>) -> Result<()> {
        let list = self.checked_list(list, servers.into_iter(), 0)?;
        self.state.lists.set(&mut [list])?;
        self.end_plan();
        Ok(())
    }

    /// Does [`set_list_with_costs`](Self::set_list_with_costs) for each list in order, or for none.
    pub fn set_lists<S>(&mut self, lists: impl IntoIterator<Item = (u64, S)>) -> Result<()>
    where
        S: IntoIterator<Item = (u32, u32)>,
    {
        let (lists, mut checked, mut entries) = (lists.into_iter(), Vec::new(), 0);
        limits::LISTS.check(lists.size_hint().0)?;
        for (id, servers) in lists {
            let list = self.checked_list(id, servers.into_iter(), entries)?;
            entries += list.entries().len();
            limits::LISTS.check(checked.len() + 1)?;
            checked.try_push(list)?;
        }
        self.state.lists.set(&mut checked)?;
        self.end_plan();
        Ok(())
    }

    /// Forgets a list, and says whether there was one. It is an error while a client uses it. Needs no memory.
    pub fn drop_list(&mut self, list: u64) -> Result<bool> {
        let was_there = self.state.lists.remove(own_list(list)?)?;
        if was_there {
            self.end_plan();
        }
        Ok(was_there)
    }

    /// Every list but [`EVERY_SERVER`], in no promised order.
    pub fn lists(&self) -> &[u64] {
        self.state.lists.ids()
    }

    /// A list's servers in rising order, each with its cost.
    pub fn list(&self, list: u64) -> Option<impl ExactSizeIterator<Item = (u32, u32)> + Clone> {
        let entries = self.state.lists.get(self.state.lists.find(list)?).entries();
        Some(entries.iter().map(|entry| (entry.server.number(), entry.cost)))
    }

    /// `before` is the number of entries that the same call has read already.
    fn checked_list(&self, id: u64, servers: impl Iterator<Item = (u32, u32)>, before: usize) -> Result<List> {
        let (id, expected) = (own_list(id)?, servers.size_hint().0);
        limits::LIST_ENTRIES.check(before.saturating_add(expected))?;
        let mut entries = with_capacity(expected)?;
        for (server, cost) in servers {
            limits::LIST_ENTRIES.check(before + entries.len() + 1)?;
            entries.try_push(Entry { server: self.state.server_id(server)?, cost })?;
        }
        List::new(id, entries, self.state.settings.seed)
    }
}

fn own_list(id: u64) -> Result<u64> {
    if id == EVERY_SERVER {
        Err(Error::invalid("list {} stands for every server, and cannot change").with(id))
    } else {
        Ok(id)
    }
}
