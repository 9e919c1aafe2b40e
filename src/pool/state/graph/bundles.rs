//! The clients of each list, gathered so that a search need look at few of them.
//!
//! A bundle is the movable clients of one list on one server. They have the same ways out, so only its leader, the lowest
//! in priority and then the newest, is in the server's ring. Of a list's waiters, only the first in turn can be next.

use std::cmp::Reverse;

use super::clients::Clients;
use super::indices::{ClientIx, ListIx, ServerIx};
use crate::Result;
use crate::collections::{Idx, IndexVec, PairingHeaps, Renumbering};
use crate::memory::{Grow, filled};

/// What only a leader has.
#[derive(Clone, Copy, Default)]
struct Lead {
    /// Among the bundles of its list.
    next: ClientIx,
    previous: ClientIx,
    /// Among those with the same hash of server and list.
    chain: ClientIx,
}

#[derive(Clone, Copy, Default)]
struct Crowd {
    first_leader: ClientIx,
    first_waiter: ClientIx,
}

/// What a server's ring must do about a client that joins or leaves a bundle.
pub(super) enum Standing {
    /// It is the whole bundle.
    Alone,
    Follower,
    /// It takes the lead from this client, or leaves it to this one.
    Swaps(ClientIx),
}

#[derive(Default)]
pub(crate) struct Bundles {
    heaps: PairingHeaps<ClientIx>,
    leads: IndexVec<ClientIx, Lead>,
    buckets: Vec<ClientIx>,
    crowds: IndexVec<ListIx, Crowd>,
    len: usize,
}

#[inline]
fn leads_before(clients: &Clients) -> impl Fn(ClientIx, ClientIx) -> bool {
    move |one, other| (clients.priority(one), Reverse(one)) < (clients.priority(other), Reverse(other))
}

