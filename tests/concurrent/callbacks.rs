//! Callbacks that panic, and hashes that are poor.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use matchpool::ErrorKind;
use matchpool::concurrent::{ConcurrentByteTable, ConcurrentTable};
use matchpool::table::KeyHasher;

/// Panics without a message.
fn give_up<T>() -> T {
    resume_unwind(Box::new(()))
}

fn panics<T>(work: impl FnOnce() -> T) -> bool {
    catch_unwind(AssertUnwindSafe(work)).is_err()
}

#[test]
fn a_panic_in_an_updater_or_a_visitor_changes_nothing_and_frees_the_lock() {
    let table = ConcurrentTable::<u64, u64>::new().unwrap();
    table.insert(1, 10).unwrap();
    assert!(panics(|| table.update(1, |_| give_up())) && panics(|| table.update(2, |_| give_up())));
    assert!(panics(|| table.for_each(|_, _| give_up())));
    assert_eq!((table.len(), table.insert(1, 11), table.insert(2, 20)), (1, Ok(Some(10)), Ok(None)));

    let bytes = ConcurrentByteTable::new(1, 1, 0, 0).unwrap();
    assert!(panics(|| bytes.update(&[1], |_, _| give_up())));
    assert_eq!((bytes.len(), bytes.insert(&[1], &[2])), (0, Ok(true)));
}

/// Panics when its fuse has burnt down.
struct Fused<'a>(&'a Cell<u32>);

impl KeyHasher<u64> for Fused<'_> {
    fn hash(&self, key: &u64) -> u64 {
        if self.0.replace(self.0.get().saturating_sub(1)) == 1 { give_up() } else { *key }
    }

    fn equal(&self, left: &u64, right: &u64) -> bool {
        self.hash(left) == *right
    }
}

#[test]
fn a_panic_in_a_hash_loses_no_entry_even_while_the_table_grows() {
    let (fuse, mut caught) = (Cell::new(0), 0);
    let table = ConcurrentTable::with_hasher(0, 0, Fused(&fuse)).unwrap();
    for key in 0..20_000 {
        fuse.set(1 + key as u32 % 40);
        if panics(|| table.insert(key, key).unwrap()) {
            caught += u32::from(key % 40 > 10);
            assert_eq!((table.len() as u64, table.insert(key, key)), (key, Ok(None)));
        }
    }
    fuse.set(0);
    assert!(caught > 50 && (0..20_000).all(|key| table.get(&key) == Some(key)));
}

#[test]
fn no_key_is_hashed_or_compared_after_an_updater_drops_its_entry() {
    let fuse = Cell::new(0);
    let table = ConcurrentTable::with_hasher(0, 0, Fused(&fuse)).unwrap();
    table.insert(1, 10).unwrap();
    for (key, old) in [(1, Some(10)), (2, None)] {
        assert_eq!(table.update(key, |_| (fuse.set(1), None).1), Ok(old));
        assert_eq!((fuse.replace(0), table.len()), (1, 0));
    }
}

/// Gives all keys below 1000 one hash.
struct Crowding;

impl KeyHasher<u64> for Crowding {
    fn hash(&self, key: &u64) -> u64 {
        1000.max(*key)
    }

    fn equal(&self, left: &u64, right: &u64) -> bool {
        left == right
    }
}

#[test]
fn a_crowd_of_one_hash_is_refused_and_other_keys_are_stored() {
    let table = ConcurrentTable::with_hasher(0, 0, Crowding).unwrap();
    let refused = (0..1000).find(|&key| table.insert(key, key).is_err()).unwrap();
    let error = table.update(refused, |_| unreachable!("after an error the updater has not run")).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert!((1001..20_000).all(|key| table.insert(key, key) == Ok(None)));
    assert!((0..refused).chain(1001..20_000).all(|key| table.get(&key) == Some(key)));
}
