//! Who is where.

use super::candidates::Candidates;
use super::clients::Clients;
use super::indices::{ClientIx, ServerIx};
use super::ranks::{Entrance, Ranks, Ticket, Waiter};
use super::repeats::Repeats;
use super::spot::Spot;
use crate::Result;
use crate::collections::{Idx, IndexVec, Renumbering};
use crate::memory::{Grow, filled};

#[derive(Clone, Copy)]
pub(crate) struct Server {
    pub(crate) capacity: u32,
    pub(crate) load: u32,
    /// Where the ring of residents starts. It turns to just past whoever left last, so that searches do not begin
    /// again and again with the residents that cannot move.
    pub(in crate::pool::state) head: ClientIx,
    /// Clients that were moved or evicted off it.
    pub(crate) changes: u32,
}

impl Server {
    fn new(capacity: u32) -> Self {
        Self { capacity, load: 0, head: ClientIx::NONE, changes: 0 }
    }
}

pub(crate) struct Graph {
    pub(crate) clients: Clients,
    pub(crate) servers: IndexVec<ServerIx, Server>,
    pub(crate) ranks: Ranks,
    repeats: Repeats,
    placed: usize,
    pinned: usize,
}

impl Graph {
    pub(crate) fn new(servers: usize, hash_key: u64) -> Result<Self> {
        Ok(Self {
            clients: Clients::new(hash_key)?,
            servers: filled(servers, Server::new(1))?.into(),
            ranks: Ranks::new(),
            repeats: Repeats::new(servers)?,
            placed: 0,
            pinned: 0,
        })
    }

    pub(crate) fn placed(&self) -> usize {
        self.placed
    }

    #[inline]
    pub(crate) fn server(&self, server: ServerIx) -> &Server {
        &self.servers[server]
    }

    #[inline]
    pub(crate) fn has_room(&self, server: ServerIx) -> bool {
        self.server(server).load < self.server(server).capacity
    }

    #[inline]
    pub(crate) fn spot(&self, client: ClientIx) -> Spot {
        self.clients.spot(client)
    }

