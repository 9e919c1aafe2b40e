//! Bad arguments and calls out of order get a status and a message, and change nothing.

use std::ptr::{null, null_mut};

use crate::c::{CHOICES, ERR_INVALID, ERR_LIMIT, ERR_NULL, OK, Table, call};
use crate::hashing::{masked, same_word};

#[test]
fn a_missing_key_or_value_is_named() {
    for size in [8, 5] {
        let (table, bytes) = (Table::new(size, size, 10, 1), [0; 8].as_ptr());
        let refused = |status: i32, name: &str| assert_eq!((status, table.message()), (ERR_NULL, name));
        refused(call!(matchpool_table_insert(table.handle, null(), bytes)), "key is NULL");
        refused(call!(matchpool_table_put(table.handle, bytes, null())), "value is NULL");
        refused(call!(matchpool_table_remove(table.handle, null(), null_mut())), "key is NULL");
        refused(call!(matchpool_table_put_batch(table.handle, bytes, null(), 1, null_mut())), "values is NULL");
        refused(call!(matchpool_table_find_or_insert(table.handle, null(), null_mut())), "key is NULL");
        refused(call!(matchpool_table_set_hash(table.handle, Some(masked), None, null_mut())), "equal is NULL");
        // Const calls leave the message alone, and the next other call clears it.
        refused(call!(matchpool_table_get(table.handle, null(), null_mut())), "equal is NULL");
        refused(call!(matchpool_table_next(table.handle, null_mut(), null_mut(), null_mut())), "equal is NULL");
        assert_eq!(table.len(), 0);
        assert_eq!((call!(matchpool_table_insert(table.handle, bytes, bytes)), table.message()), (OK, ""));
    }
}

#[test]
fn a_missing_table_is_an_error_or_a_size_of_zero() {
    let (bytes, mut stored) = ([0; 8].as_ptr(), 9);
    assert_eq!(call!(matchpool_table_insert(null_mut(), bytes, bytes)), ERR_NULL);
    assert_eq!(call!(matchpool_table_get(null_mut(), bytes, null_mut())), ERR_NULL);
    assert_eq!(call!(matchpool_table_remove(null_mut(), bytes, null_mut())), ERR_NULL);
    assert_eq!((call!(matchpool_table_put_batch(null_mut(), bytes, bytes, 1, &raw mut stored)), stored), (ERR_NULL, 0));
    assert_eq!(call!(matchpool_table_new(8, 8, 0, 0, null_mut())), ERR_NULL);
    assert_eq!(call!(matchpool_table_len(null_mut())), 0);
    assert_eq!(call!(matchpool_table_slots(null_mut())), 0);
    assert_eq!(call!(matchpool_table_bytes(null_mut())), 0);
    call!(matchpool_table_free(null_mut()));
}

#[test]
fn a_set_and_an_empty_batch_need_no_arrays() {
    let (set, key, mut found) = (Table::new(8, 0, 0, 2), [1; 8].as_ptr(), 0);
    assert_eq!(call!(matchpool_table_insert(set.handle, key, null())), OK);
    assert_eq!(call!(matchpool_table_put_batch(set.handle, key, null(), 1, null_mut())), OK);
    assert_eq!((call!(matchpool_table_get_batch(set.handle, key, 1, null_mut(), &raw mut found)), found), (OK, 1));
    assert_eq!(call!(matchpool_table_put_batch(set.handle, null(), null(), 0, null_mut())), OK);
    assert_eq!(call!(matchpool_table_get_batch(set.handle, null(), 0, null_mut(), null_mut())), OK);
}

#[test]
fn bad_numbers_and_late_settings_are_refused() {
    assert_eq!(Table::try_new(0, 8, 10, 3).err(), Some(ERR_INVALID));
    let (mut table, bytes) = (Table::new(8, 8, 10, 3), [0; 8].as_ptr());
    for choices in [0, 1, 9, u32::MAX] {
        assert_eq!(call!(matchpool_table_set_choices(table.handle, choices)), ERR_INVALID);
        assert!(table.message().starts_with(&format!("{choices} choices")));
    }
    assert_eq!(call!(matchpool_table_count(table.handle, 0, null_mut())), ERR_INVALID);
    for count in [usize::MAX, usize::MAX / 8] {
        assert_eq!(call!(matchpool_table_put_batch(table.handle, bytes, bytes, count, null_mut())), ERR_LIMIT);
    }
    table.add_all([1]);
    assert_eq!(call!(matchpool_table_set_choices(table.handle, 3)), ERR_INVALID);
    assert_eq!(call!(matchpool_table_set_dense(table.handle, true)), ERR_INVALID);
    assert_eq!(call!(matchpool_table_set_hash(table.handle, Some(masked), Some(same_word), null_mut())), ERR_INVALID);
    assert!(table.has(1) && table.count(CHOICES) == 2);
}
