//! The calls about clients.

use super::handle::Balancer;
use crate::balancer::limits::{self, MAX_COPIES};
use crate::balancer::state::{Copies, Needs, State, Wish};
use crate::{Error, Result};

impl Balancer {
    /// Makes or changes a client, which wants 1 to 64 `copies` on the servers of a list that exists, or of
    /// [`EVERY_SERVER`](crate::balancer::EVERY_SERVER). A new one has none yet, and a known one keeps those that it has.
    pub fn set_client(&mut self, client: u64, list: u64, copies: u32) -> Result<()> {
        self.set_clients([(client, list, copies)])
    }

    /// Does [`set_client`](Self::set_client) for each client, list and number of copies in order, or for none.
    pub fn set_clients(&mut self, clients: impl IntoIterator<Item = (u64, u64, u32), IntoIter: Clone>) -> Result<()> {
        let (clients, state, mut needs) = (clients.into_iter(), &mut self.state, Needs::default());
        limits::CLIENTS.check(clients.size_hint().0)?;
        for (id, list, copies) in clients.clone() {
            let wish = checked_wish(state, id, list, copies)?;
            state.clients.foresee(&mut needs, state.clients.find(id), wish.copies.into());
        }
        state.clients.reserve(needs)?;
        self.end_plan();
        for (id, list, copies) in clients {
            let wish = checked_wish(&self.state, id, list, copies)?;
            self.state.set_wish(id, wish);
        }
        Ok(())
    }

    /// Says where a client's copies are now: on up to 64 distinct servers, whether it may stay there or not, and however
    /// many it wants. A repeated server counts once. False if there is no such client.
    pub fn set_placement(&mut self, client: u64, servers: &[u32]) -> Result<bool> {
        self.set_placements([(client, servers.iter().copied())])
    }

    /// Does [`set_placement`](Self::set_placement) for each client in order, or for none. False if any is unknown.
    pub fn set_placements<S>(&mut self, placements: impl IntoIterator<Item = (u64, S), IntoIter: Clone>) -> Result<bool>
    where
        S: IntoIterator<Item = u32>,
    {
        let (placements, state) = (placements.into_iter(), &mut self.state);
        let (mut needs, mut copies, mut all_known) = (Needs::default(), Copies::new(), true);
        limits::CLIENTS.check(placements.size_hint().0)?;
        for (id, servers) in placements.clone() {
            check_copies(state, id, servers.into_iter(), &mut copies)?;
            let client = state.clients.find(id);
            all_known &= client.is_some();
            state.clients.foresee(&mut needs, client, copies.len());
        }
        if !all_known {
            return Ok(false);
        }
        state.clients.reserve(needs)?;
        self.end_plan();
        for (id, servers) in placements {
            check_copies(&self.state, id, servers.into_iter(), &mut copies)?;
            let Some(client) = self.state.clients.find(id) else { return Ok(false) };
            self.state.clients.set_copies(client, &copies);
        }
        Ok(true)
    }

    /// Forgets a client and its copies, and says whether there was one. Needs no memory.
    pub fn release(&mut self, client: u64) -> bool {
        let Some(client) = self.state.clients.find(client) else { return false };
        self.state.release(client);
        self.end_plan();
        true
    }

    /// Where a client's copies are now, in no promised order.
    pub fn query(&self, client: u64) -> Option<&[u32]> {
        Some(self.state.clients.placement().numbers(self.state.clients.find(client)?))
    }

    /// A client's list, and the copies that it wants.
    pub fn client(&self, client: u64) -> Option<(u64, u32)> {
        let wish = self.state.clients.wishes()[self.state.clients.find(client)?];
        Some((self.state.lists.get(wish.list).id(), wish.copies.into()))
    }

    /// Every client, in no promised order.
    pub fn clients(&self) -> &[u64] {
        self.state.clients.ids()
    }

    /// The copies that all clients want.
    pub fn wanted(&self) -> usize {
        self.state.clients.wanted()
    }
}

#[inline]
fn checked_wish(state: &State, client: u64, list: u64, copies: u32) -> Result<Wish> {
    if !(1..=MAX_COPIES as u32).contains(&copies) {
        return Err(Error::invalid("client {} wants {} copies; it may want 1 to {}")
            .with(client)
            .with(copies)
            .with(MAX_COPIES));
    }
    let unknown = || Error::invalid("client {} names list {}, which does not exist").with(client).with(list);
    Ok(Wish { list: state.lists.find(list).ok_or_else(unknown)?, copies: copies as u8 })
}

fn check_copies(state: &State, client: u64, servers: impl Iterator<Item = u32>, copies: &mut Copies) -> Result<()> {
    limits::TOTAL_COPIES.check(servers.size_hint().0)?;
    copies.assign([]);
    for server in servers {
        let server = state.server_id(server)?;
        if copies.contains(&server) {
            continue;
        }
        if copies.len() == MAX_COPIES {
            return Err(Error::invalid("client {} is on more than {} servers").with(client).with(MAX_COPIES));
        }
        copies.push(server);
    }
    Ok(())
}
