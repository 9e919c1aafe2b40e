//! Four threads on a table that grows from empty.

use std::collections::HashSet;
use std::sync::atomic::{AtomicU64, Ordering};

use matchpool::Table;
use matchpool::concurrent::ConcurrentTable;

use crate::support::Dice;
use crate::threads::{rounds, side_by_side};

const KEYS: u64 = 40_000;

/// Runs `check` again and again on two threads, until two others have each inserted their keys in rising order and
/// churned some more. It gets a number below which all keys were there before it began.
fn while_growing(seed: u64, check: impl Fn(&ConcurrentTable<u64, [u64; 8]>, u64, &mut Dice) + Sync) {
    let table = ConcurrentTable::with_seed(0, seed).unwrap();
    let reached = [0, 1].map(AtomicU64::new);
    side_by_side(4, |thread| {
        let mut dice = Dice::new(4 * seed + thread);
        if let Some(reached) = reached.get(thread as usize) {
            for key in (thread..KEYS).step_by(2) {
                assert_eq!(table.insert(key, [dice.bits(); 8]), Ok(None));
                assert!(table.insert(key % 16, [dice.bits(); 8]).unwrap().is_some());
                table.update(KEYS + u64::from(dice.below(999)), |old| old.xor(Some([key; 8]))).unwrap();
                reached.store(key + 2, Ordering::Release);
            }
            return;
        }
        let mut stable = 0;
        while stable < KEYS {
            stable = reached.iter().map(|reached| reached.load(Ordering::Acquire)).min().unwrap();
            check(&table, stable, &mut dice);
        }
    });
}

#[track_caller]
fn assert_whole(value: Option<[u64; 8]>) {
    let value = value.expect("the key was there throughout");
    assert_eq!(value, [value[0]; 8], "the value is torn");
}

#[test]
fn no_key_is_missed_and_no_value_torn() {
    for seed in 0..rounds(3) {
        while_growing(seed, |table, stable, dice| {
            let keys: Vec<u64> = (0..stable.min(16)).flat_map(|hot| [hot, dice.below(stable as u32).into()]).collect();
            let mut values = vec![None; keys.len()];
            table.get_batch(&keys, &mut values).unwrap();
            values.into_iter().chain(keys.iter().map(|key| table.get(key))).for_each(assert_whole);
        });
    }
}

#[test]
fn for_each_visits_each_stable_key_once_and_no_other_twice() {
    for seed in 0..rounds(2) {
        while_growing(seed, |table, stable, _| {
            let mut visited = HashSet::new();
            table.for_each(|&key, &value| {
                assert!(visited.insert(key), "{key} came twice");
                assert_whole(Some(value));
            });
            assert!((0..stable).all(|key| visited.contains(&key)));
        });
    }
}

#[test]
fn a_snapshot_shows_one_instant() {
    while_growing(0, |table, stable, _| {
        let saved = Table::<u64, [u64; 8]>::load(&table.save().unwrap()).unwrap();
        for writer in 0..2 {
            let in_a_row = (writer..KEYS).step_by(2).take_while(|key| saved.contains_key(key)).count();
            assert!(in_a_row as u64 >= stable / 2);
            assert_eq!(saved.keys().filter(|&&key| key < KEYS && key % 2 == writer).count(), in_a_row);
        }
    });
}

#[test]
fn no_update_is_lost() {
    for seed in 0..rounds(3) {
        let table = ConcurrentTable::<u64, u64>::with_seed(0, seed).unwrap();
        side_by_side(4, |_| {
            for key in (1..KEYS).flat_map(|key| [key, 0]) {
                table.update(key, |count| Some(count.unwrap_or(0) + 1)).unwrap();
            }
        });
        assert_eq!((table.len() as u64, table.remove(&0)), (KEYS, Some(4 * (KEYS - 1))));
        table.for_each(|_, &count| assert_eq!(count, 4));
    }
}

#[test]
fn one_thread_wins_each_insert_and_each_removal() {
    for seed in 0..rounds(3) {
        let table = ConcurrentTable::<u64, u64>::with_seed(0, seed).unwrap();
        let sorted = |wins: Vec<Vec<(u64, u64)>>| {
            let mut wins = wins.concat();
            wins.sort_unstable();
            wins
        };
        let inserted = sorted(side_by_side(4, |thread| {
            (0..KEYS).map(|key| (key, thread)).filter(|&(key, value)| table.insert_new(key, value).unwrap()).collect()
        }));
        let removed =
            sorted(side_by_side(4, |_| (0..KEYS).filter_map(|key| Some((key, table.remove(&key)?))).collect()));
        assert!(inserted.iter().map(|&(key, _)| key).eq(0..KEYS));
        assert!(inserted == removed && table.is_empty());
    }
}
