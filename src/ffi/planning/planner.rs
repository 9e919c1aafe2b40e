//! The planner's handle.

use std::ffi::c_char;
use std::ptr;

use crate::Planner;
use crate::ffi::failure::Failure;
use crate::ffi::guard::{self, Handle};
use crate::ffi::pointer::{buffer, put};
use crate::ffi::status::{MATCHPOOL_OK, matchpool_status};

/// Predicts a large pool of equal servers under random refills and the GREEDY policy. Of n servers, each is a
/// candidate of a request with probability degree / n, and gains a unit after a request with probability refills / n.
/// Time counts requests per server.
pub struct matchpool_planner {
    _opaque: (),
}

impl Handle for matchpool_planner {
    type Inner = Planner;
}

/// Copies the shares out, unless the caller has no room at all and so does not want them.
///
/// # Safety
/// As for [`buffer`].
unsafe fn put_shares(out: *mut f64, room: usize, shares: &[f64]) -> Result<(), Failure> {
    if room > 0 {
        // SAFETY: by the caller's contract.
        unsafe { buffer(out, room, ptr::null_mut(), shares.len()) }?.copy_from_slice(shares);
    }
    Ok(())
}

/// Makes a planner that stands at time 0 with full budgets. `degree` is above 0 and `refills` at least 0, both up to
/// 1e9. A server holds at most `capacity` units, from 1 to 2^20.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_planner_new(
    degree: f64,
    refills: f64,
    capacity: u32,
    out: *mut *mut matchpool_planner,
) -> matchpool_status {
    // SAFETY: by the header's rules.
    unsafe { guard::create(out, || Ok(Planner::new(degree, refills, capacity)?)) }
}

/// Frees a planner.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_planner_free(planner: *mut matchpool_planner) {
    // SAFETY: by the header's rules.
    unsafe { guard::destroy(planner) }
}

/// Why the latest non-const call gave an error, or else "". Never NULL, and valid until the next non-const call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_planner_message(planner: *const matchpool_planner) -> *const c_char {
    // SAFETY: by the header's rules.
    unsafe { guard::message(planner) }
}

/// Where the pool ends up: the share of servers with each budget from 0 to the capacity, the share of requests that
/// are served, and a lower bound on the long-run ratio to the optimum in hindsight. A `room` of 0 leaves the shares
/// out; any other below capacity + 1 is ERR_LIMIT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_planner_steady_state(
    planner: *const matchpool_planner,
    shares: *mut f64,
    room: usize,
    match_rate: *mut f64,
    ratio: *mut f64,
) -> matchpool_status {
    // SAFETY: by the header's rules.
    unsafe {
        guard::read(planner, |planner| {
            let steady = planner.steady_state();
            put_shares(shares, room, steady.shares())?;
            put(match_rate, steady.match_rate());
            put(ratio, steady.ratio());
            Ok(MATCHPOOL_OK)
        })
    }
}

/// Goes back to time 0, with `budget` units on every server.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_planner_start(planner: *mut matchpool_planner, budget: u32) -> matchpool_status {
    // SAFETY: by the header's rules.
    unsafe {
        guard::change(planner, |planner| {
            planner.start(budget)?;
            Ok(MATCHPOOL_OK)
        })
    }
}

/// Moves on by `time` requests per server. That takes about 10 * time * (degree + refills) * (capacity + 8) steps, or
/// fewer if the steady state is reached. Past 2^28 it is ERR_LIMIT, and shorter advances cover the same way.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_planner_advance(planner: *mut matchpool_planner, time: f64) -> matchpool_status {
    // SAFETY: by the header's rules.
    unsafe {
        guard::change(planner, |planner| {
            planner.advance(time)?;
            Ok(MATCHPOOL_OK)
        })
    }
}

/// Where the pool stands now: the shares, as in `matchpool_planner_steady_state`; the requests served per server since
/// time 0; and a lower bound on their ratio to the optimum in hindsight.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_planner_state(
    planner: *const matchpool_planner,
    shares: *mut f64,
    room: usize,
    served: *mut f64,
    ratio: *mut f64,
) -> matchpool_status {
    // SAFETY: by the header's rules.
    unsafe {
        guard::read(planner, |planner| {
            put_shares(shares, room, planner.shares())?;
            put(served, planner.served());
            put(ratio, planner.ratio());
            Ok(MATCHPOOL_OK)
        })
    }
}
