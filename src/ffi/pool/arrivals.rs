//! New clients for a pool: one, a batch or a group.

use super::{change_client, change_pool, matchpool_pool, status_and_server};
use crate::ffi::failure::Failure;
use crate::ffi::guard;
use crate::ffi::pointer;
use crate::ffi::sized::sized;
use crate::ffi::status::*;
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
}

impl matchpool_insert_options {
    fn checked(self) -> crate::Result<InsertOptions> {
        if self.flags & !(MATCHPOOL_INSERT_PIN | MATCHPOOL_INSERT_ADOPT) != 0 {
            return Err(Error::invalid("the flags {} include an unknown one").with(self.flags));
        }
        if self.reserved != 0 {
            return Err(Error::invalid("the options' reserved field is {}, not 0").with(self.reserved));
        }
        let options = InsertOptions::new().priority(self.priority).duration(self.duration);
        let options = options.pinned(self.flags & MATCHPOOL_INSERT_PIN != 0);
        Ok(if self.flags & MATCHPOOL_INSERT_ADOPT != 0 { options.adopt(self.server) } else { options })
    }
}

/// As matchpool_insert, with a priority, a pin, a present server or a duration. `options` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_insert_with(
    pool: *mut matchpool_pool,
    client: u64,
    candidates: *const u32,
    count: usize,
    options: *const matchpool_insert_options,
    server: *mut u32,
) -> matchpool_status {
    // SAFETY: by the rules of the interface; the options are plain numbers without padding at the end.
    unsafe {
        change_client(pool, server, |pool| {
            let options = sized(options)?.unwrap_or_default().checked()?;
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
    let (clients, offsets) = unsafe {
        let clients = pointer::array(clients, count, "clients")?;
        (clients, pointer::array(offsets, if count == 0 { 0 } else { count + 1 }, "offsets")?)
    };
    if let Some(at) = offsets.windows(2).position(|pair| pair[0] > pair[1]) {
        let error = Error::invalid("offset {} is {}, which is less than the {} before it");
        return Err(error.with(at + 1).with(offsets[at + 1]).with(offsets[at]).into());
    }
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
        let status = guard::change(pool, |pool| {
            pool.insert_each(packed(clients, offsets, candidates, count)?, &mut outcomes)?;
            Ok(MATCHPOOL_OK)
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

/// Places all of `count` clients, or says NO_ROOM and changes nothing. A group neither waits nor evicts. Client i has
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
        guard::change(pool, |pool| {
            Ok(match pool.insert_all(packed(clients, offsets, candidates, count)?)? {
                GroupOutcome::Placed => MATCHPOOL_OK,
                GroupOutcome::NoRoom => MATCHPOOL_NO_ROOM,
                GroupOutcome::Exists => MATCHPOOL_EXISTS,
            })
        })
    }
}

/// Makes room for `clients` clients with `edges` candidates among them, counting those already kept, so that inserts up
/// to that size need not grow the pool's arrays.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_reserve(
    pool: *mut matchpool_pool,
    clients: usize,
    edges: usize,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { change_pool(pool, |pool| pool.reserve(clients, edges)) }
}
