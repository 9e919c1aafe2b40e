//! How long the figures in hindsight take.

use matchpool::Hindsight;

use crate::support::Dice;
use crate::waits::watched;

const ALL_SERVERS: u32 = u32::MAX - 1;

/// One request a tick, each with three random candidates.
fn record(hindsight: &mut Hindsight, servers: u32, requests: u32) {
    let mut dice = Dice::new(1);
    for _ in 0..requests {
        hindsight.request(&dice.several(3, servers)).unwrap();
        hindsight.tick(1).unwrap();
    }
}

pub fn report_optimum() {
    println!("| requests | servers | capacity | refills a request | served | time | longest wait |");
    println!("|--:|--:|--:|--:|--:|--:|--:|");
    for (requests, servers, capacity, period) in [
        (100_000, 1000, 5, 1000),
        (1_000_000, 1000, 5, 500),
        (1_000_000, 1000, 5, 1000),
        (1_000_000, 1000, 5, 2000),
        (1_000_000, 10, 1000, 10),
        (1_000_000, 10, 100_000, 10),
        (1_000_000, 1_000_000, 1, 10_000_000),
    ] {
        let mut hindsight = Hindsight::new(servers).unwrap();
        hindsight.set_capacity(ALL_SERVERS, capacity).unwrap();
        if period < u64::from(requests) {
            hindsight.set_budget(ALL_SERVERS, 0).unwrap();
        }
        hindsight.set_refill(period, 1).unwrap();
        record(&mut hindsight, servers, requests);
        let (served, seconds, wait) = watched(|stop| hindsight.optimum_until(stop));
        let refills = f64::from(servers) / period as f64;
        println!("| {requests} | {servers} | {capacity} | {refills} | {served} | {seconds:.2} s | {wait:.0} ms |");
    }
}

pub fn report_lease_bound() {
    println!("| requests | servers | duration | bound | time | longest wait |");
    println!("|--:|--:|--:|--:|--:|--:|");
    for (requests, servers, duration) in
        [(1000, 20, 20), (50_000, 20, 20), (1000, 100, 100), (10_000, 100, 100), (3000, 1000, 1000)]
    {
        let mut hindsight = Hindsight::new(servers).unwrap();
        record(&mut hindsight, servers, requests);
        let (bound, seconds, wait) = watched(|stop| hindsight.lease_bound_until(duration, stop));
        println!("| {requests} | {servers} | {duration} | {bound:.1} | {seconds:.2} s | {wait:.0} ms |");
    }
}
