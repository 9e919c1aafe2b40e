//! What a table promises about room and memory.

use crate::c::{CAPACITY, DENSE, ERR_LIMIT, EVICTIONS, EXISTS, LONGEST_PATH, NO_ROOM, OK, REBUILDS, Table};
use crate::heap::{held, requested_by};
use crate::support::{Dice, affordable};

#[test]
fn a_table_made_for_n_takes_n_keys_without_allocating() {
    let mut dice = Dice::new(1);
    for n in 0..=2000 {
        for mut table in [Table::new(8, 8, n, dice.bits()), Table::new(8, 8, n, dice.bits()).dense(true).fixed()] {
            let (slots, capacity) = (table.slots(), table.count(CAPACITY));
            assert_eq!(requested_by(|| table.add_all((0..capacity).map(|_| dice.bits()))), 0, "n = {n}");
            assert!(capacity >= n && (table.len(), table.slots()) == (capacity, slots));
        }
    }
}

#[test]
fn a_table_made_for_nothing_grows_unless_it_is_fixed() {
    let mut table = Table::new(8, 8, 0, 1);
    assert!(!table.has(0) && table.entries().is_empty());
    assert_eq!(table.copy().fixed().add(0), NO_ROOM);
    table.add_all([0, u64::MAX]);
    assert!(table.has(0) && table.has(u64::MAX) && !table.has(1));
}

#[test]
fn a_full_fixed_table_refuses_keeps_its_keys_and_has_not_allocated() {
    for (entries, choices) in [(1, 2), (100, 2), (30_000, 2), (3000, 3), (3000, 8)] {
        let mut table = Table::new(8, 8, entries, 2).with_choices(choices).fixed();
        let requested = requested_by(|| {
            let (refused, status) = table.fill();
            assert_eq!((status, table.len(), table.message()), (NO_ROOM, refused as usize, ""));
            assert!(table.len() * 100 >= table.slots() * 98, "{} in {}", table.len(), table.slots());
            assert!((0..refused).all(|key| table.has(key)) && !table.has(refused));
            assert_eq!((table.add(0), table.put(&[0; 8], &[1; 8])), (EXISTS, OK));
        });
        assert_eq!(requested, 0);
    }
}

#[test]
fn six_choices_fill_every_slot() {
    for (seed, entries) in (0..).zip((1..200).chain([1000, 4097, 50_000])) {
        let mut table = Table::new(8, 8, entries, seed).with_choices(6).fixed();
        assert_eq!(table.fill(), (table.slots() as u64, NO_ROOM));
        assert!((0..table.slots() as u64).all(|key| table.has(key)));
    }
}

#[test]
fn churn_at_a_constant_size_allocates_nothing() {
    let mut dice = Dice::new(3);
    for (n, dense) in (1..130).chain([245, 500, 1000, 10_000]).flat_map(|n| [(n, false), (n, true)]) {
        let mut table = Table::new(8, 8, n, dice.bits()).dense(dense);
        let n = table.count(CAPACITY);
        let mut keys: Vec<_> = (0..n).map(|_| dice.bits()).collect();
        table.add_all(keys.iter().copied());
        let (bytes, steps) = (table.bytes(), affordable(100) as usize * n);
        let requested = requested_by(|| {
            for _ in 0..steps {
                let key = &mut keys[dice.below(n as u32) as usize];
                assert_eq!(table.discard(*key), OK);
                *key = dice.bits();
                table.add_all([*key]);
            }
        });
        assert_eq!((requested, table.bytes()), (0, bytes), "n = {n}");
        assert!(keys.into_iter().all(|key| table.has(key)));
    }
}

#[test]
fn reserve_after_many_removes_keeps_its_promise() {
    for promised in [100, 5000, 20_000] {
        let mut table = Table::new(8, 8, 0, 4);
        table.add_all(0..5000);
        assert!((50..5000).all(|key| table.discard(key) == OK));
        assert_eq!(table.reserve(promised), OK);
        assert_eq!(requested_by(|| table.add_all((10_000..).take(promised - 50))), 0);
        assert!((0..50).all(|key| table.has(key)));
    }
}

#[test]
fn sizes_near_the_largest_number_are_past_the_limit() {
    let mut table = Table::new(8, 8, 10, 5);
    table.add_all(0..10);
    for size in [usize::MAX, usize::MAX - 1, usize::MAX / 2, usize::MAX / 17] {
        let requested = requested_by(|| {
            assert_eq!(table.reserve(size), ERR_LIMIT);
            for (key_size, value_size, entries) in [(size, 8, 1), (8, size, 1), (8, 8, size)] {
                assert_eq!(Table::try_new(key_size, value_size, entries, 0).err(), Some(ERR_LIMIT));
            }
        });
        assert_eq!(requested, 0);
        // On 32 bits the count is within its limit, and the fault is the number of bytes.
        let fault = if cfg!(target_pointer_width = "64") { size.to_string() } else { "bytes".into() };
        assert!(table.message().contains(&fault));
    }
    assert!((0..10).all(|key| table.has(key)));
}

