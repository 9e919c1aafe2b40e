//! The prober's handle.

use std::ffi::{c_char, c_void};
use std::mem::{self, offset_of};

use crate::ffi::failure::Failure;
use crate::ffi::guard::{self, Handle};
use crate::ffi::pointer::{array, buffer, put};
use crate::ffi::status::{MATCHPOOL_DONE, MATCHPOOL_NOT_FOUND, MATCHPOOL_OK, matchpool_status};
use crate::ffi::stop::{Stopper, matchpool_stop};
use crate::prober::Callback;
use crate::{Arrival, Edge, Error, Prober, Rule, Strategy};

/// Matches arrivals to servers by offers that may be declined, and bind when accepted.
pub struct matchpool_prober {
    _opaque: (),
}

impl Handle for matchpool_prober {
    type Inner = Inner;
}

/// A prober, with the callbacks that C sets ahead of the calls that use them.
pub(super) struct Inner {
    prober: Prober,
    rule: Option<Rule>,
    stop: Stopper,
}

/// How a prober chooses its offers. Each ratio is an expectation. All but GREEDY need the `lp` feature.
pub type matchpool_strategy = u32;
/// The best plan on the free servers. Without a forecast, start here.
/// Earns 1/2 if a weight depends on the server alone.
pub const MATCHPOOL_STRATEGY_GREEDY: matchpool_strategy = 1;
/// Watches the first arrivals, then solves an LP for each. No forecast. Tends to 1/e in random order.
pub const MATCHPOOL_STRATEGY_SECRETARY: matchpool_strategy = 2;
/// Follows the forecast's LP. Earns 1 - 1/e of it if one forecast stands for all arrivals.
pub const MATCHPOOL_STRATEGY_PLAN: matchpool_strategy = 3;
/// Earns exactly half of the forecast's LP, in any order fixed in advance.
pub const MATCHPOOL_STRATEGY_OCRS: matchpool_strategy = 4;
/// Earns at least 1 - 1/e of the forecast's LP, in random order.
pub const MATCHPOOL_STRATEGY_RCRS: matchpool_strategy = 5;
/// The best plan on the free servers, with each weight lowered by the server's price. With a forecast, start here.
/// Earns at least 1 - 1/e of the LP if one forecast stands for all arrivals, and else at least half, in any order.
pub const MATCHPOOL_STRATEGY_PRICED: matchpool_strategy = 6;

/// The steps that the search for one best plan may take, until `matchpool_prober_set_work_limit` says otherwise.
pub const MATCHPOOL_DEFAULT_WORK_LIMIT: u64 = 10_000_000;

/// An offer that could be made. An arrival has at most one for each server.
#[repr(C)]
pub struct matchpool_edge {
    /// Who would get the offer.
    pub server: u32,
    /// Must be 0.
    pub reserved: u32,
    /// The chance that it is accepted, from 0 to 1, independent of all other offers.
    pub probability: f64,
    /// What an acceptance earns. An edge that earns nothing, or less, is never probed.
    pub weight: f64,
    /// What the offer takes from the arrival's patience; with 1 on every edge, patience counts offers. Costs are
    /// added in the order of probing, with no tolerance.
    pub cost: f64,
}

const _: () = {
    assert!(MATCHPOOL_DEFAULT_WORK_LIMIT == Arrival::DEFAULT_WORK_LIMIT);
    assert!(size_of::<matchpool_edge>() == size_of::<Edge>());
    assert!(offset_of!(matchpool_edge, server) == offset_of!(Edge, server));
    assert!(offset_of!(matchpool_edge, probability) == offset_of!(Edge, probability));
    assert!(offset_of!(matchpool_edge, weight) == offset_of!(Edge, weight));
    assert!(offset_of!(matchpool_edge, cost) == offset_of!(Edge, cost));
};

/// Says whether one arrival may probe this whole set of edges, which is never empty. It must give the same answer
/// for the same set in any order, and allow every subset of a set that it allows.
pub type matchpool_rule = Option<extern "C" fn(context: *mut c_void, set: *const matchpool_edge, count: usize) -> bool>;

