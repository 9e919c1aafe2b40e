//! The residual graph: the ways in which the flow can change, laid out by the node that they leave.

use std::ops::Range;

use super::aim::Aim;
use super::network::{Arc, ArcId, Network, Node};
use crate::Result;
use crate::collections::{Idx, IndexRange, IndexVec, index_type};
use crate::memory::Grow;

index_type!(EdgeId);

/// One direction of an arc. It takes `room` more units at `cost` each, and perhaps then others at a higher cost.
#[derive(Clone, Copy, Default)]
pub(super) struct Edge {
    pub(super) head: Node,
    pub(super) room: u32,
    pub(super) cost: i64,
}

/// What only a push needs of an edge, kept out of the searches' way.
#[derive(Clone, Copy, Default)]
struct Link {
    reverse: EdgeId,
    arc: ArcId,
}

#[derive(Default)]
pub(super) struct Residual {
    aim: Aim,
    /// Where each node's edges start, and then where the last one's end.
    starts: Vec<u32>,
    edges: IndexVec<EdgeId, Edge>,
    links: IndexVec<EdgeId, Link>,
}

impl Residual {
    /// Lays out those of `arcs` that are not frozen, at what `aim` charges for them.
    pub(super) fn rebuild(&mut self, network: &Network, arcs: Range<usize>, aim: Aim) -> Result<()> {
        let live = || {
            IndexRange::<ArcId>::new(arcs.clone())
                .zip(&network.arcs()[arcs.clone()])
                .filter(|(_, arc)| !arc.is_frozen())
        };
        self.aim = aim;
        self.starts.clear();
        self.starts.make_room(network.nodes() + 1)?;
        self.starts.resize(network.nodes() + 1, 0);
        for (_, arc) in live() {
            self.starts[arc.tail.index()] += 1;
            self.starts[arc.head.index()] += 1;
        }
        let mut total = 0;
        for start in &mut self.starts {
            total += *start;
            *start = total;
        }
        if self.edges.len() < total as usize {
            self.edges.make_room(total as usize)?;
            self.links.make_room(total as usize)?;
            self.edges.resize(total as usize, Edge::default());
            self.links.resize(total as usize, Link::default());
        }
        // Each node's edges fill from their end, so that its counter comes to rest at their start.
        for (id, arc) in live() {
            let [forward, backward] = [arc.tail, arc.head].map(|node| {
                self.starts[node.index()] -= 1;
                EdgeId::from_number(self.starts[node.index()])
            });
            self.links[forward] = Link { reverse: backward, arc: id };
            self.links[backward] = Link { reverse: forward, arc: id };
            [self.edges[forward], self.edges[backward]] = edges_of(arc, aim);
        }
        Ok(())
    }

    pub(super) fn len(&self) -> usize {
        self.starts.last().map_or(0, |&total| total as usize)
    }

    #[inline(always)]
    pub(super) fn span(&self, node: Node) -> Range<usize> {
        self.starts[node.index()] as usize..self.starts[node.index() + 1] as usize
    }

    #[inline(always)]
    pub(super) fn edges(&self, span: Range<usize>) -> &[Edge] {
        &self.edges.as_slice()[span]
    }

    #[inline(always)]
    pub(super) fn edge(&self, id: EdgeId) -> &Edge {
        &self.edges[id]
    }

    #[inline(always)]
    pub(super) fn reverse(&self, id: EdgeId) -> &Edge {
        &self.edges[self.links[id].reverse]
    }

    /// Sends as much as it can along an augmenting path, from the excess at `source` to the deficit at `target`.
    pub(super) fn augment(&mut self, network: &mut Network, source: Node, path: &[EdgeId], target: Node) -> i64 {
        let wanted = network.excess[source].min(-network.excess[target]);
        let amount = path.iter().fold(wanted, |amount, &id| amount.min(self.edges[id].room.into()));
        for &id in path {
            let Link { reverse, arc } = self.links[id];
            let arc = &mut network.arcs[arc];
            let is_forward = self.edges[id].head == arc.head;
            arc.flow = if is_forward { arc.flow + amount as u32 } else { arc.flow - amount as u32 };
            let (forward, backward) = if is_forward { (id, reverse) } else { (reverse, id) };
            [self.edges[forward], self.edges[backward]] = edges_of(arc, self.aim);
        }
        network.excess[source] -= amount;
        network.excess[target] += amount;
        amount
    }
}

#[inline(always)]
fn edges_of(arc: &Arc, aim: Aim) -> [Edge; 2] {
    let curve = aim.curve(arc.role);
    let (next, last) = (curve.piece_of(arc.flow + 1), curve.piece_of(arc.flow));
    [
        Edge { head: arc.head, room: next.end.min(arc.upper) - arc.flow, cost: next.cost },
        Edge { head: arc.tail, room: arc.flow - last.start.max(arc.lower), cost: -last.cost },
    ]
}