    #[inline]
    pub(crate) fn candidates(&self, client: ClientIx) -> Candidates<'_> {
        self.clients.candidates(client)
    }

    pub(crate) fn has_pins(&self) -> bool {
        self.pinned > 0
    }

    /// Spares the look at the client while nobody is pinned.
    #[inline]
    pub(crate) fn is_pinned(&self, client: ClientIx) -> bool {
        self.has_pins() && self.spot(client).is_pinned()
    }

    /// `NONE` for an empty server.
    #[inline]
    pub(crate) fn first_resident(&self, server: ServerIx) -> ClientIx {
        self.server(server).head
    }

    /// None for an empty server.
    #[inline]
    pub(crate) fn candidates_of_first(&self, server: ServerIx) -> Candidates<'_> {
        let first = self.first_resident(server);
        if first == ClientIx::NONE { Candidates::default() } else { self.candidates(first) }
    }

    /// After the last comes the first again.
    #[inline]
    pub(crate) fn next_resident(&self, client: ClientIx) -> ClientIx {
        self.clients.records[client].next
    }

    #[inline]
    pub(crate) fn residents(&self, server: ServerIx) -> impl ExactSizeIterator<Item = ClientIx> {
        let Server { load, head: mut next, .. } = *self.server(server);
        (0..load).map(move |_| {
            let client = next;
            next = self.next_resident(client);
            client
        })
    }

    /// The residents that are not pinned.
    #[inline]
    pub(crate) fn movable(&self, server: ServerIx) -> impl Iterator<Item = ClientIx> {
        self.residents(server).filter(|&client| !self.is_pinned(client))
    }

    pub(crate) fn waiter(&self, client: ClientIx) -> Waiter {
        self.ranks.waiters.unordered()[self.clients.heap_slots.get(client) as usize]
    }

    pub(crate) fn open_waiting(&mut self) -> Result<()> {
        self.clients.open(|clients| &mut clients.heap_slots)
    }

    /// Lets `more` clients arrive or begin to wait.
    #[inline]
    pub(crate) fn reserve_ranks(&mut self, more: usize, waiting: bool) -> Result<()> {
        self.ranks.reserve(&self.clients, more, waiting)
    }

    /// Gives a waiter's ticket another entrance.
    pub(crate) fn set_entrance(&mut self, client: ClientIx, entrance: Entrance) {
        let ticket = self.waiter(client).ticket.with(entrance);
        self.ranks.dequeue(&mut self.clients, client);
        self.ranks.enqueue(&mut self.clients, client, ticket);
    }

    /// Makes the second resident the first.
    pub(in crate::pool::state) fn turn_ring(&mut self, server: ServerIx) {
        self.servers[server].head = self.next_resident(self.first_resident(server));
    }

    /// Sends a placed client to the end of its ring.
    pub(crate) fn reseat(&mut self, client: ClientIx, server: ServerIx) {
        let head = self.first_resident(server);
        if head == client {
            self.turn_ring(server);
        } else {
            self.unlink(client, server);
            self.servers[server].head = head;
            self.link(client, server, head);
        }
    }

    pub(crate) fn reserve_server(&mut self) -> Result<()> {
        let servers = self.servers.len() + 1;
        self.servers.make_room(servers)?;
        self.repeats.reserve(servers)
    }

    pub(crate) fn add_server(&mut self, capacity: u32) {
        self.servers.push(Server::new(capacity));
    }

    /// Adds a loose client that lists each of `candidates` once, within the room reserved.
    #[inline]
    pub(crate) fn append(&mut self, id: u64, candidates: &[u32]) -> ClientIx {
        self.clients.append(id, |edges| self.repeats.extend_distinct(edges, candidates))
    }

    /// Lets a client have this priority and duration. Call before room is reserved for it.
    pub(crate) fn open_columns(&mut self, priority: i32, duration: u64) -> Result<()> {
        if priority != 0 {
            self.ranks.open_priorities(&mut self.clients)?;
        }
        if duration != 0 { self.clients.open_durations() } else { Ok(()) }
    }

    /// For a client that was just appended.
    pub(crate) fn describe(&mut self, client: ClientIx, priority: i32, duration: u64) {
        self.clients.priorities.set(client, priority);
        self.ranks.count_priority(priority);
        self.clients.durations.set(client, duration);
    }

    /// Forgets a loose client.
    #[inline]
    pub(crate) fn remove(&mut self, client: ClientIx) {
        self.ranks.forget_priority(self.clients.priority(client));
        self.set_pin(client, false);
        self.clients.remove(client);
    }

    #[inline]
    pub(in crate::pool::state) fn set_pin(&mut self, client: ClientIx, pinned: bool) {
        self.set_spot(client, self.spot(client).with_pin(pinned));
    }

    /// Takes a client from where it is and puts it at `to`: last on a server, or last in the queue.
    #[inline]
    pub(in crate::pool::state) fn shift(&mut self, client: ClientIx, to: Spot) {
        let from = self.spot(client);
        if let (Some(source), Some(target)) = (from.server(), to.server()) {
            self.unlink(client, source);
            self.link(client, target, self.first_resident(target));
            self.count_change(source);
            self.set_spot(client, to);
        } else if to.is_waiting() {
            let entrance = if from.server().is_none() { Entrance::Arrived } else { Entrance::Requeued };
            let ticket = self.ranks.next_ticket(entrance);
            self.loosen(client);
            self.queue(client, to, ticket);
        } else {
            self.loosen(client);
            if let Some(target) = to.server() {
                self.seat(client, to, self.first_resident(target));
            }
        }
    }

    /// Gives the place or the turn of `old` to the loose client `new`, and leaves `old` loose.
    pub(in crate::pool::state) fn hand_over(&mut self, old: ClientIx, new: ClientIx) {
        let spot = self.spot(old);
        if spot.is_waiting() {
            let ticket = self.waiter(old).ticket.with(Entrance::Rewritten);
            self.loosen(old);
            self.queue(new, spot, ticket);
        } else {
            self.loosen(old);
            self.shift(new, spot);
        }
    }

    pub(in crate::pool::state) fn count_change(&mut self, server: ServerIx) {
        let changes = &mut self.servers[server].changes;
        *changes = changes.saturating_add(1);
    }

    /// Makes a loose client wait.
    pub(in crate::pool::state) fn queue(&mut self, client: ClientIx, spot: Spot, ticket: Ticket) {
        self.ranks.enqueue(&mut self.clients, client, ticket);
        self.set_spot(client, spot);
    }

    /// Puts a loose client on a server, ahead of `successor` in the ring.
    #[inline]
    pub(in crate::pool::state) fn seat(&mut self, client: ClientIx, spot: Spot, successor: ClientIx) {
        if let Some(server) = spot.server() {
            self.link(client, server, successor);
            self.ranks.add_holder(&mut self.clients, client);
            self.placed += 1;
        }
        self.set_spot(client, spot);
    }

    #[inline]
    pub(in crate::pool::state) fn loosen(&mut self, client: ClientIx) {
        let spot = self.spot(client);
        if let Some(server) = spot.server() {
            self.unlink(client, server);
            self.ranks.remove_holder(&mut self.clients, client);
            self.placed -= 1;
        } else if spot.is_waiting() {
            self.ranks.dequeue(&mut self.clients, client);
        }
        self.set_spot(client, Spot::LOOSE);
    }

    #[inline]
    pub(in crate::pool::state) fn set_spot(&mut self, client: ClientIx, spot: Spot) {
        let old = std::mem::replace(&mut self.clients.spots[client], spot);
        self.pinned = self.pinned + usize::from(spot.is_pinned()) - usize::from(old.is_pinned());
    }

    #[inline]
    fn link(&mut self, client: ClientIx, server: ServerIx, successor: ClientIx) {
        let (server, records) = (&mut self.servers[server], &mut self.clients.records);
        let (previous, next) = if server.load == 0 {
            server.head = client;
            (client, client)
        } else {
            (records[successor].previous, successor)
        };
        records[client].previous = previous;
        records[client].next = next;
        records[previous].next = client;
        records[next].previous = client;
        server.load += 1;
    }

    #[inline]
    fn unlink(&mut self, client: ClientIx, server: ServerIx) {
        let (server, records) = (&mut self.servers[server], &mut self.clients.records);
        server.load -= 1;
        if server.load == 0 {
            server.head = ClientIx::NONE;
        } else {
            let (previous, next) = (records[client].previous, records[client].next);
            records[previous].next = next;
            records[next].previous = previous;
            server.head = next;
        }
    }

    pub(crate) fn compact(&mut self, numbers: &Renumbering<ClientIx>) {
        if self.servers.len() <= self.placed * 4 {
            self.servers.iter_mut().for_each(|server| server.head = numbers.of(server.head));
        } else {
            // Rising, so a head that is already renumbered cannot match a later client.
            for client in self.clients.iter() {
                let server = self.clients.spot(client).server().map(|server| &mut self.servers[server]);
                if let Some(server) = server.filter(|server| server.head == client) {
                    server.head = numbers.of(client);
                }
            }
        }
        self.clients.compact(numbers);
        self.ranks.renumber(numbers);
    }

    pub(crate) fn bytes(&self) -> usize {
        self.clients.bytes() + self.servers.bytes() + self.ranks.bytes() + self.repeats.bytes()
    }
}
