//! The order in which to eliminate a program's unknowns, so that the factor stays sparse: the approximate minimum
//! degree of Amestoy, Davis and Duff.
//!
//! Eliminating a node joins all of its neighbours. That clique is kept as one list of members, under the node's name,
//! in place of its edges. Nodes that come to have the same neighbours are merged, and eliminated together.

use std::ops::Range;

use super::buckets::Buckets;
use super::packing::{Packing, check_factor_entries};
use super::stop::Stop;
use crate::Result;
use crate::memory::{self, Grow};
use crate::random::keyed;

/// For each variable and then each constraint, its place in the order.
pub(super) fn places(program: &Packing, stop: &mut Stop<'_>) -> Result<Vec<u32>> {
    let mut graph = Graph::new(program, stop)?;
    let (mut pivots, edges) = (memory::with_capacity(graph.nodes.len())?, graph.lists.len());
    while let Some(pivot) = graph.by_degree.pop_lowest() {
        pivots.push((pivot, graph.nodes[pivot as usize].weight));
        graph.eliminate(pivot, stop)?;
        // Each member of a clique is an entry of the factor.
        check_factor_entries(graph.lists.len() - edges)?;
    }
    place_by_subtree(&graph.nodes, &pivots)
}

/// Places the `pivots`, each with its weight, right after those whose cliques ended in its own. The factor keeps its
/// size, and the parts of it that are used together lie together.
fn place_by_subtree(nodes: &[Node], pivots: &[(u32, u32)]) -> Result<Vec<u32>> {
    let root = nodes.len();
    let parent = |pivot: u32| match nodes[pivot as usize] {
        Node { state: State::Gone, reached_by, .. } => reached_by as usize,
        _ => root,
    };
    // For each pivot, first the unknowns below it, and then the next place for one of them.
    let mut below = memory::filled(root + 1, 0)?;
    pivots.iter().for_each(|&(pivot, weight)| below[parent(pivot)] += below[pivot as usize] + weight);
    below[root] = 0;
    let mut places = memory::filled(root, 0)?;
    for &(pivot, weight) in pivots.iter().rev() {
        let start = below[parent(pivot)];
        let own = start + std::mem::replace(&mut below[pivot as usize], start);
        below[parent(pivot)] = own + weight;
        let mut member = pivot as usize;
        for place in own..own + weight {
            (places[member], member) = (place, nodes[member].twin as usize);
        }
    }
    let crowded = places.iter_mut().zip(nodes).filter(|(_, node)| node.state == State::Crowded);
    crowded.zip(below[root]..).for_each(|((place, _), next)| *place = next);
    Ok(places)
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    /// Not eliminated yet. It lists its neighbours and its cliques.
    Open,
    /// Eliminated. It lists the clique's members.
    Clique,
    /// Merged into a twin, or a clique that lies within another.
    Gone,
    /// With so many neighbours that it would slow every step. These come last.
    Crowded,
}

#[derive(Clone, Copy)]
struct Node {
    state: State,
    start: u32,
    len: u32,
    /// The unknowns that it stands for; of a clique, those that its members stand for.
    weight: u32,
    /// At least the weight of its neighbours. Of a clique, the weight of its members outside the newest one.
    degree: u32,
    /// The latest pivot that reached it, which for a clique that is gone is the one that ended it.
    reached_by: u32,
    /// The next in the ring of the unknowns that it stands for.
    twin: u32,
}

impl Node {
    fn list(&self) -> Range<usize> {
        self.start as usize..(self.start + self.len) as usize
    }
}

struct Graph {
    nodes: Vec<Node>,
    /// An open node's list never grows, and a new clique's goes at the end.
    lists: Vec<u32>,
    by_degree: Buckets,
    /// The newest clique's members, each after a fingerprint of its list.
    members: Vec<(u64, u32)>,
}

impl Graph {
    fn new(program: &Packing, stop: &mut Stop<'_>) -> Result<Self> {
        let size = program.unknowns();
        let node =
            |twin| Node { state: State::Open, start: 0, len: 0, weight: 1, degree: 0, reached_by: u32::MAX, twin };
        let mut nodes = memory::collected((0..size as u32).map(node))?;
        program.links().for_each(|(ends, _)| ends.into_iter().for_each(|end| nodes[end].degree += 1));
        let (mut by_degree, mut total, crowd) = (Buckets::new(size)?, 0, 10 * size.isqrt());
        for (number, node) in (0..).zip(&mut nodes) {
            (node.start, total) = (total, total + node.degree);
            if node.degree as usize > crowd {
                node.state = State::Crowded;
            } else {
                by_degree.insert(number, node.degree);
            }
        }
        let mut lists = memory::filled(total as usize, 0)?;
        for ([one, other], _) in program.links() {
            for (from, to) in [(one, other), (other, one)] {
                lists[nodes[from].list().end] = to as u32;
                nodes[from].len += 1;
            }
            stop.spend(2)?;
        }
        Ok(Self { nodes, lists, by_degree, members: memory::with_capacity(size)? })
    }

