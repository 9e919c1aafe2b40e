//! The Rust interface, beside the standard map.

use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};

use matchpool::table::{ByteTable, KeyHasher, Plain};
use matchpool::{ErrorKind, Table};

use crate::support::Dice;

fn agrees_with_a_hash_map<K>(make_key: impl Fn(u32) -> K)
where
    K: Plain + Eq + std::hash::Hash + std::fmt::Debug,
{
    let (mut table, mut model, mut dice) = (Table::<K, u64>::new(), HashMap::new(), Dice::new(1));
    for _ in 0..30_000 {
        let (key, value) = (make_key(dice.below(2000)), dice.bits());
        match dice.below(1000) {
            0..300 => assert_eq!(table.insert(key, value).unwrap(), model.insert(key, value)),
            300..500 => assert_eq!(table.remove(&key), model.remove(&key)),
            500..600 => assert_eq!(table.get(&key), model.get(&key)),
            600..700 => assert_eq!(table.get_mut(&key), model.get_mut(&key)),
            700..800 => assert_eq!(table.entry(key).or_default().unwrap(), model.entry(key).or_default()),
            800..995 => assert_eq!(
                table.entry(key).and_modify(|old| *old /= 2).or_insert_with(|| value).unwrap(),
                model.entry(key).and_modify(|old| *old /= 2).or_insert(value)
            ),
            995 => {
                table.retain(|_, value| *value % 4 > 0);
                model.retain(|_, value| *value % 4 > 0);
            }
            996 => table.values_mut().chain(model.values_mut()).for_each(|old| *old ^= value),
            997 => table.shrink_to_fit().unwrap(),
            _ => assert_eq!(table.clone().into_iter().collect::<HashMap<_, _>>(), model),
        }
        assert_eq!((table.len(), table.iter().len()), (model.len(), model.len()));
    }
    assert_eq!(table, model.into_iter().collect());
}

#[test]
fn typed_tables_agree_with_a_hash_map() {
    agrees_with_a_hash_map(|number| number);
    agrees_with_a_hash_map(|number| u128::from(number) << 100);
    agrees_with_a_hash_map(|number| [number as u8, 0, (number >> 8) as u8]);
}

#[test]
fn it_collects_indexes_compares_and_prints() {
    let mut table: Table<u8, i16> = [(1, -1), (2, -2), (1, -3)].into_iter().collect();
    assert_eq!((table[&1], table.keys().sum::<u8>(), table.values().sum::<i16>()), (-3, 3, -5));
    let before = table.clone();
    for (key, value) in &mut table {
        *value = (*key).into();
    }
    assert_ne!(table, before);
    table.remove(&2);
    assert_eq!(format!("{table:?}"), "{1: 1}");
}

#[test]
fn a_full_fixed_table_stops_a_batch_where_it_ran_out() {
    let mut set = Table::<u64, ()>::with_capacity(100).unwrap();
    set.set_fixed(true);
    let keys: Vec<_> = (0..200).collect();
    let (stored, result) = set.insert_batch(&keys, &[(); 200]);
    assert_eq!((result.unwrap_err().kind(), set.len()), (ErrorKind::Limit, stored));
    let mut found = [None; 200];
    set.get_batch(&keys, &mut found).unwrap();
    assert!(stored >= 100 && found.iter().enumerate().all(|(key, found)| found.is_some() == (key < stored)));
    assert_eq!(set.get_batch(&keys[1..], &mut found).unwrap_err().kind(), ErrorKind::Invalid);
}

#[test]
fn bytes_of_the_wrong_length_are_refused() {
    let mut table = ByteTable::new(8, 8, 10, 2).unwrap();
    assert!(table.insert(&[0; 8], &[1; 8]).unwrap());
    for (key, value) in [(&[0; 7][..], &[0; 8][..]), (&[0; 9], &[0; 8]), (&[0; 8], &[]), (&[0; 8], &[0; 9])] {
        assert_eq!(table.put(key, value).unwrap_err().kind(), ErrorKind::Invalid);
        assert_eq!(table.put_batch(key, value).1.unwrap_err().kind(), ErrorKind::Invalid);
    }
    assert!(table.get(&[0; 9]).is_none() && table.remove(&[0; 7]).is_none());
    assert!(table.iter().eq([(&[0; 8][..], &[1; 8][..])]));
}

#[test]
fn a_hash_that_panics_while_the_table_grows_loses_nothing() {
    struct Failing<'a>(&'a std::cell::Cell<u32>);

    impl KeyHasher<u32> for Failing<'_> {
        fn hash(&self, key: &u32) -> u64 {
            assert!(self.0.replace(self.0.get().wrapping_sub(1)) > 0, "the fuse has burnt down");
            (*key).into()
        }

        fn equal(&self, left: &u32, right: &u32) -> bool {
            left == right
        }
    }

    let fuse = u32::MAX.into();
    let mut table = Table::with_hasher(100, 3, Failing(&fuse)).unwrap();
    let len = table.capacity() as u32;
    table.extend((0..len).map(|key| (key, key)));
    fuse.set(50);
    assert!(catch_unwind(AssertUnwindSafe(|| table.insert(len, len))).is_err());
    assert!(table.len() == len as usize && (0..len).all(|key| table[&key] == key));
    table.extend((len..4 * len).map(|key| (key, key)));
    assert!(table.iter().count() == 4 * len as usize && (0..4 * len).all(|key| table[&key] == key));
}

#[test]
fn draining_gives_each_entry_once_and_keeps_the_memory() {
    let mut table: Table<u32, u64> = (0..1000).map(|key| (key, u64::from(key) * 3)).collect();
    let (bytes, original) = (table.bytes(), table.clone());
    assert_eq!(table.drain().collect::<Table<_, _>>(), original);
    assert!(table.is_empty() && table.iter().next().is_none() && table.bytes() == bytes);

    table = original.clone();
    assert_eq!(table.drain().skip(10).len(), 990);
    assert!(table.is_empty() && !(0..1000).any(|key| table.contains_key(&key)));

    table = original;
    let mut drain = table.drain();
    let (taken, _) = drain.next().unwrap();
    std::mem::forget(drain);
    assert!(table.len() == 999 && table.iter().count() == 999 && !table.contains_key(&taken));
}

#[test]
fn many_threads_read_one_table() {
    let table: Table<u32, u32> = (0..10_000).map(|key| (key, key * 3)).collect();
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| assert!((0..10_000).all(|key| table[&key] == key * 3)));
        }
    });
}
