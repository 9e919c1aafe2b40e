//! The table's calls on one key.

use std::ffi::c_void;

use super::bytes::{CopyTo, PointTo};
use super::calls::{FindOrInsert, LookUp, Remove, Store, run};
use super::handle::matchpool_table;
use crate::ffi::status::matchpool_status;

/// Adds an entry: OK. If the key is there, its value is kept and the status is EXISTS.
///
/// `value` may be NULL in a set. A fixed table says NO_ROOM where it would have grown. If your own hash gives so many
/// keys one value that their buckets are full, a table that is not fixed says ERR_LIMIT rather than grow without end.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_table_insert(
    table: *mut matchpool_table,
    key: *const c_void,
    value: *const c_void,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { run(Store::<false>(value), table, key) }
}

/// As matchpool_table_insert, but a key that is there gets the new value, and the status is OK.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_table_put(
    table: *mut matchpool_table,
    key: *const c_void,
    value: *const c_void,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { run(Store::<true>(value), table, key) }
}

/// Copies a key's value to `value`, which may be NULL: OK or NOT_FOUND.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_table_get(
    table: *const matchpool_table,
    key: *const c_void,
    value: *mut c_void,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { run(LookUp(CopyTo(value)), table.cast_mut(), key) }
}

/// Removes a key and copies its value to `value`, which may be NULL: OK or NOT_FOUND. No other entry moves.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_table_remove(
    table: *mut matchpool_table,
    key: *const c_void,
    value: *mut c_void,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { run(Remove(CopyTo(value)), table, key) }
}

/// Points `*value` at a key's value inside the table: OK or NOT_FOUND.
///
/// See matchpool_table for how long the pointer is valid. You may write through it while no other thread uses the table.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_table_find(
    table: *const matchpool_table,
    key: *const c_void,
    value: *mut *mut c_void,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { run(LookUp(PointTo(value)), table.cast_mut(), key) }
}

/// Points `*value` at a key's value inside the table, adding the key with a value of zero bytes if need be.
///
/// The status is OK if the key was added and EXISTS if it was there; `*value` is written in both cases. It is refused as
/// matchpool_table_insert is. See matchpool_table for how long the pointer is valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_table_find_or_insert(
    table: *mut matchpool_table,
    key: *const c_void,
    value: *mut *mut c_void,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { run(FindOrInsert(PointTo(value)), table, key) }
}
