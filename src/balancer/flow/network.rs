//! The network: copies flow from clients through servers to the sink, or there by way of "unplaced".

use std::ops::Range;

use super::level::Level;
use crate::Result;
use crate::balancer::ids::ServerId;
use crate::balancer::limits;
use crate::collections::{Idx, IndexVec, index_type};
use crate::memory::Grow;

index_type!(Node);
index_type!(ArcId);

impl Node {
    pub(in crate::balancer) const SINK: Self = Self(0);
    pub(in crate::balancer) const UNPLACED: Self = Self(1);
    const FIRST_SERVER: u32 = 2;

    pub(in crate::balancer) fn of(server: ServerId) -> Self {
        Self(server.number() + Self::FIRST_SERVER)
    }
}

/// For each node, what it costs to bring one more unit from there to the sink, up to a constant.
pub(in crate::balancer) type Prices = IndexVec<Node, i64>;

/// What an arc's flow stands for.
#[derive(Clone, Copy)]
pub(in crate::balancer) enum Role {
    Plain,
    /// Copies on one server. Those beyond `held` are new, and those beyond `share` crowd their list there.
    Copy {
        held: u32,
        cost: u32,
        share: u32,
    },
    /// The copies of `members` like clients in one zone, of which `roomy` crowd nobody.
    Zone {
        members: u32,
        roomy: u32,
    },
    /// The copies that `members` like clients lack, of the `copies` that each wants.
    Lack {
        members: u32,
        copies: u32,
    },
}

#[derive(Clone, Copy)]
pub(in crate::balancer) struct Arc {
    pub(super) tail: Node,
    pub(super) head: Node,
    pub(in crate::balancer) flow: u32,
    pub(super) lower: u32,
    pub(super) upper: u32,
    pub(in crate::balancer) role: Role,
}

impl Arc {
    pub(super) fn is_frozen(&self) -> bool {
        self.lower == self.upper
    }
}

/// Arc s goes from server s to the sink, and the next from "unplaced" to the sink. The rest are the inner arcs: those of
/// one tail are adjacent, and come before those of their heads.
#[derive(Default)]
pub(in crate::balancer) struct Network {
    pub(super) arcs: IndexVec<ArcId, Arc>,
    /// What enters a node less what leaves it. A deficit is negative.
    pub(super) excess: IndexVec<Node, i64>,
    pub(super) weights: IndexVec<ServerId, u32>,
}

impl Network {
    /// Starts afresh, with servers of these weights and capacities, and room for `arcs` inner arcs.
    pub(in crate::balancer) fn begin(
        &mut self,
        servers: impl ExactSizeIterator<Item = (u32, u32)>,
        arcs: usize,
    ) -> Result<()> {
        let count = servers.len();
        limits::ARCS.check(arcs)?;
        self.arcs.clear();
        self.excess.clear();
        self.weights.clear();
        self.arcs.make_room(count + 1 + arcs)?;
        self.weights.make_room(count)?;
        self.excess.make_room(count + Node::FIRST_SERVER as usize)?;
        self.excess.resize(count + Node::FIRST_SERVER as usize, 0);
        for (weight, capacity) in servers {
            let upper = if weight == 0 { 0 } else { capacity.min(i32::MAX as u32) };
            self.add_arc(Node::of(self.weights.next_index()), Node::SINK, 0, upper, Role::Plain)?;
            self.weights.push(weight);
        }
        self.add_arc(Node::UNPLACED, Node::SINK, 0, i32::MAX as u32, Role::Plain)
    }

    pub(in crate::balancer) fn add_node(&mut self) -> Result<Node> {
        let node = self.excess.next_index();
        self.excess.try_push(0)?;
        Ok(node)
    }

    /// Makes `units` start at a node.
    pub(in crate::balancer) fn supply(&mut self, node: Node, units: u32) {
        self.excess[node] += i64::from(units);
        self.excess[Node::SINK] -= i64::from(units);
    }

