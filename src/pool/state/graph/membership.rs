//! Which clients, servers and lists there are, and the memory for them.

use super::candidates::Candidates;
use super::clients::Size;
use super::indices::{ClientIx, ListIx, NAMELESS};
use super::labels::Proof;
use super::model::Graph;
use super::named::{Edit, Members};
use super::rings::Server;
use super::spot::Spot;
use crate::Result;
use crate::collections::Renumbering;
use crate::memory::{Grow, with_capacity};

/// Servers and clients.
impl Graph {
    pub(crate) fn reserve_server(&mut self) -> Result<()> {
        let servers = self.servers.len() + 1;
        self.servers.make_room(servers)?;
        self.labels.reserve_servers(servers)?;
        self.named.reserve_server(servers)?;
        self.nameless.reserve_server(servers)?;
        self.repeats.reserve(servers)
    }

    pub(crate) fn add_server(&mut self, capacity: u32) {
        self.servers.push(Server::new(capacity));
        self.units += u64::from(capacity);
    }

    pub(crate) fn open_waiting(&mut self) -> Result<()> {
        self.labels.open(Proof::Ceiling, self.servers.len())?;
        self.clients.open(|clients| &mut clients.heap_slots)
    }

    /// Lets a client have this priority and duration. Call before room is reserved for it.
    #[inline]
    pub(crate) fn open_columns(&mut self, priority: i32, duration: u64) -> Result<()> {
        if priority != 0 && !self.clients.priorities.is_open() {
            self.labels.open(Proof::Floor, self.servers.len())?;
            self.ranks.open_priorities(&mut self.clients)?;
        }
        if duration != 0 { self.clients.open_durations() } else { Ok(()) }
    }

    /// Adds a loose client that lists each of `candidates` once, within the room reserved.
    #[inline(always)]
    pub(crate) fn append(&mut self, id: u64, candidates: &[u32]) -> ClientIx {
        self.clients.append(id, |edges| self.repeats.extend_distinct(edges, candidates))
    }

    /// For a client that was just appended.
    #[inline]
    pub(crate) fn describe(&mut self, client: ClientIx, priority: i32, duration: u64) {
        self.clients.priorities.set(client, priority);
        self.ranks.count_priority(priority);
        self.clients.durations.set(client, duration);
    }

    /// Forgets a loose client.
    #[inline(always)]
    pub(crate) fn remove(&mut self, client: ClientIx) {
        if let Some(list) = self.list(client) {
            self.leave_list(client, list);
        }
        self.ranks.forget_priority(self.clients.priority(client));
        self.set_spot(client, Spot::GONE);
        self.clients.remove(client);
    }

    /// Sets the room for clients, which is at least what is used. If this fails, no array has less than is promised.
    pub(crate) fn set_room(&mut self, room: Size) -> Result<()> {
        let before = self.clients.room().clients;
        if self.bundles.is_open() && room.clients > before {
            self.bundles.resize(&self.clients, room.clients)?;
        }
        self.clients.set_room(room)?;
        if self.bundles.is_open() && room.clients < before {
            self.bundles.resize(&self.clients, room.clients)?;
        }
        Ok(())
    }

    /// Gives back what lists and ranks hold beyond their need.
    pub(crate) fn shrink(&mut self) -> Result<()> {
        self.nameless.shrink();
        if self.named.len() == 0 && !self.has_lists() {
            (self.bundles, self.users, self.clients.lists) = Default::default();
        }
        self.named.shrink()?;
        self.ranks.shrink(&self.clients)
    }

    pub(crate) fn compact(&mut self, numbers: &Renumbering<ClientIx>) {
        if self.servers.len() <= self.placed * 4 {
            self.servers.iter_mut().for_each(|server| server.head = numbers.of(server.head));
        } else {
            // Rising, so a head that is already renumbered cannot match a later client.
            for (old, new) in numbers.pairs() {
                let server = self.clients.spot(old).server().map(|server| &mut self.servers[server]);
                if let Some(server) = server.filter(|server| server.head == old) {
                    server.head = new;
                }
            }
        }
        self.clients.compact(numbers);
        self.ranks.renumber(numbers);
        self.bundles.renumber(numbers);
    }
}

