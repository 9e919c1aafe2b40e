//! Keys that share a hash, and keys that a full table turns away.

use std::cell::Cell;

use matchpool::ErrorKind;
use matchpool::table::KeyHasher;

use crate::c::{ERR_LIMIT, NO_ROOM, OK, Table};
use crate::hashing::masking;
use crate::heap::requested_by;
use crate::support::affordable;

/// Where the keys with a hash of their own start.
const GOOD: u64 = 1 << 32;

/// Gives the keys below [`GOOD`] this many hashes in all, and counts its calls.
#[derive(Clone)]
struct Crowding<'a>(u64, &'a Cell<u64>);

impl KeyHasher<u64> for Crowding<'_> {
    fn hash(&self, key: &u64) -> u64 {
        self.1.set(self.1.get() + 1);
        if *key < GOOD { key % self.0 } else { *key }
    }

    fn equal(&self, left: &u64, right: &u64) -> bool {
        left == right
    }
}

#[test]
fn a_constant_hash_is_refused_in_bounded_memory_and_loses_nothing() {
    for (entries, choices) in [(0, 2), (10, 2), (50_000, 2), (0, 8)] {
        let mut table = masking(Table::new(8, 8, entries, 3).with_choices(choices), 0);
        let bytes = table.bytes();
        let (refused, status) = table.fill();
        assert_eq!(status, ERR_LIMIT);
        assert!(table.message().contains("share a hash"), "{}", table.message());
        assert!((16..=8 * (u64::from(choices) + 1)).contains(&refused), "{refused}");
        assert!(table.bytes() <= bytes + 8192);

        // Later refusals rebuild nothing.
        assert_eq!(requested_by(|| assert!((1000..1200).all(|key| table.add(key) == ERR_LIMIT))), 0);
        assert!((0..refused).all(|key| table.has(key)) && table.len() as u64 == refused);
        assert_eq!((table.discard(3), table.add(1000)), (OK, OK));
        assert_eq!(table.fixed().add(1001), NO_ROOM);
    }
}

#[test]
fn a_hash_of_few_values_cannot_inflate_a_table() {
    let mut table = masking(Table::new(8, 8, 0, 4), 0x3f);
    let kept: Vec<_> = (0..4000).filter(|&key| table.add(key) == OK).collect();
    assert!(kept.len() >= 64 * 8 && table.slots() <= 5 * kept.len(), "{} in {}", kept.len(), table.slots());
    assert!(kept.into_iter().all(|key| table.has(key)));
}

#[test]
fn a_hash_that_a_few_keys_share_is_good_enough() {
    let mut table = masking(Table::new(8, 8, 0, 5), !3);
    table.add_all(0..50_000);
    assert!((0..50_000).all(|key| table.has(key)));
}

#[test]
fn good_keys_are_stored_after_a_crowd_was_refused() {
    let calls = Cell::new(0);
    let settings =
        (0..u64::from(affordable(40))).flat_map(|seed| [(seed, false, 2), (seed, true, 2), (seed, false, 3)]);
    for ((seed, dense, choices), good_before) in settings.zip([0, 20, 100, 1000].into_iter().cycle()) {
        for (crowds, crowd_leaves) in [(1, false), (1, true), (5, true)] {
            let mut table = matchpool::Table::with_hasher(0, seed, Crowding(crowds, &calls)).unwrap();
            table.set_dense(dense).and_then(|()| table.set_choices(choices)).unwrap();
            table.try_extend((GOOD..GOOD + good_before).map(|key| (key, ()))).unwrap();
            assert_eq!(table.try_extend((0..1000).map(|key| (key, ()))).unwrap_err().kind(), ErrorKind::Limit);
            table.retain(|&key, ()| key >= GOOD || !crowd_leaves);
            for key in GOOD + good_before..GOOD + 1500 {
                // A crowd that stays keeps knocking, at every length.
                if !crowd_leaves && key % 16 == 0 {
                    let _ = table.insert(key - GOOD + 1000, ());
                }
                assert_eq!(table.insert(key, ()), Ok(None), "seed {seed}, {choices} choices, {crowds} crowds");
            }
            assert!((GOOD..GOOD + 1500).all(|key| table.contains_key(&key)) && table.slots() < 8000);
        }
    }
}

#[test]
fn a_table_of_many_crowds_can_always_be_reserved() {
    let mut table = masking(Table::new(8, 8, 0, 6), 0x3f);
    let kept: Vec<_> = (0..4000).filter(|&key| table.add(key) == OK).collect();
    assert_eq!(table.reserve(3 * table.slots()), OK);
    assert!(kept.into_iter().all(|key| table.has(key)));
}

#[test]
fn a_full_table_of_three_choices_searches_once_until_something_is_removed() {
    let calls = Cell::new(0);
    // The last slot can be out of every key's reach, and only then is there a search that fails.
    let full = |seed| {
        let mut table = matchpool::Table::with_hasher(30_000, seed, Crowding(1, &calls)).unwrap();
        table.set_choices(3).unwrap();
        table.set_fixed(true);
        table.try_extend((GOOD..).map(|key| (key, ()))).unwrap_err();
        (table.len() < table.slots()).then_some(table)
    };
    let mut table = (0..200).find_map(full).unwrap();
    calls.set(0);
    let refused = (2 * GOOD..2 * GOOD + 100).filter(|&key| table.insert(key, ()).is_err()).count();
    assert!(refused > 90 && calls.get() < 1000, "{refused} refusals took {} hashes", calls.get());

    for key in GOOD..GOOD + 5 {
        assert_eq!((table.remove(&key), table.insert(key + 2 * GOOD, ())), (Some(()), Ok(None)));
        let _ = table.insert(key + 3 * GOOD, ());
    }
}
