//! What happens to the clients that a pool keeps, and the list of what changed.

use std::ptr;

use super::{change_client, change_pool, matchpool_pool};
use crate::ffi::guard;
use crate::ffi::pointer;
use crate::ffi::status::*;
use crate::{Move, Reason};

/// Forgets a placed or waiting client: OK or NOT_FOUND. With waiting on, the next in line gets its unit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_release(pool: *mut matchpool_pool, client: u64) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { guard::change(pool, |pool| Ok(if pool.release(client) { MATCHPOOL_OK } else { MATCHPOOL_NOT_FOUND })) }
}

/// Advances the clock, whole or not at all. Leases end in time order and refills arrive; then those who wait are
/// placed, at the new time. Apart from that work, the cost does not depend on `ticks` or on the number of servers.
/// A tick of 0 only empties the move list and the message.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_tick(pool: *mut matchpool_pool, ticks: u64) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { change_pool(pool, |pool| pool.tick(ticks)) }
}

/// Makes a placed client's lease end `ticks` from now, whether that is later or sooner than before; 0 means the pool's
/// duration. OK, NOT_FOUND, or WAITING for a client that has no lease yet and is left as it is. Every policy but OCR.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_renew(pool: *mut matchpool_pool, client: u64, ticks: u64) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { change_client(pool, ptr::null_mut(), |pool| Ok(pool.renew(client, ticks)?)) }
}

/// Keeps a client on its server: it is neither moved nor evicted for a priority. If its server shrinks too far, it is
/// evicted. A pin ends with its place. OK, NOT_FOUND, or WAITING for a client whose pin takes hold once it is placed.
/// Moving policies.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_pin(pool: *mut matchpool_pool, client: u64) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { change_client(pool, ptr::null_mut(), |pool| Ok(pool.pin(client)?)) }
}

/// Ends a pin, if there is one. If that lets a waiting client in, this one may at once be moved, or requeued for a
/// higher priority. NOT_FOUND, or OK or WAITING as it stands afterwards. Moving policies.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_unpin(pool: *mut matchpool_pool, client: u64) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { change_client(pool, ptr::null_mut(), |pool| Ok(pool.unpin(client)?)) }
}

/// Gives a client other candidates: OK with its server, WAITING, NO_ROOM or NOT_FOUND. Moving policies.
///
/// A placed client stays on its server if that is among them, unless moving it places someone who waits. Otherwise it
/// loses any pin and is placed as a newcomer of its priority would be. Failing that, it is REQUEUED if waiting is on,
/// which counts as an eviction, and else nothing changes. No candidates is always NO_ROOM. A lease runs on. A waiting
/// client keeps its turn and its pin. A client of a list is taken off it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_replace_candidates(
    pool: *mut matchpool_pool,
    client: u64,
    candidates: *const u32,
    count: usize,
    server: *mut u32,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe {
        change_client(pool, server, |pool| {
            Ok(pool.replace_candidates(client, pointer::array(candidates, count, "candidates")?)?)
        })
    }
}

/// Why a placement changed.
pub type matchpool_reason = u32;

/// It gained a place; `from_server` is NO_SERVER.
pub const MATCHPOOL_REASON_PLACED: matchpool_reason = 1;
/// It went from one server to another.
pub const MATCHPOOL_REASON_MOVED: matchpool_reason = 2;
/// You released it. For this and the reasons below, `to_server` is NO_SERVER.
pub const MATCHPOOL_REASON_RELEASED: matchpool_reason = 3;
/// Its lease ended.
pub const MATCHPOOL_REASON_EXPIRED: matchpool_reason = 4;
/// It lost its place and is forgotten.
pub const MATCHPOOL_REASON_EVICTED: matchpool_reason = 5;
/// It lost its place and now waits.
pub const MATCHPOOL_REASON_REQUEUED: matchpool_reason = 6;
/// Its server is no longer a candidate, and it steps off its server until a later entry places it.
pub const MATCHPOOL_REASON_LIFTED: matchpool_reason = 7;

/// One change of placement.
#[repr(C)]
pub struct matchpool_move {
    /// Whose.
    pub client: u64,
    /// The server that it left, or NO_SERVER.
    pub from_server: u32,
    /// The server that it went to, or NO_SERVER.
    pub to_server: u32,
    /// Why.
    pub reason: matchpool_reason,
    /// 0.
    pub reserved: u32,
}

// The list is handed out as it is.
const _: () = assert!(
    size_of::<matchpool_move>() == size_of::<Move>()
        && MATCHPOOL_REASON_PLACED == Reason::Placed as u32
        && MATCHPOOL_REASON_MOVED == Reason::Moved as u32
        && MATCHPOOL_REASON_RELEASED == Reason::Released as u32
        && MATCHPOOL_REASON_EXPIRED == Reason::Expired as u32
        && MATCHPOOL_REASON_EVICTED == Reason::Evicted as u32
        && MATCHPOOL_REASON_REQUEUED == Reason::Requeued as u32
        && MATCHPOOL_REASON_LIFTED == Reason::Lifted as u32
);

/// Every placement that the latest non-const call changed, a newcomer's too. The array is valid until the next such call.
///
/// Applied in order, no entry puts a client on a server without a unit left. The list is empty after a refusal, and
/// after an error but for the part of a batch that was done. A client loses a place and gains one in the same call only
/// if it is LIFTED, or was pinned to a server that shrank and is REQUEUED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_moves(
    pool: *const matchpool_pool,
    moves: *mut *const matchpool_move,
    count: *mut usize,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe {
        guard::read(pool, |pool| {
            pointer::put(moves, pointer::start_of(pool.moves()).cast());
            pointer::put(count, pool.moves().len());
            Ok(MATCHPOOL_OK)
        })
    }
}
