//! A GREEDY arrival beside a first-fit insert.

use matchpool::{Arrival, Edge, Policy, Pool, Prober, Strategy};

use crate::harness::timed;
use crate::inputs::arrivals;
use crate::support::Dice;

const ARRIVALS: u32 = 2_000;
const LAPS: usize = 200;

pub fn report() {
    println!("| servers | GREEDY arrival | FIRST_FIT insert | ratio |");
    println!("|--:|--:|--:|--:|");
    for servers in [4_000, 100_000] {
        let [greedy, first_fit] = nanoseconds_each(servers);
        let ratio = greedy / first_fit;
        println!("| {servers} | {greedy:.0} ns | {first_fit:.1} ns | {ratio:.1} |");
    }
}

/// The best lap of each, in turns, on the same servers. Both start a lap empty, with the memory of the lap before.
fn nanoseconds_each(servers: u32) -> [f64; 2] {
    let arrivals = arrivals(ARRIVALS, 20, servers, 1);
    let candidates: Vec<Vec<u32>> =
        arrivals.iter().map(|edges| edges.iter().map(|edge| edge.server).collect()).collect();
    let mut prober = Prober::new(Strategy::Greedy, servers, 0, 0).unwrap();
    let mut pool = Pool::new(Policy::FirstFit, servers, 0).unwrap();
    let mut best = [f64::INFINITY; 2];
    for _ in 0..LAPS {
        best[0] = best[0].min(timed(|| dispatch(&mut prober, &arrivals, 5.0)).1);
        best[1] = best[1].min(timed(|| insert(&mut pool, &candidates)).1);
        prober.restart(0);
        assert!((0..ARRIVALS).all(|client| pool.release(client.into())));
    }
    best.map(|seconds| seconds * 1e9 / f64::from(ARRIVALS))
}

fn insert(pool: &mut Pool, candidates: &[Vec<u32>]) {
    for (client, candidates) in (0..).zip(candidates) {
        pool.insert(client, candidates).unwrap();
    }
}

/// Every arrival, with its probes and their reports. Half of all offers are accepted.
fn dispatch(prober: &mut Prober, arrivals: &[Vec<Edge>], patience: f64) {
    let mut dice = Dice::new(2);
    for edges in arrivals {
        prober.arrive(Arrival::new(edges, patience)).unwrap();
        while prober.next_probe().unwrap().is_some() {
            prober.report(dice.chance(0.5)).unwrap();
        }
    }
}
