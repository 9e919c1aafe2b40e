//! Every C call that allocates, with memory that runs out at its first allocation, then at its second, and so on.

use std::ptr::null_mut;

use crate::c::{CAPACITY, CHOICES, ERR_NO_MEMORY, EVICTIONS, FIXED, OK, REBUILDS, Table, call};
use crate::hashing::masking;
use crate::heap::{Fault, failing, held};

/// With more than two choices, a table also allocates the memory of its search.
const ALLOCATIONS_BY_CHOICES: [(u32, usize); 2] = [(2, 1), (4, 3)];

/// Runs `work` with memory for its first `granted` allocations only, and says whether it asked for another.
fn running_out_after<T>(granted: usize, work: impl FnOnce() -> T) -> (T, bool) {
    let (result, record) = failing(Fault::From(granted), work);
    (result, record.refused > 0)
}

/// All that a caller can see, the order of the entries included.
fn state(table: &Table) -> impl PartialEq + use<> {
    let mut cursor = 0;
    let entries: Vec<_> = std::iter::from_fn(|| table.next(&mut cursor)).collect();
    assert!(entries.iter().all(|(key, value)| table.get(key).as_ref() == Some(value)));
    let counters = [CAPACITY, CHOICES, EVICTIONS, FIXED, REBUILDS].map(|counter| table.count(counter));
    (entries, counters, table.len(), table.slots(), table.bytes())
}

/// The next new key makes it grow.
fn full(choices: u32) -> Table {
    let mut table = Table::new(8, 8, 300, 1).with_choices(choices);
    table.add_all(0..table.count(CAPACITY) as u64);
    table
}

/// Fails each allocation of a change in turn, and gives their number. Each failure must leave the table as it was, and
/// trying again must end as if nothing had happened.
#[track_caller]
fn faults_in(original: &Table, change: impl Fn(&mut Table) -> i32) -> usize {
    let mut undisturbed = original.copy();
    let outcome = change(&mut undisturbed);
    let survives = |granted: &usize| {
        let mut table = original.copy();
        let before = held();
        let (status, ran_out) = running_out_after(*granted, || change(&mut table));
        if ran_out {
            assert_eq!((status, held()), (ERR_NO_MEMORY, before), "allocation {granted}");
            assert!(table.message().contains("memory") && state(&table) == state(original), "allocation {granted}");
        }
        assert_eq!(if ran_out { change(&mut table) } else { status }, outcome);
        assert!(state(&table) == state(&undisturbed), "allocation {granted}");
        ran_out
    };
    (0..).take_while(survives).count()
}

/// The same for a call that makes a table.
#[track_caller]
fn faults_in_making(make: impl Fn() -> Result<Table, i32>) -> usize {
    let survives = |granted: &usize| {
        let before = held();
        let (made, ran_out) = running_out_after(*granted, &make);
        assert_eq!(made.err(), ran_out.then_some(ERR_NO_MEMORY), "allocation {granted}");
        assert_eq!(held(), before);
        ran_out
    };
    (0..).take_while(survives).count()
}

#[test]
fn making_copying_and_loading() {
    assert_eq!(faults_in_making(|| Table::try_new(8, 8, 0, 1)), 1);
    assert_eq!(faults_in_making(|| Table::try_new(5, 3, 100, 1)), 2);
    for (choices, allocations) in ALLOCATIONS_BY_CHOICES {
        let table = full(choices);
        let snapshot = table.save();
        assert_eq!(faults_in_making(|| table.try_copy()), allocations + 1);
        assert_eq!(faults_in_making(|| Table::load(&snapshot)), allocations + 1);
    }
}

#[test]
fn storing_a_key_that_makes_the_table_grow() {
    const KEY: [u8; 8] = [9; 8];
    for (choices, allocations) in ALLOCATIONS_BY_CHOICES {
        let empty = || Table::new(8, 8, 0, 2).with_choices(choices);
        for table in [full(choices), empty(), masking(empty(), !0)] {
            assert_eq!(faults_in(&table, |table| table.insert(&KEY, &KEY)), allocations);
            assert_eq!(faults_in(&table, |table| table.put(&KEY, &KEY)), allocations);
            assert_eq!(faults_in(&table, |table| table.find_or_insert(&KEY).0), allocations);
            assert_eq!(faults_in(&table, |table| table.put_batch(&KEY, &KEY).0), allocations);
        }
    }
}

