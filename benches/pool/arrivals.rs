//! A whole online run beside one offline solve.

use matchpool::{Counter, Policy};

use crate::harness::timed;
use crate::linked::{Linked, Peer, Solve};
use crate::pauses::Pauses;
use crate::support::graphs::Graph;
use crate::support::{Dice, shared_data};

const N: u32 = 200_000;
const ROUNDS: usize = 5;

/// One input's best times.
pub struct Race {
    pub name: String,
    pub ours: f64,
    pub peers: [Solve; 2],
}

/// `POOL_INPUT` keeps only the inputs whose names contain it.
fn inputs() -> impl Iterator<Item = (String, Graph)> {
    let folder = shared_data("the pool on real graphs").map(|data| data.join("graphs"));
    let real = ["Groebner_id2003_aug.mtx", "bayer10.mtx", "p2p-Gnutella31.e"]
        .into_iter()
        .filter_map(move |file| Some((file.split('.').next()?.to_string(), Graph::read(&folder.as_ref()?.join(file)))));
    let random = [3, 5, 17].map(|degree| (format!("random, {degree}"), Graph::random(N, N, degree, &mut Dice::new(1))));
    let built = [("cycle", Graph::cycle(N, &mut Dice::new(2))), ("triangle", Graph::triangle(N, &mut Dice::new(3)))];
    let wanted = std::env::var("POOL_INPUT").unwrap_or_default();
    let all = real.chain(random).chain(built.map(|(name, graph)| (name.to_string(), graph)));
    all.filter(move |(name, _)| name.contains(&wanted))
}

/// The pool after all arrivals, and the seconds from making it on.
fn run(policy: Policy, graph: &Graph) -> (Linked, f64) {
    let mut dice = Dice::new(4);
    timed(|| {
        let mut pool = Linked::new(policy, graph.servers);
        graph.lists().for_each(|candidates| pool.insert(dice.bits(), candidates, 0));
        pool
    })
}

fn best_of_rounds(policy: Policy, graph: &Graph, rounds: usize) -> (Linked, f64) {
    (0..rounds).map(|_| run(policy, graph)).min_by(|one, other| one.1.total_cmp(&other.1)).unwrap()
}

pub fn beside_peers() {
    println!("| input | matchpool, ms | igraph, ms | ratio | btf_maxtrans, ms | ratio |\n|---|--:|--:|--:|--:|--:|");
    let races = inputs().map(|(name, graph)| {
        let mut race = Race { name, ours: f64::MAX, peers: [Peer::Igraph, Peer::Btf].map(|peer| peer.solve(&graph)) };
        for _ in 0..ROUNDS {
            // Twice, since the first run after a peer's fork takes a page fault for all the memory that it reuses.
            let (pool, seconds) = best_of_rounds(Policy::ShortestPath, &graph, 2);
            race.ours = race.ours.min(seconds);
            for (best, peer) in race.peers.iter_mut().zip([Peer::Igraph, Peer::Btf]) {
                best.assert_matched(pool.count(Counter::Placed));
                *best = if best.was_stopped() { *best } else { best.faster(peer.solve(&graph)) };
            }
        }
        let cells = race.peers.map(|solve| {
            let (above, below) = if solve.was_stopped() { ("> ", "< ") } else { ("", "") };
            format!("{above}{:.1} | {below}{:.2}", solve.seconds() * 1e3, race.ours / solve.seconds())
        });
        println!("| {} | {:.1} | {} | {} |", race.name, race.ours * 1e3, cells[0], cells[1]);
        race
    });
    let races: Vec<_> = races.collect();
    let mean = |peer: usize| {
        let logs = races.iter().map(|race| (race.ours / race.peers[peer].seconds()).ln());
        let below = if races.iter().any(|race| race.peers[peer].was_stopped()) { "< " } else { "" };
        format!("{below}{:.2}", (logs.sum::<f64>() / races.len() as f64).exp())
    };
    println!("| geometric mean | | | {} | | {} |", mean(0), mean(1));
    if races.len() == 8 {
        crate::plot::draw("docs/plots/pool.svg", &races).unwrap();
    }
}

pub fn pauses_and_memory() {
    println!("| input | moves a client | scans an edge | 99.9%, µs | slowest, ms | with reserve | memory |");
    println!("|---|--:|--:|--:|--:|--:|--:|");
    for (name, graph) in inputs() {
        let (pool, _) = run(Policy::ShortestPath, &graph);
        let [plain, reserved] = [false, true].map(|reserves| {
            let (mut pool, mut dice, mut pauses) =
                (Linked::new(Policy::ShortestPath, graph.servers), Dice::new(4), Pauses::new());
            if reserves {
                pool.reserve(graph.lists().len(), graph.candidates.len());
            }
            graph.lists().for_each(|candidates| pauses.time(|| pool.insert(dice.bits(), candidates, 0)));
            pauses.cells()
        });
        let (mut pool, mut dice) = (pool, Dice::new(4));
        let moves = pool.count(Counter::Moves) as f64 / graph.lists().len() as f64;
        let scans = pool.count(Counter::EdgesScanned) as f64 / graph.candidates.len() as f64;
        let (bytes, clients) = (pool.count(Counter::Bytes), pool.count(Counter::Placed));
        let edges: usize = graph.lists().filter(|_| pool.release(dice.bits())).map(<[u32]>::len).sum();
        let share = bytes as f64 / (64 * (clients + u64::from(graph.servers)) + 12 * edges as u64) as f64;
        let slowest = reserved.rsplit(' ').next().unwrap();
        println!("| {name} | {moves:.2} | {scans:.1} | {plain} | {slowest} | {share:.2} |");
    }
}

/// Times over that of SHORTEST_PATH. Some inputs are also run at a tenth of their size, since the growth shows a quadratic method.
pub fn other_policies() {
    println!("| input | BINARY_BFS | TIERED | FOREST |\n|---|--:|--:|--:|");
    let row = |name: &str, graph: &Graph, is_forest: bool| {
        let (shortest, its_seconds) = best_of_rounds(Policy::ShortestPath, graph, 2);
        let cells = [Policy::BinaryBfs, Policy::Tiered, Policy::Forest].map(|policy| {
            if policy == Policy::Forest && !is_forest {
                return String::new();
            }
            let (pool, seconds) = best_of_rounds(policy, graph, 2);
            assert_eq!(shortest.count(Counter::Placed), pool.count(Counter::Placed));
            format!("{:.1}", seconds / its_seconds)
        });
        println!("| {name} | {} |", cells.join(" | "));
    };
    inputs().for_each(|(name, graph)| row(&name, &graph, false));
    for n in [N / 10, N] {
        let mut dice = Dice::new(5);
        if n < N {
            row(&format!("triangle, {}k", n / 1000), &Graph::triangle(n, &mut dice), false);
        }
        let line: Vec<_> = (1..n).map(|server| vec![server - 1, server]).collect();
        let tree = (1..n).map(|server| vec![dice.below(server), server]).collect();
        let star = (1..n).map(|server| vec![0, server]).collect();
        let shapes = [("path in order", line.clone()), ("path", line), ("random tree", tree), ("star", star)];
        for (name, mut lists) in shapes {
            if name != "path in order" {
                dice.shuffle(&mut lists);
            }
            row(&format!("{name}, {}k", n / 1000), &Graph::renumbered(n, lists, &mut dice), true);
        }
    }
}