    fn eliminate(&mut self, pivot: u32, stop: &mut Stop<'_>) -> Result<()> {
        let weight = self.gather_members(pivot);
        let steps = self.measure_overlaps(pivot);
        for at in 0..self.members.len() {
            self.members[at].0 = self.shorten_list(self.members[at].1, pivot);
        }
        self.merge_twins();

        let start = self.lists.len();
        self.lists.make_room(start + self.members.len())?;
        let most = self.nodes.len() as u32 - 1;
        for &(_, member) in &self.members {
            let node = &mut self.nodes[member as usize];
            node.degree = most.min(node.degree + weight - node.weight);
            self.by_degree.insert(member, node.degree);
            self.lists.push(member);
        }
        let node = &mut self.nodes[pivot as usize];
        *node = Node { state: State::Clique, start: start as u32, len: self.members.len() as u32, weight, ..*node };
        stop.spend(8 + 2 * steps)
    }

    /// Lists the pivot's neighbours in `members`, and gives their weight. Its cliques end, as the new one holds them.
    fn gather_members(&mut self, pivot: u32) -> u32 {
        let Self { nodes, lists, by_degree, members } = self;
        members.clear();
        nodes[pivot as usize].state = State::Gone;
        let mut weight = 0;
        for at in nodes[pivot as usize].list() {
            let listed = &mut nodes[lists[at] as usize];
            let mut neighbours = at..at + 1;
            if listed.state == State::Clique {
                (neighbours, listed.state, listed.reached_by) = (listed.list(), State::Gone, pivot);
            }
            for &neighbour in &lists[neighbours] {
                let node = &mut nodes[neighbour as usize];
                if node.state == State::Open && node.reached_by != pivot {
                    node.reached_by = pivot;
                    weight += node.weight;
                    by_degree.remove(neighbour, node.degree);
                    members.push((0, neighbour));
                }
            }
        }
        weight
    }

    /// Sets the degree of every clique that shares a member with the new one. Gives the steps taken.
    fn measure_overlaps(&mut self, pivot: u32) -> usize {
        let mut steps = 0;
        for &(_, member) in &self.members {
            let member = self.nodes[member as usize];
            steps += member.len as usize;
            for &listed in &self.lists[member.list()] {
                let clique = &mut self.nodes[listed as usize];
                if clique.state == State::Clique {
                    let outside = if clique.reached_by == pivot { clique.degree } else { clique.weight };
                    (clique.degree, clique.reached_by) = (outside.saturating_sub(member.weight), pivot);
                }
            }
        }
        steps
    }

    /// Replaces all that the new clique covers in a member's list by that clique, and leaves as its degree the weight
    /// of its other neighbours. Gives the list's fingerprint.
    fn shorten_list(&mut self, member: u32, pivot: u32) -> u64 {
        let list = self.nodes[member as usize].list();
        let (mut end, mut degree, mut fingerprint) = (list.start, 0u32, 0u64);
        for at in list {
            let listed = self.lists[at];
            let node = &mut self.nodes[listed as usize];
            let outside = match node.state {
                State::Open if node.reached_by != pivot => node.weight,
                State::Clique if node.degree > 0 => node.degree,
                State::Clique => {
                    node.state = State::Gone;
                    continue;
                }
                _ => continue,
            };
            (degree, fingerprint) = (degree.saturating_add(outside), fingerprint.wrapping_add(keyed(0, listed.into())));
            self.lists[end] = listed;
            end += 1;
        }
        // There is room: the list has lost the pivot, or a clique of the pivot's.
        self.lists[end] = pivot;
        let node = &mut self.nodes[member as usize];
        (node.len, node.degree) = (end as u32 + 1 - node.start, node.degree.min(degree));
        fingerprint
    }

    /// Two lists that differ and have one fingerprint would make the order a little worse, and no less an order.
    fn merge_twins(&mut self) {
        let Self { nodes, members, .. } = self;
        members.sort_unstable();
        members.dedup_by(|later, first| {
            let (are_twins, later, first) = (later.0 == first.0, later.1 as usize, first.1 as usize);
            if are_twins {
                nodes[later].state = State::Gone;
                nodes[first].weight += nodes[later].weight;
                (nodes[first].twin, nodes[later].twin) = (nodes[later].twin, nodes[first].twin);
            }
            are_twins
        });
    }
}
