//! A pool's settings, and its servers'.

use super::reading::read_value;
use super::{change_client, change_pool, matchpool_pool};
use crate::ffi::status::matchpool_status;
use crate::{Choice, Error, Outcome};

/// Forgets each placed client `ticks` after it gained its place; a move does not restart that. With 0, the default, a
/// client is held until it is released, as is one whose end lies beyond the clock's range. Before the first insert only.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_set_duration(pool: *mut matchpool_pool, ticks: u64) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { change_pool(pool, |pool| pool.set_duration(ticks)) }
}

/// Makes units a budget: a placement spends one for good, and a release gives nothing back.
///
/// Whenever the clock reaches a multiple of `period`, each server gains `amount` with probability `chance`, by a coin of
/// its own, up to its capacity, which now caps units and not clients. A client is forgotten at the next tick, or after
/// its duration if it has one. Irrevocable policies but OCR, and before the first insert only.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_set_refill(
    pool: *mut matchpool_pool,
    period: u64,
    amount: u32,
    chance: f64,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { change_pool(pool, |pool| pool.set_refill(period, amount, chance)) }
}

/// Keeps clients that find no room or lose it, and places them once that is possible: highest priority first, then
/// fewest moves, then longest wait. A wait never expires, and a lease starts on placement. Off by default. Moving
/// policies, and before the first insert only.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_set_waiting(pool: *mut matchpool_pool, wait: bool) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { change_pool(pool, |pool| pool.set_waiting(wait)) }
}

/// Whether OCR takes the lowest free candidate when the one that it selected is busy. On by default. Before the first
/// insert only.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_set_fallback(pool: *mut matchpool_pool, fall_back: bool) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { change_pool(pool, |pool| pool.set_fallback(fall_back)) }
}

/// Sets how many clients a server, or ALL_SERVERS, holds; under refills, how many units. 0 drains it.
///
/// Below the load, a moving policy moves clients away and evicts the fewest possible, lowest priority first, from any
/// server that moves reach. Under an irrevocable policy the clients stay until they end, and nobody new comes until
/// there is room.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_set_capacity(
    pool: *mut matchpool_pool,
    server: u32,
    capacity: u32,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { change_pool(pool, |pool| pool.set_capacity(server, capacity)) }
}

/// Sets the units that a server, or ALL_SERVERS, has now. ERR_INVALID above its capacity, or without refills. Until they
/// are set or spent, a server's units follow its capacity; after that, raising the capacity adds none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_set_budget(pool: *mut matchpool_pool, server: u32, units: u32) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { change_pool(pool, |pool| pool.set_budget(server, units)) }
}

/// Sets what a placement on a server, or on ALL_SERVERS, earns: finite, not negative, and 1 by default. OCR and RANKING.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_set_weight(pool: *mut matchpool_pool, server: u32, weight: f64) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { change_pool(pool, |pool| pool.set_weight(server, weight)) }
}

/// Adds a server, and gives its number, which is the next in order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_add_server(
    pool: *mut matchpool_pool,
    capacity: u32,
    server: *mut u32,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { change_client(pool, server, |pool| Ok(Outcome::Placed(pool.add_server(capacity)?))) }
}

/// Sets the most clients that placing one newcomer may move; lowering a capacity ignores it. UINT32_MAX, the default, is
/// no limit. SHORTEST_PATH. A limit together with waiting, or with a priority other than 0, is ERR_UNSUPPORTED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_set_move_limit(pool: *mut matchpool_pool, moves: u32) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { change_pool(pool, |pool| pool.set_move_limit(moves)) }
}

/// Which server a client takes when several of its candidates have room. It holds for a newcomer, a waiting client and
/// the last to move on a path, and in a drain as far as the fewest moves allow. It never moves anyone by itself. Under
/// SPREAD and PACK a newcomer with room on any candidate moves nobody, though BINARY_BFS by default may.
pub type matchpool_choice = u32;

/// As the policy chooses.
pub const MATCHPOOL_CHOICE_DEFAULT: matchpool_choice = 1;
/// One with the least (load + 1) / capacity.
pub const MATCHPOOL_CHOICE_SPREAD: matchpool_choice = 2;
/// One with the greatest (load + 1) / capacity.
pub const MATCHPOOL_CHOICE_PACK: matchpool_choice = 3;

// cbindgen needs the numbers spelled out.
const _: () = assert!(
    MATCHPOOL_CHOICE_DEFAULT == Choice::Default as u32
        && MATCHPOOL_CHOICE_SPREAD == Choice::Spread as u32
        && MATCHPOOL_CHOICE_PACK == Choice::Pack as u32
);

/// Sets the choice of server, at any time. SHORTEST_PATH and BINARY_BFS.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_set_choice(pool: *mut matchpool_pool, choice: matchpool_choice) -> matchpool_status {
    let choice = Choice::from_number(choice).ok_or(Error::invalid("choice {} is unknown").with(choice));
    // SAFETY: by the rules of the interface.
    unsafe { change_pool(pool, |pool| pool.set_choice(choice?)) }
}

/// The choice of server, which is DEFAULT under a policy that has none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_get_choice(
    pool: *const matchpool_pool,
    choice: *mut matchpool_choice,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { read_value(pool, choice, |pool| Ok(Some(pool.choice() as u32))) }
}
