//! Reading what a balancer was told, and its counters.

use super::arrays::copy_out;
use super::handle::{fill, look, matchpool_balancer};
use crate::Error;
use crate::ffi::status::*;
use crate::ffi::{guard, pointer};

/// What matchpool_balancer_count can tell.
pub type matchpool_balancer_counter = u32;

/// Servers.
pub const MATCHPOOL_BALANCER_COUNTER_SERVERS: matchpool_balancer_counter = 1;
/// Clients.
pub const MATCHPOOL_BALANCER_COUNTER_CLIENTS: matchpool_balancer_counter = 2;
/// Lists, not counting EVERY_SERVER.
pub const MATCHPOOL_BALANCER_COUNTER_LISTS: matchpool_balancer_counter = 3;
/// Copies that all clients want.
pub const MATCHPOOL_BALANCER_COUNTER_WANTED: matchpool_balancer_counter = 4;
/// Copies on servers now.
pub const MATCHPOOL_BALANCER_COUNTER_PLACED: matchpool_balancer_counter = 5;
/// Steps applied so far.
pub const MATCHPOOL_BALANCER_COUNTER_STEPS: matchpool_balancer_counter = 6;
/// Those of the steps applied that were PLACED or MOVED.
pub const MATCHPOOL_BALANCER_COUNTER_NEW_COPIES: matchpool_balancer_counter = 7;
/// Bytes of memory held, the standing plan included.
pub const MATCHPOOL_BALANCER_COUNTER_BYTES: matchpool_balancer_counter = 8;
/// The goal.
pub const MATCHPOOL_BALANCER_COUNTER_GOAL: matchpool_balancer_counter = 9;
/// What each new copy adds to the cost.
pub const MATCHPOOL_BALANCER_COUNTER_MOVE_COST: matchpool_balancer_counter = 10;
/// How many copies of one client may share a zone at no loss of spread.
pub const MATCHPOOL_BALANCER_COUNTER_PER_ZONE: matchpool_balancer_counter = 11;
/// 1 if each list is spread, otherwise 0.
pub const MATCHPOOL_BALANCER_COUNTER_SPREAD_LISTS: matchpool_balancer_counter = 12;

/// Reads a counter or a setting.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_balancer_count(
    balancer: *const matchpool_balancer,
    counter: matchpool_balancer_counter,
    value: *mut u64,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe {
        look(balancer, |balancer| {
            let number = match counter {
                MATCHPOOL_BALANCER_COUNTER_SERVERS => balancer.servers().len() as u64,
                MATCHPOOL_BALANCER_COUNTER_CLIENTS => balancer.clients().len() as u64,
                MATCHPOOL_BALANCER_COUNTER_LISTS => balancer.lists().len() as u64,
                MATCHPOOL_BALANCER_COUNTER_WANTED => balancer.wanted() as u64,
                MATCHPOOL_BALANCER_COUNTER_PLACED => balancer.now().placed() as u64,
                MATCHPOOL_BALANCER_COUNTER_STEPS => balancer.steps_applied(),
                MATCHPOOL_BALANCER_COUNTER_NEW_COPIES => balancer.copies_made(),
                MATCHPOOL_BALANCER_COUNTER_BYTES => {
                    (balancer.bytes() + guard::handle_bytes::<matchpool_balancer>()) as u64
                }
                MATCHPOOL_BALANCER_COUNTER_GOAL => balancer.goal() as u64,
                MATCHPOOL_BALANCER_COUNTER_MOVE_COST => balancer.move_cost().into(),
                MATCHPOOL_BALANCER_COUNTER_PER_ZONE => balancer.per_zone().into(),
                MATCHPOOL_BALANCER_COUNTER_SPREAD_LISTS => balancer.spreads_lists().into(),
                _ => return Err(Error::invalid("counter {} is unknown").with(counter).into()),
            };
            pointer::put(value, number);
            Ok(MATCHPOOL_OK)
        })
    }
}

/// The copies on a server now.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_balancer_server_load(
    balancer: *const matchpool_balancer,
    server: u32,
    load: *mut u32,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe {
        look(balancer, |balancer| {
            pointer::put(load, balancer.server_load(server)?);
            Ok(MATCHPOOL_OK)
        })
    }
}

/// A server's weight, capacity and zone.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_balancer_get_server(
    balancer: *const matchpool_balancer,
    server: u32,
    weight: *mut u32,
    capacity: *mut u32,
    zone: *mut u32,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe {
        look(balancer, |balancer| {
            let server = balancer.server(server)?;
            pointer::put(weight, server.weight);
            pointer::put(capacity, server.capacity);
            pointer::put(zone, server.zone);
            Ok(MATCHPOOL_OK)
        })
    }
}

/// A client's list and the copies that it wants. OK or NOT_FOUND.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_balancer_get_client(
    balancer: *const matchpool_balancer,
    client: u64,
    list: *mut u64,
    copies: *mut u32,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe {
        look(balancer, |balancer| {
            let Some((its_list, wanted)) = balancer.client(client) else { return Ok(MATCHPOOL_NOT_FOUND) };
            pointer::put(list, its_list);
            pointer::put(copies, wanted);
            Ok(MATCHPOOL_OK)
        })
    }
}

/// Where a client's copies are now, in no promised order: OK or NOT_FOUND. A `room` of 64 always suffices.
///
/// This call and those below fill arrays of `room` items. `*needed` always gets the number of items, or 0 if there is
/// no answer. If that is over `room`, the status is ERR_LIMIT: ask with NULL and 0 first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_balancer_query(
    balancer: *const matchpool_balancer,
    client: u64,
    servers: *mut u32,
    room: usize,
    needed: *mut usize,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe {
        fill(balancer, needed, |balancer| {
            balancer.query(client).map_or(Ok(MATCHPOOL_NOT_FOUND), |copies| copy_out(copies, servers, room, needed))
        })
    }
}

/// Every client, in no promised order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_balancer_clients(
    balancer: *const matchpool_balancer,
    clients: *mut u64,
    room: usize,
    needed: *mut usize,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { fill(balancer, needed, |balancer| copy_out(balancer.clients(), clients, room, needed)) }
}

/// Every list but EVERY_SERVER, in no promised order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_balancer_lists(
    balancer: *const matchpool_balancer,
    lists: *mut u64,
    room: usize,
    needed: *mut usize,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { fill(balancer, needed, |balancer| copy_out(balancer.lists(), lists, room, needed)) }
}

/// A list's servers in rising order, and their costs unless `costs` is NULL. OK or NOT_FOUND. Takes EVERY_SERVER too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_balancer_get_list(
    balancer: *const matchpool_balancer,
    list: u64,
    servers: *mut u32,
    costs: *mut u32,
    room: usize,
    needed: *mut usize,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe {
        fill(balancer, needed, |balancer| {
            let Some(entries) = balancer.list(list) else { return Ok(MATCHPOOL_NOT_FOUND) };
            pointer::list(servers, room, needed, entries.len(), || Ok(entries.clone().map(|(server, _)| server)))?;
            entries.enumerate().for_each(|(at, (_, cost))| pointer::put_at(costs, at, cost));
            Ok(MATCHPOOL_OK)
        })
    }
}
