//! Shapes on which a call could cost far more than the arrivals did. `POOL_INPUT` keeps those whose names contain it.

use matchpool::{ALL_SERVERS, Policy, Pool};

use crate::cluster::{Arrival, Cluster, Kind, Listing, Setup};
use crate::harness::timed;

const CAPACITY: u32 = 40;
const SCALES: [u32; 2] = [1, 10];

/// Gives a ratio, and the seconds that are its numerator.
type Shape = (&'static str, bool, fn(Setup) -> (f64, f64));

fn zone_size(setup: Setup) -> u32 {
    60 * setup.scale
}

/// Zones side by side, the kth with the priorities that `priorities` gives for k.
fn zones(setup: Setup, count: u32, waiting: bool, priorities: impl Fn(i32) -> std::ops::Range<i32>) -> Cluster {
    let size = zone_size(setup);
    let kinds = (0..count).map(|zone| Kind::zone(zone * size..(zone + 1) * size, priorities(zone as i32)));
    Cluster::new(setup, count * size, CAPACITY, waiting, kinds.collect()).fill(0..count as usize, size * CAPACITY)
}

fn steps_in(mut cluster: Cluster, draw: impl Fn(&mut Cluster) -> (u64, Vec<Arrival>)) -> (f64, f64) {
    let seconds = cluster.churn(draw);
    (seconds / cluster.seconds_per_arrival(), seconds)
}

fn turnover(cluster: &mut Cluster, kind: usize) -> (u64, Vec<Arrival>) {
    (cluster.leaver(kind), vec![cluster.arrival(kind)])
}

fn anywhere(cluster: &mut Cluster) -> (u64, Vec<Arrival>) {
    let kind = cluster.dice.below(cluster.kinds.len() as u32) as usize;
    turnover(cluster, kind)
}

/// The second newcomer finds no room, and is not kept.
fn with_refusal(cluster: &mut Cluster) -> (u64, Vec<Arrival>) {
    let (leaver, mut arrivals) = turnover(cluster, 0);
    arrivals.push(cluster.arrival(0));
    cluster.kinds[0].ids.pop();
    (leaver, arrivals)
}

fn overlapping(setup: Setup) -> Cluster {
    let size = zone_size(setup);
    let kinds = vec![Kind::zone(0..size, 0..1), Kind::zone(size / 2..size * 2, 0..1)];
    Cluster::new(setup, size * 2, CAPACITY, false, kinds).fill(0..1, size * CAPACITY).fill(1..2, size * CAPACITY / 2)
}

fn beside_sparse(setup: Setup) -> Cluster {
    let (servers, few) = (20_000 * setup.scale, 16);
    let kinds = vec![Kind::sparse(0..servers, 5, 0..1), Kind::zone(servers..servers + few, 0..1)];
    Cluster::new(setup, servers + few, 1, true, kinds).fill(0..1, servers / 10 * 9).fill(1..2, 1000 * setup.scale)
}

fn many_small(setup: Setup, priorities: i32) -> Cluster {
    let servers = 10_000 * setup.scale;
    Cluster::new(setup, servers, 1, true, vec![Kind::sparse(0..servers, 5, 0..priorities)]).fill(0..1, 2 * servers)
}

fn dozen(setup: Setup, waiting: bool, priorities: i32, percent: u32) -> Cluster {
    let capacity = 500 * setup.scale;
    let cluster = Cluster::new(setup, 12, capacity, waiting, vec![Kind::sparse(0..12, 2, 0..priorities)]);
    cluster.fill(0..1, 12 * capacity / 100 * percent)
}

fn queued_zones(setup: Setup) -> Cluster {
    zones(setup, 2, true, |_| 0..1).fill(0..2, zone_size(setup) * CAPACITY)
}

const STEPS: [Shape; 9] = [
    ("full zones, each with a priority: the highest", true, |setup| {
        steps_in(zones(setup, 3, true, |zone| zone..zone + 1).fill(0..3, 20), |cluster| turnover(cluster, 2))
    }),
    ("the same: any zone", true, |setup| {
        steps_in(zones(setup, 3, true, |zone| zone..zone + 1).fill(0..3, 20), anywhere)
    }),
    ("the same with waiting off, and a refusal", true, |setup| {
        steps_in(zones(setup, 3, false, |zone| -zone..1 - zone), with_refusal)
    }),
    ("a full zone beside one with a long queue", true, |setup| {
        let cluster = zones(setup, 2, true, |_| 0..1).fill(1..2, 1000 * setup.scale);
        steps_in(cluster, |cluster| turnover(cluster, 0))
    }),
    ("the same, with a short queue of its own", true, |setup| {
        let cluster = zones(setup, 2, true, |_| 0..1).fill(1..2, 1000 * setup.scale).fill(0..1, 5);
        steps_in(cluster, |cluster| turnover(cluster, 0))
    }),
    ("a full zone that overlaps one with room, and a refusal", true, |setup| {
        steps_in(overlapping(setup), with_refusal)
    }),
    ("the same: any zone", true, |setup| steps_in(overlapping(setup), anywhere)),
    ("a sparse pool at 90% beside a long queue", true, |setup| {
        steps_in(beside_sparse(setup), |cluster| turnover(cluster, 0))
    }),
    ("a dozen large servers, 8 priorities", false, |setup| steps_in(dozen(setup, true, 8, 120), anywhere)),
];

fn call_on(mut cluster: Cluster, call: impl FnOnce(&mut Pool) -> matchpool::Result<()>) -> (f64, f64) {
    let seconds = timed(|| call(&mut cluster.pool).unwrap()).1;
    (seconds / cluster.seconds_to_build, seconds)
}

fn end_leases(pool: &mut Pool) -> matchpool::Result<()> {
    pool.tick(1000)
}

fn double(pool: &mut Pool) -> matchpool::Result<()> {
    pool.set_capacity(ALL_SERVERS, pool.server_capacity(0)? * 2)
}

fn halve(pool: &mut Pool) -> matchpool::Result<()> {
    pool.set_capacity(ALL_SERVERS, pool.server_capacity(0)? / 2)
}

fn swap_servers(mut cluster: Cluster) -> (f64, f64) {
    let capacity = cluster.pool.server_capacity(0).unwrap();
    cluster.pool.set_capacity(0, 0).unwrap();
    call_on(cluster, |pool| pool.set_capacity(0, capacity).and_then(|()| pool.set_capacity(1, 0)))
}

const CALLS: [Shape; 14] = [
    ("many small servers, as many waiting: every lease ends", false, |setup| call_on(many_small(setup, 1), end_leases)),
    ("the same: capacities double", false, |setup| call_on(many_small(setup, 1), double)),
    ("the same with 8 priorities: every lease ends", false, |setup| call_on(many_small(setup, 8), end_leases)),
    ("a dozen large servers, as many waiting: every lease ends", false, |setup| {
        call_on(dozen(setup, true, 1, 200), end_leases)
    }),
    ("the same: capacities double", false, |setup| call_on(dozen(setup, true, 1, 200), double)),
    ("the same: capacities halve", false, |setup| call_on(dozen(setup, true, 1, 200), halve)),
    ("full zones, as many waiting: every lease ends", true, |setup| call_on(queued_zones(setup), end_leases)),
    ("the same: capacities double", true, |setup| call_on(queued_zones(setup), double)),
    ("a dozen large servers at 120%: one comes back, one drains", false, |setup| {
        swap_servers(dozen(setup, true, 1, 120))
    }),
    ("the same with 8 priorities", false, |setup| swap_servers(dozen(setup, true, 8, 120))),
    ("the same with waiting off", false, |setup| swap_servers(dozen(setup, false, 8, 120))),
    ("a full zone, 4 priorities: capacities halve", true, |setup| call_on(zones(setup, 1, true, |_| 0..4), halve)),
    ("three such zones", true, |setup| call_on(zones(setup, 3, true, |_| 0..4), halve)),
    ("a zone with room: one server drains", true, |setup| {
        let cluster = overlapping(setup);
        call_on(cluster, |pool| pool.set_capacity(zone_size(setup), 0))
    }),
];

const PLAIN: Setup =
    Setup { policy: Policy::ShortestPath, listing: Listing::Equal, random_priorities: false, scale: 1 };

/// Each cell has the ratio at both sizes, and the time at the larger in `unit`s a second.
fn table(shapes: &[Shape], columns: &[(&str, Setup)], unit: f64) {
    println!("| shape | {} |", Vec::from_iter(columns.iter().map(|column| column.0)).join(" | "));
    println!("|---|{}", "--:|".repeat(columns.len()));
    let wanted = std::env::var("POOL_INPUT").unwrap_or_default();
    for &(name, has_zones, run) in shapes.iter().filter(|shape| shape.0.contains(&wanted)) {
        let cell = |&(_, setup): &(&str, Setup)| {
            if !has_zones && setup.listing != Listing::Equal {
                return String::new();
            }
            // There an arrival can read the whole pool, and building the larger one would take many minutes.
            let is_slow = setup.listing == Listing::Unalike && setup.random_priorities;
            let scales = &SCALES[..if is_slow { 1 } else { 2 }];
            let runs = Vec::from_iter(scales.iter().map(|&scale| run(Setup { scale, ..setup })));
            let figure = |number: f64| format!("{number:.*}", usize::from(number < 10.0));
            let ratios = Vec::from_iter(runs.iter().map(|run| figure(run.0))).join(", ");
            format!("{ratios} ({})", figure(runs[runs.len() - 1].1 * unit))
        };
        println!("| {name} | {} |", Vec::from_iter(columns.iter().map(cell)).join(" | "));
    }
}

fn listings() -> [(&'static str, Setup); 5] {
    let (unalike, random) = (Setup { listing: Listing::Unalike, ..PLAIN }, Setup { random_priorities: true, ..PLAIN });
    [
        ("equal", PLAIN),
        ("unalike", unalike),
        ("equal, random priorities", random),
        ("unalike, random priorities", Setup { random_priorities: true, ..unalike }),
        ("lists, random priorities", Setup { listing: Listing::Named, ..random }),
    ]
}

/// Fewer columns with `POOL_COLUMNS=3`.
fn columns() -> Vec<(&'static str, Setup)> {
    let count = std::env::var("POOL_COLUMNS").map_or(usize::MAX, |count| count.parse().unwrap());
    listings().into_iter().take(count).collect()
}

pub fn steps() {
    table(&STEPS, &columns(), 1e6);
}

pub fn calls() {
    table(&CALLS, &columns(), 1e3);
}

pub fn policies() {
    let under = |policy, listing| Setup { policy, listing, ..PLAIN };
    let columns = [
        ("BINARY_BFS, equal", under(Policy::BinaryBfs, Listing::Equal)),
        ("unalike", under(Policy::BinaryBfs, Listing::Unalike)),
        ("TIERED, equal", under(Policy::Tiered, Listing::Equal)),
        ("unalike", under(Policy::Tiered, Listing::Unalike)),
    ];
    table(&STEPS, &columns, 1e6);
    println!();
    table(&CALLS, &columns, 1e3);
}