/// # Safety
/// As for [`array`].
#[inline(always)]
unsafe fn arrival_from<'a>(
    edges: *const matchpool_edge,
    count: usize,
    patience: f64,
    rule: &'a Option<Rule>,
) -> Result<Arrival<'a>, Failure> {
    // SAFETY: by the caller's contract, and the two edge types have one layout.
    let arrival = Arrival::new(unsafe { array(edges.cast::<Edge>(), count, "edges") }?, patience);
    Ok(rule.as_ref().map_or(arrival, |rule| arrival.with_rule(rule)))
}

/// Makes a prober over servers 0..servers-1, at most 2^28, for runs of `arrivals` arrivals. GREEDY takes any number.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_prober_new(
    strategy: matchpool_strategy,
    servers: u32,
    arrivals: u32,
    seed: u64,
    out: *mut *mut matchpool_prober,
) -> matchpool_status {
    let make = || {
        let strategy = match strategy {
            MATCHPOOL_STRATEGY_GREEDY => Strategy::Greedy,
            MATCHPOOL_STRATEGY_SECRETARY => Strategy::Secretary,
            MATCHPOOL_STRATEGY_PLAN => Strategy::Plan,
            MATCHPOOL_STRATEGY_OCRS => Strategy::Ocrs,
            MATCHPOOL_STRATEGY_RCRS => Strategy::Rcrs,
            MATCHPOOL_STRATEGY_PRICED => Strategy::Priced,
            _ => return Err(Error::invalid("there is no strategy {}").with(strategy).into()),
        };
        Ok(Inner { prober: Prober::new(strategy, servers, arrivals, seed)?, rule: None, stop: Stopper::NONE })
    };
    // SAFETY: by the header's rules.
    unsafe { guard::create(out, make) }
}

/// Frees a prober.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_prober_free(prober: *mut matchpool_prober) {
    // SAFETY: by the header's rules.
    unsafe { guard::destroy(prober) }
}

/// Why the latest non-const call gave an error, or else "". Never NULL, and valid until the next non-const call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_prober_message(prober: *const matchpool_prober) -> *const c_char {
    // SAFETY: by the header's rules.
    unsafe { guard::message(prober) }
}

/// From now on, an arrival or row that is given by its edges must satisfy `rule` as well as its patience. NULL sets
/// no rule. Earlier rows and arrivals keep the rule and context that they came with, and may still call them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_prober_set_rule(
    prober: *mut matchpool_prober,
    rule: matchpool_rule,
    context: *mut c_void,
) -> matchpool_status {
    // SAFETY: by the header's rules. The two function types differ only in pointees, which have one layout.
    unsafe {
        let callback = mem::transmute::<matchpool_rule, Option<Callback>>(rule);
        guard::change(prober, |Inner { rule: current, .. }| {
            *current = callback.map(|callback| Rule::from_callback(callback, context));
            Ok(MATCHPOOL_OK)
        })
    }
}

/// Lets `stop` end a long call: `matchpool_prober_solve`, an arrival, or `matchpool_prober_best_plan`. An LP asks it at
/// the start, and all ask it after about each millisecond of work. NULL sets none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_prober_set_stop(
    prober: *mut matchpool_prober,
    stop: matchpool_stop,
    context: *mut c_void,
) -> matchpool_status {
    // SAFETY: by the header's rules.
    unsafe {
        guard::change(prober, |inner| {
            inner.stop = Stopper::new(stop, context);
            Ok(MATCHPOOL_OK)
        })
    }
}

/// Sets the steps, at least 1, that the search for any one best plan may take. Past them a call gives ERR_LIMIT,
/// never a worse plan. Equal or whole costs take O(edges * patience); other costs and a rule can take exponentially
/// many.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_prober_set_work_limit(
    prober: *mut matchpool_prober,
    steps: u64,
) -> matchpool_status {
    // SAFETY: by the header's rules.
    unsafe {
        guard::change(prober, |Inner { prober, .. }| {
            prober.set_work_limit(steps)?;
            Ok(MATCHPOOL_OK)
        })
    }
}

