//! The calls about servers.

use super::handle::Balancer;
use crate::balancer::state::Server;
use crate::{ALL_SERVERS, Result};

impl Balancer {
    /// Adds a server like those of [`Balancer::new`], and gives its number, which is the next in order.
    pub fn add_server(&mut self) -> Result<u32> {
        self.state.add_servers(1)?;
        self.end_plan();
        Ok(self.state.servers.len() as u32 - 1)
    }

    /// Sets the weight of a server, or of [`ALL_SERVERS`]. Loads follow the weights, and 0 drains a server.
    pub fn set_weight(&mut self, server: u32, weight: u32) -> Result<()> {
        self.change_servers(server, |server| server.weight = weight)
    }

    /// Sets the most copies that a plan leaves on a server, or on [`ALL_SERVERS`].
    pub fn set_capacity(&mut self, server: u32, capacity: u32) -> Result<()> {
        self.change_servers(server, |server| server.capacity = capacity)
    }

    /// Puts a server, or [`ALL_SERVERS`], in a zone. Any number names one.
    pub fn set_zone(&mut self, server: u32, zone: u32) -> Result<()> {
        self.change_servers(server, |server| server.zone = zone)
    }

    /// Every server, by its number.
    pub fn servers(&self) -> &[Server] {
        &self.state.servers
    }

    /// One server.
    pub fn server(&self, server: u32) -> Result<Server> {
        Ok(self.state.servers[self.state.server_id(server)?])
    }

    /// The copies on a server now.
    pub fn server_load(&self, server: u32) -> Result<u32> {
        Ok(self.state.clients.placement().loads()[self.state.server_id(server)?])
    }

    fn change_servers(&mut self, server: u32, change: impl Fn(&mut Server)) -> Result<()> {
        if server == ALL_SERVERS {
            self.state.servers.iter_mut().for_each(change);
        } else {
            let server = self.state.server_id(server)?;
            change(&mut self.state.servers[server]);
        }
        self.end_plan();
        Ok(())
    }
}
