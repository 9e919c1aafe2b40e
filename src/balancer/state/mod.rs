//! What a balancer has been told: what is wanted, and what is true now.

mod clients;
mod directory;
mod lists;
mod placement;
mod settings;

pub(super) use self::clients::{Clients, Needs, Wish};
pub(super) use self::lists::{Entry, List, Lists};
pub(super) use self::placement::{Copies, Placement};
pub(super) use self::settings::Settings;
pub use self::settings::{EVERY_SERVER, Goal, Server};
use super::ids::{ClientId, ListId, ServerId};
use super::limits;
use crate::collections::{Idx, IndexVec};
use crate::memory::Grow;
use crate::{Error, Result};

pub(super) struct State {
    pub(super) settings: Settings,
    pub(super) servers: IndexVec<ServerId, Server>,
    pub(super) lists: Lists,
    pub(super) clients: Clients,
}

impl State {
    pub(super) fn new(seed: u64) -> Result<Self> {
        Ok(Self {
            settings: Settings::new(seed),
            servers: IndexVec::default(),
            lists: Lists::new(seed)?,
            clients: Clients::new(seed),
        })
    }

    pub(super) fn add_servers(&mut self, count: usize) -> Result<()> {
        let total = self.servers.len().saturating_add(count);
        limits::SERVERS.check(total)?;
        self.servers.make_room(total)?;
        self.clients.reserve_servers(total)?;
        self.lists.set_servers(total)?;
        self.clients.set_servers(total);
        self.servers.resize(total, Server::NEW);
        Ok(())
    }

    /// Makes or changes a client, in room that was reserved.
    pub(super) fn set_wish(&mut self, id: u64, wish: Wish) {
        self.lists.add_user(wish.list);
        if let Some(before) = self.clients.set_wish(id, wish) {
            self.lists.remove_user(before);
        }
    }

    pub(super) fn release(&mut self, client: ClientId) {
        self.lists.remove_user(self.clients.remove(client));
    }

    #[inline]
    pub(super) fn server_id(&self, server: u32) -> Result<ServerId> {
        if (server as usize) < self.servers.len() {
            Ok(ServerId::from_number(server))
        } else {
            Err(Error::invalid("server {} does not exist; there are {}").with(server).with(self.servers.len()))
        }
    }

    /// What a copy costs on a server, or `None` if it may not be there.
    #[inline]
    pub(super) fn cost(&self, list: ListId, server: ServerId) -> Option<u32> {
        if self.servers[server].weight == 0 { None } else { self.lists.get(list).cost(server) }
    }

    /// The entries of a list that may take copies.
    pub(super) fn open_entries(&self, list: ListId) -> impl Iterator<Item = Entry> + Clone {
        self.lists.get(list).entries().iter().copied().filter(|entry| self.servers[entry.server].weight > 0)
    }

    /// With a single zone, crowding follows from how many copies each client has, so zones can be left out of a plan.
    pub(super) fn per_zone_in_effect(&self) -> u32 {
        let mut zones = self.servers.iter().filter(|server| server.weight > 0).map(|server| server.zone);
        let first = zones.next();
        if zones.all(|zone| Some(zone) == first) { limits::MAX_COPIES as u32 } else { self.settings.per_zone }
    }

    /// Each server's share by weight of all the copies that are wanted, rounded up.
    pub(super) fn fair_shares(&self) -> impl Fn(&Server) -> u32 {
        let total = self.servers.iter().map(|server| u64::from(server.weight)).sum::<u64>().max(1);
        move |server| (self.clients.wanted() as u64 * u64::from(server.weight)).div_ceil(total) as u32
    }

    pub(super) fn bytes(&self) -> usize {
        self.servers.bytes() + self.lists.bytes() + self.clients.bytes()
    }
}
