//! Making a plan, and taking its steps.

use std::ffi::c_void;

use super::handle::{edit, matchpool_balancer};
use crate::Move;
use crate::ffi::pool::matchpool_move;
use crate::ffi::status::*;
use crate::ffi::stop::{Stopper, matchpool_stop};
use crate::ffi::{guard, pointer};

/// Has each later plan ask `stop` as its work begins and often during it. NULL sets no callback. It is no edit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_balancer_set_stop(
    balancer: *mut matchpool_balancer,
    stop: matchpool_stop,
    context: *mut c_void,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe {
        guard::change(balancer, |inner| {
            inner.stopper = Stopper::new(stop, context);
            Ok(MATCHPOOL_OK)
        })
    }
}

/// The steps from what is true now to the best placement: PLACED for a further copy, MOVED, and EVICTED for a copy that
/// goes without another in its stead. No client has both a PLACED and an EVICTED. None if nothing can be bettered.
/// The array is valid until the next non-const call. DONE if the stop callback ended the work. With any status but OK,
/// the array is empty.
///
/// You may stop after any step. No step takes a server more than one copy above its load after the plan, so it may pass
/// its capacity by one for a while. No client has more copies in a zone than the greater of its counts there before and
/// after. A step mends if it is PLACED, or leaves a server that is off the client's list or of weight 0; no other step
/// comes while one that mends could. Under tight capacities, a healthy copy may be EVICTED for another client's.
///
/// The plan stands until matchpool_balancer_apply or an edit. Until then, this gives the same steps at once.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_balancer_plan(
    balancer: *mut matchpool_balancer,
    moves: *mut *const matchpool_move,
    count: *mut usize,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe {
        let hand_out = |steps: &[Move]| {
            pointer::put(moves, pointer::start_of(steps).cast());
            pointer::put(count, steps.len());
        };
        hand_out(&[]);
        guard::change(balancer, |inner| {
            let steps = inner.balancer.plan_until(|| inner.stopper.is_asked())?;
            Ok(steps.map(hand_out).map_or(MATCHPOOL_DONE, |()| MATCHPOOL_OK))
        })
    }
}

/// Takes the first `count` steps of the standing plan as done, and ends that plan. ERR_INVALID if there are fewer, or if
/// there was an edit since; a call that did not say OK is none. With no edit, the next plan has just as many new copies
/// as were left undone. Needs no memory.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_balancer_apply(balancer: *mut matchpool_balancer, count: usize) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { edit(balancer, |balancer| Ok(balancer.apply(count)?)) }
}
