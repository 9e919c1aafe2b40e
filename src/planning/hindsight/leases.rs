//! The bound for leases: requests may be split among their candidates, and no server may hold more than its capacity
//! in any window of one duration.

use std::ops::Range;

use super::recording::Recording;
use crate::Result;
use crate::lp::{self, Packing, Stop};
use crate::memory::{self, Grow};

/// A request that has a certain server among its candidates.
#[derive(Clone, Copy, Default)]
struct Use {
    server: u32,
    request: u32,
}

/// What a binary search counts as, towards asking whether to stop.
const SEARCH_STEPS: usize = 16;

pub(super) fn bound(recording: &Recording, duration: u64, stop: &mut Stop<'_>) -> Result<f64> {
    lp::require_solver()?;
    stop.ask()?;
    let mut uses = uses_by_server(recording, stop)?;

    // A request with a candidate that is never crowded can be served whole at no cost to any other.
    let mut sure = memory::filled(recording.requests.len(), false)?;
    let windows = crowded_windows(recording, &uses, duration, stop)?;
    for (place, covering) in coverings(&windows, uses.len()) {
        sure[uses[place].request as usize] |= covering.is_empty();
        stop.spend(SEARCH_STEPS)?;
    }
    uses.retain(|usage| !sure[usage.request as usize]);
    let windows = crowded_windows(recording, &uses, duration, stop)?;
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
        stop.spend(SEARCH_STEPS)?;
    }
    let sure = sure.iter().filter(|&&sure| sure).count();
    Ok(sure as f64 + program.solve(stop)?.upper.min(open.len() as f64))
}

/// The uses of servers that have capacity, by server and then request. A counting sort, which can be stopped.
fn uses_by_server(recording: &Recording, stop: &mut Stop<'_>) -> Result<Vec<Use>> {
    let is_usable = |server: &&u32| recording.servers[**server as usize].capacity > 0;
    let mut next = memory::filled(recording.servers.len(), 0u32)?;
    for &server in recording.candidates.iter().filter(is_usable) {
        next[server as usize] += 1;
        stop.spend(1)?;
    }
    let mut total = 0;
    for count in &mut next {
        (*count, total) = (total, total + *count);
    }
    let mut uses = memory::filled(total as usize, Use::default())?;
    for (request, recorded) in (0..).zip(&recording.requests) {
        for &server in recording.candidates_of(recorded).iter().filter(is_usable) {
            uses[next[server as usize] as usize] = Use { server, request };
            next[server as usize] += 1;
        }
        stop.spend(1 + recorded.candidates.len())?;
    }
    Ok(uses)
}

/// The runs of `uses` whose leases would all overlap on one server, are too many for it, and are part of no longer
/// run. Both their starts and their ends rise.
fn crowded_windows(
    recording: &Recording,
    uses: &[Use],
    duration: u64,
    stop: &mut Stop<'_>,
) -> Result<Vec<Range<usize>>> {
    let time = |usage: &Use| recording.requests[usage.request as usize].time;
    let overlap = |first: &Use, later: &Use| {
        first.server == later.server && (duration == 0 || time(later) - time(first) < duration)
    };
    let (mut windows, mut end) = (Vec::new(), 0);
    for (start, first) in uses.iter().enumerate() {
        let further = uses[end..].iter().take_while(|later| overlap(first, later)).count();
        end += further;
        if further > 0 && end - start > recording.servers[first.server as usize].capacity as usize {
            windows.try_push(start..end)?;
        }
        stop.spend(1 + further)?;
    }
    Ok(windows)
}

/// Each place below `places`, with the windows that it lies in.
fn coverings(windows: &[Range<usize>], places: usize) -> impl Iterator<Item = (usize, Range<usize>)> {
    (0..places).map(|place| {
        let past = windows.partition_point(|window| window.end <= place);
        (place, past..windows.partition_point(|window| window.start <= place))
    })
}