    /// Makes `units` of one node's supply start at another.
    pub(in crate::balancer) fn hand_over(&mut self, from: Node, to: Node, units: u32) {
        self.excess[from] -= i64::from(units);
        self.excess[to] += i64::from(units);
    }

    /// `flow` is only where to start: it need not be feasible.
    #[inline(always)]
    pub(in crate::balancer) fn add_arc(
        &mut self,
        tail: Node,
        head: Node,
        flow: u32,
        upper: u32,
        role: Role,
    ) -> Result<()> {
        let flow = flow.min(upper);
        self.arcs.try_push(Arc { tail, head, flow, lower: 0, upper, role })?;
        self.excess[tail] -= i64::from(flow);
        self.excess[head] += i64::from(flow);
        Ok(())
    }

    /// Lets what has reached each server go on to the sink, as far as its capacity allows.
    pub(in crate::balancer) fn finish(&mut self) -> Result<()> {
        for server in self.weights.indices() {
            let arc = &mut self.arcs[ArcId(server.number())];
            arc.flow = self.excess[arc.tail].min(arc.upper.into()) as u32;
            self.excess[arc.tail] -= i64::from(arc.flow);
            self.excess[Node::SINK] += i64::from(arc.flow);
        }
        limits::ARCS.check(self.arcs.len())
    }

    pub(in crate::balancer) fn nodes(&self) -> usize {
        self.excess.len()
    }

    /// The sink, "unplaced" and the servers, which come first.
    pub(in crate::balancer) fn outer_nodes(&self) -> usize {
        self.weights.len() + Node::FIRST_SERVER as usize
    }

    pub(in crate::balancer) fn arcs(&self) -> &[Arc] {
        &self.arcs
    }

    pub(super) fn inner_arcs(&self) -> Range<usize> {
        self.weights.len() + 1..self.arcs.len()
    }

    pub(super) fn server_at(&self, node: Node) -> Option<ServerId> {
        let server = ServerId::from_number(node.0.wrapping_sub(Node::FIRST_SERVER));
        (server.index() < self.weights.len()).then_some(server)
    }

    /// The arc whose flow is a server's load.
    pub(super) fn outlet(&self, server: ServerId) -> &Arc {
        &self.arcs[ArcId(server.number())]
    }

    /// The level that one more copy would take a server to, were that allowed.
    pub(in crate::balancer) fn next_level(&self, server: ServerId) -> Level {
        Level { load: self.outlet(server).flow + 1, weight: self.weights[server] }
    }

    pub(super) fn outlet_mut(&mut self, server: ServerId) -> &mut Arc {
        &mut self.arcs[ArcId(server.number())]
    }

    /// What those of `arcs` that end at a server bring it, if anything.
    pub(in crate::balancer) fn deliveries(&self, arcs: Range<usize>) -> impl Iterator<Item = (ServerId, u32)> + Clone {
        let carrying = self.arcs()[arcs].iter().filter(|arc| arc.flow > 0);
        carrying.filter_map(|arc| Some((self.server_at(arc.head)?, arc.flow)))
    }

    /// The servers that those of `arcs` that end at one may still bring anything.
    pub(in crate::balancer) fn open_servers(&self, arcs: Range<usize>) -> impl Iterator<Item = ServerId> {
        self.arcs()[arcs].iter().filter(|arc| arc.upper > 0).filter_map(|arc| self.server_at(arc.head))
    }

    pub(in crate::balancer) fn unplaced(&self) -> u32 {
        self.arcs[ArcId::new(self.weights.len())].flow
    }

    /// Fixes how many copies stay unplaced, though not whose.
    pub(super) fn freeze_unplaced(&mut self) {
        let arc = &mut self.arcs[ArcId::new(self.weights.len())];
        (arc.lower, arc.upper) = (arc.flow, arc.flow);
    }
}
