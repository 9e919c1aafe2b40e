//! Changing who is where. Every index of placements and of the queue is kept up here.

use super::bundles::Standing;
use super::indices::{ClientIx, ListIx, ServerIx};
use super::labels::Proof;
use super::model::{Graph, subject};
use super::ranks::{Entrance, Ticket};
use super::spot::Spot;
use crate::collections::Idx;

impl Graph {
    /// Takes a client from where it is and puts it at `to`: last on a server, or last in the queue.
    #[inline(always)]
    pub(in crate::pool::state) fn shift(&mut self, client: ClientIx, to: Spot) {
        let from = self.spot(client);
        if let (Some(source), Some(target)) = (from.server(), to.server()) {
            self.unlink(client, from, source);
            self.link(client, to, target, self.first_resident(target));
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

    #[inline]
    pub(in crate::pool::state) fn set_pin(&mut self, client: ClientIx, pinned: bool) {
        let (old, new) = (self.spot(client), self.spot(client).with_pin(pinned));
        match old.server().filter(|_| old != new) {
            Some(server) if self.list(client).is_some() => {
                self.unlink(client, old, server);
                self.link(client, new, server, self.first_resident(server));
            }
            Some(server) => self.count_resident(client, server, if pinned { -1 } else { 1 }),
            None => {}
        }
        self.set_spot(client, new);
    }

    /// Nobody is moved, so the load may be left above it.
    pub(crate) fn set_capacity(&mut self, server: ServerIx, capacity: u32) {
        let had_room = self.has_room(server);
        self.units = self.units + u64::from(capacity) - u64::from(self.servers[server].capacity);
        self.servers[server].capacity = capacity;
        if had_room != self.has_room(server) {
            self.note_room(server, if had_room { -1 } else { 1 });
        }
    }

    pub(in crate::pool::state) fn count_change(&mut self, server: ServerIx) {
        let changes = &mut self.servers[server].changes;
        *changes = changes.saturating_add(1);
    }

    /// Makes a loose client wait.
    pub(in crate::pool::state) fn queue(&mut self, client: ClientIx, spot: Spot, ticket: Ticket) {
        self.ranks.enqueue(&mut self.clients, client, ticket);
        if let Some(list) = self.list(client) {
            self.bundles.enqueue(client, list, self.ranks.turn_order(&self.clients));
        }
        self.count_waiter(client, 1);
        self.set_spot(client, spot);
    }

    /// Puts a loose client on a server, ahead of `successor` in the ring.
    #[inline(always)]
    pub(in crate::pool::state) fn seat(&mut self, client: ClientIx, spot: Spot, successor: ClientIx) {
        if let Some(server) = spot.server() {
            self.link(client, spot, server, successor);
            self.ranks.add_holder(&mut self.clients, client);
            self.placed += 1;
        }
        self.set_spot(client, spot);
    }

    #[inline(always)]
    pub(in crate::pool::state) fn loosen(&mut self, client: ClientIx) {
        let spot = self.spot(client);
        if let Some(server) = spot.server() {
            self.unlink(client, spot, server);
            self.ranks.remove_holder(&mut self.clients, client);
            self.placed -= 1;
        } else if spot.is_waiting() {
            self.dequeue(client);
        }
        self.set_spot(client, Spot::LOOSE);
    }

    #[inline]
    pub(in crate::pool::state) fn set_spot(&mut self, client: ClientIx, spot: Spot) {
        let old = std::mem::replace(&mut self.clients.spots[client], spot);
        self.pinned = self.pinned + usize::from(spot.is_pinned()) - usize::from(old.is_pinned());
    }

    fn dequeue(&mut self, client: ClientIx) {
        self.count_waiter(client, -1);
        if let Some(list) = self.list(client) {
            self.bundles.dequeue(client, list, self.ranks.turn_order(&self.clients));
        }
        self.ranks.dequeue(&mut self.clients, client);
    }

    #[inline(always)]
    fn link(&mut self, client: ClientIx, spot: Spot, server: ServerIx, successor: ClientIx) {
        if self.keeps_more_than_rings() {
            return self.link_in_all(client, spot, server, successor);
        }
        let server = &mut self.servers[server];
        server.link(&mut self.clients.records, client, successor);
        server.load += 1;
    }

    #[inline(always)]
    fn unlink(&mut self, client: ClientIx, spot: Spot, server: ServerIx) {
        if self.keeps_more_than_rings() {
            return self.unlink_from_all(client, spot, server);
        }
        let server = &mut self.servers[server];
        server.unlink(&mut self.clients.records, client);
        server.load -= 1;
    }

    #[inline]
    fn keeps_more_than_rings(&self) -> bool {
        self.bundles.is_open() | self.labels.any_active()
    }

    #[inline(never)]
    fn link_in_all(&mut self, client: ClientIx, spot: Spot, server: ServerIx, successor: ClientIx) {
        let standing =
            self.bundle_list(client, spot).map(|list| self.bundles.join(&self.clients, client, server, list));
        let (state, records) = (&mut self.servers[server], &mut self.clients.records);
        match standing {
            None | Some(Standing::Alone) => state.link(records, client, successor),
            Some(Standing::Swaps(leader)) => state.swap(records, leader, client),
            Some(Standing::Follower) => {}
        }
        state.load += 1;
        if state.load == state.capacity {
            self.note_room(server, -1);
        }
        if !spot.is_pinned() {
            self.count_resident(client, server, 1);
        }
    }

    #[inline(never)]
    fn unlink_from_all(&mut self, client: ClientIx, spot: Spot, server: ServerIx) {
        let standing =
            self.bundle_list(client, spot).map(|list| self.bundles.leave(&self.clients, client, server, list));
        let (state, records) = (&mut self.servers[server], &mut self.clients.records);
        match standing {
            None | Some(Standing::Alone) => state.unlink(records, client),
            Some(Standing::Swaps(heir)) => state.swap(records, client, heir),
            Some(Standing::Follower) => {}
        }
        state.load -= 1;
        if state.load + 1 == state.capacity {
            self.note_room(server, 1);
        }
        if !spot.is_pinned() {
            self.count_resident(client, server, -1);
        }
    }

    /// `change` is 1 for room gained and -1 for room lost.
    fn note_room(&mut self, server: ServerIx, change: i64) {
        self.named.note_room(server);
        self.labels.count_room(server, change);
    }

    #[inline]
    fn count_resident(&mut self, client: ClientIx, server: ServerIx, change: i64) {
        if self.labels.any_active() {
            self.labels.count_resident(server, &subject(&self.clients, &self.named, client), change);
        }
    }

    #[inline]
    fn count_waiter(&mut self, client: ClientIx, change: i64) {
        if self.labels.any_active() {
            self.labels.count_waiter(&subject(&self.clients, &self.named, client), change);
        }
    }
}

/// The orders and labels that steer ties. None of this changes a placement.
impl Graph {
    /// Makes the second in the ring the first.
    pub(in crate::pool::state) fn turn_ring(&mut self, server: ServerIx) {
        self.servers[server].head = self.next_resident(self.first_resident(server));
    }

    /// Whether a client is in the ring of this server.
    pub(crate) fn is_in_ring(&self, client: ClientIx, server: ServerIx) -> bool {
        let spot = self.spot(client);
        spot.server() == Some(server) && (self.bundle_list(client, spot).is_none() || self.bundles.leads(client))
    }

    /// The list of the bundle that a client leads.
    pub(crate) fn led_list(&self, client: ClientIx) -> Option<ListIx> {
        let spot = self.spot(client);
        spot.server().and(self.bundle_list(client, spot)).filter(|_| self.bundles.leads(client))
    }

    /// Sends a client to the end of its ring.
    pub(crate) fn reseat(&mut self, client: ClientIx, server: ServerIx) {
        let (head, state) = (self.first_resident(server), &mut self.servers[server]);
        if head == client {
            self.turn_ring(server);
        } else {
            state.unlink(&mut self.clients.records, client);
            state.head = head;
            state.link(&mut self.clients.records, client, head);
        }
    }

    /// The leader before this client's among those of its list, if the client is a whole bundle.
    pub(in crate::pool::state) fn bundle_before(&self, client: ClientIx) -> Option<ClientIx> {
        self.led_list(client).and_then(|_| self.bundles.predecessor_if_alone(client))
    }

    /// Puts a leader just after another of its list, or with `None` first.
    pub(crate) fn reorder_bundle(&mut self, leader: ClientIx, previous: Option<ClientIx>) {
        self.bundles.reorder(self.clients.lists.get(leader), leader, previous.unwrap_or(ClientIx::NONE));
    }

    /// Gives a waiter's ticket another entrance.
    pub(crate) fn set_entrance(&mut self, client: ClientIx, entrance: Entrance) {
        let (spot, ticket) = (self.spot(client), self.waiter(client).ticket.with(entrance));
        self.dequeue(client);
        self.queue(client, spot, ticket);
    }

    /// Starts to keep up labels that were just set, and that nothing contradicts.
    pub(in crate::pool::state) fn activate_labels(&mut self, proof: Proof) {
        self.named.set_least_labels(proof as usize, |servers| self.labels.least_among(proof, servers));
        self.labels.set_active(proof, true);
    }

    /// Counts what contradicts the active labels, none of which has been counted.
    pub(crate) fn count_violations(&mut self) {
        for server in self.servers.indices() {
            self.labels.count_room(server, self.has_room(server).into());
        }
        for client in self.clients.indices() {
            match self.spot(client).movable_from() {
                Some(server) => self.count_resident(client, server, 1),
                None => self.count_waiter(client, self.spot(client).is_waiting().into()),
            }
        }
    }
}
