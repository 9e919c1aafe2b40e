//! Looking at a whole placement, present or planned.

use std::fmt;

use crate::balancer::flow::Level;
use crate::balancer::ids::ClientId;
use crate::balancer::state::{Copies, Placement, State};

/// Where every copy is, from [`Balancer::now`](crate::balancer::Balancer::now), or would be, from
/// [`Balancer::planned`](crate::balancer::Balancer::planned).
///
/// ```
/// use matchpool::balancer::{Balancer, EVERY_SERVER};
///
/// let mut balancer = Balancer::new(2, 0)?;
/// balancer.set_client(7, EVERY_SERVER, 3)?;
/// balancer.plan()?;
/// let planned = balancer.planned()?;
/// assert_eq!((planned.outlook().placed, planned.outlook().lacking), (2, 1));
/// assert!(planned.lacking_clients().eq([7]));
/// # Ok::<(), matchpool::Error>(())
/// ```
pub struct Placements<'a> {
    state: &'a State,
    planned: Option<Placement>,
    new_copies: u64,
}

/// How good a placement is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Outlook {
    /// Copies on servers.
    pub placed: u64,
    /// Copies that clients want beyond those that they have.
    pub lacking: u64,
    /// Clients that have fewer copies than they want.
    pub lacking_clients: u64,
    /// Clients short of zones: with more than `per_zone` copies in one.
    pub crowded_clients: u64,
    /// Copies off their client's list, or on a server of weight 0. None after a plan.
    pub misplaced: u64,
    /// The sum of the other copies' costs, without the cost of moving.
    pub cost: u64,
    /// Pairs of client and server that do not hold now.
    pub new_copies: u64,
    /// The least load over weight among the servers of weight above 0, if there are any.
    pub least: Option<Load>,
    /// The greatest.
    pub greatest: Option<Load>,
}

/// A server's load and weight, which make an exact fraction. Of servers that tie, it is the lowest one's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Load {
    /// The copies on it.
    pub load: u32,
    /// Above 0.
    pub weight: u32,
}

impl<'a> Placements<'a> {
    pub(super) fn new(state: &'a State, planned: Option<Placement>, new_copies: u64) -> Self {
        Self { state, planned, new_copies }
    }

    fn placement(&self) -> &Placement {
        self.planned.as_ref().unwrap_or(self.state.clients.placement())
    }

    /// A client's servers, in no promised order.
    pub fn get(&self, client: u64) -> Option<&[u32]> {
        Some(self.placement().numbers(self.state.clients.find(client)?))
    }

    /// Every client with its servers, in the order of [`Balancer::clients`](crate::balancer::Balancer::clients).
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (u64, &[u32])> + Clone {
        let clients = &self.state.clients;
        clients.wishes().indices().map(|client| (clients.id(client), self.placement().numbers(client)))
    }

    /// Every server's load, by its number.
    pub fn loads(&self) -> &[u32] {
        self.placement().loads()
    }

    /// The copies on all servers.
    pub fn placed(&self) -> usize {
        self.placement().placed()
    }

    /// The clients that have fewer copies than they want, in no promised order.
    pub fn lacking_clients(&self) -> impl Iterator<Item = u64> + Clone {
        let clients = &self.state.clients;
        clients.wishes().indices().filter(|&client| self.lacking(client) > 0).map(|client| clients.id(client))
    }

    /// Measures the placement, in time that follows its copies.
    pub fn outlook(&self) -> Outlook {
        let (state, placement) = (self.state, self.placement());
        let loaded = self.loads().iter().zip(state.servers.iter()).filter(|(_, server)| server.weight > 0);
        let levels = loaded.map(|(&load, server)| Level { load, weight: server.weight });
        let load = |Level { load, weight }| Load { load, weight };
        let mut outlook = Outlook {
            placed: self.placed() as u64,
            new_copies: self.new_copies,
            least: levels.clone().min().map(load),
            greatest: levels.rev().max().map(load),
            ..Outlook::default()
        };
        let (mut copies, zone) = (Copies::new(), |server| state.servers[server].zone);
        for client in state.clients.wishes().indices() {
            outlook.lacking += self.lacking(client) as u64;
            outlook.lacking_clients += u64::from(self.lacking(client) > 0);
            copies.assign(placement.servers(client));
            for &server in copies.iter() {
                let cost = state.cost(state.clients.wishes()[client].list, server);
                outlook.cost += u64::from(cost.unwrap_or(0));
                outlook.misplaced += u64::from(cost.is_none());
            }
            copies.sort_unstable_by_key(|&server| zone(server));
            let mut zones = copies.chunk_by(|&one, &next| zone(one) == zone(next));
            outlook.crowded_clients += u64::from(zones.any(|zone| zone.len() as u32 > state.settings.per_zone));
        }
        outlook
    }

    fn lacking(&self, client: ClientId) -> usize {
        usize::from(self.state.clients.wishes()[client].copies).saturating_sub(self.placement().count(client))
    }
}

impl fmt::Debug for Placements<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}
