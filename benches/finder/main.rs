//! Moves and visits with about log n choices: a table and the plot of docs/performance/finder.md.
//! Run `make bench-finder`, which also runs fill.cpp.

#[path = "../support/colours.rs"]
mod colours;
#[path = "../../tests/support/mod.rs"]
mod support;

mod plot;

use matchpool::Policy;
use matchpool::finder::{Buckets, Finder, Slot};

use self::plot::Panel;
use self::support::Dice;

const SEEDS: u64 = 10;
const POWERS: [u32; 7] = [6, 8, 10, 12, 14, 16, 18];
const POLICIES: [(Policy, &str); 2] = [(Policy::ShortestPath, "SHORTEST_PATH"), (Policy::BinaryBfs, "BINARY_BFS")];

/// 2^power buckets of one slot, and twice `power` choices for each key.
struct Wide {
    keys: Vec<Option<u64>>,
    power: u32,
}

impl Wide {
    fn buckets_of(&self, key: u64, buckets: &mut [u64]) {
        let mut dice = Dice::new(key);
        buckets.fill_with(|| dice.below(1 << self.power).into());
    }
}

impl Buckets for Wide {
    fn free_slot(&self, bucket: u64) -> Option<u32> {
        self.keys[bucket as usize].is_none().then_some(0)
    }

    fn resident_buckets(&self, slot: Slot, buckets: &mut [u64]) -> usize {
        self.buckets_of(self.keys[slot.bucket as usize].unwrap(), buckets);
        buckets.len()
    }
}

/// The mean moves and visits for each key, when every slot is filled.
fn costs(policy: Policy, power: u32) -> [f64; 2] {
    let (mut moves, mut visits) = (0, 0);
    for seed in 0..SEEDS {
        let mut table = Wide { keys: vec![None; 1 << power], power };
        let mut finder = Finder::new(policy, 1, 2 * power, 1 << power, seed).unwrap();
        let mut buckets = vec![0; 2 * power as usize];
        for key in (seed << 32..).take(1 << power) {
            table.buckets_of(key, &mut buckets);
            let path = finder.find(&buckets, &table).unwrap().expect("so many choices fill every slot");
            moves += path.len() - 1;
            for step in path.windows(2) {
                table.keys[step[0].bucket as usize] = table.keys[step[1].bucket as usize];
            }
            table.keys[path[path.len() - 1].bucket as usize] = Some(key);
            visits += finder.visits();
        }
    }
    [moves, visits].map(|total| total as f64 / (SEEDS << power) as f64)
}

fn main() {
    let measured = POLICIES.map(|(policy, name)| (name, POWERS.map(|power| costs(policy, power))));
    let sizes = POWERS.map(|power| f64::from(1 << power));
    println!("| policy | figure | n = {} |", POWERS.map(|power| format!("2^{power}")).join(" | "));
    println!("|---|---|{}", "--:|".repeat(POWERS.len()));
    for (name, costs) in measured {
        println!("| {name} | moves / n | {} |", costs.map(|[moves, _]| format!("{moves:.3}")).join(" | "));
        let visits = costs.iter().zip(sizes).map(|([_, visits], size)| format!("{:.2}", visits / size.ln()));
        println!("| {name} | visits / (n ln n) | {} |", visits.collect::<Vec<_>>().join(" | "));
    }

    let panel = |title, figure: usize, bound: (&'static str, fn(f64) -> f64), top| Panel {
        title,
        top,
        measured: measured.map(|(name, costs)| (name, sizes.into_iter().zip(costs.map(|it| it[figure])).collect())),
        bound: (bound.0, sizes.map(|size| (size, bound.1(size))).into()),
    };
    let moves = panel("Moves for each key", 0, ("the paper: constant, drawn at 1", |_| 1.0), 1.6);
    let visits = panel("Visits for each key", 1, ("the paper: about ln n", f64::ln), 20.0);
    plot::draw("docs/plots/finder.svg", [moves, visits]).unwrap();
}
