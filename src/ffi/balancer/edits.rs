//! Telling a balancer what is wanted, and what is true now.

use super::arrays::{entries, optional};
use super::handle::{edit, edit_known, matchpool_balancer};
use crate::balancer::{Goal, limits};
use crate::ffi::pointer;
use crate::ffi::pool::MATCHPOOL_NO_SERVER;
use crate::ffi::status::*;

/// A plan puts each client's copies on distinct servers of its list, none of weight 0, and none over its capacity.
/// Among all such placements it reaches the best by these aims, each breaking the ties of the one before:
///
/// 1. placed: the most copies;
/// 2. fairness: the least sum over clients of p(p + 1), for p copies placed, so first copies before second ones;
/// 3. spread: the least sum over clients and zones of e(e + 1), for e copies in the zone beyond `per_zone`;
/// 4. evenness: the least sum over servers of load(load + 1) / weight, which gives the least greatest load / weight;
/// 5. cost: the least sum of the copies' costs, plus `move_cost` for each new copy;
/// 6. moves: the fewest new copies, which are pairs of client and server that do not hold now.
pub type matchpool_goal = u32;

/// The aims in the order of matchpool_goal.
pub const MATCHPOOL_GOAL_EVEN: matchpool_goal = 1;
/// Cost before evenness.
pub const MATCHPOOL_GOAL_CHEAP: matchpool_goal = 2;

// cbindgen needs the numbers spelled out.
const _: () = assert!(MATCHPOOL_GOAL_EVEN == Goal::Even as u32 && MATCHPOOL_GOAL_CHEAP == Goal::Cheap as u32);

/// Sets which of evenness and cost comes first, and what each new copy adds to the cost.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_balancer_set_goal(
    balancer: *mut matchpool_balancer,
    goal: matchpool_goal,
    move_cost: u32,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe {
        edit(balancer, |balancer| {
            balancer.set_goal(Goal::from_number(goal)?, move_cost);
            Ok(())
        })
    }
}

/// Sets how many copies of one client may share a zone at no loss of spread; at least 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_balancer_set_per_zone(
    balancer: *mut matchpool_balancer,
    copies: u32,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { edit(balancer, |balancer| Ok(balancer.set_per_zone(copies)?)) }
}

/// Off at first. On, one more aim stands just before moves: each list's clients spread over its servers, as a topic's
/// partitions should over consumers. It is the least sum over lists and servers of e(e + 1), for e clients beyond that
/// server's share of the list's by weight, rounded down. Only clients that want one copy count.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_balancer_set_spread_lists(
    balancer: *mut matchpool_balancer,
    spread: bool,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe {
        edit(balancer, |balancer| {
            balancer.set_spread_lists(spread);
            Ok(())
        })
    }
}

/// Adds a server like those of matchpool_balancer_new, and gives its number, which is the next in order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_balancer_add_server(
    balancer: *mut matchpool_balancer,
    server: *mut u32,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe {
        pointer::put(server, MATCHPOOL_NO_SERVER);
        edit(balancer, |balancer| {
            pointer::put(server, balancer.add_server()?);
            Ok(())
        })
    }
}

/// Sets the weight of a server, or of ALL_SERVERS. Loads follow the weights, and 0 drains a server.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_balancer_set_weight(
    balancer: *mut matchpool_balancer,
    server: u32,
    weight: u32,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { edit(balancer, |balancer| Ok(balancer.set_weight(server, weight)?)) }
}

/// Sets the most copies that a plan leaves on a server, or on ALL_SERVERS.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_balancer_set_capacity(
    balancer: *mut matchpool_balancer,
    server: u32,
    capacity: u32,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { edit(balancer, |balancer| Ok(balancer.set_capacity(server, capacity)?)) }
}

/// Puts a server, or ALL_SERVERS, in a zone. Any number names one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_balancer_set_zone(
    balancer: *mut matchpool_balancer,
    server: u32,
    zone: u32,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { edit(balancer, |balancer| Ok(balancer.set_zone(server, zone)?)) }
}

/// Makes or replaces a list, which any number of clients share. It may be empty. `costs` is NULL for all 0. A repeated
/// server counts once, with its first cost. EVERY_SERVER is ERR_INVALID.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_balancer_set_list(
    balancer: *mut matchpool_balancer,
    list: u64,
    servers: *const u32,
    costs: *const u32,
    count: usize,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe {
        edit(balancer, |balancer| {
            limits::LIST_ENTRIES.check(count)?;
            let (servers, costs) = (pointer::array(servers, count, "servers")?, optional(costs, count, "costs")?);
            Ok(balancer.set_list_with_costs(list, entries(servers, costs, 0..count))?)
        })
    }
}

/// Forgets a list: OK or NOT_FOUND. ERR_INVALID while a client uses it, and for EVERY_SERVER. Needs no memory.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_balancer_drop_list(
    balancer: *mut matchpool_balancer,
    list: u64,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { edit_known(balancer, |balancer| Ok(balancer.drop_list(list)?)) }
}

/// Makes or changes a client, which wants `copies` (1 to 64) on the servers of a list that exists, else ERR_INVALID.
/// A new one has none yet; a known one keeps those that it has.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_balancer_set_client(
    balancer: *mut matchpool_balancer,
    client: u64,
    list: u64,
    copies: u32,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { edit(balancer, |balancer| Ok(balancer.set_client(client, list, copies)?)) }
}

/// Says where a client's copies are now: OK or NOT_FOUND. Up to 64 distinct servers, whether it may stay there or not,
/// and however many it wants. A repeated server counts once.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_balancer_set_placement(
    balancer: *mut matchpool_balancer,
    client: u64,
    servers: *const u32,
    count: usize,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe {
        edit_known(balancer, |balancer| {
            limits::TOTAL_COPIES.check(count)?;
            Ok(balancer.set_placement(client, pointer::array(servers, count, "servers")?)?)
        })
    }
}

/// Forgets a client and its copies: OK or NOT_FOUND.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_balancer_release(
    balancer: *mut matchpool_balancer,
    client: u64,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { edit_known(balancer, |balancer| Ok(balancer.release(client))) }
}
