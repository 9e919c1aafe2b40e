//! Making, copying, saving and freeing a table.

use std::ffi::{c_char, c_void};

use super::handle::{Table, matchpool_table};
use crate::ffi::guard;
use crate::ffi::pointer;
use crate::ffi::status::matchpool_status;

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
