//! The pool's handle: making, saving and freeing it.

mod arrivals;
mod changes;
mod lists;
mod reading;
mod settings;

use std::ffi::{c_char, c_void};
use std::ops::{Deref, DerefMut};

pub(super) use self::changes::matchpool_move;
use crate::ffi::failure::Failure;
use crate::ffi::guard::{self, Handle};
use crate::ffi::pointer;
use crate::ffi::status::*;
use crate::ffi::stop::Stopper;
use crate::{ALL_SERVERS, Error, Outcome, Policy, Pool};

/// Clients on servers, each placed as it arrives.
///
/// A client has a 64-bit id of your choice and lists the servers that it could use, its candidates. After each
/// non-const call, matchpool_moves lists the placements that changed, and matchpool_message explains an error.
pub struct matchpool_pool {
    _opaque: [u8; 0],
}

/// A pool, and the callback that can end its batches.
pub(super) struct Stoppable {
    pool: Pool,
    stopper: Stopper,
}

impl From<Pool> for Stoppable {
    fn from(pool: Pool) -> Self {
        Self { pool, stopper: Stopper::NONE }
    }
}

impl Deref for Stoppable {
    type Target = Pool;

    #[inline(always)]
    fn deref(&self) -> &Pool {
        &self.pool
    }
}

impl DerefMut for Stoppable {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Pool {
        &mut self.pool
    }
}

impl Handle for matchpool_pool {
    type Inner = Stoppable;

    #[inline(always)]
    fn begin(pool: &mut Stoppable) {
        pool.begin();
    }
}

/// How a pool chooses. The first four are moving policies: they place a client whenever moving others can make room,
/// so without pins all accept the same clients. The rest are irrevocable: they never move anyone.
pub type matchpool_policy = u32;

/// Each arrival moves the fewest clients possible.
pub const MATCHPOOL_POLICY_SHORTEST_PATH: matchpool_policy = 1;
/// Each client tries each of its candidates once, two at a time. For hashed candidates.
pub const MATCHPOOL_POLICY_BINARY_BFS: matchpool_policy = 2;
/// Steers paths around the servers that have changed client most often.
pub const MATCHPOOL_POLICY_TIERED: matchpool_policy = 3;
/// For graphs without cycles: moves clients in the smallest component that has room.
pub const MATCHPOOL_POLICY_FOREST: matchpool_policy = 4;
/// The first candidate with room, as listed.
pub const MATCHPOOL_POLICY_FIRST_FIT: matchpool_policy = 16;
/// A uniformly random candidate with room.
pub const MATCHPOOL_POLICY_GREEDY: matchpool_policy = 17;
/// The candidate with the most units left; ties go to the lowest server.
pub const MATCHPOOL_POLICY_BALANCE: matchpool_policy = 18;
/// The first candidate with room in a random order of the servers. With a duration, the order is drawn again once per
/// duration (Periodic Reranking).
pub const MATCHPOOL_POLICY_RANKING: matchpool_policy = 19;
/// Online correlated rental, for leases of one common duration.
pub const MATCHPOOL_POLICY_OCR: matchpool_policy = 20;
/// The candidate with the largest share of its capacity left; ties go to the lowest server.
pub const MATCHPOOL_POLICY_RELATIVE_BALANCE: matchpool_policy = 21;

/// In place of a server: none.
pub const MATCHPOOL_NO_SERVER: u32 = u32::MAX;
/// In place of a server, for setters that take one: every server that there is now.
pub const MATCHPOOL_ALL_SERVERS: u32 = u32::MAX - 1;

/// The most servers in a pool.
pub const MATCHPOOL_MAX_SERVERS: u32 = 268435456;
/// The most clients that a pool keeps at once.
pub const MATCHPOOL_MAX_CLIENTS: usize = 1073741824;
/// The most candidates of one client, repeats included.
pub const MATCHPOOL_MAX_CANDIDATES: usize = 268435456;
/// The most candidates of all kept clients together. A list's servers count once.
pub const MATCHPOOL_MAX_EDGES: usize = 2147483648;
/// The most lists in a pool.
pub const MATCHPOOL_MAX_LISTS: usize = 268435456;
/// The largest capacity of one server under OCR.
pub const MATCHPOOL_MAX_OCR_CAPACITY: u32 = 65536;
/// The largest sum of capacities, and the most servers, under OCR.
pub const MATCHPOOL_MAX_OCR_UNITS: u32 = 67108864;

