//! The lists of servers that clients share.

use super::directory::Directory;
use super::settings::EVERY_SERVER;
use crate::balancer::ids::{ListId, ServerId};
use crate::balancer::limits;
use crate::collections::{Idx, IndexRange, IndexVec};
use crate::memory::{Grow, collected};
use crate::random::keyed;
use crate::{Error, Result};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::balancer) struct Entry {
    pub(in crate::balancer) server: ServerId,
    pub(in crate::balancer) cost: u32,
}

#[derive(Default)]
pub(in crate::balancer) struct List {
    id: u64,
    /// By rising server, without repeats.
    entries: Vec<Entry>,
    /// Equal lists have equal fingerprints.
    fingerprint: u64,
    users: u32,
    has_costs: bool,
}

impl List {
    /// Of a repeated server, the first entry counts.
    pub(in crate::balancer) fn new(id: u64, mut entries: Vec<Entry>, key: u64) -> Result<Self> {
        if !entries.is_sorted_by(|one, next| one.server < next.server) {
            // A stable sort would abort if it found no memory.
            let mut order = collected(entries.iter().zip(0_u32..).map(|(entry, at)| (entry.server, at, entry.cost)))?;
            order.sort_unstable();
            order.dedup_by_key(|&mut (server, ..)| server);
            entries = collected(order.iter().map(|&(server, _, cost)| Entry { server, cost }))?;
        }
        let marks =
            entries.iter().map(|entry| keyed(key, u64::from(entry.cost) << 32 | u64::from(entry.server.number())));
        let (fingerprint, has_costs) = (marks.fold(0, u64::wrapping_add), entries.iter().any(|entry| entry.cost > 0));
        Ok(Self { id, entries, fingerprint, users: 0, has_costs })
    }

    pub(in crate::balancer) fn id(&self) -> u64 {
        self.id
    }

    pub(in crate::balancer) fn entries(&self) -> &[Entry] {
        &self.entries
    }

    pub(in crate::balancer) fn fingerprint(&self) -> u64 {
        self.fingerprint
    }

    /// `None` for a server that is not on the list.
    #[inline]
    pub(super) fn cost(&self, server: ServerId) -> Option<u32> {
        // A list without gaps needs no search.
        match self.entries.get(server.index()) {
            Some(entry) if entry.server == server => Some(entry.cost),
            _ => self.entries.binary_search_by_key(&server, |entry| entry.server).ok().map(|at| self.entries[at].cost),
        }
    }
}

pub(in crate::balancer) struct Lists {
    /// Of all lists but that of every server.
    directory: Directory,
    /// The slot of each list in the directory, and after those the vacant slots.
    order: Vec<ListId>,
    slots: IndexVec<ListId, List>,
    /// On the lists in the directory.
    entries: usize,
}

impl Lists {
    /// The list of every server has the first slot.
    fn every() -> ListId {
        ListId::new(0)
    }

    pub(super) fn new(key: u64) -> Result<Self> {
        let slots = collected([List { id: EVERY_SERVER, ..List::default() }])?.into();
        Ok(Self { directory: Directory::new(key), order: Vec::new(), slots, entries: 0 })
    }

    pub(super) fn set_servers(&mut self, total: usize) -> Result<()> {
        let entries = &mut self.slots[Self::every()].entries;
        entries.make_room(total)?;
        entries.extend(IndexRange::<ServerId>::new(entries.len()..total).map(|server| Entry { server, cost: 0 }));
        Ok(())
    }

    pub(in crate::balancer) fn ids(&self) -> &[u64] {
        self.directory.ids()
    }

    /// The lists of [`Lists::ids`].
    pub(in crate::balancer) fn iter(&self) -> impl Iterator<Item = &List> {
        self.order[..self.ids().len()].iter().map(|&slot| &self.slots[slot])
    }

    /// Every [`ListId`] is below this.
    pub(in crate::balancer) fn slots(&self) -> usize {
        self.slots.len()
    }

    #[inline]
    pub(in crate::balancer) fn find(&self, id: u64) -> Option<ListId> {
        if id == EVERY_SERVER { Some(Self::every()) } else { self.directory.find(id).map(|at| self.order[at]) }
    }

    #[inline]
    pub(in crate::balancer) fn get(&self, list: ListId) -> &List {
        &self.slots[list]
    }

    /// Whether any list that is in use has a cost above 0.
    pub(in crate::balancer) fn have_costs(&self) -> bool {
        self.slots.iter().any(|list| list.has_costs && list.users > 0)
    }

    /// Makes or replaces all of `lists`, which it leaves empty, or none.
    pub(in crate::balancer) fn set(&mut self, lists: &mut [List]) -> Result<()> {
        let (mut unknown, mut entries) = (0, self.entries);
        for list in lists.iter() {
            let before = self.find(list.id).map(|known| self.slots[known].entries.len());
            unknown += usize::from(before.is_none());
            entries = entries.saturating_add(list.entries.len().saturating_sub(before.unwrap_or(0)));
        }
        let total = self.ids().len() + unknown;
        limits::LISTS.check(total)?;
        limits::LIST_ENTRIES.check(entries)?;
        self.directory.reserve(unknown)?;
        self.order.make_room(total)?;
        self.slots.make_room(total + 1)?;
        for list in lists.iter_mut().map(std::mem::take) {
            let slot = self.find(list.id).unwrap_or_else(|| self.occupy(list.id));
            let slot = &mut self.slots[slot];
            self.entries = self.entries - slot.entries.len() + list.entries.len();
            *slot = List { users: slot.users, ..list };
        }
        Ok(())
    }

    fn occupy(&mut self, id: u64) -> ListId {
        let position = self.ids().len();
        if position == self.order.len() {
            self.order.push(self.slots.next_index());
            self.slots.push(List::default());
        }
        self.directory.push(id);
        self.order[position]
    }

    /// Says whether there was such a list.
    pub(in crate::balancer) fn remove(&mut self, id: u64) -> Result<bool> {
        let Some(position) = self.directory.find(id) else { return Ok(false) };
        let list = &mut self.slots[self.order[position]];
        if list.users > 0 {
            return Err(Error::invalid("list {} is in use; its clients number {}").with(id).with(list.users));
        }
        self.entries -= std::mem::take(list).entries.len();
        self.directory.swap_remove(position);
        self.order.swap(position, self.directory.ids().len());
        Ok(true)
    }

    pub(super) fn add_user(&mut self, list: ListId) {
        self.slots[list].users += 1;
    }

    pub(super) fn remove_user(&mut self, list: ListId) {
        self.slots[list].users -= 1;
    }

    pub(super) fn bytes(&self) -> usize {
        let entries: usize = self.slots.iter().map(|list| list.entries.bytes()).sum();
        self.directory.bytes() + self.order.bytes() + self.slots.bytes() + entries
    }
}
