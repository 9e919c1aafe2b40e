//! Counting draws from a range that widens, in a table that grows from empty: the workload by which khashl is known.

use std::fs;

use crate::contenders::Contender;
use crate::support::Dice;
use crate::timing::{processor_time, scrambled};

/// The points of the run at which memory is read, evenly from an eighth of the draws to all of them.
const POINTS: usize = 10;
/// The keys that are drawn, untimed, before they are counted.
const CHUNK: usize = 1 << 14;

pub struct Outcome {
    pub entries: u64,
    pub nanoseconds_a_draw: f64,
    /// The most resident memory so far over the entries, as a mean over the points.
    pub peak_bytes_an_entry: f64,
}

/// Up to each point, keys come from a range of a quarter of the draws by then.
pub fn run(contender: &Contender, draws: usize) -> Outcome {
    let (mut dice, mut keys) = (Dice::new(4), Vec::with_capacity(8 * CHUNK));
    let before = reset_peak();
    let mut table = contender.sized(0);
    let (mut drawn, mut entries, mut time, mut peaks) = (0, 0, 0.0, 0.0);
    for end in (0..POINTS).map(|point| draws / 8 + (draws - draws / 8) * point / (POINTS - 1)) {
        while drawn < end {
            keys.clear();
            let chunk = CHUNK.min(end - drawn);
            drawn += chunk;
            for _ in 0..chunk {
                let key = scrambled(dice.below((end / 4) as u32).into());
                keys.extend_from_slice(&key.to_le_bytes()[..contender.sizes().0]);
            }
            let start = processor_time();
            entries += table.run(contender.count, &keys, &[]);
            time += processor_time() - start;
        }
        peaks += (status_bytes("VmHWM:") - before) / entries as f64;
    }
    Outcome { entries, nanoseconds_a_draw: time / draws as f64, peak_bytes_an_entry: peaks / POINTS as f64 }
}

/// Gives the memory that is resident now, from which the peak starts again.
fn reset_peak() -> f64 {
    // SAFETY: it only gives free memory back.
    unsafe { libc::malloc_trim(0) };
    fs::write("/proc/self/clear_refs", "5").unwrap();
    status_bytes("VmRSS:")
}

fn status_bytes(field: &str) -> f64 {
    let status = fs::read_to_string("/proc/self/status").unwrap();
    let line = status.lines().find(|line| line.starts_with(field)).unwrap();
    1024.0 * line.split_whitespace().nth(1).unwrap().parse::<f64>().unwrap()
}
