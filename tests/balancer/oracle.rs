//! A plain minimum-cost flow: a node for every client, an arc for every unit, a vector of all the aims as each arc's
//! cost, and Bellman and Ford's method. It shares no idea with the library's planner but the problem.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use crate::model::{Aim, Model, Placement, Score, sum, tally};

const SOURCE: usize = 0;
const SINK: usize = 1;

/// Arcs 2i and 2i + 1 are each other's reverse. One of them is open.
struct Arc {
    head: usize,
    cost: Score,
    is_open: bool,
}

struct Graph {
    arcs: Vec<Arc>,
    leaving: Vec<Vec<usize>>,
    /// The arc that puts a client on a server.
    copies: Vec<(u64, u32, usize)>,
}

/// A best placement, by successive shortest paths from none.
pub fn best(model: &Model) -> Placement {
    let mut placement: Placement = model.wishes.keys().map(|&client| (client, BTreeSet::new())).collect();
    let mut graph = Graph::new(model, &placement);
    loop {
        let parents = graph.shortest_paths(&[SOURCE]).expect("shortest paths make no negative cycle");
        let path: Vec<_> = std::iter::successors(parents[SINK], |&arc| parents[graph.arcs[arc ^ 1].head]).collect();
        if path.is_empty() {
            break;
        }
        path.into_iter().for_each(|arc| (graph.arcs[arc].is_open, graph.arcs[arc ^ 1].is_open) = (false, true));
    }
    for &(client, server, _) in graph.copies.iter().filter(|&&(.., arc)| !graph.arcs[arc].is_open) {
        placement.get_mut(&client).unwrap().insert(server);
    }
    placement
}

/// Whether a placement's residual graph has no negative cycle, which is far quicker to find out than [`best`].
pub fn is_best(model: &Model, placement: &Placement) -> bool {
    let mut graph = Graph::new(model, placement);
    graph.connect(SINK, SOURCE, Score::default(), false);
    graph.connect(SOURCE, SINK, Score::default(), false);
    graph.shortest_paths(&Vec::from_iter(0..graph.leaving.len())).is_some()
}

impl Graph {
    /// The residual graph of a placement.
    fn new(model: &Model, placement: &Placement) -> Self {
        let mut graph = Self { arcs: Vec::new(), leaving: vec![Vec::new(); 2], copies: Vec::new() };
        let servers: Vec<_> = model.all_servers().map(|_| graph.node()).collect();
        let (mut shares, mut visitors) = (BTreeMap::new(), vec![0; servers.len()]);
        for (&client, &(list, copies)) in &model.wishes {
            let (node, held) = (graph.node(), &placement[&client]);
            graph.ladder(SOURCE, node, copies, held.len() as u32, |copy| {
                sum(model.charge(Aim::Placed, -1), model.charge(Aim::Fairness, 2 * copy))
            });
            let (mut zones, in_zones) = (BTreeMap::new(), model.zone_counts(held));
            for (server, cost) in model.all_servers().filter_map(|server| Some((server, model.cost(list, server)?))) {
                let zone = model.server(server).zone;
                let tail = *zones.entry(zone).or_insert_with(|| {
                    let crowding =
                        |copy: i128| model.charge(Aim::Spread, 2 * (copy - i128::from(model.per_zone)).max(0));
                    let zone_node = graph.node();
                    graph.ladder(node, zone_node, copies, *in_zones.get(&zone).unwrap_or(&0), crowding);
                    zone_node
                });
                let mut head = servers[server as usize];
                if copies == 1 && model.spread_lists {
                    head = *shares.entry((list, server)).or_insert_with(|| graph.node());
                }
                let is_new = i128::from(!model.now[&client].contains(&server));
                let cost = model.charge(Aim::Cost, i128::from(cost) + is_new * i128::from(model.move_cost));
                graph.copies.push((client, server, graph.arcs.len()));
                graph.connect(tail, head, sum(cost, model.charge(Aim::Moves, is_new)), held.contains(&server));
                visitors[server as usize] += 1;
            }
        }

        let singles = model.wishes.iter().filter(|(_, wish)| wish.1 == 1);
        let counts = tally(singles.flat_map(|(client, wish)| placement[client].iter().map(|&server| (wish.0, server))));
        for (pair @ (list, server), node) in shares {
            let (share, count) = (i128::from(model.share(list, server)), *counts.get(&pair).unwrap_or(&0));
            let crowding = |client: i128| model.charge(Aim::SpreadLists, 2 * (client - share).max(0));
            graph.ladder(node, servers[server as usize], graph.leaving[node].len() as u32, count, crowding);
        }
        let denominator = model.denominator().unwrap();
        for (at, load) in model.loads(placement).into_iter().enumerate() {
            let server = model.servers[at];
            let unevenness =
                |copy: i128| model.charge(Aim::Evenness, 2 * copy * (denominator / i128::from(server.weight)));
            graph.ladder(servers[at], SINK, server.capacity.min(visitors[at]), load, unevenness);
        }
        graph
    }

    fn node(&mut self) -> usize {
        self.leaving.push(Vec::new());
        self.leaving.len() - 1
    }

    fn connect(&mut self, tail: usize, head: usize, cost: Score, is_used: bool) {
        self.leaving[tail].push(self.arcs.len());
        self.leaving[head].push(self.arcs.len() + 1);
        self.arcs.push(Arc { head, cost, is_open: !is_used });
        self.arcs.push(Arc { head: tail, cost: cost.map(|part| -part), is_open: is_used });
    }

    /// Parallel arcs of rising cost, the first of them used.
    fn ladder(&mut self, tail: usize, head: usize, rungs: u32, used: u32, cost: impl Fn(i128) -> Score) {
        (1..=rungs).for_each(|rung| self.connect(tail, head, cost(rung.into()), rung <= used));
    }

    /// The arc that reaches each node, or `None` if there is a negative cycle.
    fn shortest_paths(&self, roots: &[usize]) -> Option<Vec<Option<usize>>> {
        let nodes = self.leaving.len();
        let (mut distances, mut parents, mut lengths) = (vec![None; nodes], vec![None; nodes], vec![0; nodes]);
        let (mut queue, mut is_queued) = (VecDeque::from_iter(roots.iter().copied()), vec![false; nodes]);
        roots.iter().for_each(|&root| (distances[root], is_queued[root]) = (Some(Score::default()), true));
        while let Some(tail) = queue.pop_front() {
            is_queued[tail] = false;
            for &arc in self.leaving[tail].iter().filter(|&&arc| self.arcs[arc].is_open) {
                let (head, distance) = (self.arcs[arc].head, sum(distances[tail].unwrap(), self.arcs[arc].cost));
                if distances[head].is_none_or(|known| distance < known) {
                    (distances[head], parents[head], lengths[head]) = (Some(distance), Some(arc), lengths[tail] + 1);
                    if lengths[head] >= nodes {
                        return None;
                    }
                    if !std::mem::replace(&mut is_queued[head], true) {
                        queue.push_back(head);
                    }
                }
            }
        }
        Some(parents)
    }
}
