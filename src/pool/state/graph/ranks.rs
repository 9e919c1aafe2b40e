//! Who is next to be placed, and who is next to be evicted.

use std::cmp::Reverse;

use super::clients::Clients;
use super::indices::ClientIx;
use crate::Result;
use crate::collections::{Entry, Heap, Renumbering};
use crate::memory::collected;

/// How a client's place in the queue relates to its place among the records, which is the order in which a server's
/// listers are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Entrance {
    /// It began to wait as the newest client.
    Arrived,
    /// It began to wait later, so newer clients may be ahead of it.
    Requeued,
    /// It got a newer record while it waited, so it may be ahead of older ones.
    Rewritten,
}

/// A place in the queue: lower has waited longer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Ticket(u64);

impl Ticket {
    pub(crate) fn new(number: u64, entrance: Entrance) -> Self {
        Self(number << 2).with(entrance)
    }

    pub(crate) fn number(self) -> u64 {
        self.0 >> 2
    }

    pub(crate) fn entrance(self) -> Entrance {
        match self.0 & 3 {
            0 => Entrance::Arrived,
            1 => Entrance::Requeued,
            _ => Entrance::Rewritten,
        }
    }

    pub(super) fn with(self, entrance: Entrance) -> Self {
        Self(self.0 & !3 | entrance as u64)
    }
}

/// Highest priority first, then longest wait.
#[derive(Clone, Copy)]
pub(crate) struct Waiter {
    pub(crate) priority: i32,
    pub(crate) client: ClientIx,
    pub(crate) ticket: Ticket,
}

impl Waiter {
    pub(crate) fn turn(&self) -> (Reverse<i32>, Ticket) {
        (Reverse(self.priority), self.ticket)
    }
}

impl Entry for Waiter {
    type Item = ClientIx;

    fn item(&self) -> ClientIx {
        self.client
    }

    fn set_item(&mut self, client: ClientIx) {
        self.client = client;
    }

    fn priority(&self) -> i32 {
        self.priority
    }

    fn precedes(&self, other: &Self) -> bool {
        self.turn() < other.turn()
    }
}

/// A placed client. Lowest priority first.
#[derive(Clone, Copy)]
pub(crate) struct Holder {
    pub(crate) priority: i32,
    pub(crate) client: ClientIx,
}

impl Entry for Holder {
    type Item = ClientIx;

    fn item(&self) -> ClientIx {
        self.client
    }

    fn set_item(&mut self, client: ClientIx) {
        self.client = client;
    }

    fn priority(&self) -> i32 {
        self.priority
    }

    fn precedes(&self, other: &Self) -> bool {
        (self.priority, self.client) < (other.priority, other.client)
    }
}

/// The waiting and the placed clients, each in order of priority.
pub(crate) struct Ranks {
    pub(crate) waiters: Heap<Waiter>,
    /// Empty until priorities are used.
    pub(crate) holders: Heap<Holder>,
    prioritised: usize,
    /// Waiters whose entrance is [`Entrance::Rewritten`].
    rewritten: usize,
    /// The number of the latest ticket.
    pub(crate) tickets: u64,
}

impl Ranks {
    pub(super) fn new() -> Self {
        Self { waiters: Heap::new(), holders: Heap::new(), prioritised: 0, rewritten: 0, tickets: 0 }
    }

    /// From now on clients have priorities, and the placed ones are kept in order.
    pub(super) fn open_priorities(&mut self, clients: &mut Clients) -> Result<()> {
        if !clients.priorities.is_open() {
            self.holders.reserve(clients.kept().clients)?;
            clients.open(|clients| &mut clients.heap_slots)?;
            clients.open(|clients| &mut clients.priorities)?;
            for client in clients.indices() {
                if clients.spot(client).server().is_some() {
                    self.add_holder(clients, client);
                }
            }
        }
        Ok(())
    }

    /// Lets `more` clients arrive or begin to wait, and at least `promised` be kept.
    #[inline]
    pub(crate) fn reserve(&mut self, clients: &Clients, more: usize, promised: usize, waiting: bool) -> Result<()> {
        if waiting {
            self.waiters.reserve(promised.max(self.waiters.len() + more))?;
        }
        if clients.priorities.is_open() {
            self.holders.reserve(promised.max(clients.kept().clients + more))?;
        }
        Ok(())
    }

    pub(super) fn shrink(&mut self, clients: &Clients) -> Result<()> {
        self.waiters.set_room(0)?;
        self.holders.set_room(if clients.priorities.is_open() { clients.kept().clients } else { 0 })
    }

    #[inline]
    pub(super) fn waiter(&self, clients: &Clients, client: ClientIx) -> Waiter {
        self.waiters.unordered()[clients.heap_slots.get(client) as usize]
    }

    /// Whether one waiter's turn comes before another's.
    pub(super) fn turn_order(&self, clients: &Clients) -> impl Fn(ClientIx, ClientIx) -> bool {
        move |one, other| self.waiter(clients, one).turn() < self.waiter(clients, other).turn()
    }

    /// Whether some kept client has a priority other than 0.
    pub(crate) fn has_priorities(&self) -> bool {
        self.prioritised > 0
    }

    #[inline]
    pub(super) fn count_priority(&mut self, priority: i32) {
        self.prioritised += usize::from(priority != 0);
    }

    #[inline]
    pub(super) fn forget_priority(&mut self, priority: i32) {
        self.prioritised -= usize::from(priority != 0);
    }

    /// Highest priority first, then longest wait.
    pub(crate) fn waiters_in_turn(&self) -> Result<Vec<Waiter>> {
        let mut waiters = collected(self.waiters.unordered().iter().copied())?;
        waiters.sort_unstable_by_key(Waiter::turn);
        Ok(waiters)
    }

    /// Whether every waiter of this one's priority that has a newer record has also waited less.
    pub(crate) fn leads_newer_records(&self, waiter: Waiter) -> bool {
        waiter.ticket.entrance() == Entrance::Arrived && self.rewritten == 0
    }

    pub(super) fn next_ticket(&mut self, entrance: Entrance) -> Ticket {
        self.tickets += 1;
        Ticket::new(self.tickets, entrance)
    }

    pub(super) fn enqueue(&mut self, clients: &mut Clients, client: ClientIx, ticket: Ticket) {
        self.rewritten += usize::from(ticket.entrance() == Entrance::Rewritten);
        let waiter = Waiter { priority: clients.priority(client), client, ticket };
        self.waiters.push(waiter, &mut clients.heap_slots);
    }

    pub(super) fn dequeue(&mut self, clients: &mut Clients, client: ClientIx) {
        let waiter = self.waiters.remove(client, &mut clients.heap_slots);
        self.rewritten -= usize::from(waiter.ticket.entrance() == Entrance::Rewritten);
    }

    #[inline]
    pub(super) fn add_holder(&mut self, clients: &mut Clients, client: ClientIx) {
        if clients.priorities.is_open() {
            self.holders.push(Holder { priority: clients.priority(client), client }, &mut clients.heap_slots);
        }
    }

    #[inline]
    pub(super) fn remove_holder(&mut self, clients: &mut Clients, client: ClientIx) {
        if clients.priorities.is_open() {
            self.holders.remove(client, &mut clients.heap_slots);
        }
    }

    pub(super) fn renumber(&mut self, numbers: &Renumbering<ClientIx>) {
        self.waiters.renumber(numbers);
        self.holders.renumber(numbers);
    }

    pub(super) fn bytes(&self) -> usize {
        self.waiters.bytes() + self.holders.bytes()
    }
}
