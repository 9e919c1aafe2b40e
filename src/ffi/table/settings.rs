//! The table's size, counters and settings.

use std::ffi::c_void;

use super::handle::{Table, matchpool_table};
use super::hasher::{Callbacks, matchpool_table_equal, matchpool_table_hash};
use crate::ffi::guard;
use crate::ffi::pointer;
use crate::ffi::status::{MATCHPOOL_OK, matchpool_status};
use crate::{Error, Result};

/// What matchpool_table_count can tell.
pub type matchpool_table_counter = u32;
/// The entries that the table holds without growing.
pub const MATCHPOOL_TABLE_COUNTER_CAPACITY: matchpool_table_counter = 1;
/// How many times an insert has moved an entry out of its way.
pub const MATCHPOOL_TABLE_COUNTER_EVICTIONS: matchpool_table_counter = 2;
/// The most entries moved to free one slot.
pub const MATCHPOOL_TABLE_COUNTER_LONGEST_PATH: matchpool_table_counter = 3;
/// How many times the entries were laid out anew, for another size or seed.
pub const MATCHPOOL_TABLE_COUNTER_REBUILDS: matchpool_table_counter = 4;
/// The bytes in each key.
pub const MATCHPOOL_TABLE_COUNTER_KEY_SIZE: matchpool_table_counter = 5;
/// The bytes in each value.
pub const MATCHPOOL_TABLE_COUNTER_VALUE_SIZE: matchpool_table_counter = 6;
/// The buckets that each key can choose from.
pub const MATCHPOOL_TABLE_COUNTER_CHOICES: matchpool_table_counter = 7;
/// 1 if the table is fixed, otherwise 0.
pub const MATCHPOOL_TABLE_COUNTER_FIXED: matchpool_table_counter = 8;
/// 1 if the table is dense, otherwise 0.
pub const MATCHPOOL_TABLE_COUNTER_DENSE: matchpool_table_counter = 9;

/// The number of entries; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_table_len(table: *const matchpool_table) -> usize {
    // SAFETY: by the rules of the interface.
    unsafe { guard::measure(table, Table::len) }
}

/// Every place that an entry can take without growing, the small stash included; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_table_slots(table: *const matchpool_table) -> usize {
    // SAFETY: by the rules of the interface.
    unsafe { guard::measure(table, Table::slots) }
}

/// All the memory that the table holds, its handle included; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_table_bytes(table: *const matchpool_table) -> usize {
    // SAFETY: by the rules of the interface.
    unsafe { guard::measure(table, |table| table.bytes() + guard::handle_bytes::<matchpool_table>()) }
}

/// Reads a counter or a setting.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_table_count(
    table: *const matchpool_table,
    counter: matchpool_table_counter,
    value: *mut u64,
) -> matchpool_status {
    let count = |table: &Table| match counter {
        MATCHPOOL_TABLE_COUNTER_CAPACITY => Ok(table.capacity() as u64),
        MATCHPOOL_TABLE_COUNTER_EVICTIONS => Ok(table.evictions()),
        MATCHPOOL_TABLE_COUNTER_LONGEST_PATH => Ok(table.longest_path()),
        MATCHPOOL_TABLE_COUNTER_REBUILDS => Ok(table.rebuilds()),
        MATCHPOOL_TABLE_COUNTER_KEY_SIZE => Ok(table.key_size() as u64),
        MATCHPOOL_TABLE_COUNTER_VALUE_SIZE => Ok(table.value_size() as u64),
        MATCHPOOL_TABLE_COUNTER_CHOICES => Ok(table.choices().into()),
        MATCHPOOL_TABLE_COUNTER_FIXED => Ok(table.is_fixed().into()),
        MATCHPOOL_TABLE_COUNTER_DENSE => Ok(table.is_dense().into()),
        _ => Err(Error::invalid("{} is not a table counter").with(counter)),
    };
    // SAFETY: by the rules of the interface.
    unsafe {
        guard::read(table, |table| {
            pointer::put(value, count(table)?);
            Ok(MATCHPOOL_OK)
        })
    }
}

/// Makes the table hold `entries` in all without growing. It never shrinks, and works on a fixed table too. A table
/// that has entries takes a whole step of growth at least, so that many small calls cost as little as one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_table_reserve(table: *mut matchpool_table, entries: usize) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { adjust(table, |table| table.reserve_total(entries)) }
}

/// Gives back the memory that the entries do not need, in a fixed table too. It allocates the smaller table first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_table_shrink(table: *mut matchpool_table) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { adjust(table, Table::shrink_to_fit) }
}

/// Removes every entry, and keeps the memory, the settings and the counters.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_table_clear(table: *mut matchpool_table) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe {
        guard::change(table, |table| {
            table.clear();
            Ok(MATCHPOOL_OK)
        })
    }
}

/// A fixed table does not allocate to insert. It fills as far past its capacity as it can, and then says NO_ROOM.
/// Default: false.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_table_set_fixed(table: *mut matchpool_table, fixed: bool) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe {
        guard::change(table, |table| {
            table.set_fixed(fixed);
            Ok(MATCHPOOL_OK)
        })
    }
}

/// Trades speed for memory; ERR_INVALID unless the table is empty. A dense table is sized to fill 96% of its slots rather
/// than 85%, and grows by a third, into new memory, where others double in place. Default: false.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_table_set_dense(table: *mut matchpool_table, dense: bool) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { adjust(table, |table| table.set_dense(dense)) }
}

/// Sets the buckets per key, from 2 (the default) to 8; ERR_INVALID unless the table is empty. More are slower and
/// allow a higher load: with 6, a fixed table fills every slot.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_table_set_choices(table: *mut matchpool_table, choices: u32) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { adjust(table, |table| table.set_choices(choices)) }
}

/// Replaces the hash and the equality of bytes by your own; ERR_INVALID unless the table is empty.
///
/// A key can then be a struct with padding, or a pointer to a string that you own. The table still copies the key's own
/// bytes, and keeps the first of equal keys. Equal keys must have equal hashes, and a stored key's hash must not change.
/// The callbacks get `context`, which may be NULL, and keys that are either in the table, aligned, or your own argument.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_table_set_hash(
    table: *mut matchpool_table,
    hash: matchpool_table_hash,
    equal: matchpool_table_equal,
    context: *mut c_void,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe {
        guard::change(table, |table| {
            table.set_hasher(Callbacks::new(hash, equal, context)?)?;
            Ok(MATCHPOOL_OK)
        })
    }
}

/// # Safety
/// As for [`guard::change`].
unsafe fn adjust(table: *mut matchpool_table, change: impl FnOnce(&mut Table) -> Result<()>) -> matchpool_status {
    // SAFETY: by the caller's contract.
    unsafe { guard::change(table, |table| Ok(change(table).map(|()| MATCHPOOL_OK)?)) }
}
