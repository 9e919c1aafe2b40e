//! The balancer's handle: making, saving and freeing it.

use std::ffi::{c_char, c_void};

use crate::balancer::{Balancer, EVERY_SERVER};
use crate::ffi::failure::{Answer, Failure};
use crate::ffi::guard::{self, Handle};
use crate::ffi::pointer;
use crate::ffi::status::*;
use crate::ffi::stop::Stopper;

/// Copies of clients spread over servers as evenly as can be, with the fewest moves.
///
/// A pool answers each arrival at once. A balancer is told what is wanted and what is true now, in any number of edits,
/// and then plans. Edits and plans move nothing: only apply and set_placement change where a copy is. The same release,
/// seed and calls give the same steps and the same snapshot on every platform.
pub struct matchpool_balancer {
    _opaque: [u8; 0],
}

pub(in crate::ffi) struct Stoppable {
    pub(super) balancer: Balancer,
    pub(super) stopper: Stopper,
}

impl Handle for matchpool_balancer {
    type Inner = Stoppable;
}

/// In place of a list: every server, those added later too, each at cost 0. Every other 64-bit id is yours to use.
pub const MATCHPOOL_EVERY_SERVER: u64 = u64::MAX;

/// The most servers in a balancer.
pub const MATCHPOOL_BALANCER_MAX_SERVERS: u32 = 16777216;
/// The most clients in a balancer, and in one batch.
pub const MATCHPOOL_BALANCER_MAX_CLIENTS: usize = 268435456;
/// The most lists in a balancer, and in one batch.
pub const MATCHPOOL_BALANCER_MAX_LISTS: usize = 268435456;
/// The most servers on all of a balancer's lists together.
pub const MATCHPOOL_BALANCER_MAX_LIST_ENTRIES: usize = 1073741824;
/// The most copies that one client wants or has. More is ERR_INVALID.
pub const MATCHPOOL_BALANCER_MAX_COPIES: u32 = 64;
/// The most copies of all clients together, each counting those that it wants or those that it has, whichever is more.
pub const MATCHPOOL_BALANCER_MAX_TOTAL_COPIES: usize = 1073741824;

// cbindgen needs the numbers spelled out.
const _: () = assert!(
    MATCHPOOL_EVERY_SERVER == EVERY_SERVER
        && MATCHPOOL_BALANCER_MAX_SERVERS as usize == Balancer::MAX_SERVERS
        && MATCHPOOL_BALANCER_MAX_CLIENTS == Balancer::MAX_CLIENTS
        && MATCHPOOL_BALANCER_MAX_LISTS == Balancer::MAX_LISTS
        && MATCHPOOL_BALANCER_MAX_LIST_ENTRIES == Balancer::MAX_LIST_ENTRIES
        && MATCHPOOL_BALANCER_MAX_COPIES as usize == Balancer::MAX_COPIES
        && MATCHPOOL_BALANCER_MAX_TOTAL_COPIES == Balancer::MAX_TOTAL_COPIES
);

/// Runs a non-const call that says OK or fails.
///
/// # Safety
/// As for [`guard::change`].
pub(super) unsafe fn edit(
    balancer: *mut matchpool_balancer,
    body: impl FnOnce(&mut Balancer) -> Result<(), Failure>,
) -> matchpool_status {
    // SAFETY: by the caller's contract.
    unsafe { edit_known(balancer, |balancer| body(balancer).map(|()| true)) }
}

/// Runs a non-const call whose false is NOT_FOUND.
///
/// # Safety
/// As for [`guard::change`].
pub(super) unsafe fn edit_known(
    balancer: *mut matchpool_balancer,
    body: impl FnOnce(&mut Balancer) -> Result<bool, Failure>,
) -> matchpool_status {
    // SAFETY: by the caller's contract.
    unsafe {
        guard::change(balancer, |inner| Ok(if body(&mut inner.balancer)? { MATCHPOOL_OK } else { MATCHPOOL_NOT_FOUND }))
    }
}

/// Runs a const call.
///
/// # Safety
/// As for [`guard::read`].
pub(super) unsafe fn look(
    balancer: *const matchpool_balancer,
    body: impl FnOnce(&Balancer) -> Answer,
) -> matchpool_status {
    // SAFETY: by the caller's contract.
    unsafe { guard::read(balancer, |inner| body(&inner.balancer)) }
}

/// Runs a const call that fills an array, and writes `needed` whatever happens.
///
/// # Safety
/// As for [`guard::read`] and [`pointer::put`].
pub(super) unsafe fn fill(
    balancer: *const matchpool_balancer,
    needed: *mut usize,
    body: impl FnOnce(&Balancer) -> Answer,
) -> matchpool_status {
    // SAFETY: by the caller's contract.
    unsafe {
        pointer::put(needed, 0);
        look(balancer, body)
    }
}

/// Makes a balancer of the servers 0 to `servers` - 1, each of weight 1, in zone 0, with capacity UINT32_MAX. It starts
/// with GOAL_EVEN, a `move_cost` of 0 and a `per_zone` of 1.
///
/// The seed settles ties, and decides how ids are hashed: choose it at random if others choose your ids.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_balancer_new(
    servers: u32,
    seed: u64,
    out: *mut *mut matchpool_balancer,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { guard::create(out, || Ok(Stoppable { balancer: Balancer::new(servers, seed)?, stopper: Stopper::NONE })) }
}

/// Frees a balancer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_balancer_free(balancer: *mut matchpool_balancer) {
    // SAFETY: by the rules of the interface.
    unsafe { guard::destroy(balancer) }
}

/// Why the latest non-const call gave an error, or else "". Never NULL, and valid until the next non-const call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_balancer_message(balancer: *const matchpool_balancer) -> *const c_char {
    // SAFETY: by the rules of the interface.
    unsafe { guard::message(balancer) }
}

/// Writes a snapshot of all but the standing plan, the stop callback and the message, which every later release can load.
///
/// `*needed` always gets its size. If that is over `room`, the status is ERR_LIMIT: ask with NULL and 0 first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_balancer_save(
    balancer: *const matchpool_balancer,
    buffer: *mut c_void,
    room: usize,
    needed: *mut usize,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { fill(balancer, needed, |balancer| pointer::save(balancer, buffer.cast(), room, needed)) }
}

/// Makes a balancer from exactly the bytes of a snapshot; any others are ERR_CORRUPT. No plan stands in it. Within one
/// release, it makes the very plans that the saved one would have made.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_balancer_load(
    buffer: *const c_void,
    size: usize,
    out: *mut *mut matchpool_balancer,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe {
        guard::create(out, || {
            let balancer = Balancer::load(pointer::array(buffer.cast(), size, "buffer")?)?;
            Ok(Stoppable { balancer, stopper: Stopper::NONE })
        })
    }
}
