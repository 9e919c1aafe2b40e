//! Looking at a pool.

use super::{MATCHPOOL_NO_SERVER, matchpool_policy, matchpool_pool, status_and_server};
use crate::ffi::failure::Answer;
use crate::ffi::guard;
use crate::ffi::pointer;
use crate::ffi::status::*;
use crate::{Counter, Error, Pool};

/// A number that matchpool_count reads.
pub type matchpool_counter = u32;

/// Clients on a server now.
pub const MATCHPOOL_COUNTER_PLACED: matchpool_counter = 1;
/// Clients waiting now.
pub const MATCHPOOL_COUNTER_WAITING: matchpool_counter = 2;
/// Inserts that gave OK.
pub const MATCHPOOL_COUNTER_ACCEPTED: matchpool_counter = 3;
/// Inserts that gave NO_ROOM.
pub const MATCHPOOL_COUNTER_REFUSED: matchpool_counter = 4;
/// Moves from one server to another: the switching cost.
pub const MATCHPOOL_COUNTER_MOVES: matchpool_counter = 5;
/// The clock.
pub const MATCHPOOL_COUNTER_NOW: matchpool_counter = 6;
/// Servers.
pub const MATCHPOOL_COUNTER_SERVERS: matchpool_counter = 7;
/// Bytes of memory held.
pub const MATCHPOOL_COUNTER_BYTES: matchpool_counter = 8;
/// Clients that lost their place to a priority, a lowered capacity or new candidates, whether forgotten or requeued.
pub const MATCHPOOL_COUNTER_EVICTIONS: matchpool_counter = 9;
/// Pairs of client and candidate that a moving policy's searches have looked at.
pub const MATCHPOOL_COUNTER_EDGES_SCANNED: matchpool_counter = 10;
/// The most clients that were moved to place one client.
pub const MATCHPOOL_COUNTER_LONGEST_PATH: matchpool_counter = 11;
/// The most clients that were moved or evicted off one server.
pub const MATCHPOOL_COUNTER_MOST_CHANGES: matchpool_counter = 12;

// cbindgen needs the numbers spelled out.
const _: () = assert!(
    MATCHPOOL_COUNTER_PLACED == Counter::Placed as u32
        && MATCHPOOL_COUNTER_WAITING == Counter::Waiting as u32
        && MATCHPOOL_COUNTER_ACCEPTED == Counter::Accepted as u32
        && MATCHPOOL_COUNTER_REFUSED == Counter::Refused as u32
        && MATCHPOOL_COUNTER_MOVES == Counter::Moves as u32
        && MATCHPOOL_COUNTER_NOW == Counter::Now as u32
        && MATCHPOOL_COUNTER_SERVERS == Counter::Servers as u32
        && MATCHPOOL_COUNTER_BYTES == Counter::Bytes as u32
        && MATCHPOOL_COUNTER_EVICTIONS == Counter::Evictions as u32
        && MATCHPOOL_COUNTER_EDGES_SCANNED == Counter::EdgesScanned as u32
        && MATCHPOOL_COUNTER_LONGEST_PATH == Counter::LongestPath as u32
        && MATCHPOOL_COUNTER_MOST_CHANGES == Counter::MostChanges as u32
);

/// Runs a call that reads one value. `None` is NOT_FOUND.
///
/// # Safety
/// As for [`guard::read`] and [`pointer::put`].
pub(super) unsafe fn read_value<T>(
    pool: *const matchpool_pool,
    out: *mut T,
    value: impl FnOnce(&Pool) -> crate::Result<Option<T>>,
) -> matchpool_status {
    // SAFETY: by the caller's contract.
    unsafe {
        guard::read(pool, |pool| {
            let Some(value) = value(pool)? else { return Ok(MATCHPOOL_NOT_FOUND) };
            pointer::put(out, value);
            Ok(MATCHPOOL_OK)
        })
    }
}

/// Runs a call that fills an array, and writes `needed` whatever happens.
///
/// # Safety
/// As for [`guard::read`] and [`pointer::put`].
pub(super) unsafe fn read_list(
    pool: *const matchpool_pool,
    needed: *mut usize,
    fill: impl FnOnce(&Pool) -> Answer,
) -> matchpool_status {
    // SAFETY: by the caller's contract.
    unsafe {
        pointer::put(needed, 0);
        guard::read(pool, |pool| fill(pool))
    }
}

/// How a client stands: OK with its server, WAITING or NOT_FOUND.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_query(
    pool: *const matchpool_pool,
    client: u64,
    server: *mut u32,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe {
        pointer::put(server, MATCHPOOL_NO_SERVER);
        guard::read(pool, |pool| {
            let (status, place) = status_and_server(pool.query(client));
            pointer::put(server, place);
            Ok(status)
        })
    }
}

