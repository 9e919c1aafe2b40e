//! The table's handle: making, copying, saving and freeing it.

mod bytes;
mod calls;
mod entries;
mod many;
mod settings;

use std::ffi::{c_char, c_void};

use crate::ffi::guard::{self, Handle};
use crate::ffi::pointer;
use crate::ffi::status::matchpool_status;
use crate::table::{self, ByteTable};
use settings::Callbacks;

/// A cuckoo hash table of fixed-size keys and values.
///
/// Some calls hand out pointers into a table. Such a pointer is aligned for any type of the key's or the value's size,
/// up to 16 bytes. It stays valid until its own key is removed, a new key is stored, or the table is reserved, shrunk,
/// cleared or freed. Lookups, replacing a value and removing other keys leave it valid. You may pass one as the key or
/// the value of any call; a call that stores may then allocate a temporary copy, even in a fixed table.
pub struct matchpool_table {
    _opaque: [u8; 0],
}

pub(super) type Table = ByteTable<Callbacks>;

impl Handle for matchpool_table {
    type Inner = Table;
}

/// The most bytes in a key.
pub const MATCHPOOL_TABLE_MAX_KEY_SIZE: usize = 1048576;
/// The most bytes in a value.
pub const MATCHPOOL_TABLE_MAX_VALUE_SIZE: usize = 16777216;
/// The most entries that a table can be sized for or grow to.
pub const MATCHPOOL_TABLE_MAX_ENTRIES: u64 = 17179869184;

// cbindgen needs the numbers spelled out.
const _: () = assert!(
    MATCHPOOL_TABLE_MAX_KEY_SIZE == table::MAX_KEY_SIZE
        && MATCHPOOL_TABLE_MAX_VALUE_SIZE == table::MAX_VALUE_SIZE
        && MATCHPOOL_TABLE_MAX_ENTRIES == table::MAX_ENTRIES
);

/// Makes a table that holds `entries` without growing, and grows when it must.
///
/// Keys and values are byte strings of the given sizes, which you may pass at any alignment. Every key is valid. A
/// `value_size` of 0 makes a set; a `key_size` of 0 is ERR_INVALID. The seed decides where keys land: choose it at
/// random if others choose your keys.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_table_new(
    key_size: usize,
    value_size: usize,
    entries: usize,
    seed: u64,
    out: *mut *mut matchpool_table,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { guard::create(out, || Ok(Table::sized(key_size, value_size, entries, seed)?)) }
}

/// Frees a table.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_table_free(table: *mut matchpool_table) {
    // SAFETY: by the rules of the interface.
    unsafe { guard::destroy(table) }
}

/// Makes an independent copy, with the same settings and counters. It shares the hash's context, if there is one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_table_clone(
    table: *const matchpool_table,
    out: *mut *mut matchpool_table,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe {
        pointer::put(out, std::ptr::null_mut());
        guard::read(table, |table| guard::hand_out(out, || Ok(table.try_clone()?)))
    }
}

/// Why the latest non-const call gave an error, naming the value at fault; otherwise "". Never NULL. The text stays
/// valid until the next non-const call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_table_message(table: *const matchpool_table) -> *const c_char {
    // SAFETY: by the rules of the interface.
    unsafe { guard::message(table) }
}

/// Writes a snapshot of the entries, the settings and the room that was reserved.
///
/// `*needed` gets its size even when that is over `room`, which is ERR_LIMIT; so ask first with NULL and 0. A table
/// with your own hash is ERR_UNSUPPORTED, and its size is 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_table_save(
    table: *const matchpool_table,
    buffer: *mut c_void,
    room: usize,
    needed: *mut usize,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe {
        pointer::put(needed, 0);
        guard::read(table, |table| pointer::save(table.savable()?, buffer.cast(), room, needed))
    }
}

/// Makes a table from exactly the bytes of a snapshot; anything else is ERR_CORRUPT. The counters of evictions and
/// rebuilds start at 0, and the entries may come in another order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_table_load(
    buffer: *const c_void,
    size: usize,
    out: *mut *mut matchpool_table,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { guard::create(out, || Ok(Table::loaded(pointer::array(buffer.cast(), size, "buffer")?)?)) }
}
