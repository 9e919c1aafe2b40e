//! The lists that callers name: their servers, the lists of each server, and which of a list's servers have room.

use super::candidates::Candidates;
use super::indices::{ListIx, NAMELESS, ServerIx};
use crate::Result;
use crate::collections::{BitSet, Idx, IndexVec};
use crate::memory::{Grow, collected, filled};

/// One list's servers.
#[derive(Default)]
pub(crate) struct Members {
    servers: Vec<u32>,
    /// The same, with `NONE` where one was removed, so that the slots of the others stay.
    slots: Vec<ServerIx>,
    /// A bit for each slot whose server has room, as far as the list was told.
    open: Vec<u64>,
    open_count: usize,
    /// The first word of `open` that has a bit, if any has.
    first_open_word: usize,
}

impl Members {
    /// `servers` has no repeats.
    pub(crate) fn new(servers: Vec<u32>) -> Result<Self> {
        let (slots, open) = (collected(Candidates(&servers).iter())?, filled(servers.len().div_ceil(64), 0)?);
        Ok(Self { servers, slots, open, open_count: 0, first_open_word: 0 })
    }

    pub(crate) fn servers(&self) -> Candidates<'_> {
        Candidates(&self.servers)
    }

    fn set_open(&mut self, slot: usize, has_room: bool) {
        let (word, bit) = (&mut self.open[slot / 64], 1 << (slot % 64));
        if (*word & bit != 0) != has_room {
            *word ^= bit;
            self.open_count = if has_room { self.open_count + 1 } else { self.open_count - 1 };
            if has_room && (self.open_count == 1 || slot / 64 < self.first_open_word) {
                self.first_open_word = slot / 64;
            }
            while self.open_count > 0 && self.open[self.first_open_word] == 0 {
                self.first_open_word += 1;
            }
        }
    }

    fn bytes(&self) -> usize {
        self.servers.bytes() + self.slots.bytes() + self.open.bytes()
    }
}

/// A change of one list. Making it gives the one that takes it back, and that needs no memory.
pub(crate) enum Edit {
    /// At a position among the servers, and in a slot that is vacant or the next.
    Insert {
        server: ServerIx,
        position: usize,
        slot: usize,
    },
    Remove(ServerIx),
    Replace(Members),
}

impl Edit {
    /// Those that it puts on the list, whether they are there already or not.
    pub(crate) fn servers(&self) -> impl ExactSizeIterator<Item = ServerIx> {
        let (one, many) = match self {
            Self::Insert { server, .. } => (Some(*server), Candidates::default()),
            Self::Remove(_) => (None, Candidates::default()),
            Self::Replace(members) => (None, members.servers()),
        };
        (0..one.map_or(many.len(), |_| 1)).map(move |position| one.unwrap_or_else(|| many.at(position)))
    }
}

#[derive(Default)]
struct List {
    name: u64,
    members: Members,
    /// Of each kind, the least label among its servers.
    least_labels: [i32; 3],
}

#[derive(Clone, Copy)]
struct Link {
    list: ListIx,
    slot: u32,
}

/// Lists are always read in order of name, so their indices steer nothing.
#[derive(Default)]
pub(crate) struct Named {
    lists: Vec<List>,
    vacant: Vec<ListIx>,
    by_name: Vec<(u64, ListIx)>,
    /// Empty until there is a list.
    links: IndexVec<ServerIx, Vec<Link>>,
    /// The servers that have gained or lost their room since their lists were told. Mostly a freed unit is taken again
    /// before any list is asked.
    untold: BitSet<ServerIx>,
    entries: usize,
}

impl Named {
    pub(crate) fn len(&self) -> usize {
        self.by_name.len()
    }

    /// The servers of all lists together.
    pub(crate) fn entries(&self) -> usize {
        self.entries
    }

    /// Every index of a list, named or not, is below this.
    pub(crate) fn index_limit(&self) -> usize {
        NAMELESS + self.lists.len()
    }

    /// In order of name.
    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = (u64, ListIx)> {
        self.by_name.iter().copied()
    }

    #[inline]
    pub(crate) fn find(&self, name: u64) -> Option<ListIx> {
        self.by_name.binary_search_by_key(&name, |entry| entry.0).ok().map(|at| self.by_name[at].1)
    }

    pub(crate) fn name(&self, list: ListIx) -> u64 {
        self.list(list).name
    }

