//! Builds the network, with the present placement as its flow.
//!
//! A group or lone client is a node that supplies its copies. It has an arc to "unplaced", and arcs to servers: by way
//! of a node for the zone wherever it could crowd that zone.

use std::ops::Range;

use super::census::{Census, Group, Lone};
use super::greedy::{Choice, Greedy};
use super::roster::Roster;
use crate::Result;
use crate::balancer::flow::{Network, Node, Role, UNBOUNDED};
use crate::balancer::ids::{ClientId, ListId, ServerId};
use crate::balancer::pace::{Pace, Planned};
use crate::balancer::state::{Entry, State};
use crate::collections::{Idx, IndexVec};
use crate::memory::{Grow, filled, with_capacity};

/// The arcs of each group and lone client, in the order of the census and the roster.
pub(super) struct Layout {
    pub(super) groups: Vec<Range<usize>>,
    pub(super) whole: Vec<Range<usize>>,
    pub(super) shortlisted: Vec<Range<usize>>,
}

pub(super) struct Builder<'a> {
    state: &'a State,
    per_zone: u32,
    /// For the group in hand, and zero between groups.
    held: IndexVec<ServerId, u32>,
    /// For the group in hand: the node that its copies on a server pass, if any.
    junctions: IndexVec<ServerId, Node>,
    choices: Vec<Choice>,
    greedy: Greedy,
}

impl<'a> Builder<'a> {
    pub(super) fn new(state: &'a State) -> Result<Self> {
        let per_zone = state.per_zone_in_effect();
        let servers = state.servers.len();
        let (held, junctions) = (filled(servers, 0)?.into(), filled(servers, Node::NONE)?.into());
        Ok(Self { state, per_zone, held, junctions, choices: Vec::new(), greedy: Greedy::new(state)? })
    }

    pub(super) fn build(
        mut self,
        network: &mut Network,
        census: &Census,
        roster: &Roster,
        pace: &mut Pace,
    ) -> Planned<Layout> {
        let state = self.state;
        let lists = census.groups().map(|(group, _)| group.list).chain(roster.whole.iter().map(|lone| lone.list));
        let lengths = lists.map(|list| state.lists.get(list).entries().len());
        let lengths = lengths.chain(roster.shortlisted.iter().map(|client| client.candidates.len()));
        let arcs = lengths.fold(0_usize, |arcs, length| arcs.saturating_add(length + 1));
        network.begin(state.servers.iter().map(|server| (server.weight, server.capacity)), arcs)?;

        for candidate in roster.shortlisted.iter().flat_map(|client| &client.candidates) {
            if candidate.is_chosen != candidate.is_held {
                self.greedy.note(candidate.entry.server, candidate.is_chosen);
            }
        }

        let mut layout = Layout {
            groups: with_capacity(census.groups().len())?,
            whole: with_capacity(roster.whole.len())?,
            shortlisted: with_capacity(roster.shortlisted.len())?,
        };
        let mut start = network.arcs().len();
        let mut note = |ranges: &mut Vec<Range<usize>>, network: &Network| {
            let arcs = std::mem::replace(&mut start, network.arcs().len())..network.arcs().len();
            ranges.push(arcs.clone());
            pace.spend(4 * arcs.len())
        };
        for (group, members) in census.groups() {
            self.add_group(network, group, members)?;
            note(&mut layout.groups, network)?;
        }
        for &lone in &roster.whole {
            self.add_whole(network, lone)?;
            note(&mut layout.whole, network)?;
        }
        for client in &roster.shortlisted {
            let choices = client.candidates.iter().map(|one| (one.entry, one.is_held.into(), one.is_chosen.into()));
            gather(&mut self.choices, state, choices)?;
            self.add_choices(network, 1, state.clients.wishes()[client.lone.client].copies.into())?;
            note(&mut layout.shortlisted, network)?;
        }
        roster.resting.indices().for_each(|server| network.supply(Node::of(server), roster.resting[server]));
        network.finish()?;
        Ok(layout)
    }

    fn add_group(&mut self, network: &mut Network, group: &Group, members: &[ClientId]) -> Result<()> {
        if group.copies == 1 {
            return self.add_singles(network, group.list, members);
        }
        gather(&mut self.choices, self.state, self.state.open_entries(group.list).map(|entry| (entry, 0, 0)))?;
        self.add_choices(network, members.len() as u32, group.copies)
    }

    fn add_whole(&mut self, network: &mut Network, Lone { client, list }: Lone) -> Result<()> {
        let (state, held) = (self.state, &mut self.held);
        state.clients.placement().servers(client).for_each(|server| held[server] = 1);
        let choices = state.open_entries(list).map(|entry| (entry, held[entry.server], held[entry.server]));
        gather(&mut self.choices, state, choices)?;
        state.clients.placement().servers(client).for_each(|server| held[server] = 0);
        self.add_choices(network, 1, state.clients.wishes()[client].copies.into())
    }