/// The exact best plan for one arrival alone: the servers to probe, in order, and the weight that it expects. Of the
/// prober it uses only the callbacks, the work limit and the message, so one of 0 servers will do. `*needed` always
/// gets the plan's length, or 0 if there is none; ERR_LIMIT if that is over `room`. A `room` of `count` suffices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_prober_best_plan(
    prober: *mut matchpool_prober,
    edges: *const matchpool_edge,
    count: usize,
    patience: f64,
    servers: *mut u32,
    room: usize,
    needed: *mut usize,
    value: *mut f64,
) -> matchpool_status {
    // SAFETY: by the header's rules.
    unsafe {
        put(needed, 0);
        guard::change(prober, |Inner { prober, rule, stop }| {
            let arrival = arrival_from(edges, count, patience, rule)?;
            let Some(plan) = arrival.best_plan_until(prober.work_limit(), || stop.is_asked())? else {
                return Ok(MATCHPOOL_DONE);
            };
            buffer(servers, room, needed, plan.servers().len())?.copy_from_slice(plan.servers());
            put(value, plan.value());
            Ok(MATCHPOOL_OK)
        })
    }
}

/// Forecasts that arrival number `arrival` has these edges and this patience with probability `chance`, and gives
/// the new row's number, counting from 0. An arrival that may stay away gets a row with no edges. GREEDY and
/// SECRETARY take no forecast, and say ERR_UNSUPPORTED to every call about one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_prober_expect(
    prober: *mut matchpool_prober,
    arrival: u32,
    chance: f64,
    edges: *const matchpool_edge,
    count: usize,
    patience: f64,
    row: *mut u32,
) -> matchpool_status {
    // SAFETY: by the header's rules.
    unsafe {
        guard::change(prober, |Inner { prober, rule, .. }| {
            put(row, prober.expect(arrival, chance, arrival_from(edges, count, patience, rule)?)?);
            Ok(MATCHPOOL_OK)
        })
    }
}

/// As `matchpool_prober_expect`, for every arrival at once, so that the LP does not grow with their number. One
/// forecast cannot have both kinds of row.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_prober_expect_all(
    prober: *mut matchpool_prober,
    chance: f64,
    edges: *const matchpool_edge,
    count: usize,
    patience: f64,
    row: *mut u32,
) -> matchpool_status {
    // SAFETY: by the header's rules.
    unsafe {
        guard::change(prober, |Inner { prober, rule, .. }| {
            put(row, prober.expect_all(chance, arrival_from(edges, count, patience, rule)?)?);
            Ok(MATCHPOOL_OK)
        })
    }
}

/// Solves the forecast's LP, after which it takes no more rows. No way of probing expects more than `*value`.
/// ERR_INVALID unless each arrival's chances add up to 1, within 1e-9. ERR_LIMIT if the LP is too large, or its value
/// cannot be confirmed to one part in a million.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_prober_solve(prober: *mut matchpool_prober, value: *mut f64) -> matchpool_status {
    // SAFETY: by the header's rules.
    unsafe {
        guard::change(prober, |Inner { prober, stop, .. }| {
            let Some(found) = prober.solve_until(|| stop.is_asked())? else { return Ok(MATCHPOOL_DONE) };
            put(value, found);
            Ok(MATCHPOOL_OK)
        })
    }
}

/// Drops the forecast, solved or not, and the run that follows it, so that another can be given.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_prober_clear_forecast(prober: *mut matchpool_prober) -> matchpool_status {
    // SAFETY: by the header's rules.
    unsafe {
        guard::change(prober, |Inner { prober, .. }| {
            prober.clear_forecast()?;
            Ok(MATCHPOOL_OK)
        })
    }
}

