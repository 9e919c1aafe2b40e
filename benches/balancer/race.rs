//! Each plan beside LEMON's solve of the same question.

use crate::harness::{timed, verdict};
use crate::lemon::Lemon;
use crate::stories::{COLD, RACES};
use crate::support::Dice;

const RUNS: u64 = 3;

/// Its steps, our seconds, LEMON's, and their ratio.
type Lap = [f64; 4];

pub fn run() {
    let lemon = Lemon::load();
    let (mut cold, mut edits) = (Vec::new(), Vec::new());
    println!("| input | event | steps | ms | LEMON, ms | ratio |\n|---|---|---|---|---|---|");
    for (name, story) in RACES {
        let runs = Vec::from_iter((0..RUNS).map(|seed| {
            let mut laps: Vec<(&str, Lap)> = Vec::new();
            story(&mut Dice::new(seed), &mut |event, balancer| {
                let (steps, ours) = timed(|| balancer.plan().unwrap().len());
                let theirs = lemon.seconds(balancer);
                laps.push((event, [steps as f64, ours, theirs, ours / theirs]));
                balancer.apply(steps).unwrap();
            });
            laps
        }));
        for (at, &(event, _)) in runs[0].iter().enumerate() {
            let [steps, ours, theirs, ratio] =
                std::array::from_fn(|field| median(runs.iter().map(|laps| laps[at].1[field])));
            println!("| {name} | {event} | {steps} | {:.1} | {:.1} | {ratio:.3} |", ours * 1e3, theirs * 1e3);
            if event == COLD { &mut cold } else { &mut edits }.push(ratio);
        }
    }
    let worst = edits.iter().copied().fold(0.0, f64::max);
    for (what, ratio, most) in [
        ("Cold plans, geometric mean", geometric_mean(&cold), 1.0),
        ("Plans after an edit, geometric mean", geometric_mean(&edits), 0.1),
        ("The worst of those", worst, 1.0),
    ] {
        println!("{what}: {ratio:.3} of LEMON's time; at most {most}: {}", verdict(ratio <= most));
    }
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}