    #[inline]
    pub(crate) fn servers(&self, list: ListIx) -> Candidates<'_> {
        self.list(list).members.servers()
    }

    #[inline]
    pub(crate) fn of(&self, server: ServerIx) -> impl Iterator<Item = ListIx> {
        self.links.get(server).map_or(&[][..], Vec::as_slice).iter().map(|link| link.list)
    }

    pub(crate) fn contains(&self, list: ListIx, server: ServerIx) -> bool {
        self.link_at(list, server).is_ok()
    }

    /// The servers with room, in the list's order, as of [`Named::tell`].
    #[inline]
    pub(crate) fn open_servers(&self, list: ListIx) -> impl Iterator<Item = ServerIx> {
        let members = &self.list(list).members;
        let (mut next_word, mut bits) = (members.first_open_word, 0u64);
        (0..members.open_count).map(move |_| {
            while bits == 0 {
                (bits, next_word) = (members.open[next_word], next_word + 1);
            }
            let slot = (next_word - 1) * 64 + bits.trailing_zeros() as usize;
            bits &= bits - 1;
            members.slots[slot]
        })
    }

    /// Call when a server has gained or lost its room.
    #[inline]
    pub(super) fn note_room(&mut self, server: ServerIx) {
        if self.entries > 0 {
            self.untold.set(server, !self.untold.contains(server));
        }
    }

    /// Brings all lists up to date.
    #[inline]
    pub(super) fn tell(&mut self, has_room: impl Fn(ServerIx) -> bool) {
        if self.untold.len() > 0 {
            for server in self.untold.iter() {
                for link in &self.links[server] {
                    self.lists[link.list.index() - NAMELESS].members.set_open(link.slot as usize, has_room(server));
                }
            }
            self.untold.clear();
        }
    }

    pub(super) fn least_labels(&self, list: ListIx) -> &[i32; 3] {
        &self.list(list).least_labels
    }

    pub(super) fn set_least_labels(&mut self, kind: usize, least: impl Fn(Candidates<'_>) -> i32) {
        self.lists.iter_mut().for_each(|list| list.least_labels[kind] = least(list.members.servers()));
    }

    pub(super) fn reserve_server(&mut self, servers: usize) -> Result<()> {
        if self.lists.is_empty() { Ok(()) } else { self.reserve_links(servers) }
    }

    /// Adds an empty list.
    pub(crate) fn create(&mut self, name: u64, servers: usize) -> Result<ListIx> {
        self.reserve_links(servers)?;
        self.by_name.make_room(self.by_name.len() + 1)?;
        self.vacant.make_room(self.lists.len() + 1)?;
        let list = match self.vacant.pop() {
            Some(list) => list,
            None => self.lists.try_push(List::default()).map(|()| ListIx::new(self.index_limit() - 1))?,
        };
        *self.list_mut(list) = List { name, members: Members::default(), least_labels: [i32::MAX; 3] };
        self.by_name.insert(self.by_name.partition_point(|entry| entry.0 < name), (name, list));
        Ok(list)
    }

    pub(super) fn delete(&mut self, list: ListIx, has_room: impl Fn(ServerIx) -> bool) {
        self.apply(list, Edit::Replace(Members::default()), has_room);
        let name = self.name(list);
        self.by_name.remove(self.by_name.partition_point(|entry| entry.0 < name));
        self.vacant.push(list);
    }

    /// The edit that adds a server at the end.
    pub(crate) fn addition(&self, list: ListIx, server: ServerIx) -> Edit {
        let members = &self.list(list).members;
        Edit::Insert { server, position: members.servers.len(), slot: members.slots.len() }
    }

    pub(super) fn reserve_for(&mut self, list: ListIx, edit: &Edit) -> Result<()> {
        let links = &mut self.links;
        let mut reserve_link = |server: ServerIx| {
            let links = &mut links[server];
            let more = if links.len() == links.capacity() { 1 + links.len() / 4 } else { 0 };
            links.try_reserve_exact(more)
        };
        match edit {
            Edit::Insert { server, slot, .. } => {
                reserve_link(*server)?;
                let members = &mut self.list_mut(list).members;
                members.servers.make_room(slot + 1)?;
                members.slots.make_room(slot + 1)?;
                members.open.make_room(slot / 64 + 1)
            }
            Edit::Remove(_) => Ok(()),
            Edit::Replace(members) => Ok(members.servers().iter().try_for_each(reserve_link)?),
        }
    }

    /// Gives the edit that takes this one back.
    pub(super) fn apply(&mut self, list: ListIx, edit: Edit, has_room: impl Fn(ServerIx) -> bool) -> Edit {
        self.tell(&has_room);
        match edit {
            Edit::Insert { server, position, slot } => {
                let members = &mut self.list_mut(list).members;
                members.servers.insert(position, server.number());
                members.slots.resize(members.slots.len().max(slot + 1), server);
                members.open.resize(members.slots.len().div_ceil(64), 0);
                self.link(list, server, slot, has_room(server));
                Edit::Remove(server)
            }
            Edit::Remove(server) => {
                let slot = self.unlink(list, server);
                let members = &mut self.list_mut(list).members;
                // Slots are only ever vacated, so a server lies at its slot or before it.
                let before = &members.servers[..members.servers.len().min(slot + 1)];
                let position = before.iter().rposition(|&other| other == server.number()).unwrap_or(0);
                members.servers.remove(position);
                Edit::Insert { server, position, slot }
            }
            Edit::Replace(members) => {
                for position in 0..self.servers(list).len() {
                    self.unlink(list, self.servers(list).at(position));
                }
                let old = std::mem::replace(&mut self.list_mut(list).members, members);
                for slot in 0..self.servers(list).len() {
                    let server = self.servers(list).at(slot);
                    self.link(list, server, slot, has_room(server));
                }
                Edit::Replace(old)
            }
        }
    }

    /// Closes a list's vacant slots once they are many. No edit from before can be made after this.
    pub(super) fn tidy(&mut self, list: ListIx, has_room: impl Fn(ServerIx) -> bool) {
        let members = &self.list(list).members;
        if members.slots.len() > members.servers.len() + members.servers.len() / 4 + 8 {
            if let Edit::Replace(mut members) = self.apply(list, Edit::Replace(Members::default()), &has_room) {
                members.slots.truncate(members.servers.len());
                self.apply(list, Edit::Replace(members), has_room);
            }
        }
    }

    pub(super) fn shrink(&mut self) -> Result<()> {
        if self.by_name.is_empty() {
            *self = Self::default();
        }
        self.links.iter_mut().try_for_each(|links| links.set_room(0))?;
        self.lists.iter_mut().try_for_each(|List { members, .. }| {
            members.servers.set_room(0)?;
            members.slots.set_room(0)
        })
    }

    pub(super) fn bytes(&self) -> usize {
        let lists = self.lists.bytes() + self.lists.iter().map(|list| list.members.bytes()).sum::<usize>();
        let links = self.links.bytes() + self.links.iter().map(Grow::bytes).sum::<usize>();
        lists + links + self.vacant.bytes() + self.by_name.bytes() + self.untold.bytes()
    }

    #[inline]
    fn list(&self, list: ListIx) -> &List {
        &self.lists[list.index() - NAMELESS]
    }

    #[inline]
    fn list_mut(&mut self, list: ListIx) -> &mut List {
        &mut self.lists[list.index() - NAMELESS]
    }

    fn reserve_links(&mut self, servers: usize) -> Result<()> {
        self.untold.reserve(servers)?;
        self.links.extend_to(servers, Vec::new())
    }

    fn link_at(&self, list: ListIx, server: ServerIx) -> Result<usize, usize> {
        self.links[server].binary_search_by_key(&self.name(list), |link| self.name(link.list))
    }

    fn link(&mut self, list: ListIx, server: ServerIx, slot: usize, has_room: bool) {
        let (Ok(at) | Err(at)) = self.link_at(list, server);
        self.links[server].insert(at, Link { list, slot: slot as u32 });
        let members = &mut self.list_mut(list).members;
        members.slots[slot] = server;
        members.set_open(slot, has_room);
        self.entries += 1;
    }

    /// Gives the slot that it had.
    fn unlink(&mut self, list: ListIx, server: ServerIx) -> usize {
        let (Ok(at) | Err(at)) = self.link_at(list, server);
        let slot = self.links[server].remove(at).slot as usize;
        let members = &mut self.list_mut(list).members;
        members.slots[slot] = ServerIx::NONE;
        members.set_open(slot, false);
        self.entries -= 1;
        slot
    }
}
