//! PRICED beside the best online prober, and its arrivals beside GREEDY's.

use matchpool::{Prober, Strategy};

use crate::exact::{Exact, best_online};
use crate::forecasts::{rides, small};
use crate::harness::timed;
use crate::inputs::arrivals;
use crate::instances::{Instance, Kind};
use crate::support::Dice;

const FORECASTS: usize = 2000;
const LAPS: usize = 15;
const ARRIVALS_A_LAP: usize = 20_000;

pub fn report_shares() {
    println!("| forecast | strategy | mean | 1st percentile | worst | below 0.88 |\n|---|---|--:|--:|--:|--:|");
    for (name, shared) in [("one for all", true), ("numbered", false)] {
        let mut dice = Dice::new(6);
        let instances: Vec<Instance> = (0..FORECASTS).map(|_| small(&mut dice, shared)).collect();
        let best: Vec<f64> = instances.iter().map(|instance| best_online(instance, &instance.listed())).collect();
        for (label, strategy) in [("PRICED", Strategy::Priced), ("GREEDY", Strategy::Greedy)] {
            let earned = instances.iter().map(|instance| Exact::new(instance, strategy).earnings(&instance.listed()));
            let mut shares: Vec<f64> = earned.zip(&best).map(|(earned, best)| earned / best).collect();
            shares.sort_by(f64::total_cmp);
            let mean = shares.iter().sum::<f64>() / FORECASTS as f64;
            let poor = shares.partition_point(|&share| share < 0.88);
            println!("| {name} | {label} | {mean:.3} | {:.3} | {:.3} | {poor} |", shares[FORECASTS / 100], shares[0]);
        }
    }
}

/// Equally likely kinds with patience 3.
fn random(servers: u32, count: usize, kinds: u32, degree: usize, shared: bool) -> Instance {
    let chances = vec![vec![1.0 / f64::from(kinds); kinds as usize]; count];
    let kinds = arrivals(kinds, degree, servers, 7).into_iter().map(|edges| Kind::new(edges, 3.0, None)).collect();
    Instance { servers, kinds, chances, shared }
}

pub fn report_arrivals() {
    println!("| input | forecast | servers | arrivals | GREEDY | PRICED | ratio |\n|---|---|--:|--:|--:|--:|--:|");
    for (name, instance) in [
        ("rides", rides(16)),
        ("rides", rides(64)),
        ("100 kinds of 20 edges", random(500, 700, 100, 20, true)),
        ("100 kinds of 2 edges", random(100, 100, 100, 2, true)),
        ("rides", Instance { shared: false, ..rides(16) }),
        ("rides", Instance { shared: false, ..rides(64) }),
        ("4 kinds of 20 edges", random(60, 60, 4, 20, false)),
        ("32 kinds of 10 edges", random(100, 30, 32, 10, false)),
    ] {
        let mut probers = [Strategy::Greedy, Strategy::Priced].map(|strategy| instance.prober(strategy));
        let mut best = [f64::INFINITY; 2];
        for _ in 0..LAPS {
            for ((prober, lp), best) in probers.iter_mut().zip(&mut best) {
                *best = best.min(nanoseconds_each(&instance, prober, lp.is_some()));
            }
        }
        let ([greedy, priced], forecast) = (best, if instance.shared { "one for all" } else { "numbered" });
        let sizes = format!("{} | {}", instance.servers, instance.chances.len());
        println!("| {name} | {forecast} | {sizes} | {greedy:.0} ns | {priced:.0} ns | {:.1} |", priced / greedy);
    }
}

/// Over whole runs, restarts included. Kinds are drawn evenly, and half of all offers are accepted.
fn nanoseconds_each(instance: &Instance, prober: &mut Prober, by_row: bool) -> f64 {
    let (mut dice, count) = (Dice::new(8), instance.chances.len());
    let ((), seconds) = timed(|| {
        for number in (0..count).cycle().take(ARRIVALS_A_LAP) {
            if number == 0 {
                prober.restart(0);
            }
            instance.start(prober, by_row, number, dice.below(instance.kinds.len() as u32) as usize);
            while prober.next_probe().unwrap().is_some() {
                prober.report(dice.chance(0.5)).unwrap();
            }
        }
    });
    seconds * 1e9 / ARRIVALS_A_LAP as f64
}
