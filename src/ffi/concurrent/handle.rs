//! The concurrent table's handle: making, saving and freeing it.

use std::ffi::c_void;

use crate::concurrent::ConcurrentByteTable;
use crate::ffi::guard::{self, Handle};
use crate::ffi::pointer;
use crate::ffi::status::{MATCHPOOL_OK, matchpool_status};
use crate::ffi::table::hasher::{Callbacks, matchpool_table_equal, matchpool_table_hash};

/// The cuckoo table for any number of threads that read and write at once.
///
/// Every call except free and set_hash may run beside any other, whether its pointer is const or not. So the handle has
/// no message, and gives no pointers that outlast a call. Each call on one key takes effect at one instant between its
/// start and its end. Callbacks run on the calling thread, mostly while a part of the table is locked. An updater or a
/// visitor need only outlive the call that takes it.
pub struct matchpool_concurrent {
    _opaque: [u8; 0],
}

pub(super) type Table = ConcurrentByteTable<Callbacks>;

impl Handle for matchpool_concurrent {
    type Inner = Table;
}

/// As matchpool_table_new, for a table that threads share.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_concurrent_new(
    key_size: usize,
    value_size: usize,
    capacity: usize,
    seed: u64,
    out: *mut *mut matchpool_concurrent,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { guard::create(out, || Ok(Table::sized(key_size, value_size, capacity, seed)?)) }
}

/// Frees a concurrent table. No other call may be running on it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_concurrent_free(table: *mut matchpool_concurrent) {
    // SAFETY: by the rules of the interface.
    unsafe { guard::destroy(table) }
}

/// As matchpool_table_set_hash. No other call may be running on the table. Several threads may later run the callbacks
/// at once, on keys that nobody changes meanwhile.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_concurrent_set_hash(
    table: *mut matchpool_concurrent,
    hash: matchpool_table_hash,
    equal: matchpool_table_equal,
    context: *mut c_void,
) -> matchpool_status {
    // SAFETY: by the rules of the interface, and this call has the table alone.
    unsafe {
        guard::change(table, |table| {
            Ok(table.set_hasher(Callbacks::new(hash, equal, context)?).map(|()| MATCHPOOL_OK)?)
        })
    }
}

/// As matchpool_table_save, and in its format: a snapshot of one instant, during which writers wait.
///
/// The table may grow after you asked for the size, so offer more or try again after ERR_LIMIT. With OK, `*needed` is
/// the number of bytes written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_concurrent_save(
    table: *const matchpool_concurrent,
    buffer: *mut c_void,
    room: usize,
    needed: *mut usize,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe {
        pointer::put(needed, 0);
        guard::read(table, |table| pointer::save(&table.frozen()?, buffer.cast(), room, needed))
    }
}

/// Makes a concurrent table from exactly the bytes of a snapshot of either kind of table; anything else is ERR_CORRUPT.
/// It takes the entries, the seed and the room, and ignores the other settings.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_concurrent_load(
    buffer: *const c_void,
    size: usize,
    out: *mut *mut matchpool_concurrent,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { guard::create(out, || Ok(Table::loaded(pointer::array(buffer.cast(), size, "buffer")?)?)) }
}
