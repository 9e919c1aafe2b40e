//! Reserving, and allocations that fail.

use matchpool::concurrent::ConcurrentTable;
use matchpool::{ErrorKind, Result};

use crate::faults::{expect_faults, is_made, survives};
use crate::heap::{self, Fault};

type Words = ConcurrentTable<u64, u64>;

fn holding(len: u64) -> Words {
    let table = Words::new().unwrap();
    assert!((0..len).all(|key| table.insert(key, !key) == Ok(None)));
    table
}

fn entries(table: &mut Words) -> Vec<(u64, u64)> {
    let mut entries = Vec::new();
    table.for_each(|&key, &value| entries.push((key, value)));
    entries.sort_unstable();
    assert!(table.len() == entries.len() && entries.iter().all(|(key, value)| table.get(key) == Some(*value)));
    entries
}

#[test]
fn a_failed_allocation_loses_nothing() {
    let probe = holding(1000);
    let grows = (1000..).find(|&key| heap::during(|| assert_eq!(probe.insert(key, 0), Ok(None))).count > 0).unwrap();
    let adds: [fn(&Words, u64) -> Result<bool>; 3] = [
        |table, key| table.insert_new(key, 1),
        |table, key| table.insert(key, 1).map(|old| old.is_none()),
        |table, key| table.update(key, |_| Some(1)).map(|old| old.is_none()),
    ];
    for (add, len) in adds.into_iter().flat_map(|add| [(add, 0), (add, grows)]) {
        expect_faults(survives(|| holding(len), |table| add(table, len), entries), 2);
    }
    expect_faults(survives(|| holding(200), |table| table.reserve(5000), entries), 128);
    expect_faults(survives(|| holding(200), |table| table.save(), entries), 2);
    expect_faults(is_made(|| Words::with_capacity(100), entries), 128);
    let snapshot = holding(200).save().unwrap();
    expect_faults(is_made(|| Words::load(&snapshot), entries), 64);
}

#[test]
fn a_size_past_the_limit_is_refused_as_such_without_memory() {
    let (made, _) = heap::failing(Fault::From(0), || Words::with_capacity(usize::MAX));
    assert!(usize::BITS < 64 || made.unwrap_err().kind() == ErrorKind::Limit);
}

#[test]
fn reading_and_removing_need_no_memory() {
    let (table, mut values) = (holding(5000), [None; 3000]);
    let ((), record) = heap::failing(Fault::From(0), || {
        table.get_batch(&[7; 3000], &mut values).unwrap();
        table.for_each(|&key, &value| assert_eq!(key, !value));
        assert!((0..2500).all(|key| table.remove(&key) == Some(!key)));
        assert_eq!(table.update(2500, |_| None), Ok(Some(!2500)));
        table.clear();
    });
    assert_eq!((record.count, values), (0, [Some(!7); 3000]));
}

#[test]
fn a_table_takes_the_keys_that_it_has_room_for_without_allocating() {
    for (seed, room) in (0..).zip((1..70).chain([500, 4000, 30_000, 200_000])) {
        let table = Words::with_seed(room as usize, seed).unwrap();
        let (bytes, step) = (table.bytes(), 1 << (seed % 40));
        let churn = heap::during(|| {
            for key in 0..2 * room {
                assert!(key < room || table.remove(&((key - room) * step)).is_some());
                assert_eq!(table.insert(key * step, 0), Ok(None));
            }
        });
        assert_eq!((churn.count, table.bytes()), (0, bytes), "room for {room}");
    }
}

#[test]
fn parts_that_share_a_mapping_outgrow_it_and_are_loaded_into_one() {
    const KEYS: u64 = 600_000;
    let table = Words::with_capacity(KEYS as usize * 3 / 4).unwrap();
    assert!((0..KEYS).all(|key| table.insert(key, !key) == Ok(None)));
    for table in [Words::load(&table.save().unwrap()).unwrap(), table] {
        assert!(table.len() as u64 == KEYS && (0..KEYS).all(|key| table.get(&key) == Some(!key)));
    }
}

#[test]
fn reserving_before_each_insert_seldom_allocates() {
    let table = Words::new().unwrap();
    let filling = heap::during(|| assert!((0..20_000).all(|key| table.reserve(1).and(table.insert(key, 0)).is_ok())));
    assert!(filling.requested < 20 * table.bytes());
}

#[test]
fn bytes_counts_all_the_memory() {
    let held = heap::held();
    let table = holding(3000);
    assert_eq!(heap::held() - held, table.bytes() as isize);
}