    /// Adds `members` like clients that each want `copies` among the choices. The arcs of one zone are adjacent.
    fn add_choices(&mut self, network: &mut Network, members: u32, copies: u32) -> Result<()> {
        if members == 1 {
            self.greedy.complete(&mut self.choices, copies, self.per_zone);
        }
        let (source, supply) = (network.add_node()?, members * copies);
        network.supply(source, supply);
        network.add_arc(source, Node::UNPLACED, 0, supply, Role::Lack { members, copies })?;
        let connect = |network: &mut Network, tail, choices: &[Choice]| {
            choices.iter().try_for_each(|&Choice { entry, held, flow, .. }| {
                let role = Role::Copy { held, cost: entry.cost, share: UNBOUNDED };
                network.add_arc(tail, Node::of(entry.server), flow, members, role)
            })
        };
        if copies <= self.per_zone {
            return connect(network, source, &self.choices);
        }
        self.choices.sort_unstable_by_key(|choice| (choice.zone, choice.entry.server));
        let zones = || self.choices.chunk_by(|one, next| one.zone == next.zone);
        let can_crowd = |zone: &&[Choice]| zone.len() > self.per_zone as usize;
        for zone in zones() {
            if can_crowd(&zone) {
                let (node, flow) = (network.add_node()?, zone.iter().map(|choice| choice.flow).sum());
                network.add_arc(source, node, flow, supply, Role::Zone { members, roomy: members * self.per_zone })?;
            } else {
                connect(network, source, zone)?;
            }
        }
        let mut nodes = (source.index() + 1..).map(Node::new);
        zones().filter(can_crowd).zip(&mut nodes).try_for_each(|(zone, node)| connect(network, node, zone))
    }

    /// Adds the clients of a list that want one copy. First come the arcs of each that has several: one for each server
    /// that it may stay on, and one that joins the others.
    fn add_singles(&mut self, network: &mut Network, list: ListId, members: &[ClientId]) -> Result<()> {
        let (state, count) = (self.state, members.len() as u32);
        let (placement, source) = (state.clients.placement(), network.add_node()?);
        let mut surplus_holders = 0;
        network.supply(source, count);
        for &client in members {
            match *placement.numbers(client) {
                [] => {}
                [server] => self.held[ServerId::from_number(server)] += 1,
                _ => {
                    surplus_holders += 1;
                    self.add_surplus_holder(network, source, list, client)?;
                }
            }
        }

        let held = &self.held;
        gather(
            &mut self.choices,
            state,
            state.open_entries(list).map(|entry| (entry, held[entry.server], held[entry.server])),
        )?;
        self.greedy.fill(&mut self.choices, count - surplus_holders);

        let share = shares(state, list, count);
        network.add_arc(source, Node::UNPLACED, 0, count, Role::Lack { members: count, copies: 1 })?;
        for &Choice { entry: Entry { server, cost }, held, flow, .. } in &self.choices {
            let (head, share) =
                self.junctions[server].some().map_or((Node::of(server), share(server)), |node| (node, UNBOUNDED));
            network.add_arc(source, head, flow, count, Role::Copy { held, cost, share })?;
        }
        for &Choice { entry: Entry { server, .. }, flow, .. } in self.choices.iter().take_while(|_| surplus_holders > 0)
        {
            if let Some(junction) = std::mem::take(&mut self.junctions[server]).some() {
                let role = Role::Copy { held: UNBOUNDED, cost: 0, share: share(server) };
                network.add_arc(junction, Node::of(server), flow, count, role)?;
            }
        }
        if members.len() < self.held.len() / 8 {
            members.iter().flat_map(|&client| placement.servers(client)).for_each(|server| self.held[server] = 0);
        } else {
            self.held.fill(0);
        }
        Ok(())
    }

    /// Its copy meets the group's at a junction, so that it counts toward the list's share of the server.
    fn add_surplus_holder(&mut self, network: &mut Network, group: Node, list: ListId, client: ClientId) -> Result<()> {
        let source = network.add_node()?;
        network.hand_over(group, source, 1);
        for server in self.state.clients.placement().servers(client) {
            let Some(cost) = self.state.cost(list, server) else { continue };
            if self.junctions[server] == Node::NONE {
                self.junctions[server] = network.add_node()?;
            }
            network.add_arc(source, self.junctions[server], 0, 1, Role::Copy { held: 1, cost, share: UNBOUNDED })?;
        }
        network.add_arc(source, group, 0, 1, Role::Plain)
    }
}

fn gather(choices: &mut Vec<Choice>, state: &State, items: impl Iterator<Item = (Entry, u32, u32)>) -> Result<()> {
    choices.clear();
    choices.make_room(items.size_hint().1.unwrap_or(0))?;
    choices.extend(items.map(|(entry, held, flow)| Choice {
        zone: state.servers[entry.server].zone,
        entry,
        held,
        flow,
    }));
    Ok(())
}

/// Each server's share by weight of a list's `clients`, rounded down.
fn shares(state: &State, list: ListId, clients: u32) -> impl Fn(ServerId) -> u32 {
    let weight = |server| u64::from(state.servers[server].weight);
    let total =
        state.settings.spread_lists.then(|| state.open_entries(list).map(|entry| weight(entry.server)).sum::<u64>());
    move |server| total.map_or(UNBOUNDED, |total| (u64::from(clients) * weight(server) / total) as u32)
}
