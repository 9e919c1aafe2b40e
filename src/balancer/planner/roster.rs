//! The lone clients. An arc from each to every server of a long shared list would be far too many, so those with
//! nothing wrong sleep, as mere load, and those that are awake get a shortlist of servers that grows on demand.

use super::census::Lone;
use super::menus::Menus;
use crate::Result;
use crate::balancer::ids::{ListId, ServerId};
use crate::balancer::state::{Entry, State};
use crate::collections::IndexVec;
use crate::memory::{Grow, collected, filled, with_capacity};

/// All the arcs of a list cost little if it is this short, or has this few lone clients.
const SHORT_LIST: usize = 16;
const FEW_USERS: u32 = 2;

#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub(super) entry: Entry,
    pub(super) is_held: bool,
    /// Whether the latest solution has a copy there.
    pub(super) is_chosen: bool,
}

pub(super) struct Shortlisted {
    pub(super) lone: Lone,
    pub(super) candidates: Vec<Candidate>,
    /// How often the shortlist has grown.
    pub(super) extensions: u32,
}

#[derive(Default)]
pub(super) struct Roster {
    /// Those that have an arc for every server of their list.
    pub(super) whole: Vec<Lone>,
    pub(super) shortlisted: Vec<Shortlisted>,
    pub(super) sleepers: Vec<Lone>,
    /// The sleepers' copies on each server.
    pub(super) resting: IndexVec<ServerId, u32>,
}

impl Roster {
    /// Takes the clients that get all their arcs, and gives back those that share long lists.
    pub(super) fn of_short_lists(state: &State, mut lones: Vec<Lone>) -> Result<(Self, Vec<Lone>)> {
        let mut users = IndexVec::<ListId, u32>::from(filled(state.lists.slots(), 0)?);
        lones.iter().for_each(|lone| users[lone.list] += 1);
        let is_short = |list| users[list] <= FEW_USERS || state.lists.get(list).entries().len() <= SHORT_LIST;
        let whole = collected(lones.iter().copied().filter(|lone| is_short(lone.list)))?;
        if !whole.is_empty() {
            lones.retain(|lone| !is_short(lone.list));
        }
        Ok((Self { whole, ..Self::default() }, lones))
    }

    /// Takes the others.
    pub(super) fn enrol(&mut self, menus: &Menus, mut lones: Vec<Lone>) -> Result<()> {
        let state = menus.state;
        let (wishes, placement) = (state.clients.wishes(), state.clients.placement());
        self.resting = filled(state.servers.len(), 0)?.into();
        let mut sleepers = 0;
        for at in 0..lones.len() {
            let lone @ Lone { client, list } = lones[at];
            // Sleeping load cannot leave, so none may lie on a server that is over its capacity.
            let is_sound = |server| {
                menus.entry(list, server).is_some() && placement.loads()[server] <= state.servers[server].capacity
            };
            if placement.count(client) == usize::from(wishes[client].copies) && placement.servers(client).all(is_sound)
            {
                placement.servers(client).for_each(|server| self.resting[server] += 1);
                lones[sleepers] = lone;
                sleepers += 1;
            } else {
                self.shortlisted.try_push(Shortlisted::new(menus, lone)?)?;
            }
        }
        lones.truncate(sleepers);
        self.sleepers = lones;
        Ok(())
    }

    /// Whether the network lacks some of the arcs.
    pub(super) fn is_partial(&self) -> bool {
        !self.sleepers.is_empty() || !self.shortlisted.is_empty()
    }
}

impl Shortlisted {
    /// Starts with the servers that it is on and may stay on.
    pub(super) fn new(menus: &Menus, lone: Lone) -> Result<Self> {
        let servers = menus.state.clients.placement().servers(lone.client);
        let mut candidates = with_capacity(servers.len())?;
        let entries = servers.filter_map(|server| menus.entry(lone.list, server));
        candidates.extend(entries.map(|entry| Candidate { entry, is_held: true, is_chosen: true }));
        Ok(Self { lone, candidates, extensions: 0 })
    }

    pub(super) fn chosen(&self) -> impl Iterator<Item = &Candidate> + Clone {
        self.candidates.iter().filter(|candidate| candidate.is_chosen)
    }

    pub(super) fn has(&self, server: ServerId) -> bool {
        self.candidates.iter().any(|candidate| candidate.entry.server == server)
    }
}
