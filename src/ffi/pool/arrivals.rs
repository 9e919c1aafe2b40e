//! New clients for a pool: one, a batch or a group.

use std::ffi::c_void;
use std::mem::offset_of;

use super::{Stoppable, change_client, change_pool, matchpool_pool, status_and_server};
use crate::ffi::failure::Failure;
use crate::ffi::guard;
use crate::ffi::pointer;
use crate::ffi::sized::sized;
use crate::ffi::status::*;
use crate::ffi::stop::{Stopper, matchpool_stop};
use crate::pool::Arrivals;
use crate::pool::limits::check_clients;
use crate::{Error, GroupOutcome, InsertOptions};

/// Places a new client on one of its candidates, moving others if the policy does that. OK with its server, NO_ROOM,
/// WAITING or EXISTS.
///
/// Every id is valid, and a repeated candidate counts once. No candidates is NO_ROOM, even with waiting on. Under
/// FOREST, two candidates that kept clients already connect are ERR_INVALID.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_insert(
    pool: *mut matchpool_pool,
    client: u64,
    candidates: *const u32,
    count: usize,
    server: *mut u32,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe {
        change_client(pool, server, |pool| Ok(pool.insert(client, pointer::array(candidates, count, "candidates")?)?))
    }
}

/// As matchpool_insert, which uses priority 0. If no moves make room, it evicts the client of lowest priority whose
/// leaving does, provided that this priority is strictly lower. Moving policies.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_insert_with_priority(
    pool: *mut matchpool_pool,
    client: u64,
    candidates: *const u32,
    count: usize,
    priority: i32,
    server: *mut u32,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe {
        change_client(pool, server, |pool| {
            Ok(pool.insert_with_priority(client, pointer::array(candidates, count, "candidates")?, priority)?)
        })
    }
}

/// Pins the client as soon as it is placed: see matchpool_pin. Moving policies.
pub const MATCHPOOL_INSERT_PIN: u32 = 1;
/// Puts the client on the options' `server`, one of its candidates, where it already runs. Nobody moves, waits or is
/// evicted, so a full server is NO_ROOM.
pub const MATCHPOOL_INSERT_ADOPT: u32 = 2;
/// Gives the client the servers of the options' `list`: see matchpool_set_list. `count` is then 0. Another count, a list
/// that does not exist, or a `size` too small for the field is ERR_INVALID. With waiting on, a client of an empty list
/// waits, as the list may yet grow.
pub const MATCHPOOL_INSERT_LIST: u32 = 4;

/// What matchpool_insert_with takes. Fill it with zeros, which mean a plain insert, and set `size`.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct matchpool_insert_options {
    /// sizeof(matchpool_insert_options), so that later releases can add fields.
    pub size: usize,
    /// The length of this client's lease; 0 for the pool's. Every policy but OCR.
    pub duration: u64,
    /// As for matchpool_insert_with_priority. An irrevocable policy takes only 0.
    pub priority: i32,
    /// MATCHPOOL_INSERT_ flags, joined by |.
    pub flags: u32,
    /// Read only with MATCHPOOL_INSERT_ADOPT.
    pub server: u32,
    /// 0.
    pub reserved: u32,
    /// Read only with MATCHPOOL_INSERT_LIST.
    pub list: u64,
}

impl matchpool_insert_options {
    fn checked(self) -> crate::Result<InsertOptions> {
        if self.flags & !(MATCHPOOL_INSERT_PIN | MATCHPOOL_INSERT_ADOPT | MATCHPOOL_INSERT_LIST) != 0 {
            return Err(Error::invalid("the flags {} include an unknown one").with(self.flags));
        }
        if self.reserved != 0 {
            return Err(Error::invalid("the options' reserved field is {}, not 0").with(self.reserved));
        }
        let mut options = InsertOptions::new().priority(self.priority).duration(self.duration);
        if self.flags & MATCHPOOL_INSERT_LIST != 0 {
            if self.size < size_of::<Self>() {
                return Err(Error::invalid("options of size {} have no list").with(self.size));
            }
            options = options.list(self.list);
        }
        let options = options.pinned(self.flags & MATCHPOOL_INSERT_PIN != 0);
        Ok(if self.flags & MATCHPOOL_INSERT_ADOPT != 0 { options.adopt(self.server) } else { options })
    }
}

/// # Safety
/// `options` is NULL, or has as many readable bytes as its `size` says.
#[inline]
unsafe fn read_options(options: *const matchpool_insert_options) -> Result<InsertOptions, Failure> {
    // SAFETY: the options are plain numbers without padding at the end.
    Ok(unsafe { sized(options, offset_of!(matchpool_insert_options, list)) }?.unwrap_or_default().checked()?)
}

/// As matchpool_insert, with a priority, a pin, a present server, a duration or a list. `options` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_insert_with(
    pool: *mut matchpool_pool,
    client: u64,
    candidates: *const u32,
    count: usize,
    options: *const matchpool_insert_options,
    server: *mut u32,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe {
        change_client(pool, server, |pool| {
            let options = read_options(options)?;
            Ok(pool.insert_with(client, pointer::array(candidates, count, "candidates")?, options)?)
        })
    }
}

