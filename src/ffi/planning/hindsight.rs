//! The handle of a recording.

use std::ffi::c_char;

use crate::Hindsight;
use crate::ffi::guard::{self, Handle};
use crate::ffi::pointer::{array, put};
use crate::ffi::status::{MATCHPOOL_OK, matchpool_status};

/// A recording of the requests, ticks and refills that a pool saw. It tells how many requests could have been served
/// by someone who knew them all in advance.
pub struct matchpool_hindsight {
    _opaque: (),
}

impl Handle for matchpool_hindsight {
    type Inner = Hindsight;
}

/// Makes an empty recording over servers 0..servers-1, each of capacity 1, with the clock at 0. Servers, requests,
/// candidates in all and refills of single servers are limited to 2^28 each.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_hindsight_new(servers: u32, out: *mut *mut matchpool_hindsight) -> matchpool_status {
    // SAFETY: by the header's rules.
    unsafe { guard::create(out, || Ok(Hindsight::new(servers)?)) }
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
        guard::change(hindsight, |hindsight| {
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
        guard::change(hindsight, |hindsight| {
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
        guard::change(hindsight, |hindsight| {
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
        guard::change(hindsight, |hindsight| {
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
        guard::change(hindsight, |hindsight| {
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
        guard::change(hindsight, |hindsight| {
            hindsight.refill(server, units)?;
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
        guard::change(hindsight, |hindsight| {
            put(served, hindsight.optimum()?);
            Ok(MATCHPOOL_OK)
        })
    }
}

/// An upper bound on the requests so far that could have been served, if each holds a unit for `duration` ticks, or
/// for good if that is 0. It is an LP's value, and may be above the optimum. ERR_UNSUPPORTED with budgets or refills,
/// or without the `lp` feature. What `matchpool_prober_solve` says of the solver holds here too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_hindsight_lease_bound(
    hindsight: *mut matchpool_hindsight,
    duration: u64,
    bound: *mut f64,
) -> matchpool_status {
    // SAFETY: by the header's rules.
    unsafe {
        guard::change(hindsight, |hindsight| {
            put(bound, hindsight.lease_bound(duration)?);
            Ok(MATCHPOOL_OK)
        })
    }
}
