//! The table's calls on many keys: batches and iteration.

use std::ffi::c_void;

use super::bytes::{CopyTo, Output, PointTo, detached};
use super::calls::refusal;
use super::handle::matchpool_table;
use crate::Error;
use crate::ffi::failure::Failure;
use crate::ffi::guard;
use crate::ffi::pointer;
use crate::ffi::status::{MATCHPOOL_DONE, MATCHPOOL_OK, matchpool_status};

/// Does what matchpool_table_put would for `count` packed keys and values in order, faster in a large table.
///
/// It stops at the first key that it cannot store, with that key's status, and keeps those before it. `*stored` always
/// gets their number.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_table_put_batch(
    table: *mut matchpool_table,
    keys: *const c_void,
    values: *const c_void,
    count: usize,
    stored: *mut usize,
) -> matchpool_status {
    let mut done = 0;
    // SAFETY: by the rules of the interface.
    unsafe {
        let status = guard::change(table, |table| {
            let keys = pointer::array(keys.cast(), packed(count, table.key_size())?, "keys")?;
            let values = pointer::array(values.cast(), packed(count, table.value_size())?, "values")?;
            let (keys, values) = (detached(table, keys)?, detached(table, values)?);
            let result;
            (done, result) = table.put_batch(&keys, &values);
            result.map_or_else(|error| refusal(table, error), |()| Ok(MATCHPOOL_OK))
        });
        pointer::put(stored, done);
        status
    }
}

/// Looks up `count` packed keys, faster than single calls do in a large table, and says OK.
///
/// If key i is there, `found[i]` is 1 and its value is copied to place i of `values`. If not, `found[i]` is 0 and that
/// place is left alone. `values` may be NULL in a set. The arrays must not overlap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_table_get_batch(
    table: *const matchpool_table,
    keys: *const c_void,
    count: usize,
    values: *mut c_void,
    found: *mut u8,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe {
        guard::read(table, |table| {
            let keys = pointer::array(keys.cast(), packed(count, table.key_size())?, "keys")?;
            let values = pointer::array_mut(values.cast(), packed(count, table.value_size())?, "values")?;
            table.get_batch(keys, values, pointer::array_mut(found, count, "found")?)?;
            Ok(MATCHPOOL_OK)
        })
    }
}

/// Copies the next entry to `key` and `value`, either of which may be NULL: OK, or DONE after the last.
///
/// Start with `*cursor` at 0. If keys are removed between calls, each of the others still comes once. Storing a new
/// key, reserving or shrinking may skip or repeat entries.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_table_next(
    table: *const matchpool_table,
    cursor: *mut usize,
    key: *mut c_void,
    value: *mut c_void,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { next(table, cursor, CopyTo(key), CopyTo(value)) }
}

/// As matchpool_table_next, but points `*key` and `*value` into the table, as matchpool_table_find does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_table_next_in_place(
    table: *const matchpool_table,
    cursor: *mut usize,
    key: *mut *const c_void,
    value: *mut *mut c_void,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { next(table, cursor, PointTo(key.cast()), PointTo(value)) }
}

/// # Safety
/// As for [`matchpool_table_next`].
#[inline(always)]
unsafe fn next<O: Output>(table: *const matchpool_table, cursor: *mut usize, key: O, value: O) -> matchpool_status {
    // SAFETY: by the caller's contract.
    unsafe {
        guard::read(table, |table| {
            if cursor.is_null() {
                return Err(Failure::Null("cursor"));
            }
            let mut position = cursor.read_unaligned();
            let Some(entry) = table.next_pointers(&mut position) else { return Ok(MATCHPOOL_DONE) };
            cursor.write_unaligned(position);
            key.write(entry.0);
            value.write(entry.1);
            Ok(MATCHPOOL_OK)
        })
    }
}

/// The bytes in `count` items.
fn packed(count: usize, size: usize) -> Result<usize, Error> {
    count.checked_mul(size).ok_or_else(|| Error::limit("{} items of {} bytes cannot exist").with(count).with(size))
}
