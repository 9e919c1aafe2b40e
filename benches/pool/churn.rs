//! A pool that lives on: at each step one of the clients on offer leaves, and a new one arrives.

use std::collections::BTreeSet;

use matchpool::{ALL_SERVERS, Counter, Policy};

use crate::harness::timed;
use crate::linked::{Linked, Peer};
use crate::pauses::Pauses;
use crate::support::Dice;
use crate::support::graphs::Graph;

#[derive(Clone, Copy)]
struct Load {
    policy: Policy,
    servers: u32,
    capacity: u32,
    degree: u32,
    /// Clients on offer for every 100 units.
    demand: u32,
    waiting: bool,
    priorities: u32,
    steps: u32,
}

const USUAL: Load = Load {
    policy: Policy::ShortestPath,
    servers: 200_000,
    capacity: 1,
    degree: 5,
    demand: 100,
    waiting: false,
    priorities: 1,
    steps: 60_000,
};

struct Market {
    load: Load,
    pool: Linked,
    dice: Dice,
    ids: Vec<u64>,
    /// The candidates of the clients on offer.
    graph: Graph,
    seconds_to_fill: f64,
}

impl Market {
    fn new(load: Load) -> Self {
        let (mut dice, clients) =
            (Dice::new(6), (u64::from(load.servers * load.capacity) * u64::from(load.demand) / 100) as u32);
        let graph = Graph::random(clients, load.servers, load.degree, &mut dice);
        let ids: Vec<_> = (0..clients).map(|_| dice.bits()).collect();
        let mut pool = Linked::new(load.policy, load.servers);
        pool.set_waiting(load.waiting);
        pool.set_capacity(ALL_SERVERS, load.capacity);
        let mut arrive = |(&id, candidates)| pool.insert(id, candidates, dice.below(load.priorities) as i32);
        let ((), seconds_to_fill) = timed(|| ids.iter().zip(graph.lists()).for_each(&mut arrive));
        Self { load, pool, dice, ids, graph, seconds_to_fill }
    }

    /// `call` runs each call on the pool.
    fn churn(&mut self, steps: u32, mut call: impl FnMut(&mut dyn FnMut())) {
        for _ in 0..steps {
            let slot = self.dice.below(self.ids.len() as u32) as usize;
            let (old, new) = (self.ids[slot], self.dice.bits());
            let candidates = &mut self.graph.candidates[self.graph.offsets[slot]..self.graph.offsets[slot + 1]];
            candidates.fill_with(|| self.dice.below(self.load.servers));
            self.ids[slot] = new;
            let priority = self.dice.below(self.load.priorities) as i32;
            call(&mut || _ = self.pool.release(old));
            call(&mut || self.pool.insert(new, candidates, priority));
        }
    }

    /// The kept clients, which are released to find them.
    fn into_kept(mut self) -> Graph {
        let kept = self.ids.iter().zip(self.graph.lists()).filter(|(id, _)| self.pool.release(**id));
        Graph::new(self.load.servers, kept.map(|(_, candidates)| candidates.to_vec()))
    }
}

fn header() {
    println!("| load | an arrival, µs | a step, µs | igraph, ms | times cheaper | 99.9%, µs | slowest, ms | memory |");
    println!("|---|--:|--:|--:|--:|--:|--:|--:|");
}

fn row(name: &str, load: Load) {
    if !name.contains(&std::env::var("POOL_INPUT").unwrap_or_default()) {
        return;
    }
    let (mut market, mut pauses) = (Market::new(load), Pauses::new());
    let arrival = market.seconds_to_fill / market.ids.len() as f64;
    market.churn(load.steps, |call| pauses.time(call));
    let step = timed(|| market.churn(load.steps, |call| call())).1 / f64::from(load.steps);
    let (placed, waiting) = (market.pool.count(Counter::Placed), market.pool.count(Counter::Waiting));
    let edges_each = market.graph.lists().take(100).map(|list| BTreeSet::from_iter(list).len()).sum::<usize>() as u64;
    let share = market.pool.share_of_yardstick(((placed + waiting) * edges_each / 100) as usize);
    let mut peer = " |".to_string();
    if load.capacity == 1 && load.servers == USUAL.servers {
        // With waiting on, every client on offer is kept.
        let kept = if load.waiting { market.graph } else { market.into_kept() };
        let solve = Peer::Igraph.solve(&kept).faster(Peer::Igraph.solve(&kept));
        solve.assert_matched(placed);
        let above = if solve.was_stopped() { "> " } else { "" };
        peer = format!("{above}{:.0} | {above}{:.0}", solve.seconds() * 1e3, solve.seconds() / step);
    }
    println!("| {name} | {:.2} | {:.1} | {peer} | {} | {share:.2} |", arrival * 1e6, step * 1e6, pauses.cells());
}

pub fn at_full_load() {
    header();
    for (waiting, suffix) in [(false, ""), (true, ", waiting")] {
        [90, 100, 110]
            .into_iter()
            .for_each(|demand| row(&format!("{demand}%{suffix}"), Load { demand, waiting, ..USUAL }));
    }
}

pub fn in_other_shapes() {
    let (over, brief) = (Load { demand: 110, waiting: true, steps: 20_000, ..USUAL }, Load { steps: 20_000, ..USUAL });
    let cluster = Load { servers: 1000, capacity: 100, degree: 200, ..USUAL };
    header();
    row("8 priorities, 110%", Load { priorities: 8, waiting: false, ..over });
    row("8 priorities, 110%, waiting", Load { priorities: 8, ..over });
    row("a million priorities, 110%, waiting", Load { priorities: 1_000_000, ..over });
    row("3 candidates, 100%", Load { degree: 3, ..brief });
    row("3 candidates, 110%, waiting", Load { degree: 3, ..over });
    row("100k waiting", Load { demand: 150, ..over });
    row("cluster, 100%", cluster);
    row("cluster, 110%, waiting", Load { demand: 110, waiting: true, ..cluster });
    row("cluster, 8 priorities, 110%, waiting", Load { demand: 110, waiting: true, priorities: 8, ..cluster });
    row("BINARY_BFS, 100%", Load { policy: Policy::BinaryBfs, ..brief });
    row("TIERED, 100%", Load { policy: Policy::Tiered, steps: 2000, ..brief });
}

pub fn by_size() {
    println!("| clients | an arrival, µs | its scans | a step, µs | its scans | a release, µs | bytes a client |");
    println!("|--:|--:|--:|--:|--:|--:|--:|");
    for servers in [20_000, 200_000, 2_000_000] {
        let mut market = Market::new(Load { servers, ..USUAL });
        let bytes = market.pool.count(Counter::Bytes) / market.pool.count(Counter::Placed);
        let filling = market.pool.count(Counter::EdgesScanned);
        let step = timed(|| market.churn(20_000, |call| call())).1 / 20_000.0;
        let step = format!("{:.1} | {}", step * 1e6, (market.pool.count(Counter::EdgesScanned) - filling) / 20_000);
        market.dice.shuffle(&mut market.ids);
        let release = timed(|| market.ids.iter().for_each(|&id| _ = market.pool.release(id))).1;
        let [arrival, release] = [market.seconds_to_fill, release].map(|seconds| seconds * 1e6 / f64::from(servers));
        let (thousands, scans) = (servers / 1000, filling / u64::from(servers));
        println!("| {thousands}k | {arrival:.2} | {scans} | {step} | {release:.2} | {bytes} |");
    }
}