/// Reads a counter.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_count(
    pool: *const matchpool_pool,
    counter: matchpool_counter,
    value: *mut u64,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe {
        read_value(pool, value, |pool| {
            let counter = Counter::from_number(counter).ok_or(Error::invalid("counter {} is unknown").with(counter))?;
            let handle = if counter == Counter::Bytes { guard::handle_bytes::<matchpool_pool>() } else { 0 };
            Ok(Some(pool.count(counter) + handle as u64))
        })
    }
}

/// The policy that the pool was made with.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_get_policy(
    pool: *const matchpool_pool,
    policy: *mut matchpool_policy,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { read_value(pool, policy, |pool| Ok(Some(pool.policy() as u32))) }
}

/// The sum, over all placements so far, of the weight that the server then had.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_weight_earned(pool: *const matchpool_pool, weight: *mut f64) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { read_value(pool, weight, |pool| Ok(Some(pool.weight_earned()))) }
}

/// A server's budget under refills, and else its capacity less its load, or 0 if that is negative.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_units_left(
    pool: *const matchpool_pool,
    server: u32,
    units: *mut u32,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { read_value(pool, units, |pool| pool.units_left(server).map(Some)) }
}

/// The number of clients on a server.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_server_load(
    pool: *const matchpool_pool,
    server: u32,
    load: *mut u32,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { read_value(pool, load, |pool| pool.server_load(server).map(Some)) }
}

/// A server's capacity.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_server_capacity(
    pool: *const matchpool_pool,
    server: u32,
    capacity: *mut u32,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { read_value(pool, capacity, |pool| pool.server_capacity(server).map(Some)) }
}

/// The priority of a placed or waiting client. OK or NOT_FOUND.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_client_priority(
    pool: *const matchpool_pool,
    client: u64,
    priority: *mut i32,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { read_value(pool, priority, |pool| Ok(pool.client_priority(client))) }
}

/// Whether a client is pinned, or will be once it is placed. OK or NOT_FOUND.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_client_pinned(
    pool: *const matchpool_pool,
    client: u64,
    pinned: *mut bool,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { read_value(pool, pinned, |pool| Ok(pool.client_pinned(client))) }
}

/// The time at which a client's lease ends, or 0 if it waits or is held until released. OK or NOT_FOUND.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_client_lease_end(
    pool: *const matchpool_pool,
    client: u64,
    end: *mut u64,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { read_value(pool, end, |pool| Ok(pool.client_lease_end(client))) }
}

/// A client's candidates as it listed them, without repeats. OK or NOT_FOUND.
///
/// This call and those below fill an array of `room` items. `*needed` always gets the number of items, or 0 if there is
/// no answer. If that is over `room`, the status is ERR_LIMIT: ask with NULL and 0 first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_client_candidates(
    pool: *const matchpool_pool,
    client: u64,
    servers: *mut u32,
    room: usize,
    needed: *mut usize,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe {
        read_list(pool, needed, |pool| {
            let Some(candidates) = pool.client_candidates(client) else { return Ok(MATCHPOOL_NOT_FOUND) };
            pointer::list(servers, room, needed, candidates.len(), || Ok(candidates.iter().copied()))
        })
    }
}

/// Every kept client, placed or waiting, in no promised order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_clients(
    pool: *const matchpool_pool,
    clients: *mut u64,
    room: usize,
    needed: *mut usize,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe {
        read_list(pool, needed, |pool| {
            let len = pool.count(Counter::Placed) + pool.count(Counter::Waiting);
            pointer::list(clients, room, needed, len as usize, || Ok(pool.clients()))
        })
    }
}

/// The clients on one server, in no promised order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_clients_on(
    pool: *const matchpool_pool,
    server: u32,
    clients: *mut u64,
    room: usize,
    needed: *mut usize,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe {
        read_list(pool, needed, |pool| {
            let residents = pool.clients_on(server)?;
            pointer::list(clients, room, needed, residents.len(), || Ok(residents))
        })
    }
}

/// The waiting clients: highest priority first, then longest wait.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_waiting_clients(
    pool: *const matchpool_pool,
    clients: *mut u64,
    room: usize,
    needed: *mut usize,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe {
        read_list(pool, needed, |pool| {
            pointer::list(clients, room, needed, pool.count(Counter::Waiting) as usize, || pool.waiting_clients())
        })
    }
}

/// Why these candidates have no room: the servers that moves reach from them, in no promised order, all full of clients
/// that can go nowhere else. One more unit on any of them makes room. None if there is room, whatever the move limit.
/// Moving policies.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_bottleneck(
    pool: *const matchpool_pool,
    candidates: *const u32,
    count: usize,
    servers: *mut u32,
    room: usize,
    needed: *mut usize,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe {
        read_list(pool, needed, |pool| {
            let reached = pool.bottleneck(pointer::array(candidates, count, "candidates")?)?;
            pointer::list(servers, room, needed, reached.len(), || Ok(reached))
        })
    }
}