/// Lists.
impl Graph {
    /// Lets there be lists of any index below `lists`. Only a moving policy needs `bundles`.
    pub(crate) fn open_lists(&mut self, lists: usize, bundles: bool) -> Result<()> {
        self.clients.open(|clients| &mut clients.lists)?;
        self.users.extend_to(lists, 0)?;
        if bundles { self.bundles.open(&self.clients, lists) } else { Ok(()) }
    }

    /// Nobody is on it.
    pub(crate) fn delete_list(&mut self, list: ListIx) {
        self.named.delete(list, |server| self.servers[server].has_room());
    }

    /// `servers` are in range, and may have repeats.
    pub(crate) fn members(&mut self, servers: &[u32]) -> Result<Members> {
        let mut distinct = with_capacity(servers.len())?;
        self.repeats.extend_distinct(&mut distinct, servers);
        Members::new(distinct)
    }

    pub(crate) fn reserve_edit(&mut self, list: ListIx, edit: &Edit) -> Result<()> {
        self.named.reserve_for(list, edit)
    }

    /// Makes an edit that is reserved for, and gives the one that takes it back. Nobody is moved.
    pub(crate) fn edit_list(&mut self, list: ListIx, edit: Edit) -> Edit {
        Proof::ALL.into_iter().for_each(|proof| self.labels.set_active(proof, false));
        self.named.apply(list, edit, |server| self.servers[server].has_room())
    }

    /// Call once an edit is there to stay.
    pub(crate) fn tidy_list(&mut self, list: ListIx) {
        self.named.tidy(list, |server| self.servers[server].has_room());
    }

    /// Readies the named lists to say which of their servers have room.
    #[inline]
    pub(in crate::pool::state) fn tell_lists(&mut self) {
        self.named.tell(|server| self.servers[server].has_room());
    }

    /// Puts a loose client on a list.
    #[inline]
    pub(crate) fn join_list(&mut self, client: ClientIx, list: ListIx) {
        self.clients.lists.set(client, list);
        self.users[list] += 1;
        self.listed += 1;
        self.listed_edges += self.clients.candidates(client).len();
    }

    /// Gets the memory for nameless lists, after which none allocates.
    pub(crate) fn open_nameless(&mut self) -> Result<()> {
        self.open_lists(NAMELESS, true)?;
        self.nameless.open(self.servers.len())
    }

    /// Makes a vacant list stand for a client's own candidates. The client must then join it.
    pub(crate) fn begin_nameless(&mut self, list: ListIx, client: ClientIx) -> Result<()> {
        self.open_nameless().map(|()| self.nameless.create(list, self.clients.candidates(client)))
    }

    /// Puts a placed or waiting client on a nameless list. No search has run yet.
    pub(crate) fn rejoin(&mut self, client: ClientIx, list: ListIx) {
        let spot = self.spot(client);
        let ticket = spot.is_waiting().then(|| self.waiter(client).ticket);
        self.loosen(client);
        self.join_list(client, list);
        match ticket {
            Some(ticket) => self.queue(client, spot, ticket),
            None => self.shift(client, spot),
        }
    }

    /// Of a client that is on no list.
    #[inline]
    pub(crate) fn unlisted_candidates(&self, client: ClientIx) -> Candidates<'_> {
        if self.list(client).is_some() { Candidates::default() } else { self.clients.candidates(client) }
    }

    fn leave_list(&mut self, client: ClientIx, list: ListIx) {
        let candidates = self.clients.candidates(client);
        self.users[list] -= 1;
        self.listed -= 1;
        self.listed_edges -= candidates.len();
        if self.users[list] == 0 && !list.is_named() {
            self.nameless.delete(list, candidates);
        }
    }
}
