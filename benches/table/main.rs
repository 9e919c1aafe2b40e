//! The table beside its peers. `make bench-table` builds those and runs this, which prints the tables of
//! docs/performance/table.md and redraws its plot. The arguments are the built contenders.cpp and, to run only some
//! parts, their names.

#[path = "../support/colours.rs"]
mod colours;
#[path = "../support/harness.rs"]
mod harness;
#[path = "../../tests/support/mod.rs"]
mod support;

mod contenders;
mod counting;
mod memory;
mod pages;
mod plot;
mod timing;

use contenders::{BOOST, BOOST_CALLED, Contender, HASHBROWN, OURS, OURS_IN_RUST};
use timing::Operation::*;
use timing::{Input, Operation, Times, median, processor_time};

const MILLION: usize = 1_000_000;
/// Each is about 2.2 times the last, so they fall at different points between a peer's doublings.
const SIZES: [usize; 7] = [40_000, 90_000, 200_000, 450_000, MILLION, 2_200_000, 5 * MILLION];
const WORDS: (usize, usize) = (8, 8);

type Part = fn(&[Contender]);

const PARTS: [(&str, Part); 8] = [
    ("speed", speed),
    ("counting", counting),
    ("memory", bytes_per_entry),
    ("key-sizes", key_sizes),
    ("regular-keys", regular_keys),
    ("copying", copying),
    ("slowest", slowest_insert),
    ("filling", filling_up),
];

fn main() {
    let arguments: Vec<_> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    let Some((library, chosen)) = arguments.split_first() else {
        return println!("skipped: the table's benchmark needs its peers; run make bench-table");
    };
    let names = PARTS.map(|(name, _)| name);
    assert!(chosen.iter().all(|name| names.contains(&name.as_str())), "the parts are {names:?}");
    let contenders = contenders::load(library);
    for (name, part) in PARTS {
        if chosen.is_empty() || chosen.iter().any(|chosen| chosen == name) {
            part(&contenders);
        }
    }
}

fn speed(contenders: &[Contender]) {
    const PLOT: &str = "docs/plots/table.svg";
    let races = SIZES.map(|entries| (entries, Input::random(entries, WORDS).race(contenders, &Operation::ALL)));
    let columns = Operation::ALL.map(Operation::name);
    heading("Time over boost's", "table", columns);
    for name in of_sizes(contenders, WORDS).map(Contender::name).filter(|&name| name != BOOST) {
        row(name, Operation::ALL.map(|operation| mean_ratio(&races, name, BOOST, operation)));
    }
    let label = format!("{OURS_IN_RUST}, over {HASHBROWN}");
    row(label, Operation::ALL.map(|operation| mean_ratio(&races, OURS_IN_RUST, HASHBROWN, operation)));

    heading("Nanoseconds for matchpool / boost", "entries", columns);
    for (entries, times) in &races {
        let cell = |operation| [OURS, BOOST].map(|name| format!("{:.1}", times.of(name, operation))).join(" / ");
        row(short(*entries), Operation::ALL.map(cell));
    }
    plot::draw(PLOT, &races).unwrap();
    println!("\nDrew {PLOT}");
}

/// The geometric mean over the sizes, or nothing for an operation that the table lacks.
fn mean_ratio(races: &[(usize, Times)], name: &'static str, over: &'static str, operation: Operation) -> String {
    let logarithms: Option<f64> = races.iter().map(|(_, times)| times.ratio(name, over, operation).map(f64::ln)).sum();
    logarithms.map_or(String::new(), |sum| format!("{:.2}", (sum / races.len() as f64).exp()))
}