#[test]
fn storing_arguments_that_point_into_the_table() {
    let inside = |table: &mut Table| table.find(&[0; 8]).unwrap().as_ptr();
    let put = |table: &mut Table| call!(matchpool_table_put(table.handle, inside(table), inside(table)));
    let claim = |table: &mut Table| call!(matchpool_table_find_or_insert(table.handle, inside(table), null_mut()));
    let put_batch =
        |table: &mut Table| call!(matchpool_table_put_batch(table.handle, inside(table), inside(table), 1, null_mut()));
    assert_eq!([faults_in(&full(2), put), faults_in(&full(2), claim), faults_in(&full(2), put_batch)], [3, 2, 3]);
}

#[test]
fn reserving_shrinking_and_changing_settings() {
    for (choices, allocations) in ALLOCATIONS_BY_CHOICES {
        let mut table = full(choices);
        assert_eq!(faults_in(&table, |table| table.reserve(5000)), allocations);
        assert!((100..300).all(|key| table.discard(key) == OK));
        assert_eq!(faults_in(&table, Table::shrink), allocations);
        assert_eq!(faults_in(&full(choices), |table| table.reserve(table.len() + 1)), allocations);
        let loose = Table::new(8, 8, 100, 3).with_choices(choices);
        assert_eq!(faults_in(&loose, |table| call!(matchpool_table_set_dense(table.handle, true))), allocations);
        let empty = Table::new(8, 8, 100, 3).with_choices(3);
        assert_eq!(faults_in(&empty, |table| call!(matchpool_table_set_choices(table.handle, choices))), allocations);
    }
}

#[test]
fn trying_other_seeds_for_a_poor_hash() {
    // Crowds get in each other's way, which another seed can mend.
    let mut table = masking(Table::new(8, 8, 1000, 4), 0x3f);
    let (refused, _) = table.copy().fixed().fill();
    table.add_all(0..refused);
    assert!(faults_in(&table, |table| table.add(refused)) > 0);
}

#[test]
fn a_batch_keeps_the_keys_before_the_one_that_found_no_memory() {
    let keys: Vec<_> = (0..2000_u64).flat_map(u64::to_le_bytes).collect();
    let values: Vec<_> = keys.iter().map(|byte| !byte).collect();
    let survives = |granted: &usize| {
        let (before, mut table) = (held(), Table::new(8, 8, 0, 5));
        let ((status, stored), ran_out) = running_out_after(*granted, || table.put_batch(&keys, &values));
        assert_eq!((status, table.len()), (if ran_out { ERR_NO_MEMORY } else { OK }, stored));
        assert!((0..2000).all(|key| table.has(key) == (key < stored as u64)));
        assert_eq!(table.put_batch(&keys[8 * stored..], &values[8 * stored..]), (OK, 2000 - stored));
        assert!((0..2000).all(|key| table.has(key)));
        assert_eq!(held() - before, table.bytes() as isize);
        ran_out
    };
    assert!((0..).take_while(survives).count() > 5);
}

#[test]
fn removing_reading_saving_and_clearing_need_no_memory() {
    for (choices, _) in ALLOCATIONS_BY_CHOICES {
        let mut table = full(choices);
        let mut buffer = table.save();
        let ((), ran_out) = running_out_after(0, || {
            let (handle, key) = (table.handle, [0; 8].as_ptr());
            assert_eq!(call!(matchpool_table_save(handle, buffer.as_mut_ptr(), buffer.len(), null_mut())), OK);
            assert_eq!(call!(matchpool_table_get_batch(handle, key, 1, buffer.as_mut_ptr(), &mut 0)), OK);
            assert_eq!(call!(matchpool_table_next(handle, &mut 0, null_mut(), null_mut())), OK);
            assert!((0..300).all(|key| table.has(key) && table.discard(key) == OK));
            table.clear();
            drop(masking(table, 0).fixed());
        });
        assert!(!ran_out);
    }
}
