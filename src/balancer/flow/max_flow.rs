//! Dinic's method: sends all that it can from excesses to deficits, by blocking flows in a graph of levels.

use super::network::{Network, Node};
use super::residual::{Edge, EdgeId, Residual};
use crate::Result;
use crate::balancer::pace::{Pace, Planned};
use crate::collections::{Idx, IndexVec};
use crate::memory::Grow;

/// In place of a level: a node that this run may enter, and has not.
const UNSEEN: u32 = u32::MAX;
/// A node that it may not enter.
const OUTSIDE: u32 = u32::MAX - 1;
/// A node outside, which the excess that the last run left over reaches.
const BLOCKED: u32 = u32::MAX - 2;

#[derive(Default)]
pub(super) struct MaxFlow {
    levels: IndexVec<Node, u32>,
    /// Each node's first edge that may still lead to a deficit in this phase.
    current: IndexVec<Node, EdgeId>,
    /// The nodes with an excess, and after them the others that they reach.
    queue: Vec<Node>,
    path: Vec<EdgeId>,
}

impl MaxFlow {
    /// Makes room for any run on a network of this many nodes.
    pub(super) fn fit(&mut self, nodes: usize) -> Result<()> {
        self.levels.make_room(nodes)?;
        self.current.make_room(nodes)?;
        self.queue.make_room(nodes)?;
        self.path.make_room(nodes)?;
        self.levels.resize(nodes, OUTSIDE);
        self.current.resize(nodes, EdgeId::default());
        Ok(())
    }

    /// Runs among `nodes`, on the edges that `is_admissible` takes with their tails. True if no excess remains.
    pub(super) fn run(
        &mut self,
        network: &mut Network,
        residual: &mut Residual,
        nodes: impl ExactSizeIterator<Item = Node> + Clone,
        is_admissible: impl Fn(Node, &Edge) -> bool + Copy,
        pace: &mut Pace,
    ) -> Planned<bool> {
        let mut deficits = 0;
        self.queue.clear();
        for node in nodes.clone() {
            self.levels[node] = UNSEEN;
            deficits += usize::from(network.excess[node] < 0);
            if network.excess[node] > 0 {
                self.queue.push(node);
            }
        }
        pace.spend(nodes.len())?;
        while !self.queue.is_empty() {
            let sources = self.queue.len();
            if !self.assign_levels(network, residual, deficits, is_admissible, pace)? {
                break;
            }
            for at in 0..sources {
                deficits -= self.drain(self.queue[at], network, residual, is_admissible, pace)?;
            }
            self.queue.iter().for_each(|&node| self.levels[node] = UNSEEN);
            self.queue.truncate(sources);
            self.queue.retain(|&node| network.excess[node] > 0);
        }
        nodes.for_each(|node| self.levels[node] = OUTSIDE);
        self.queue.iter().for_each(|&node| self.levels[node] = BLOCKED);
        Ok(self.queue.is_empty())
    }

    /// Whether a node of the last run lies on the excess's side of the minimum cut.
    pub(super) fn is_blocked(&self, node: Node) -> bool {
        self.levels[node] == BLOCKED
    }

    /// A breadth-first search from all the excesses, until it has met every deficit. True if it met any.
    fn assign_levels(
        &mut self,
        network: &Network,
        residual: &Residual,
        deficits: usize,
        is_admissible: impl Fn(Node, &Edge) -> bool,
        pace: &mut Pace,
    ) -> Planned<bool> {
        self.queue.iter().for_each(|&node| self.levels[node] = 0);
        let (mut at, mut met) = (0, 0);
        while at < self.queue.len() && met < deficits {
            let tail = self.queue[at];
            let (edges, level) = (residual.edges(residual.span(tail)), self.levels[tail] + 1);
            for edge in edges {
                if edge.room > 0 && self.levels[edge.head] == UNSEEN && is_admissible(tail, edge) {
                    self.levels[edge.head] = level;
                    self.queue.push(edge.head);
                    met += usize::from(network.excess[edge.head] < 0);
                }
            }
            pace.spend(edges.len() + 1)?;
            at += 1;
        }
        let deepest = self.queue.last().map_or(0, |&node| self.levels[node]);
        for &node in &self.queue {
            let span = residual.span(node);
            self.current[node] = EdgeId::new(if self.levels[node] == deepest { span.end } else { span.start });
        }
        Ok(met > 0)
    }

    /// Sends a node's excess down the levels, as far as they allow. Gives the number of deficits that this ended.
    fn drain(
        &mut self,
        source: Node,
        network: &mut Network,
        residual: &mut Residual,
        is_admissible: impl Fn(Node, &Edge) -> bool,
        pace: &mut Pace,
    ) -> Planned<usize> {
        let (mut node, mut ended) = (source, 0);
        self.path.clear();
        while network.excess[source] > 0 {
            if network.excess[node] < 0 {
                residual.augment(network, source, &self.path, node);
                pace.spend(4 * self.path.len())?;
                ended += usize::from(network.excess[node] == 0);
                self.path.clear();
                node = source;
                continue;
            }
            let (start, level) = (self.current[node].index(), self.levels[node] + 1);
            let edges = residual.edges(start..residual.span(node).end);
            let leads_on = |edge: &Edge| edge.room > 0 && self.levels[edge.head] == level && is_admissible(node, edge);
            let skipped = edges.iter().position(leads_on).unwrap_or(edges.len());
            self.current[node] = EdgeId::new(start + skipped);
            pace.spend(skipped + 1)?;
            if let Some(edge) = edges.get(skipped) {
                self.path.push(self.current[node]);
                node = edge.head;
                continue;
            }
            self.levels[node] = UNSEEN;
            if self.path.pop().is_none() {
                break;
            }
            node = self.path.last().map_or(source, |&edge| residual.edge(edge).head);
        }
        Ok(ended)
    }
}
