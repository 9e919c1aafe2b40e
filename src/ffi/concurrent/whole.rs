//! The calls on the whole of a concurrent table.

use std::ffi::c_void;
use std::ops::ControlFlow::{Break, Continue};

use super::handle::{Table, matchpool_concurrent};
use crate::ffi::failure::Failure;
use crate::ffi::guard;
use crate::ffi::status::{MATCHPOOL_DONE, MATCHPOOL_OK, matchpool_status};

/// Looks at an entry, aligned as the table's pointers are. Give false to stop.
pub type matchpool_concurrent_visitor =
    Option<unsafe extern "C" fn(key: *const c_void, value: *const c_void, context: *mut c_void) -> bool>;

/// Visits exactly once each key that is there throughout, and any other at most once, while other threads go on: it
/// holds up only those that want the small part that it is in. OK at the end, DONE if the visitor stopped it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_concurrent_for_each(
    table: *const matchpool_concurrent,
    visitor: matchpool_concurrent_visitor,
    context: *mut c_void,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe {
        guard::read(table, |table| {
            let visitor = visitor.ok_or(Failure::Null("visitor"))?;
            let flow = table.try_for_each(|key, value| {
                if visitor(key.as_ptr().cast(), value.as_ptr().cast(), context) { Continue(()) } else { Break(()) }
            });
            Ok(if flow.is_break() { MATCHPOOL_DONE } else { MATCHPOOL_OK })
        })
    }
}

/// Makes the table hold `capacity` entries in all without growing, one part at a time. It never shrinks. After an
/// error, the parts that had grown stay so.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_concurrent_reserve(
    table: *mut matchpool_concurrent,
    capacity: usize,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { guard::read(table, |table| Ok(table.reserve_total(capacity).map(|()| MATCHPOOL_OK)?)) }
}

/// Empties one part at a time, and keeps the memory. A key that is stored meanwhile may stay.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_concurrent_clear(table: *mut matchpool_concurrent) -> matchpool_status {
    let clear = |table: &Table| {
        table.clear();
        Ok(MATCHPOOL_OK)
    };
    // SAFETY: by the rules of the interface.
    unsafe { guard::read(table, clear) }
}

/// The number of entries, which is exact while nobody writes; 0 for NULL. It waits for no other call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_concurrent_len(table: *const matchpool_concurrent) -> usize {
    // SAFETY: by the rules of the interface.
    unsafe { guard::measure(table, Table::len) }
}

/// All the memory that the table holds, its handle included, which is exact while nobody writes; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_concurrent_bytes(table: *const matchpool_concurrent) -> usize {
    // SAFETY: by the rules of the interface.
    unsafe { guard::measure(table, |table| table.bytes() + guard::handle_bytes::<matchpool_concurrent>()) }
}

/// The bytes in each key; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_concurrent_key_size(table: *const matchpool_concurrent) -> usize {
    // SAFETY: by the rules of the interface.
    unsafe { guard::measure(table, Table::key_size) }
}

/// The bytes in each value; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_concurrent_value_size(table: *const matchpool_concurrent) -> usize {
    // SAFETY: by the rules of the interface.
    unsafe { guard::measure(table, Table::value_size) }
}
