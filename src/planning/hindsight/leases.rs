//! The bound for leases: requests may be split among their candidates, and no server may hold more than its capacity
//! in any window of one duration.

use std::ops::Range;

use super::recording::Recording;
use crate::lp::{self, Packing};
use crate::{Result, memory};

/// A request that has a certain server among its candidates.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Use {
    server: u32,
    request: u32,
}

pub(super) fn bound(recording: &Recording, duration: u64) -> Result<f64> {
    lp::require_solver()?;
    let mut uses = memory::with_capacity(recording.candidates.len())?;
    for (request, recorded) in (0..).zip(&recording.requests) {
        let usable =
            recording.candidates_of(recorded).iter().filter(|&&at| recording.servers[at as usize].capacity > 0);
        uses.extend(usable.map(|&server| Use { server, request }));
    }
    uses.sort_unstable();

    // A request with a candidate that is never crowded can be served whole at no cost to any other.
    let mut sure = memory::filled(recording.requests.len(), false)?;
    let windows = crowded_windows(recording, &uses, duration)?;
    for (place, covering) in coverings(&windows, uses.len()) {
        sure[uses[place].request as usize] |= covering.is_empty();
    }
    uses.retain(|usage| !sure[usage.request as usize]);
    let windows = crowded_windows(recording, &uses, duration)?;
    lp::check_entries(windows.iter().fold(uses.len(), |sum, window| sum.saturating_add(window.len())))?;

    let mut open = memory::collected(uses.iter().map(|usage| usage.request))?;
    open.sort_unstable();
    open.dedup();
    let mut program = Packing::new(windows.len() + open.len());
    for (place, covering) in coverings(&windows, uses.len()) {
        let Use { server, request } = uses[place];
        let share = 1.0 / f64::from(recording.servers[server as usize].capacity);
        let once = (windows.len() + open.partition_point(|&other| other < request), 1.0);
        program.add_column(1.0, covering.map(|window| (window, share)).chain([once]))?;
    }
    let sure = sure.iter().filter(|&&sure| sure).count();
    Ok(sure as f64 + program.solve()?.upper.min(open.len() as f64))
}

/// The runs of `uses` whose leases would all overlap on one server, are too many for it, and are part of no longer
/// run. Both their starts and their ends rise.
fn crowded_windows(recording: &Recording, uses: &[Use], duration: u64) -> Result<Vec<Range<usize>>> {
    let time = |usage: &Use| recording.requests[usage.request as usize].time;
    let overlap = |first: &Use, later: &Use| {
        first.server == later.server && (duration == 0 || time(later) - time(first) < duration)
    };
    let mut end = 0;
    memory::collected(uses.iter().enumerate().filter_map(|(start, first)| {
        let further = uses[end..].iter().take_while(|later| overlap(first, later)).count();
        end += further;
        (further > 0 && end - start > recording.servers[first.server as usize].capacity as usize).then_some(start..end)
    }))
}

/// Each place below `places`, with the windows that it lies in.
fn coverings(windows: &[Range<usize>], places: usize) -> impl Iterator<Item = (usize, Range<usize>)> {
    (0..places).map(|place| {
        let past = windows.partition_point(|window| window.end <= place);
        (place, past..windows.partition_point(|window| window.start <= place))
    })
}
