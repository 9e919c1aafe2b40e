//! The handle of a recording.

use std::ffi::{c_char, c_void};

use crate::Hindsight;
use crate::ffi::guard::{self, Handle};
use crate::ffi::pointer::{array, put};
use crate::ffi::status::{MATCHPOOL_DONE, MATCHPOOL_OK, matchpool_status};
use crate::ffi::stop::{Stopper, matchpool_stop};

/// A recording of the requests, ticks and refills that a pool saw. It tells how many requests could have been served
/// by someone who knew them all in advance.
pub struct matchpool_hindsight {
    _opaque: (),
}

impl Handle for matchpool_hindsight {
    type Inner = (Hindsight, Stopper);
}

/// Makes an empty recording over servers 0..servers-1, each of capacity 1, with the clock at 0. Servers, requests,
/// candidates in all and refills of single servers are limited to 2^28 each.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_hindsight_new(servers: u32, out: *mut *mut matchpool_hindsight) -> matchpool_status {
    // SAFETY: by the header's rules.
    unsafe { guard::create(out, || Ok((Hindsight::new(servers)?, Stopper::NONE))) }
}

/// Frees a recording.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_hindsight_free(hindsight: *mut matchpool_hindsight) {
    // SAFETY: by the header's rules.
    unsafe { guard::destroy(hindsight) }
}

/// Why the latest non-const call gave an error, or else "". Never NULL, and valid until the next non-const call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_hindsight_message(hindsight: *const matchpool_hindsight) -> *const c_char {
    // SAFETY: by the header's rules.
    unsafe { guard::message(hindsight) }
}

/// Sets the most units that a server, or ALL_SERVERS, can hold, and cuts its budget to that. Like every setting, it is
/// ERR_INVALID once anything is recorded.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_hindsight_set_capacity(
    hindsight: *mut matchpool_hindsight,
    server: u32,
    capacity: u32,
) -> matchpool_status {
    // SAFETY: by the header's rules.
    unsafe {
        guard::change(hindsight, |(hindsight, _)| {
            hindsight.set_capacity(server, capacity)?;
            Ok(MATCHPOOL_OK)
        })
    }
}

/// Sets the units that a server, or ALL_SERVERS, starts with, up to its capacity, which is the default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_hindsight_set_budget(
    hindsight: *mut matchpool_hindsight,
    server: u32,
    units: u32,
) -> matchpool_status {
    // SAFETY: by the header's rules.
    unsafe {
        guard::change(hindsight, |(hindsight, _)| {
            hindsight.set_budget(server, units)?;
            Ok(MATCHPOOL_OK)
        })
    }
}

/// Gives every server `amount` units, up to its capacity, whenever the clock reaches a multiple of `period`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_hindsight_set_refill(
    hindsight: *mut matchpool_hindsight,
    period: u64,
    amount: u32,
) -> matchpool_status {
    // SAFETY: by the header's rules.
    unsafe {
        guard::change(hindsight, |(hindsight, _)| {
            hindsight.set_refill(period, amount)?;
            Ok(MATCHPOOL_OK)
        })
    }
}

/// Records a request that any one of the candidates could serve. A repeated candidate counts once.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_hindsight_request(
    hindsight: *mut matchpool_hindsight,
    candidates: *const u32,
    count: usize,
) -> matchpool_status {
    // SAFETY: by the header's rules.
    unsafe {
        guard::change(hindsight, |(hindsight, _)| {
            hindsight.request(array(candidates, count, "candidates")?)?;
            Ok(MATCHPOOL_OK)
        })
    }
}

/// Records that the clock advanced, at a cost that does not grow with `ticks`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_hindsight_tick(hindsight: *mut matchpool_hindsight, ticks: u64) -> matchpool_status {
    // SAFETY: by the header's rules.
    unsafe {
        guard::change(hindsight, |(hindsight, _)| {
            hindsight.tick(ticks)?;
            Ok(MATCHPOOL_OK)
        })
    }
}

/// Records that a server, or ALL_SERVERS, was given `units` now. Include those that did not fit: with other choices,
/// they might.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_hindsight_refill(
    hindsight: *mut matchpool_hindsight,
    server: u32,
    units: u32,
) -> matchpool_status {
    // SAFETY: by the header's rules.
    unsafe {
        guard::change(hindsight, |(hindsight, _)| {
            hindsight.refill(server, units)?;
            Ok(MATCHPOOL_OK)
        })
    }
}

/// Lets `stop` end `matchpool_hindsight_optimum` and `matchpool_hindsight_lease_bound`, which ask it at the start and
/// after about each millisecond of work. NULL sets none. It can be set at any time.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_hindsight_set_stop(
    hindsight: *mut matchpool_hindsight,
    stop: matchpool_stop,
    context: *mut c_void,
) -> matchpool_status {
    // SAFETY: by the header's rules.
    unsafe {
        guard::change(hindsight, |(_, current)| {
            *current = Stopper::new(stop, context);
            Ok(MATCHPOOL_OK)
        })
    }
}

/// The most of the requests so far that could have been served, if each spends a unit for good. It is exact.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_hindsight_optimum(
    hindsight: *mut matchpool_hindsight,
    served: *mut u64,
) -> matchpool_status {
    // SAFETY: by the header's rules.
    unsafe {
        guard::change(hindsight, |(hindsight, stop)| {
            let Some(found) = hindsight.optimum_until(|| stop.is_asked())? else { return Ok(MATCHPOOL_DONE) };
            put(served, found);
            Ok(MATCHPOOL_OK)
        })
    }
}

/// An upper bound on the requests so far that could have been served, if each holds a unit for `duration` ticks, or
/// for good if that is 0. It is an LP's value, and may be above the optimum. ERR_UNSUPPORTED with budgets or refills,
/// or without the `lp` feature. ERR_LIMIT as for `matchpool_prober_solve`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_hindsight_lease_bound(
    hindsight: *mut matchpool_hindsight,
    duration: u64,
    bound: *mut f64,
) -> matchpool_status {
    // SAFETY: by the header's rules.
    unsafe {
        guard::change(hindsight, |(hindsight, stop)| {
            let Some(found) = hindsight.lease_bound_until(duration, || stop.is_asked())? else {
                return Ok(MATCHPOOL_DONE);
            };
            put(bound, found);
            Ok(MATCHPOOL_OK)
        })
    }
}
