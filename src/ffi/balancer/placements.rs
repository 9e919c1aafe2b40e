//! Looking at a whole placement, present or planned.

use super::arrays::copy_out;
use super::handle::{fill, look, matchpool_balancer};
use crate::balancer::{Balancer, Load, Outlook, Placements};
use crate::ffi::pointer;
use crate::ffi::sized::put_sized;
use crate::ffi::status::*;
use crate::{Error, Result};

/// Which placement a call reads.
pub type matchpool_when = u32;

/// The present one.
pub const MATCHPOOL_WHEN_NOW: matchpool_when = 1;
/// The one after every step of the standing plan; ERR_INVALID if none stands. The call works on a copy of the whole
/// placement, so it can say ERR_NO_MEMORY.
pub const MATCHPOOL_WHEN_PLANNED: matchpool_when = 2;

/// How good a placement is.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct matchpool_outlook {
    /// sizeof(matchpool_outlook), which you set, so that later releases can add fields.
    pub size: usize,
    /// Copies on servers.
    pub placed: u64,
    /// Copies that clients want beyond those that they have.
    pub lacking: u64,
    /// Clients that have fewer copies than they want.
    pub lacking_clients: u64,
    /// Clients short of zones: with more than `per_zone` copies in one.
    pub crowded_clients: u64,
    /// Copies off their client's list, or on a server of weight 0. None after a plan.
    pub misplaced: u64,
    /// The sum of the other copies' costs, without `move_cost`.
    pub cost: u64,
    /// Pairs of client and server that do not hold now.
    pub new_copies: u64,
    /// The load of the first server with the least load / weight, among those of weight above 0. If there is none, this
    /// field and the next three are 0.
    pub least_load: u32,
    /// That server's weight.
    pub least_weight: u32,
    /// The load of the first server with the greatest load / weight.
    pub greatest_load: u32,
    /// That server's weight.
    pub greatest_weight: u32,
}

impl From<Outlook> for matchpool_outlook {
    fn from(outlook: Outlook) -> Self {
        let [least, greatest] =
            [outlook.least, outlook.greatest].map(|load| load.unwrap_or(Load { load: 0, weight: 0 }));
        Self {
            size: size_of::<Self>(),
            placed: outlook.placed,
            lacking: outlook.lacking,
            lacking_clients: outlook.lacking_clients,
            crowded_clients: outlook.crowded_clients,
            misplaced: outlook.misplaced,
            cost: outlook.cost,
            new_copies: outlook.new_copies,
            least_load: least.load,
            least_weight: least.weight,
            greatest_load: greatest.load,
            greatest_weight: greatest.weight,
        }
    }
}

fn placements(balancer: &Balancer, when: matchpool_when) -> Result<Placements<'_>> {
    match when {
        MATCHPOOL_WHEN_NOW => Ok(balancer.now()),
        MATCHPOOL_WHEN_PLANNED => balancer.planned(),
        _ => Err(Error::invalid("time {} is unknown").with(when)),
    }
}

/// Measures a placement. Set `outlook->size` first; fields of later releases get 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_balancer_outlook(
    balancer: *const matchpool_balancer,
    when: matchpool_when,
    outlook: *mut matchpool_outlook,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe {
        look(balancer, |balancer| put_sized(outlook, "outlook", || Ok(placements(balancer, when)?.outlook().into())))
    }
}

/// Every copy: `clients[i]` has one on `servers[i]`. A client's copies are adjacent, and clients come in the order of
/// matchpool_balancer_clients. `room` and `needed` as for matchpool_balancer_query, here and below.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_balancer_placements(
    balancer: *const matchpool_balancer,
    when: matchpool_when,
    clients: *mut u64,
    servers: *mut u32,
    room: usize,
    needed: *mut usize,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe {
        fill(balancer, needed, |balancer| {
            let all = placements(balancer, when)?;
            let clients = pointer::buffer(clients, room, needed, all.placed())?;
            let servers = pointer::buffer(servers, room, needed, all.placed())?;
            let copies = all.iter().flat_map(|(client, servers)| servers.iter().map(move |&server| (client, server)));
            copies.enumerate().for_each(|(at, copy)| (clients[at], servers[at]) = copy);
            Ok(MATCHPOOL_OK)
        })
    }
}

/// Every server's load, by its number.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_balancer_loads(
    balancer: *const matchpool_balancer,
    when: matchpool_when,
    loads: *mut u32,
    room: usize,
    needed: *mut usize,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { fill(balancer, needed, |balancer| copy_out(placements(balancer, when)?.loads(), loads, room, needed)) }
}

/// The clients that have fewer copies than they want, in no promised order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_balancer_lacking_clients(
    balancer: *const matchpool_balancer,
    when: matchpool_when,
    clients: *mut u64,
    room: usize,
    needed: *mut usize,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe {
        fill(balancer, needed, |balancer| {
            let all = placements(balancer, when)?;
            pointer::list(clients, room, needed, all.lacking_clients().count(), || Ok(all.lacking_clients()))
        })
    }
}
