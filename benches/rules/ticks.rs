//! What a tick costs, with refills and with leases.

use std::hint::black_box;

use matchpool::{ALL_SERVERS, InsertOptions, Pool};

use crate::harness::timed;
use crate::series::{FIRST_FIT, GREEDY};
use crate::support::Dice;
use crate::timing::race;

fn empty_budgets(servers: u32, capacity: u32) -> Pool {
    let mut pool = GREEDY.pool(servers, 0, 1);
    pool.set_refill(1, 1, 0.001).unwrap();
    pool.set_capacity(ALL_SERVERS, capacity).unwrap();
    pool.set_budget(ALL_SERVERS, 0).unwrap();
    pool
}

pub fn report_refills() {
    let pools = [(empty_budgets(10, 5), 1), (empty_budgets(1_000_000, 5), 1 << 40)];
    let [short, huge] = race(pools, 1_000_000, |(pool, ticks)| pool.tick(black_box(*ticks)).unwrap());
    println!("| tick of 1, ten servers | tick of 2^40, a million servers | ratio |\n|--:|--:|--:|");
    println!("| {short:.1} ns | {huge:.1} ns | {:.2} |\n", huge / short);

    println!("| capacity | first look after a tick of 1 | of 1,000 | of 2^40 |\n|--:|--:|--:|--:|");
    for capacity in [1, 5, 100, 1_000_000, u32::MAX] {
        let pools = [1, 1000, 1 << 40].map(|ticks| (empty_budgets(1, capacity), ticks));
        let times = race(pools, 1000, |(pool, ticks)| {
            pool.tick(*ticks).unwrap();
            black_box(pool.units_left(0).unwrap());
            pool.set_budget(0, 0).unwrap();
        });
        println!("| {capacity} | {} |", times.map(|time| format!("{time:.0} ns")).join(" | "));
    }
}

/// The nanoseconds for each end, as single ticks take a pool from `leases` running leases to none.
fn lease_end(leases: u32, has_own_durations: bool) -> f64 {
    let (mut pool, mut dice) = (FIRST_FIT.pool(leases, leases.into(), 1), Dice::new(1));
    let mut servers: Vec<u32> = (0..leases).collect();
    dice.shuffle(&mut servers);
    for (client, server) in (0..).zip(servers) {
        let own = if has_own_durations { leases - client + dice.below(leases) } else { 0 };
        pool.insert_with(client.into(), &[server], InsertOptions::new().duration(own.into())).unwrap();
        pool.tick((client + 1 < leases).into()).unwrap();
    }
    let ((), seconds) = timed(|| (0..leases).for_each(|_| pool.tick(1).unwrap()));
    assert_eq!(pool.clients().count(), 0);
    seconds * 1e9 / f64::from(leases)
}

pub fn report_lease_ends() {
    println!("| running leases | one end, common duration | own durations |\n|--:|--:|--:|");
    for leases in [1000, 10_000, 100_000, 1_000_000] {
        let best = |own| (0..3).map(|_| lease_end(leases, own)).fold(f64::INFINITY, f64::min);
        println!("| {leases} | {:.0} ns | {:.0} ns |", best(false), best(true));
    }
}
