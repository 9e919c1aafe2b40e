//! The value of a maximum flow, by push-relabel: first in, first out, with exact distances restored now and then.
//!
//! Augmenting paths would take a pass for each length, and a budget that is carried over makes every length.

use std::collections::VecDeque;

use crate::Result;
use crate::lp::Stop;
use crate::memory::{self, Grow};

/// The distance of a node from which no room can be reached.
const STUCK: u32 = u32::MAX;

const ARCS_AT_ONCE: usize = 1 << 16;

/// A network under construction. Its nodes, twice its arcs and its total excess must each fit in 32 bits.
#[derive(Default)]
pub(super) struct Network {
    nodes: Vec<Node>,
    /// From, to and capacity.
    arcs: Vec<(u32, u32, u32)>,
}

struct Node {
    /// Flow that has yet to find room.
    excess: u32,
    /// Flow that may still end here.
    room: u32,
    /// Its arcs end here, and start where those of the node before end.
    end: u32,
    /// Its arcs before this one lead no closer to room.
    current: u32,
}

#[derive(Clone, Copy, Default)]
struct Arc {
    to: u32,
    reverse: u32,
    spare: u32,
    /// Whether the reverse has spare capacity, which saves the backward search a cache miss.
    open_back: bool,
}

impl Network {
    pub(super) fn add_node(&mut self, excess: u32, room: u32) -> Result<u32> {
        self.nodes.try_push(Node { excess, room, end: 0, current: 0 })?;
        Ok(self.nodes.len() as u32 - 1)
    }

    /// `capacity` is above 0.
    pub(super) fn add_arc(&mut self, from: u32, to: u32, capacity: u32) -> Result<()> {
        self.arcs.try_push((from, to, capacity))?;
        self.nodes[from as usize].end += 1;
        self.nodes[to as usize].end += 1;
        Ok(())
    }

    /// How much of the excess can find room.
    pub(super) fn maximum_flow(self, stop: &mut Stop<'_>) -> Result<u64> {
        self.into_preflow(stop)?.finish(stop)
    }

    fn into_preflow(self, stop: &mut Stop<'_>) -> Result<Preflow> {
        let Self { mut nodes, arcs: listed } = self;
        // So far `end` counts a node's arcs. It restarts at the first, and placing them brings it to the true end.
        let mut total = 0;
        for node in &mut nodes {
            (node.end, total) = (total, total + node.end);
        }
        let mut arcs = memory::with_capacity(total as usize)?;
        while arcs.len() < total as usize {
            // In parts, since the first touch of gigabytes takes seconds.
            arcs.resize((arcs.len() + ARCS_AT_ONCE).min(total as usize), Arc::default());
            stop.spend(ARCS_AT_ONCE)?;
        }
        for (from, to, capacity) in listed {
            let [forward, back] = [from, to].map(|node| {
                let end = &mut nodes[node as usize].end;
                *end += 1;
                *end - 1
            });
            arcs[forward as usize] = Arc { to, reverse: back, spare: capacity, open_back: false };
            arcs[back as usize] = Arc { to: from, reverse: forward, spare: 0, open_back: true };
            stop.spend(2)?;
        }
        let distances = memory::filled(nodes.len(), STUCK)?;
        let queue = memory::with_capacity(nodes.len())?.into();
        Ok(Preflow { nodes, arcs, distances, queue, placed: 0 })
    }
}

struct Preflow {
    nodes: Vec<Node>,
    arcs: Vec<Arc>,
    /// No more than the arcs from each node to one with room.
    distances: Vec<u32>,
    /// Holds no node twice, so it never grows.
    queue: VecDeque<u32>,
    placed: u64,
}

impl Preflow {
    fn finish(mut self, stop: &mut Stop<'_>) -> Result<u64> {
        let work_between_searches = self.nodes.len() + self.arcs.len() / 2;
        self.measure_distances(stop)?;
        let mut work = 0;
        while let Some(node) = self.queue.pop_front() {
            let steps = self.discharge(node as usize);
            stop.spend(steps)?;
            work += steps;
            if work > work_between_searches {
                self.measure_distances(stop)?;
                work = 0;
            }
        }
        Ok(self.placed)
    }

    fn first_arc(&self, node: usize) -> u32 {
        node.checked_sub(1).map_or(0, |before| self.nodes[before].end)
    }

    /// Searches back from the nodes with room, and queues those whose excess can reach one.
    fn measure_distances(&mut self, stop: &mut Stop<'_>) -> Result<()> {
        self.queue.clear();
        for (index, node) in self.nodes.iter().enumerate() {
            self.distances[index] = if node.room > 0 { 0 } else { STUCK };
            if node.room > 0 {
                self.queue.push_back(index as u32);
            }
        }
        while let Some(node) = self.queue.pop_front() {
            let node = node as usize;
            let arcs = &self.arcs[self.first_arc(node) as usize..self.nodes[node].end as usize];
            stop.spend(1 + arcs.len())?;
            for arc in arcs {
                if arc.open_back && self.distances[arc.to as usize] == STUCK {
                    self.distances[arc.to as usize] = self.distances[node] + 1;
                    self.queue.push_back(arc.to);
                }
            }
        }
        let mut first = 0;
        for (index, node) in self.nodes.iter_mut().enumerate() {
            (node.current, first) = (first, node.end);
            if node.excess > 0 && self.distances[index] != STUCK {
                self.queue.push_back(index as u32);
            }
        }
        Ok(())
    }

    /// Moves a node's excess on, or raises its distance and queues it again. Gives the work that this took.
    fn discharge(&mut self, node: usize) -> usize {
        let Node { excess, room, end, current } = self.nodes[node];
        let kept = excess.min(room);
        self.placed += u64::from(kept);
        self.nodes[node].room -= kept;
        let (mut left, mut at) = (excess - kept, current);
        while left > 0 && at < end {
            let arc = self.arcs[at as usize];
            if arc.spare > 0 && self.distances[arc.to as usize] < self.distances[node] {
                left -= self.push(at as usize, left);
            }
            at += u32::from(left > 0);
        }
        self.nodes[node].excess = left;
        self.nodes[node].current = at;
        let work = (at - current) as usize + 1;
        if left == 0 { work } else { work + self.relabel(node) }
    }

    /// Sends up to `wanted` along an arc, and gives the amount.
    fn push(&mut self, at: usize, wanted: u32) -> u32 {
        let arc = &mut self.arcs[at];
        let amount = wanted.min(arc.spare);
        arc.spare -= amount;
        arc.open_back = true;
        let Arc { to, reverse, spare, .. } = *arc;
        let back = &mut self.arcs[reverse as usize];
        back.spare += amount;
        back.open_back = spare > 0;
        let target = &mut self.nodes[to as usize];
        if target.excess == 0 {
            self.queue.push_back(to);
        }
        target.excess += amount;
        amount
    }

    fn relabel(&mut self, node: usize) -> usize {
        let first = self.first_arc(node);
        let arcs = &self.arcs[first as usize..self.nodes[node].end as usize];
        let nearest = arcs.iter().filter(|arc| arc.spare > 0).map(|arc| self.distances[arc.to as usize]).min();
        self.nodes[node].current = first;
        self.distances[node] =
            nearest.filter(|&near| (near as usize) < self.nodes.len()).map_or(STUCK, |near| near + 1);
        if self.distances[node] != STUCK {
            self.queue.push_back(node as u32);
        }
        arcs.len()
    }
}
