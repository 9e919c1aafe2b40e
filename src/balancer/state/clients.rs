//! The clients: their ids, their wishes and their copies.

use super::directory::Directory;
use super::placement::Placement;
use crate::balancer::ids::{ClientId, ListId, ServerId};
use crate::balancer::limits;
use crate::collections::{Idx, IndexVec};
use crate::memory::Grow;
use crate::{Move, Result};

#[derive(Clone, Copy)]
pub(in crate::balancer) struct Wish {
    pub(in crate::balancer) list: ListId,
    pub(in crate::balancer) copies: u8,
}

/// What some edits may need, at most.
#[derive(Default)]
pub(in crate::balancer) struct Needs {
    clients: usize,
    claims: usize,
    room: usize,
}

/// Each client claims room for the copies that it wants or has, whichever are more, so applying a plan needs no memory.
pub(in crate::balancer) struct Clients {
    directory: Directory,
    wishes: IndexVec<ClientId, Wish>,
    placement: Placement,
    wanted: usize,
    claimed: usize,
}

impl Clients {
    pub(super) fn new(key: u64) -> Self {
        let (directory, wishes) = (Directory::new(key), IndexVec::default());
        Self { directory, wishes, placement: Placement::default(), wanted: 0, claimed: 0 }
    }

    pub(in crate::balancer) fn ids(&self) -> &[u64] {
        self.directory.ids()
    }

    #[inline]
    pub(in crate::balancer) fn id(&self, client: ClientId) -> u64 {
        self.ids()[client.index()]
    }

    #[inline]
    pub(in crate::balancer) fn find(&self, id: u64) -> Option<ClientId> {
        self.directory.find(id).map(ClientId::new)
    }

    pub(in crate::balancer) fn wishes(&self) -> &IndexVec<ClientId, Wish> {
        &self.wishes
    }

    pub(in crate::balancer) fn placement(&self) -> &Placement {
        &self.placement
    }

    pub(in crate::balancer) fn wanted(&self) -> usize {
        self.wanted
    }

    fn claim(&self, client: ClientId) -> usize {
        self.placement.count(client).max(self.wishes[client].copies.into())
    }

    /// Notes what it takes for a client, or a new one, to want or have this many copies.
    pub(in crate::balancer) fn foresee(&self, needs: &mut Needs, client: Option<ClientId>, copies: usize) {
        let claim = client.map_or(0, |client| self.claim(client));
        needs.clients = needs.clients.saturating_add(client.is_none().into());
        if copies > claim {
            needs.claims = needs.claims.saturating_add(copies - claim);
            needs.room = needs.room.saturating_add(copies);
        }
    }

    pub(in crate::balancer) fn reserve(&mut self, needs: Needs) -> Result<()> {
        let total = self.wishes.len().saturating_add(needs.clients);
        limits::CLIENTS.check(total)?;
        limits::TOTAL_COPIES.check(self.claimed.saturating_add(needs.claims).max(needs.room))?;
        self.directory.reserve(needs.clients)?;
        self.wishes.make_room(total)?;
        self.placement.reserve(needs.clients, needs.room, self.claimed, self.wishes.iter().map(|wish| wish.copies))
    }

    /// Makes or changes a client, as was foreseen. Gives the list that it had.
    pub(super) fn set_wish(&mut self, id: u64, wish: Wish) -> Option<ListId> {
        let known = self.find(id);
        let client = known.unwrap_or_else(|| {
            self.directory.push(id);
            self.wishes.push(Wish { copies: 0, ..wish });
            self.placement.push_client();
            ClientId::new(self.wishes.len() - 1)
        });
        let before = self.change(client, |clients| std::mem::replace(&mut clients.wishes[client], wish));
        self.placement.widen(client, wish.copies.into());
        self.wanted = self.wanted - usize::from(before.copies) + usize::from(wish.copies);
        known.map(|_| before.list)
    }

    /// Says where a client's copies are, as was foreseen.
    pub(in crate::balancer) fn set_copies(&mut self, client: ClientId, servers: &[ServerId]) {
        self.change(client, |clients| clients.placement.assign(client, servers));
    }

    pub(in crate::balancer) fn apply(&mut self, steps: &[Move]) {
        for step in steps {
            let client = self.taker(step);
            self.change(client, |clients| clients.placement.shift(client, step.from_server(), step.to_server()));
        }
    }

    /// The placement as it would be after these steps.
    pub(in crate::balancer) fn placement_after(&self, steps: &[Move]) -> Result<Placement> {
        let mut placement = self.placement.try_clone()?;
        steps.iter().for_each(|step| placement.shift(self.taker(step), step.from_server(), step.to_server()));
        Ok(placement)
    }

    fn taker(&self, step: &Move) -> ClientId {
        self.find(step.client()).expect("releasing a client ends the plan")
    }

    /// Gives the list that it had.
    pub(super) fn remove(&mut self, client: ClientId) -> ListId {
        self.claimed -= self.claim(client);
        self.directory.swap_remove(client.index());
        self.placement.swap_remove(client);
        let wish = self.wishes.swap_remove(client.index());
        self.wanted -= usize::from(wish.copies);
        wish.list
    }

    /// Keeps the sum of the claims right across an edit of one client.
    #[inline]
    fn change<T>(&mut self, client: ClientId, edit: impl FnOnce(&mut Self) -> T) -> T {
        self.claimed -= self.claim(client);
        let result = edit(self);
        self.claimed += self.claim(client);
        result
    }

    pub(super) fn reserve_servers(&mut self, total: usize) -> Result<()> {
        self.placement.reserve_servers(total)
    }

    pub(super) fn set_servers(&mut self, total: usize) {
        self.placement.set_servers(total);
    }

    pub(super) fn bytes(&self) -> usize {
        self.directory.bytes() + self.wishes.bytes() + self.placement.bytes()
    }
}
