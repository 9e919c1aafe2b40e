//! The LP's solution as both kinds of price read it.

use crate::prober::mix::Take;
use crate::{Result, memory};

/// A server drops takes that together are worth at most this share of all of its own. An interior-point solution gives
/// a trace to every plan that it was shown, and each would cost time at an arrival.
const NEGLIGIBLE: f64 = 1e-8;

/// By server and then by falling weight, with one take for each arrival, server and weight.
pub(super) fn sorted(takes: impl Iterator<Item = Take>, servers: usize) -> Result<Vec<Take>> {
    let mut takes = memory::collected(takes)?;
    let mut totals = memory::filled(servers, (0.0, 0.0))?;
    for take in &takes {
        let (worth, count) = &mut totals[take.server as usize];
        *worth += take.chance * take.weight;
        *count += 1.0;
    }
    takes.retain(|take| {
        let (worth, count) = totals[take.server as usize];
        take.chance * take.weight > NEGLIGIBLE * worth / count
    });
    // Weights are positive, and so ordered as their bits are.
    let key = |take: &Take| (take.server, !take.weight.to_bits(), take.arrival);
    takes.sort_unstable_by_key(key);
    takes.dedup_by(|later, first| {
        let same = key(later) == key(first);
        first.chance += if same { later.chance } else { 0.0 };
        same
    });
    Ok(takes)
}
