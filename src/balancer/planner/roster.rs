//! The lone clients. An arc from each to every server of a long shared list would be far too many, so those with
//! nothing wrong sleep, as mere load, and those that are awake get a shortlist of servers that grows on demand.

use super::census::Lone;
use crate::Result;
use crate::balancer::ids::{ListId, ServerId};
use crate::balancer::state::{Entry, State};
use crate::collections::IndexVec;
use crate::memory::{Grow, filled, with_capacity};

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

pub(super) struct Roster {
    /// Those that have an arc for every server of their list.
    pub(super) whole: Vec<Lone>,
    pub(super) shortlisted: Vec<Shortlisted>,
    pub(super) sleepers: Vec<Lone>,
    /// The sleepers' copies on each server.
    pub(super) resting: IndexVec<ServerId, u32>,
}

impl Roster {
    pub(super) fn new(state: &State, mut lones: Vec<Lone>) -> Result<Self> {
        let (wishes, placement) = (state.clients.wishes(), state.clients.placement());
        let resting = filled(state.servers.len(), 0)?.into();
        let mut roster = Self { whole: Vec::new(), shortlisted: Vec::new(), sleepers: Vec::new(), resting };
        let mut users = IndexVec::<ListId, u32>::from(filled(state.lists.slots(), 0)?);
        lones.iter().for_each(|lone| users[lone.list] += 1);
        let mut sleepers = 0;
        for at in 0..lones.len() {
            let lone @ Lone { client, list } = lones[at];
            // Sleeping load cannot leave, so none may lie on a server that is over its capacity.
            let is_sound = |server| {
                state.cost(list, server).is_some() && placement.loads()[server] <= state.servers[server].capacity
            };
            if users[list] <= FEW_USERS || state.lists.get(list).entries().len() <= SHORT_LIST {
                roster.whole.try_push(lone)?;
            } else if placement.count(client) == wishes[client].copies.into() && placement.servers(client).all(is_sound)
            {
                placement.servers(client).for_each(|server| roster.resting[server] += 1);
                lones[sleepers] = lone;
                sleepers += 1;
            } else {
                roster.shortlisted.try_push(Shortlisted::new(state, lone)?)?;
            }
        }
        lones.truncate(sleepers);
        Ok(Self { sleepers: lones, ..roster })
    }

    /// Whether the network lacks some of the arcs.
    pub(super) fn is_partial(&self) -> bool {
        !self.sleepers.is_empty() || !self.shortlisted.is_empty()
    }
}

impl Shortlisted {
    /// Starts with the servers that it is on and may stay on.
    pub(super) fn new(state: &State, lone: Lone) -> Result<Self> {
        let servers = state.clients.placement().servers(lone.client);
        let mut candidates = with_capacity(servers.len())?;
        let entries = servers.filter_map(|server| Some(Entry { server, cost: state.cost(lone.list, server)? }));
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
