//! Many edits in one call.

use super::arrays::{entries, optional};
use super::handle::{edit, edit_known, matchpool_balancer};
use crate::balancer::{EVERY_SERVER, limits};
use crate::ffi::pointer;
use crate::ffi::status::*;

/// Does matchpool_balancer_set_list for `count` lists. List i has the servers, and the costs unless that is NULL, from
/// `offsets[i]` up to `offsets[i + 1]`.
///
/// This batch and those below are whole or not at all: with any status but OK, nothing has changed. Items take effect
/// in order, so the last of a repeated id wins.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_balancer_set_list_batch(
    balancer: *mut matchpool_balancer,
    lists: *const u64,
    offsets: *const usize,
    servers: *const u32,
    costs: *const u32,
    count: usize,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe {
        edit(balancer, |balancer| {
            limits::LISTS.check(count)?;
            let (lists, offsets) = (pointer::array(lists, count, "lists")?, pointer::offsets(offsets, count)?);
            let total = offsets.last().copied().unwrap_or(0);
            limits::LIST_ENTRIES.check(total)?;
            let (servers, costs) = (pointer::array(servers, total, "servers")?, optional(costs, total, "costs")?);
            let contents = offsets.windows(2).map(|pair| entries(servers, costs, pair[0]..pair[1]));
            Ok(balancer.set_lists(lists.iter().copied().zip(contents))?)
        })
    }
}

/// Does matchpool_balancer_set_client for `count` clients. `lists` is NULL for EVERY_SERVER throughout, and `copies` is
/// NULL for 1 throughout.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_balancer_set_client_batch(
    balancer: *mut matchpool_balancer,
    clients: *const u64,
    lists: *const u64,
    copies: *const u32,
    count: usize,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe {
        edit(balancer, |balancer| {
            limits::CLIENTS.check(count)?;
            let clients = pointer::array(clients, count, "clients")?;
            let (lists, copies) = (optional(lists, count, "lists")?, optional(copies, count, "copies")?);
            let wish =
                |at: usize| (clients[at], *lists.get(at).unwrap_or(&EVERY_SERVER), *copies.get(at).unwrap_or(&1));
            Ok(balancer.set_clients((0..count).map(wish))?)
        })
    }
}

/// Does matchpool_balancer_set_placement for `count` clients. Client i is on the servers from `offsets[i]` up to
/// `offsets[i + 1]`. OK, or NOT_FOUND if any client is unknown.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_balancer_set_placement_batch(
    balancer: *mut matchpool_balancer,
    clients: *const u64,
    offsets: *const usize,
    servers: *const u32,
    count: usize,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe {
        edit_known(balancer, |balancer| {
            limits::CLIENTS.check(count)?;
            let (clients, offsets) = (pointer::array(clients, count, "clients")?, pointer::offsets(offsets, count)?);
            let total = offsets.last().copied().unwrap_or(0);
            limits::TOTAL_COPIES.check(total)?;
            let servers = pointer::array(servers, total, "servers")?;
            let contents = offsets.windows(2).map(|pair| servers[pair[0]..pair[1]].iter().copied());
            Ok(balancer.set_placements(clients.iter().copied().zip(contents))?)
        })
    }
}