/// Starts an arrival under GREEDY or SECRETARY, and drops the offers left for the one before. Its probes will cost
/// at most `patience`, which may be infinite. ERR_INVALID while a probe awaits its report. SECRETARY solves an LP
/// here, as `matchpool_prober_solve` does, and forgets earlier arrivals that would put it past a limit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_prober_arrive(
    prober: *mut matchpool_prober,
    edges: *const matchpool_edge,
    count: usize,
    patience: f64,
) -> matchpool_status {
    // SAFETY: by the header's rules.
    unsafe {
        guard::change(prober, |Inner { prober, rule, stop }| {
            let started = prober.arrive_until(arrival_from(edges, count, patience, rule)?, || stop.is_asked())?;
            Ok(started.map_or(MATCHPOOL_DONE, |()| MATCHPOOL_OK))
        })
    }
}

/// Starts the arrival that turned out as `row` of the solved forecast, and drops the offers left for the one before.
/// Each arrival comes once a run, in any order. ERR_INVALID while a probe awaits its report.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_prober_arrive_as(prober: *mut matchpool_prober, row: u32) -> matchpool_status {
    // SAFETY: by the header's rules.
    unsafe {
        guard::change(prober, |Inner { prober, stop, .. }| {
            Ok(prober.arrive_as_until(row, || stop.is_asked())?.map_or(MATCHPOOL_DONE, |()| MATCHPOOL_OK))
        })
    }
}

/// OK with the server to make the next offer to, whose answer must be reported before anything else. DONE once one
/// has accepted or none is left to try.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_prober_next(prober: *mut matchpool_prober, server: *mut u32) -> matchpool_status {
    // SAFETY: by the header's rules.
    unsafe {
        put(server, u32::MAX);
        guard::change(prober, |Inner { prober, .. }| {
            let Some(next) = prober.next_probe()? else { return Ok(MATCHPOOL_DONE) };
            put(server, next);
            Ok(MATCHPOOL_OK)
        })
    }
}

/// Tells the answer to the latest offer. An acceptance takes the server and ends the arrival.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_prober_report(prober: *mut matchpool_prober, accepted: bool) -> matchpool_status {
    // SAFETY: by the header's rules.
    unsafe {
        guard::change(prober, |Inner { prober, .. }| {
            prober.report(accepted)?;
            Ok(MATCHPOOL_OK)
        })
    }
}

/// Starts a new run, in which all servers are free and nobody has arrived. The forecast and all settings stay.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_prober_restart(prober: *mut matchpool_prober, seed: u64) -> matchpool_status {
    // SAFETY: by the header's rules.
    unsafe {
        guard::change(prober, |Inner { prober, .. }| {
            prober.restart(seed);
            Ok(MATCHPOOL_OK)
        })
    }
}

/// Under PRICED, what `server` can expect to earn from the arrivals that have yet to start, or 0 once it is taken. The
/// latest arrival makes it no offer of that weight or less. ERR_INVALID until the forecast is solved, and
/// ERR_UNSUPPORTED under any other strategy.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_prober_price(
    prober: *const matchpool_prober,
    server: u32,
    price: *mut f64,
) -> matchpool_status {
    // SAFETY: by the header's rules.
    unsafe {
        guard::read(prober, |Inner { prober, .. }| {
            put(price, prober.price(server)?);
            Ok(MATCHPOOL_OK)
        })
    }
}

/// The weight of this run's accepted offers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_prober_weight_earned(
    prober: *const matchpool_prober,
    weight: *mut f64,
) -> matchpool_status {
    // SAFETY: by the header's rules.
    unsafe {
        guard::read(prober, |Inner { prober, .. }| {
            put(weight, prober.weight_earned());
            Ok(MATCHPOOL_OK)
        })
    }
}

/// OK with the arrival that took `server` in this run, or NOT_FOUND while it is free. An arrival with rows of its own
/// goes by its number in the forecast, any other by the count of arrivals before it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_prober_match_of(
    prober: *const matchpool_prober,
    server: u32,
    arrival: *mut u64,
) -> matchpool_status {
    // SAFETY: by the header's rules.
    unsafe {
        guard::read(prober, |Inner { prober, .. }| {
            let Some(number) = prober.match_of(server)? else { return Ok(MATCHPOOL_NOT_FOUND) };
            put(arrival, number);
            Ok(MATCHPOOL_OK)
        })
    }
}