// cbindgen needs the numbers spelled out.
const _: () = assert!(
    MATCHPOOL_ALL_SERVERS == ALL_SERVERS
        && MATCHPOOL_MAX_SERVERS as usize == Pool::MAX_SERVERS
        && MATCHPOOL_MAX_CLIENTS == Pool::MAX_CLIENTS
        && MATCHPOOL_MAX_CANDIDATES == Pool::MAX_CANDIDATES
        && MATCHPOOL_MAX_EDGES == Pool::MAX_EDGES
        && MATCHPOOL_MAX_LISTS == Pool::MAX_LISTS
        && MATCHPOOL_MAX_OCR_CAPACITY as usize == Pool::MAX_OCR_CAPACITY
        && MATCHPOOL_MAX_OCR_UNITS as usize == Pool::MAX_OCR_UNITS
        && MATCHPOOL_POLICY_SHORTEST_PATH == Policy::ShortestPath as u32
        && MATCHPOOL_POLICY_BINARY_BFS == Policy::BinaryBfs as u32
        && MATCHPOOL_POLICY_TIERED == Policy::Tiered as u32
        && MATCHPOOL_POLICY_FOREST == Policy::Forest as u32
        && MATCHPOOL_POLICY_FIRST_FIT == Policy::FirstFit as u32
        && MATCHPOOL_POLICY_GREEDY == Policy::Greedy as u32
        && MATCHPOOL_POLICY_BALANCE == Policy::Balance as u32
        && MATCHPOOL_POLICY_RANKING == Policy::Ranking as u32
        && MATCHPOOL_POLICY_OCR == Policy::Ocr as u32
        && MATCHPOOL_POLICY_RELATIVE_BALANCE == Policy::RelativeBalance as u32
);

/// The status of an outcome, and the server for a server output.
#[inline(always)]
pub(super) fn status_and_server(outcome: Outcome) -> (matchpool_status, u32) {
    match outcome {
        Outcome::Placed(server) => (MATCHPOOL_OK, server),
        Outcome::Waiting => (MATCHPOOL_WAITING, MATCHPOOL_NO_SERVER),
        Outcome::NoRoom => (MATCHPOOL_NO_ROOM, MATCHPOOL_NO_SERVER),
        Outcome::Exists => (MATCHPOOL_EXISTS, MATCHPOOL_NO_SERVER),
        Outcome::NotFound => (MATCHPOOL_NOT_FOUND, MATCHPOOL_NO_SERVER),
    }
}

/// Runs a non-const call that ends in an outcome, and writes its server output whatever happens. That comes last,
/// since the output may lie among the candidates.
///
/// # Safety
/// As for [`guard::change`] and [`pointer::put`].
#[inline(always)]
pub(super) unsafe fn change_client(
    pool: *mut matchpool_pool,
    server: *mut u32,
    body: impl FnOnce(&mut Pool) -> Result<Outcome, Failure>,
) -> matchpool_status {
    let mut place = MATCHPOOL_NO_SERVER;
    // SAFETY: by the caller's contract.
    unsafe {
        let status = guard::change(pool, |pool| {
            let status;
            (status, place) = status_and_server(body(pool)?);
            Ok(status)
        });
        pointer::put(server, place);
        status
    }
}

/// Runs a non-const call that says OK or fails.
///
/// # Safety
/// As for [`guard::change`].
#[inline(always)]
pub(super) unsafe fn change_pool(
    pool: *mut matchpool_pool,
    body: impl FnOnce(&mut Pool) -> crate::Result<()>,
) -> matchpool_status {
    // SAFETY: by the caller's contract.
    unsafe { guard::change(pool, |pool| Ok(body(pool).map(|()| MATCHPOOL_OK)?)) }
}

/// Makes a pool of the servers 0 to `servers` - 1, each of capacity 1, with the clock at 0.
///
/// The seed decides a randomised policy's draws, and how client ids are hashed: choose it at random if others choose
/// your ids.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_new(
    policy: matchpool_policy,
    servers: u32,
    seed: u64,
    out: *mut *mut matchpool_pool,
) -> matchpool_status {
    let policy = Policy::from_number(policy).ok_or(Error::invalid("policy {} is unknown").with(policy));
    // SAFETY: by the rules of the interface.
    unsafe { guard::create(out, || Ok(Pool::new(policy?, servers, seed)?.into())) }
}

/// Frees a pool.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_free(pool: *mut matchpool_pool) {
    // SAFETY: by the rules of the interface.
    unsafe { guard::destroy(pool) }
}

/// Why the latest non-const call gave an error, naming the value at fault; else "". Never NULL. The string is valid
/// until the next non-const call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_message(pool: *const matchpool_pool) -> *const c_char {
    // SAFETY: by the rules of the interface.
    unsafe { guard::message(pool) }
}

/// Writes a snapshot of all but the move list, the message and the callback, which every later release can load.
///
/// `*needed` always gets its size. If that is over `room`, the status is ERR_LIMIT: ask with NULL and 0 first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_save(
    pool: *const matchpool_pool,
    buffer: *mut c_void,
    room: usize,
    needed: *mut usize,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe {
        pointer::put(needed, 0);
        guard::read(pool, |pool| pointer::save(&pool.pool, buffer.cast(), room, needed))
    }
}

/// Makes a pool from exactly the bytes of a snapshot; any others are ERR_CORRUPT. Within one release, it makes the very
/// decisions that the saved pool would have made.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_load(
    buffer: *const c_void,
    size: usize,
    out: *mut *mut matchpool_pool,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { guard::create(out, || Ok(Pool::load(pointer::array(buffer.cast(), size, "buffer")?)?.into())) }
}