impl Bundles {
    /// Whether it has its memory. Under an irrevocable policy it never does.
    #[inline]
    pub(super) fn is_open(&self) -> bool {
        !self.crowds.is_empty()
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub(crate) fn leaders(&self, list: ListIx) -> impl Iterator<Item = ClientIx> {
        std::iter::successors(self.crowds[list].first_leader.some(), |&leader| self.leads[leader].next.some())
    }

    #[inline]
    pub(crate) fn first_waiter(&self, list: ListIx) -> Option<ClientIx> {
        self.crowds[list].first_waiter.some()
    }

    /// Of a client that is in a bundle.
    pub(super) fn leads(&self, client: ClientIx) -> bool {
        self.heaps.is_root(client)
    }

    /// Leads from a leader through all of its bundle.
    pub(super) fn member_after(&self, client: ClientIx) -> Option<ClientIx> {
        self.heaps.after(client).some()
    }

    /// The leader before this client's among those of its list, if the client is a whole bundle.
    pub(super) fn predecessor_if_alone(&self, client: ClientIx) -> Option<ClientIx> {
        self.leads[client].previous.some().filter(|_| self.heaps.is_alone(client))
    }

    /// Puts a leader just after another of its list, or with `NONE` first.
    pub(super) fn reorder(&mut self, list: ListIx, leader: ClientIx, previous: ClientIx) {
        self.point_neighbours(list, leader, self.leads[leader].next, self.leads[leader].previous);
        self.insert_after(list, leader, previous);
    }

    /// Opens it, with room for `lists` lists and the clients' room.
    pub(super) fn open(&mut self, clients: &Clients, lists: usize) -> Result<()> {
        if !self.is_open() {
            self.resize(clients, clients.room().clients)?;
        }
        self.crowds.extend_to(lists, Crowd::default())
    }

    /// Makes room for exactly `room` clients.
    pub(super) fn resize(&mut self, clients: &Clients, room: usize) -> Result<()> {
        self.heaps.resize(room)?;
        self.leads.resize_exactly(room, Lead::default())?;
        self.buckets = filled(room.max(1), ClientIx::NONE)?;
        for list in self.crowds.indices() {
            let mut leader = self.crowds[list].first_leader;
            while let Some(server) = leader.some().and_then(|leader| clients.spot(leader).server()) {
                let bucket = self.bucket(server, list);
                self.leads[leader].chain = std::mem::replace(&mut self.buckets[bucket], leader);
                leader = self.leads[leader].next;
            }
        }
        Ok(())
    }

    pub(super) fn join(&mut self, clients: &Clients, client: ClientIx, server: ServerIx, list: ListIx) -> Standing {
        let (bucket, leader) = self.find(clients, server, list);
        if self.heaps.insert(leader, client, leads_before(clients)) != client {
            return Standing::Follower;
        }
        if leader != ClientIx::NONE {
            self.pass_lead(bucket, list, leader, client);
            return Standing::Swaps(leader);
        }
        self.leads[client].chain = std::mem::replace(&mut self.buckets[bucket], client);
        self.insert_after(list, client, ClientIx::NONE);
        self.len += 1;
        Standing::Alone
    }

    /// The client's spot is still on `server`.
    pub(super) fn leave(&mut self, clients: &Clients, client: ClientIx, server: ServerIx, list: ListIx) -> Standing {
        if !self.heaps.is_root(client) {
            self.heaps.remove(ClientIx::NONE, client, leads_before(clients));
            return Standing::Follower;
        }
        let (bucket, heir) = (self.bucket(server, list), self.heaps.remove(client, client, leads_before(clients)));
        if heir != ClientIx::NONE {
            self.pass_lead(bucket, list, client, heir);
            return Standing::Swaps(heir);
        }
        let Lead { next, previous, chain } = self.leads[client];
        *self.chain_to(bucket, client) = chain;
        self.point_neighbours(list, client, next, previous);
        self.len -= 1;
        Standing::Alone
    }

    pub(super) fn enqueue(&mut self, client: ClientIx, list: ListIx, precedes: impl Fn(ClientIx, ClientIx) -> bool) {
        self.crowds[list].first_waiter = self.heaps.insert(self.crowds[list].first_waiter, client, precedes);
    }

    pub(super) fn dequeue(&mut self, client: ClientIx, list: ListIx, precedes: impl Fn(ClientIx, ClientIx) -> bool) {
        self.crowds[list].first_waiter = self.heaps.remove(self.crowds[list].first_waiter, client, precedes);
    }

    pub(super) fn renumber(&mut self, numbers: &Renumbering<ClientIx>) {
        if self.is_open() {
            self.heaps.renumber(numbers);
            for (old, new) in numbers.pairs() {
                let Lead { next, previous, chain } = self.leads[old];
                self.leads[new] =
                    Lead { next: numbers.of(next), previous: numbers.of(previous), chain: numbers.of(chain) };
            }
            let heads = self.crowds.iter_mut().flat_map(|crowd| [&mut crowd.first_leader, &mut crowd.first_waiter]);
            heads.chain(&mut self.buckets).for_each(|client| *client = numbers.of(*client));
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.heaps.bytes() + self.leads.bytes() + self.buckets.bytes() + self.crowds.bytes()
    }

    #[inline]
    fn bucket(&self, server: ServerIx, list: ListIx) -> usize {
        let key = (u64::from(list.number()) << 32 | u64::from(server.number())).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let hash = (key ^ key >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 32;
        ((hash * self.buckets.len() as u64) >> 32) as usize
    }

    /// The bucket, and the leader or `NONE`.
    #[inline]
    fn find(&self, clients: &Clients, server: ServerIx, list: ListIx) -> (usize, ClientIx) {
        let bucket = self.bucket(server, list);
        let mut chain = std::iter::successors(self.buckets[bucket].some(), |&leader| self.leads[leader].chain.some());
        let is_it =
            |&leader: &ClientIx| clients.spot(leader).server() == Some(server) && clients.lists.get(leader) == list;
        (bucket, chain.find(is_it).unwrap_or_default())
    }

    /// What points to a leader in its bucket's chain.
    fn chain_to(&mut self, bucket: usize, leader: ClientIx) -> &mut ClientIx {
        let mut before = self.buckets[bucket];
        if before == leader {
            return &mut self.buckets[bucket];
        }
        while self.leads[before].chain != leader {
            before = self.leads[before].chain;
        }
        &mut self.leads[before].chain
    }

    fn pass_lead(&mut self, bucket: usize, list: ListIx, old: ClientIx, new: ClientIx) {
        *self.chain_to(bucket, old) = new;
        self.leads[new] = self.leads[old];
        self.point_neighbours(list, old, new, new);
    }

    fn insert_after(&mut self, list: ListIx, leader: ClientIx, previous: ClientIx) {
        let next = previous.some().map_or(self.crowds[list].first_leader, |previous| self.leads[previous].next);
        (self.leads[leader].next, self.leads[leader].previous) = (next, previous);
        self.point_neighbours(list, leader, leader, leader);
    }

    /// Makes the one before a leader point on to `forward`, and the one after it back to `backward`.
    fn point_neighbours(&mut self, list: ListIx, leader: ClientIx, forward: ClientIx, backward: ClientIx) {
        let Lead { next, previous, .. } = self.leads[leader];
        *self.leads.get_mut(previous).map_or(&mut self.crowds[list].first_leader, |lead| &mut lead.next) = forward;
        if let Some(lead) = self.leads.get_mut(next) {
            lead.previous = backward;
        }
    }
}