/// Clients whose candidates are packed into one array.
///
/// # Safety
/// As for [`pointer::array`], with `count` clients, one more offset, and as many candidates as the last offset says.
unsafe fn packed<'a>(
    clients: *const u64,
    offsets: *const usize,
    candidates: *const u32,
    count: usize,
) -> Result<impl Arrivals<'a>, Failure> {
    check_clients(count)?;
    // SAFETY: by the caller's contract.
    let (clients, offsets) = unsafe { (pointer::array(clients, count, "clients")?, pointer::offsets(offsets, count)?) };
    // SAFETY: by the caller's contract.
    let candidates = unsafe { pointer::array(candidates, offsets.last().copied().unwrap_or(0), "candidates") }?;
    Ok(clients.iter().zip(offsets.windows(2)).map(move |(&id, pair)| (id, &candidates[pair[0]..pair[1]])))
}

/// Inserts `count` independent clients in order, as matchpool_insert would. Client i has the candidates from
/// `offsets[i]` up to `offsets[i + 1]`. The move list has the changes of all the inserts.
///
/// `statuses[i]` gets the status of client i, and `servers[i]` the server that it has when the call ends; either array
/// may be NULL. The call says OK if none of them gave an error. A candidate out of range stops it before it begins. Any
/// other error stops it at that client, and keeps those before it. `*done` always gets the number that were handled.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_insert_batch(
    pool: *mut matchpool_pool,
    clients: *const u64,
    offsets: *const usize,
    candidates: *const u32,
    count: usize,
    statuses: *mut matchpool_status,
    servers: *mut u32,
    done: *mut usize,
) -> matchpool_status {
    let mut outcomes = Vec::new();
    // SAFETY: by the rules of the interface; there are at most `count` outcomes.
    unsafe {
        let status = guard::change(pool, |Stoppable { pool, stopper }| {
            let clients = packed(clients, offsets, candidates, count)?;
            Ok(if pool.insert_each(clients, &mut outcomes, || stopper.is_asked())? {
                MATCHPOOL_OK
            } else {
                MATCHPOOL_DONE
            })
        });
        for (index, &outcome) in outcomes.iter().enumerate() {
            let (status, server) = status_and_server(outcome);
            pointer::put_at(statuses, index, status);
            pointer::put_at(servers, index, server);
        }
        pointer::put(done, outcomes.len());
        status
    }
}

/// Places all of `count` clients, or says NO_ROOM and changes nothing. The group neither waits nor evicts. Client i has
/// the candidates from `offsets[i]` up to `offsets[i + 1]`; the move list says where each went.
///
/// A known or repeated id is EXISTS. Members have priority 0, are counted singly and are independent afterwards.
/// Moving policies.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_insert_group(
    pool: *mut matchpool_pool,
    clients: *const u64,
    offsets: *const usize,
    candidates: *const u32,
    count: usize,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe {
        guard::change(pool, |pool| Ok(status_of(pool.insert_all(packed(clients, offsets, candidates, count)?, None)?)))
    }
}

/// As matchpool_insert_group, with one priority, duration, pin and list for all members. With a list, `offsets` and
/// `candidates` are NULL. `options` may be NULL.
///
/// If evicting clients of strictly lower priority makes room for all, the fewest and lowest are evicted. Otherwise it is
/// NO_ROOM and nobody is. A group never waits, even on an empty list. Its pins take hold once all are placed. ADOPT is
/// ERR_INVALID.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_insert_group_with(
    pool: *mut matchpool_pool,
    clients: *const u64,
    offsets: *const usize,
    candidates: *const u32,
    count: usize,
    options: *const matchpool_insert_options,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe {
        guard::change(pool, |pool| {
            let options = read_options(options)?;
            if options.list.is_none() {
                return Ok(status_of(pool.insert_all(packed(clients, offsets, candidates, count)?, Some(options))?));
            }
            if !offsets.is_null() || !candidates.is_null() {
                return Err(Error::invalid("a group of a list has NULL for its offsets and candidates").into());
            }
            check_clients(count)?;
            let members = pointer::array(clients, count, "clients")?.iter().map(|&id| (id, &[][..]));
            Ok(status_of(pool.insert_all(members, Some(options))?))
        })
    }
}

fn status_of(outcome: GroupOutcome) -> matchpool_status {
    match outcome {
        GroupOutcome::Placed => MATCHPOOL_OK,
        GroupOutcome::NoRoom => MATCHPOOL_NO_ROOM,
        GroupOutcome::Exists => MATCHPOOL_EXISTS,
    }
}

/// Lets `stop` end a long matchpool_insert_batch; NULL takes that back. It is asked between two clients, after every
/// millisecond or so of work. The batch then says DONE and keeps the clients before, as after an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_set_stop(
    pool: *mut matchpool_pool,
    stop: matchpool_stop,
    context: *mut c_void,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe {
        guard::change(pool, |pool| {
            pool.stopper = Stopper::new(stop, context);
            Ok(MATCHPOOL_OK)
        })
    }
}

/// Makes room for `clients` clients with `edges` candidates among them, counting those already kept. Up to that size,
/// single inserts and releases then allocate nothing however long they alternate, once each feature that they use has
/// been used. Raising the size step by step costs amortised constant time.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_reserve(
    pool: *mut matchpool_pool,
    clients: usize,
    edges: usize,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { change_pool(pool, |pool| pool.reserve(clients, edges)) }
}

/// Gives back the memory that the kept clients do not need, and any reserved. It changes no later decision, and a
/// release still needs no memory. It needs some itself, for the smaller copies.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_shrink(pool: *mut matchpool_pool) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { change_pool(pool, |pool| pool.shrink()) }
}
