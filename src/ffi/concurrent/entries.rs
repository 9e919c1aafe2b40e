//! The concurrent table's calls on keys. Even those that change it share the handle, and so use `guard::read`.

use std::ffi::c_void;
use std::hint::assert_unchecked;

use super::handle::{Table, matchpool_concurrent};
use crate::Error;
use crate::ffi::failure::{Answer, Failure};
use crate::ffi::status::{MATCHPOOL_EXISTS, MATCHPOOL_NOT_FOUND, MATCHPOOL_OK, matchpool_status};
use crate::ffi::{guard, pointer};
use crate::hint::cold_path;

/// Reads and changes a value while no other thread can. For an absent key, `existed` is false and the value starts as
/// zero bytes. Give true to keep the entry, false to be without it. The value is aligned as the table's pointers are.
pub type matchpool_concurrent_updater =
    Option<unsafe extern "C" fn(value: *mut c_void, existed: bool, context: *mut c_void) -> bool>;

/// Adds an entry: OK. If the key is there, its value is kept and the status is EXISTS. `value` may be NULL in a set.
/// It fails as matchpool_table_insert does in a table that is not fixed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_concurrent_insert(
    table: *mut matchpool_concurrent,
    key: *const c_void,
    value: *const c_void,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { store::<false>(table, key, value) }
}

/// Adds an entry, or replaces the value of a key that is there: OK either way.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_concurrent_put(
    table: *mut matchpool_concurrent,
    key: *const c_void,
    value: *const c_void,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe { store::<true>(table, key, value) }
}

/// Copies a key's value to `value`, which may be NULL: OK or NOT_FOUND.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_concurrent_get(
    table: *const matchpool_concurrent,
    key: *const c_void,
    value: *mut c_void,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe {
        on_key(
            table,
            key,
            #[inline(always)]
            move |table, key| ok_if_found(table.get(key, move |found| copy_out(found, value))),
        )
    }
}

/// Removes a key, and copies its value to `value`, which may be NULL: OK or NOT_FOUND. It never allocates.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_concurrent_remove(
    table: *mut matchpool_concurrent,
    key: *const c_void,
    value: *mut c_void,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe {
        on_key(
            table,
            key,
            #[inline(always)]
            move |table, key| ok_if_found(table.remove(key, move |found| copy_out(found, value))),
        )
    }
}

/// Runs the updater once: OK if the key was absent, EXISTS if not. After an error it has not run. An absent key is
/// given room first, so it can fail as an insert does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_concurrent_update(
    table: *mut matchpool_concurrent,
    key: *const c_void,
    updater: matchpool_concurrent_updater,
    context: *mut c_void,
) -> matchpool_status {
    // SAFETY: by the rules of the interface.
    unsafe {
        on_key(
            table,
            key,
            #[inline(always)]
            move |table, key| {
                let updater = updater.ok_or(Failure::Null("updater"))?;
                let is_new =
                    table.update(key, move |value, existed| updater(value.as_mut_ptr().cast(), existed, context))?;
                Ok(if is_new { MATCHPOOL_OK } else { MATCHPOOL_EXISTS })
            },
        )
    }
}

/// As matchpool_table_get_batch. It is many single lookups in no particular order, not one transaction.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_concurrent_get_batch(
    table: *const matchpool_concurrent,
    keys: *const c_void,
    count: usize,
    values: *mut c_void,
    found: *mut u8,
) -> matchpool_status {
    let bytes = |size| count.checked_mul(size).ok_or_else(|| Error::limit("a batch of {} cannot exist").with(count));
    // SAFETY: by the rules of the interface.
    unsafe {
        guard::read(table, |table| {
            table.get_batch(
                pointer::array(keys.cast(), bytes(table.key_size())?, "keys")?,
                pointer::array_mut(values.cast(), bytes(table.value_size())?, "values")?,
                pointer::array_mut(found, count, "found")?,
            )?;
            Ok(MATCHPOOL_OK)
        })
    }
}

/// # Safety
/// As for [`matchpool_concurrent_put`].
#[inline(always)]
unsafe fn store<const REPLACE: bool>(
    table: *const matchpool_concurrent,
    key: *const c_void,
    value: *const c_void,
) -> matchpool_status {
    // SAFETY: by the caller's contract.
    unsafe {
        on_key(
            table,
            key,
            #[inline(always)]
            move |table, key| {
                let is_new = table.store(key, pointer::array(value.cast(), table.value_size(), "value")?, REPLACE)?;
                Ok(if is_new || REPLACE { MATCHPOOL_OK } else { MATCHPOOL_EXISTS })
            },
        )
    }
}

/// Compiles `call` twice. For the commonest sizes every check but one folds away, and the fewer instructions a call
/// has, the more calls wait for memory together.
///
/// # Safety
/// As for [`guard::read`], and `key` is NULL or has the table's size.
#[inline(always)]
unsafe fn on_key(
    table: *const matchpool_concurrent,
    key: *const c_void,
    call: impl Fn(&Table, &[u8]) -> Answer,
) -> matchpool_status {
    // SAFETY: by the caller's contract, and a table's sizes never change.
    unsafe {
        if key.is_null() || guard::peek(table, Table::has_words) != Some(true) {
            cold_path();
            return on_any_key(table, key, call);
        }
        guard::read(table, move |table| {
            assert_unchecked(table.has_words() && table.key_size() == 8 && table.value_size() == 8);
            call(table, &*key.cast::<[u8; 8]>())
        })
    }
}

/// # Safety
/// As for [`on_key`].
#[inline(never)]
unsafe fn on_any_key(
    table: *const matchpool_concurrent,
    key: *const c_void,
    call: impl Fn(&Table, &[u8]) -> Answer,
) -> matchpool_status {
    // SAFETY: by the caller's contract.
    unsafe { guard::read(table, |table| call(table, pointer::array(key.cast(), table.key_size(), "key")?)) }
}

/// # Safety
/// `out` is NULL or has room for `value`.
#[inline(always)]
unsafe fn copy_out(value: &[u8], out: *mut c_void) {
    if !out.is_null() {
        // SAFETY: by the caller's contract.
        unsafe { value.as_ptr().copy_to_nonoverlapping(out.cast(), value.len()) };
    }
}

#[inline(always)]
fn ok_if_found(found: Option<()>) -> Answer {
    Ok(found.map_or(MATCHPOOL_NOT_FOUND, |()| MATCHPOOL_OK))
}
