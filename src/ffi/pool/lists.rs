//! Lists of servers that many clients share.

use super::reading::{read_list, read_value};
use super::{change_pool, matchpool_pool};
use crate::ffi::status::*;
use crate::ffi::{guard, pointer};

/// Makes or replaces the list with this id, which is any number of your choice. A repeated server counts once, where it
/// comes first. A client of a list (see MATCHPOOL_INSERT_LIST) is treated as if it had listed those servers itself, in
/// that order, at all times. Every policy but FOREST.
///
/// Under a moving policy, clients on a server that left the list lose any pin and go elsewhere, moving others if need
/// be, and those who wait are placed where they now fit. Afterwards the placed clients are again a maximum matching of
/// all that were kept, and the best such by priority. A list that only grows moves nobody but to place one who waits.
/// Lower priorities may be evicted for either, but nobody gives way to a waiter of its own priority. One that fits
/// nowhere is REQUEUED, or without waiting EVICTED, and counts as an eviction. The move limit is ignored, and the moves
/// need not be the fewest. Any number of those whose server left may be LIFTED, where they trade places with others.
/// Leases run on. Under an irrevocable policy clients stay where they are until they end, in a snapshot too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_set_list(
    pool: *mut matchpool_pool,
    list: u64,
    servers: *const u32,
    count: usize,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe {
        guard::change(pool, |pool| {
            pool.set_list(list, pointer::array(servers, count, "servers")?)?;
            Ok(MATCHPOOL_OK)
        })
    }
}

/// As matchpool_set_list with one server more at the end. OK also if the list has it already. ERR_INVALID for a list
/// that does not exist.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_list_add(pool: *mut matchpool_pool, list: u64, server: u32) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { change_pool(pool, |pool| pool.list_add(list, server)) }
}

/// As matchpool_set_list with one server fewer. OK also if the list lacks it. ERR_INVALID for a list that does not
/// exist.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_list_remove(pool: *mut matchpool_pool, list: u64, server: u32) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { change_pool(pool, |pool| pool.list_remove(list, server)) }
}

/// Forgets a list: OK or NOT_FOUND. ERR_INVALID while a kept client uses it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_drop_list(pool: *mut matchpool_pool, list: u64) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { guard::change(pool, |pool| Ok(if pool.drop_list(list)? { MATCHPOOL_OK } else { MATCHPOOL_NOT_FOUND })) }
}

/// The id of every list, rising. `room` and `needed` are as for matchpool_clients.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_lists(
    pool: *const matchpool_pool,
    lists: *mut u64,
    room: usize,
    needed: *mut usize,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe {
        read_list(pool, needed, |pool| pointer::list(lists, room, needed, pool.lists().len(), || Ok(pool.lists())))
    }
}

/// A list's servers, in order: OK or NOT_FOUND. `room` and `needed` are as for matchpool_clients.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_list_servers(
    pool: *const matchpool_pool,
    list: u64,
    servers: *mut u32,
    room: usize,
    needed: *mut usize,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe {
        read_list(pool, needed, |pool| {
            let Some(listed) = pool.list_servers(list) else { return Ok(MATCHPOOL_NOT_FOUND) };
            pointer::list(servers, room, needed, listed.len(), || Ok(listed.iter().copied()))
        })
    }
}

/// The list that a client is on. NOT_FOUND if it has candidates of its own, or there is no such client.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_client_list(
    pool: *const matchpool_pool,
    client: u64,
    list: *mut u64,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { read_value(pool, list, |pool| Ok(pool.client_list(client))) }
}
