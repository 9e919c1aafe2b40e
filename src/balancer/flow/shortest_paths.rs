//! Dijkstra's method on reduced costs. It moves the prices so that the shortest paths cost nothing.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::network::{Network, Node, Prices};
use super::residual::{EdgeId, Residual};
use crate::Result;
use crate::balancer::pace::{Pace, Planned};
use crate::collections::{IndexRange, IndexVec};
use crate::memory::{filled, with_capacity};

const FAR: i64 = i64::MAX;

/// Which way a search runs.
pub(super) const FROM_EXCESS: bool = true;
pub(super) const FROM_DEFICIT: bool = false;

pub(super) struct ShortestPaths {
    distances: IndexVec<Node, i64>,
    /// The edge by which each node was reached.
    parents: IndexVec<Node, EdgeId>,
    /// The nodes whose distance is known, nearest first. Those at the present distance bypass the heap.
    settled: Vec<Node>,
    touched: Vec<Node>,
    heap: BinaryHeap<Reverse<(i64, Node)>>,
    path: Vec<EdgeId>,
}

impl ShortestPaths {
    pub(super) fn new(nodes: usize) -> Result<Self> {
        Ok(Self {
            distances: IndexVec::from(filled(nodes, FAR)?),
            parents: IndexVec::from(filled(nodes, EdgeId::default())?),
            settled: with_capacity(nodes)?,
            touched: with_capacity(nodes)?,
            heap: BinaryHeap::new(),
            path: with_capacity(nodes)?,
        })
    }

    /// Reprices from every node of one side until all of the other side are reached.
    pub(super) fn reprice<const FORWARD: bool>(
        &mut self,
        network: &Network,
        residual: &Residual,
        prices: &mut Prices,
        pace: &mut Pace,
    ) -> Planned {
        let roots = network.excess.indices().filter(|&node| is_target(-network.excess[node], FORWARD));
        let targets = network.excess.iter().filter(|&&excess| is_target(excess, FORWARD)).count();
        self.search::<FORWARD>(roots, targets, network, residual, prices, pace).map(drop)
    }

    /// Sends what it can of one node's excess to the nearest deficit, and says how much that was.
    pub(super) fn augment_from(
        &mut self,
        source: Node,
        network: &mut Network,
        residual: &mut Residual,
        prices: &mut Prices,
        pace: &mut Pace,
    ) -> Planned<i64> {
        let target = self.search::<FROM_EXCESS>([source].into_iter(), 1, network, residual, prices, pace)?;
        let mut node = target;
        self.path.clear();
        while node != source {
            self.path.push(self.parents[node]);
            node = residual.reverse(self.parents[node]).head;
        }
        Ok(residual.augment(network, source, &self.path, target))
    }

    /// Reprices from `roots` until `targets` nodes of the other side are reached, and gives the last of them.
    fn search<const FORWARD: bool>(
        &mut self,
        roots: impl Iterator<Item = Node>,
        targets: usize,
        network: &Network,
        residual: &Residual,
        prices: &mut Prices,
        pace: &mut Pace,
    ) -> Planned<Node> {
        self.touched.drain(..).for_each(|node| self.distances[node] = FAR);
        self.settled.clear();
        self.heap.clear();
        for root in roots {
            self.distances[root] = 0;
            self.touched.push(root);
            self.settled.push(root);
        }
        let last = self.settle::<FORWARD>(targets, network, residual, prices, pace)?;
        let radius = self.distances[last];
        for &node in &self.settled {
            let nearness = radius - self.distances[node];
            prices[node] += if FORWARD { nearness } else { -nearness };
        }
        Ok(last)
    }

    fn settle<const FORWARD: bool>(
        &mut self,
        mut targets: usize,
        network: &Network,
        residual: &Residual,
        prices: &Prices,
        pace: &mut Pace,
    ) -> Planned<Node> {
        let (mut scanned, mut now) = (0, 0);
        // Once one target is left to find, nothing beyond the nearest that has been seen can matter.
        let (mut horizon, mut nearest) = (FAR, Node::SINK);
        loop {
            let Some(&node) = self.settled.get(scanned) else {
                let Reverse((distance, node)) = self.heap.pop().expect("a feasible flow exists");
                if distance >= horizon {
                    return Ok(nearest);
                }
                if distance == self.distances[node] {
                    now = distance;
                    self.settled.push(node);
                    targets -= usize::from(is_target(network.excess[node], FORWARD));
                    if targets == 0 {
                        return Ok(node);
                    }
                }
                continue;
            };
            scanned += 1;
            let (span, price) = (residual.span(node), prices[node]);
            pace.spend(span.len() + 8)?;
            self.heap.try_reserve(span.len())?;
            for (id, edge) in IndexRange::<EdgeId>::new(span.clone()).zip(residual.edges(span)) {
                let (other, way) = (edge.head, if FORWARD { edge } else { residual.reverse(id) });
                if way.room == 0 {
                    continue;
                }
                let distance = now + way.cost + if FORWARD { prices[other] - price } else { price - prices[other] };
                debug_assert!(distance >= now, "a reduced cost is negative");
                if distance >= self.distances[other].min(horizon) {
                    continue;
                }
                if self.distances[other] == FAR {
                    self.touched.push(other);
                }
                (self.distances[other], self.parents[other]) = (distance, id);
                let is_target = is_target(network.excess[other], FORWARD);
                if is_target && targets == 1 {
                    if distance == now {
                        return Ok(other);
                    }
                    (horizon, nearest) = (distance, other);
                }
                if distance == now {
                    self.settled.push(other);
                    targets -= usize::from(is_target);
                } else {
                    self.heap.push(Reverse((distance, other)));
                }
            }
        }
    }
}

#[inline(always)]
fn is_target(excess: i64, from_excess: bool) -> bool {
    if from_excess { excess < 0 } else { excess > 0 }
}
