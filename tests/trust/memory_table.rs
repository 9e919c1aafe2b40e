//! A table without memory.

use std::collections::BTreeMap;

use matchpool::table::ByteTable;
use matchpool::{ErrorKind, Table};

use crate::faults::{each_fault, expect_faults, is_made, survives};
use crate::heap::{self, Fault};

const SHAPES: [(usize, usize, u32); 4] = [(8, 8, 2), (4, 0, 2), (21, 3, 2), (8, 8, 5)];

fn bytes(number: usize, size: usize) -> Vec<u8> {
    number.to_le_bytes().into_iter().cycle().take(size).collect()
}

/// It has grown to hold the keys below `len`.
fn filled((key_size, value_size, choices): (usize, usize, u32), len: usize) -> ByteTable {
    let mut table = ByteTable::new(key_size, value_size, 0, 7).unwrap();
    table.set_choices(choices).unwrap();
    (0..len).for_each(|key| assert!(table.insert(&bytes(key, key_size), &bytes(!key, value_size)).unwrap()));
    table
}

fn contents(table: &mut ByteTable) -> (BTreeMap<Vec<u8>, Vec<u8>>, usize, u32) {
    let entries = table.iter().map(|(key, _)| (key.to_vec(), table.get(key).unwrap().to_vec()));
    (entries.collect(), table.len(), table.choices())
}

/// The lengths at which the next insert allocates.
fn brims(shape: (usize, usize, u32)) -> Vec<usize> {
    let mut table = filled(shape, 0);
    let allocates = |&len: &usize| {
        let (key, value) = (bytes(len, shape.0), bytes(!len, shape.1));
        heap::during(|| assert!(table.insert(&key, &value).unwrap())).count > 0
    };
    (0..1500).filter(allocates).collect()
}

#[test]
fn every_allocation_of_a_byte_table_can_fail() {
    let mut injected = 0;
    for shape @ (key_size, value_size, _) in SHAPES {
        injected += is_made(|| ByteTable::new(key_size, value_size, 100, 1), contents);
        injected += survives(|| ByteTable::new(key_size, value_size, 99, 1).unwrap(), |it| it.set_choices(7), contents);
        injected +=
            survives(|| ByteTable::new(key_size, value_size, 99, 1).unwrap(), |it| it.set_dense(true), contents);
        for len in brims(shape) {
            let (make, key, value) = (|| filled(shape, len), bytes(len, key_size), bytes(9, value_size));
            injected += survives(make, |table| table.insert(&key, &value), contents);
            injected += survives(make, |table| table.put(&key, &value), contents);
            injected += survives(make, |table| table.find_or_insert(&key).map(|(_, is_new)| is_new), contents);
            injected += survives(make, |table| table.reserve(len + 50), contents);
            let roomy = || Some(make()).and_then(|mut table| table.reserve(3000).ok().map(|()| table)).unwrap();
            injected += survives(roomy, ByteTable::shrink_to_fit, contents);
            let (table, snapshot) = (make(), make().save().unwrap());
            injected += is_made(|| table.try_clone(), contents);
            injected += is_made(|| table.save(), |bytes| bytes.clone());
            injected += is_made(|| ByteTable::load(&snapshot), contents);
        }
    }
    expect_faults(injected, 300);
}

#[test]
fn a_batch_keeps_the_keys_before_the_one_that_failed() {
    let mut injected = 0;
    for shape @ (key_size, value_size, _) in SHAPES {
        let keys: Vec<_> = (0..1500).flat_map(|key| bytes(key, key_size)).collect();
        let values: Vec<_> = (0..1500).flat_map(|key| bytes(!key, value_size)).collect();
        injected += each_fault(|fault| {
            let mut table = filled(shape, 0);
            let ((stored, result), record) = heap::failing(fault, || table.put_batch(&keys, &values));
            assert_eq!(result.err().map(|error| error.kind()), (record.refused > 0).then_some(ErrorKind::NoMemory));
            assert_eq!(contents(&mut table), contents(&mut filled(shape, stored)));
            assert_eq!(table.put_batch(&keys[stored * key_size..], &values[stored * value_size..]).0, 1500 - stored);
            assert_eq!(contents(&mut table), contents(&mut filled(shape, 1500)));
            record.refused > 0
        });
    }
    expect_faults(injected, 20);
}

#[test]
fn every_allocation_of_a_typed_table_can_fail() {
    let read = |table: &mut Table<u64, u32>| table.keys().map(|key| (*key, table[key])).collect::<BTreeMap<_, _>>();
    let mut injected = is_made(|| Table::with_seed(100, 1), read);
    for len in 0..150 {
        let make = || {
            let mut table = Table::with_seed(0, 3).unwrap();
            table.try_extend((0..len).map(|key| (key, key as u32))).map(|()| table).unwrap()
        };
        injected += survives(make, |table| table.insert(len, 1), read);
        injected += survives(make, |table| table.entry(len).or_insert(1).copied(), read);
        injected += survives(make, |table| table.try_extend([(len, 1)]), read);
        injected += survives(make, |table| table.insert_batch(&[len], &[1]).1, read);
    }
    expect_faults(injected, 20);
}

#[test]
fn removing_clearing_and_filling_a_fixed_table_never_allocate() {
    for shape @ (key_size, value_size, _) in SHAPES {
        let (mut table, value) = (filled(shape, 1000), bytes(0, value_size));
        let keys: Vec<_> = (0..4000).map(|key| bytes(key, key_size)).collect();
        let ((), record) = heap::failing(Fault::From(0), || {
            assert!(keys[..1000].iter().all(|key| table.remove(key).is_some()));
            table.set_fixed(true);
            let stored = keys.iter().filter(|key| table.insert(key, &value).is_ok()).count();
            assert!((1000..4000).contains(&stored));
            table.clear();
        });
        assert_eq!(record.count, 0);
    }
}
