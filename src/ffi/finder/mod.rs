//! The finder's handle and its search.

use std::ffi::{c_char, c_void};

use crate::ffi::failure::Failure;
use crate::ffi::guard::{self, Handle};
use crate::ffi::pointer;
use crate::ffi::pool::matchpool_policy;
use crate::ffi::status::{MATCHPOOL_NO_ROOM, MATCHPOOL_OK, matchpool_status};
use crate::finder::{self, Buckets, Finder, Slot};
use crate::{Error, Policy};

/// Finds eviction paths for a cuckoo table or filter that you own.
///
/// It reads your table through two callbacks and keeps nothing about it, so the table may have any layout and live
/// anywhere: in shared memory, in a file, behind your own locks. It never writes to it. The callbacks need only outlive
/// the call that takes them.
pub struct matchpool_finder {
    _opaque: [u8; 0],
}

impl Handle for matchpool_finder {
    type Inner = Finder;
}

/// A place in your table.
#[repr(C)]
pub struct matchpool_slot {
    /// Any number of your choice.
    pub bucket: u64,
    /// The slot within that bucket.
    pub index: u32,
    /// Always 0.
    pub reserved: u32,
}

/// In place of a slot's index: none.
pub const MATCHPOOL_NO_SLOT: u32 = u32::MAX;
/// The most slots in a finder's bucket.
pub const MATCHPOOL_FINDER_MAX_SLOTS: u32 = 64;
/// The most buckets that a finder's key can choose from.
pub const MATCHPOOL_FINDER_MAX_CHOICES: u32 = 64;
/// The most buckets that one search can be allowed to ask about.
pub const MATCHPOOL_FINDER_MAX_VISITS: usize = 67108864;

// cbindgen needs the numbers and the fields spelled out.
const _: () = assert!(
    MATCHPOOL_FINDER_MAX_SLOTS == finder::MAX_SLOTS
        && MATCHPOOL_FINDER_MAX_CHOICES == finder::MAX_CHOICES
        && MATCHPOOL_FINDER_MAX_VISITS == finder::MAX_VISITS
        && size_of::<matchpool_slot>() == size_of::<Slot>()
        && std::mem::offset_of!(matchpool_slot, index) == std::mem::offset_of!(Slot, index)
);

/// The index of a free slot in the bucket, or NO_SLOT.
pub type matchpool_free_slot = Option<unsafe extern "C" fn(bucket: u64, context: *mut c_void) -> u32>;
/// Writes the buckets that the resident of a slot may use, at most `choices`, and gives their number. Its present
/// bucket may be among them. Give 0 for a resident that must not move. Only full buckets are asked about.
pub type matchpool_resident_buckets =
    Option<unsafe extern "C" fn(bucket: u64, index: u32, buckets: *mut u64, context: *mut c_void) -> u32>;

struct Callbacks {
    free_slot: unsafe extern "C" fn(u64, *mut c_void) -> u32,
    resident_buckets: unsafe extern "C" fn(u64, u32, *mut u64, *mut c_void) -> u32,
    context: *mut c_void,
}

impl Buckets for Callbacks {
    #[inline(always)]
    fn free_slot(&self, bucket: u64) -> Option<u32> {
        // SAFETY: the caller keeps the callback and its context alive during the search.
        Some(unsafe { (self.free_slot)(bucket, self.context) }).filter(|&index| index != MATCHPOOL_NO_SLOT)
    }

    #[inline(always)]
    fn resident_buckets(&self, slot: Slot, buckets: &mut [u64]) -> usize {
        // SAFETY: as for `free_slot`, and `buckets` has a place for each choice.
        unsafe { (self.resident_buckets)(slot.bucket, slot.index, buckets.as_mut_ptr(), self.context) as usize }
    }
}

/// Makes a finder for buckets of 1 to 64 `slots`, and keys with at most `choices` buckets, 2 to 64. One search asks
/// about at most `max_visits` buckets, at least `choices` and at most 2^26; memory follows that number alone.
///
/// SHORTEST_PATH finds the fewest moves. BINARY_BFS follows two of the ways out of each bucket, chosen at random, and
/// the others only before it would give up. Any other policy is ERR_UNSUPPORTED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_finder_new(
    policy: matchpool_policy,
    slots: u32,
    choices: u32,
    max_visits: usize,
    seed: u64,
    out: *mut *mut matchpool_finder,
) -> matchpool_status {
    let policy = Policy::from_number(policy).ok_or(Error::invalid("policy {} is unknown").with(policy));
    // SAFETY: by the rules of the interface.
    unsafe { guard::create(out, || Ok(Finder::new(policy?, slots, choices, max_visits, seed)?)) }
}

/// Frees a finder.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_finder_free(finder: *mut matchpool_finder) {
    // SAFETY: by the rules of the interface.
    unsafe { guard::destroy(finder) }
}

/// Why the latest search gave an error, naming the value at fault; otherwise "". Never NULL. The text stays valid until
/// the next search.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_finder_message(finder: *const matchpool_finder) -> *const c_char {
    // SAFETY: by the rules of the interface.
    unsafe { guard::message(finder) }
}

/// Finds room for a key that may use `count` buckets, at most `choices`: OK or NO_ROOM. It never allocates. With a
/// `max_visits` of at least your number of buckets, NO_ROOM means that no moves whatever make room.
///
/// path[0] is free. For i from 1, copy the resident of path[i] to path[i - 1]; then store the key in the last. In that
/// order every resident is in one of its buckets at all times. No bucket is on a path twice. The path is valid until
/// the next search. A callback's answer that is out of range ends the search at once, with ERR_INVALID.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_finder_find(
    finder: *mut matchpool_finder,
    buckets: *const u64,
    count: usize,
    free_slot: matchpool_free_slot,
    resident_buckets: matchpool_resident_buckets,
    context: *mut c_void,
    path: *mut *const matchpool_slot,
    length: *mut usize,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe {
        guard::change(finder, |finder| {
            let table = Callbacks {
                free_slot: free_slot.ok_or(Failure::Null("free_slot"))?,
                resident_buckets: resident_buckets.ok_or(Failure::Null("resident_buckets"))?,
                context,
            };
            let Some(found) = finder.find(pointer::array(buckets, count, "buckets")?, &table)? else {
                return Ok(MATCHPOOL_NO_ROOM);
            };
            pointer::put(path, found.as_ptr().cast());
            pointer::put(length, found.len());
            Ok(MATCHPOOL_OK)
        })
    }
}

/// The buckets that the latest search asked about; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_finder_visits(finder: *const matchpool_finder) -> usize {
    // SAFETY: by the rules of the interface.
    unsafe { guard::measure(finder, Finder::visits) }
}

/// All the memory that the finder holds, its handle included; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_finder_bytes(finder: *const matchpool_finder) -> usize {
    // SAFETY: by the rules of the interface.
    unsafe { guard::measure(finder, |finder| finder.bytes() + guard::handle_bytes::<matchpool_finder>()) }
}