#[test]
fn shrinking_gives_memory_back_and_clearing_keeps_it() {
    let mut table = Table::new(8, 8, 0, 6);
    table.add_all(0..20_000);
    assert!((1000..20_000).all(|key| table.discard(key) == OK));
    assert_eq!(table.shrink(), OK);
    assert_eq!(table.bytes(), Table::new(8, 8, 1000, 6).bytes());
    assert!((0..1000).all(|key| table.has(key)));

    table.clear();
    assert!(table.entries().is_empty() && !table.has(0));
    assert_eq!(requested_by(|| table.add_all(5000..6000)), 0);
    table.clear();
    assert_eq!((table.shrink(), table.slots()), (OK, 0));
}

#[test]
fn bytes_is_what_the_allocator_gave() {
    for (entries, choices) in [(0, 2), (1000, 2), (1000, 5)] {
        let before = held();
        let mut table = Table::new(8, 8, entries, 7).with_choices(choices);
        for key in 0..50_000 {
            assert_eq!(held() - before, table.bytes() as isize);
            table.add_all([key]);
        }
        drop(table);
        assert_eq!(held(), before);
    }
}

#[test]
fn counters_follow_evictions_and_rebuilds() {
    let mut table = Table::new(8, 8, 10_000, 8);
    table.add_all(0..100);
    assert_eq!([EVICTIONS, LONGEST_PATH, REBUILDS].map(|counter| table.count(counter)), [0; 3]);

    // An entry was evicted exactly when its address changed.
    let mut table = Table::new(8, 8, 600, 8).dense(true);
    let (mut addresses, mut evictions, mut longest) = (Vec::new(), 0, 0);
    for key in 0..table.count(CAPACITY) as u64 {
        table.add_all([key]);
        let now: Vec<_> = (0..=key).map(|key| table.find(&key.to_le_bytes()).unwrap().as_ptr()).collect();
        let moved = now.iter().zip(&addresses).filter(|(now, before)| now != before).count();
        (addresses, evictions, longest) = (now, evictions + moved, longest.max(moved));
    }
    assert!(longest > 1);
    assert_eq!([EVICTIONS, LONGEST_PATH, REBUILDS].map(|counter| table.count(counter)), [evictions, longest, 0]);
    table.add_all([u64::MAX]);
    assert_eq!(table.count(REBUILDS), 1);
}

#[test]
fn a_sized_table_takes_the_bytes_that_the_manual_says() {
    for entries in [40_000, 130_000, 1_000_000, 50_000_000] {
        for (dense, most) in [(false, 20.2), (true, 17.8)] {
            let mut table = Table::new(8, 8, 0, 9).dense(dense);
            assert_eq!(table.reserve(entries), OK);
            assert_eq!(table.bytes(), Table::new(8, 8, entries, 9).dense(dense).bytes());
            assert!(table.count(CAPACITY) >= entries && table.bytes() as f64 <= most * entries as f64);
            assert_eq!(table.count(DENSE), usize::from(dense));
        }
    }
}

#[test]
fn a_setting_keeps_the_room_that_a_table_grew_to() {
    let mut table = Table::new(8, 8, 0, 10);
    table.add_all(0..5000);
    table.clear();
    let capacity = table.count(CAPACITY);
    assert!(table.copy().dense(true).count(CAPACITY) >= capacity && table.with_choices(3).count(CAPACITY) >= capacity);
}

#[test]
fn reserving_one_more_before_each_insert_is_amortised() {
    let new = || Table::new(8, 8, 0, 11);
    for mut table in [new(), new().fixed(), new().dense(true), new().with_choices(3)] {
        for key in 0..100_000 {
            assert_eq!((table.reserve(key as usize + 1), table.add(key)), (OK, OK));
        }
        assert!(table.count(REBUILDS) <= 20 && table.count(CAPACITY) <= 200_000);
    }
}

#[test]
fn a_fixed_table_that_is_past_its_capacity_can_be_reserved_for_a_little_more() {
    for (seed, dense, choices) in (0..8).flat_map(|seed| [(seed, false, 2), (seed, true, 2), (seed, false, 3)]) {
        let entries = if seed == 0 { 100_000 } else { 3000 };
        let mut table = Table::new(8, 8, entries, seed).dense(dense).with_choices(choices).fixed();
        let (len, _) = table.fill();
        assert_eq!((table.reserve(entries + 2), table.reserve(table.count(CAPACITY) + 1)), (OK, OK));
        assert!(table.count(CAPACITY) >= len as usize && (0..len).all(|key| table.has(key)));
    }
}