fn counting(contenders: &[Contender]) {
    const DRAWS: usize = 80 * MILLION;
    for sizes in [WORDS, (4, 4)] {
        let field = of_sizes(contenders, sizes).filter(|it| ![OURS_IN_RUST, "libcuckoo"].contains(&it.name()));
        let outcomes: Vec<_> = field.map(|contender| (contender.name(), counting::run(contender, DRAWS))).collect();
        let (_, boost) = outcomes.iter().find(|(name, _)| *name == BOOST).unwrap();
        let title =
            format!("Counting {} draws of {} keys, {}-byte keys and counts", short(DRAWS), boost.entries, sizes.0);
        heading(&title, "table", ["ns a draw", "over boost's", "peak bytes an entry", "over boost's"]);
        for (name, outcome) in &outcomes {
            assert_eq!(outcome.entries, boost.entries, "{name}");
            let time = (outcome.nanoseconds_a_draw, boost.nanoseconds_a_draw);
            let peak = (outcome.peak_bytes_an_entry, boost.peak_bytes_an_entry);
            row(name, [time, peak].map(|(own, base)| [format!("{own:.1}"), format!("{:.2}", own / base)]).concat());
        }
    }
}

fn bytes_per_entry(contenders: &[Contender]) {
    // Four doublings, so that no table is caught only at its best or its worst.
    let sizes: Vec<_> = (0..256).map(|step| (1e5 * (f64::from(step) / 64.0).exp2()) as usize).collect();
    let input = Input::random(sizes[sizes.len() - 1], WORDS);
    let columns = ["sized, mean", "sized, most", "grown, mean", "grown, most"];
    heading("Bytes per entry, 100k to 1.6M entries", "table", columns);
    for contender in distinct(contenders) {
        let sized = sizes.iter().map(|&entries| memory::sized(contender, entries)).collect();
        let summaries = [sized, memory::grown(contender, &input, &sizes)].map(|costs: Vec<f64>| {
            [costs.iter().sum::<f64>() / costs.len() as f64, costs.into_iter().fold(0.0, f64::max)]
        });
        row(contender.name(), summaries.as_flattened().iter().map(|bytes| format!("{bytes:.1}")));
    }
}

fn key_sizes(contenders: &[Contender]) {
    const SHOWN: [Operation; 6] = [Hit, Miss, BatchedHit, Insert, Fill, Churn];
    let pair = named(contenders, &[OURS, BOOST]);
    heading("matchpool's time over boost's", "bytes of key, value", SHOWN.map(Operation::name));
    for sizes in [(4, 4), (16, 8), (32, 8)] {
        let races = SIZES.map(|entries| (entries, Input::random(entries, sizes).race(&pair, &SHOWN)));
        row(format!("{}, {}", sizes.0, sizes.1), SHOWN.map(|operation| mean_ratio(&races, OURS, BOOST, operation)));
    }
}

fn regular_keys(contenders: &[Contender]) {
    const SHOWN: [Operation; 4] = [Hit, Miss, Insert, Fill];
    let (ours, random) = (named(contenders, &[OURS]), Input::random(MILLION, WORDS));
    heading("Time over that for random keys, 1M entries", "keys count up in", SHOWN.map(Operation::name));
    for (bits, shift) in [("the low bits", 0), ("the middle bits", 21), ("the high bits", 43)] {
        let regular = Input::new(MILLION, WORDS, move |number| number << shift);
        let laps = [(); 3].map(|()| [&regular, &random].map(|input| input.race(&ours, &SHOWN)));
        let ratio = |operation| {
            median(laps.iter().map(|[own, base]| own.of(OURS, operation) / base.of(OURS, operation)).collect())
        };
        row(bits, SHOWN.map(|operation| format!("{:.2}", ratio(operation))));
    }
}

fn copying(_: &[Contender]) {
    type Table = matchpool::Table<u64, u64>;
    heading("Copying into an empty table of the same seed, in order over shuffled", "entries", ["time", "bytes"]);
    for entries in [500_000, 900_000] {
        let mut source = Table::new();
        source.extend((0..entries as u64).map(|number| (timing::scrambled(number), number)));
        let in_order: Vec<_> = source.into_iter().collect();
        let mut shuffled = in_order.clone();
        support::Dice::new(5).shuffle(&mut shuffled);
        let copy = |pairs: &Vec<_>| {
            let (start, mut table) = (processor_time(), Table::new());
            table.extend(pairs.iter().copied());
            [processor_time() - start, table.bytes() as f64]
        };
        let laps = [(); 5].map(|()| [&in_order, &shuffled].map(copy));
        let ratio = |figure: usize| median(laps.iter().map(|[own, base]| own[figure] / base[figure]).collect());
        row(short(entries), [0, 1].map(|figure| format!("{:.2}", ratio(figure))));
    }
}

fn slowest_insert(contenders: &[Contender]) {
    let input = Input::random(MILLION, WORDS);
    heading("Microseconds for the slowest of 1M inserts", "table", ["sized", "grown from empty"]);
    for contender in distinct(contenders) {
        row(contender.name(), [MILLION, 0].map(|room| format!("{:.0}", input.slowest_insert(contender, room) / 1e3)));
    }
}

fn filling_up(_: &[Contender]) {
    const LOADS: [f64; 6] = [0.8, 0.85, 0.9, 0.96, 0.99, 1.0];
    let columns = LOADS.map(|load| format!("to {:.0}%", load * 100.0)).into_iter();
    let last = ["load at the first refusal", "longest path", "µs, the first refusal", "µs, each later one"];
    let title = "Evictions (and nanoseconds) for each insert since the column before, in a fixed set for 1M";
    heading(title, "choices", columns.chain(last.map(String::from)));
    for choices in [2, 3, 6] {
        let mut table = matchpool::Table::<u64, ()>::with_capacity(MILLION).unwrap();
        table.set_choices(choices).unwrap();
        table.set_fixed(true);
        let (mut dice, mut is_full) = (support::Dice::new(3), false);
        let mut spare = table.clone();
        let cells = LOADS.map(|load| {
            let (len, evictions, start) = (table.len(), table.evictions(), processor_time());
            while !is_full && (table.len() as f64) < load * table.slots() as f64 {
                is_full = table.insert(dice.bits(), ()).is_err();
            }
            let (time, added) = (processor_time() - start, (table.len() - len) as f64);
            format!("{:.2} ({:.0})", (table.evictions() - evictions) as f64 / added, time / added)
        });
        let load = format!("{:.3}%", 100.0 * table.len() as f64 / table.slots() as f64);

        // The same keys again, to stop just before the first refusal.
        let mut dice = support::Dice::new(3);
        spare.extend((0..table.len()).map(|_| (dice.bits(), ())));
        let refusal = |key| {
            let start = processor_time();
            spare.insert(key, ()).err().map(|_| (processor_time() - start) / 1e3)
        };
        let times: Vec<_> = std::iter::repeat_with(|| dice.bits()).filter_map(refusal).take(100).collect();
        let refusals = [times[0], median(times[1..].to_vec())].map(|time| format!("{time:.0}"));
        row(choices, cells.into_iter().chain([load, table.longest_path().to_string()]).chain(refusals));
    }
}

fn of_sizes(contenders: &[Contender], sizes: (usize, usize)) -> impl Iterator<Item = &Contender> {
    contenders.iter().filter(move |contender| contender.sizes() == sizes)
}

/// Those of 8-byte keys and values, without the same table behind another kind of call.
fn distinct(contenders: &[Contender]) -> impl Iterator<Item = &Contender> {
    of_sizes(contenders, WORDS).filter(|contender| ![OURS_IN_RUST, BOOST_CALLED].contains(&contender.name()))
}

fn named(contenders: &[Contender], names: &[&str]) -> Vec<Contender> {
    contenders.iter().filter(|contender| names.contains(&contender.name())).copied().collect()
}

fn short(entries: usize) -> String {
    if entries < MILLION { format!("{}k", entries / 1000) } else { format!("{}M", entries as f64 / 1e6) }
}

fn heading<T: ToString>(title: &str, corner: &str, columns: impl IntoIterator<Item = T>) {
    let columns: Vec<_> = columns.into_iter().map(|column| column.to_string()).collect();
    println!("\n{title}:\n");
    row(corner, &columns);
    println!("|---|{}", "--:|".repeat(columns.len()));
}

fn row<T: ToString>(label: impl ToString, cells: impl IntoIterator<Item = T>) {
    let cells: Vec<_> = cells.into_iter().map(|cell| cell.to_string()).collect();
    println!("| {} | {} |", label.to_string(), cells.join(" | "));
}
