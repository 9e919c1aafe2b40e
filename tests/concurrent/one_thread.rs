//! What each call does when no other runs.

use std::ops::ControlFlow;

use matchpool::ErrorKind;
use matchpool::concurrent::{ConcurrentByteTable, ConcurrentTable};

use crate::model::exercise;
use crate::support::Dice;
use crate::threads::rounds;

#[test]
fn random_calls_agree_with_a_standard_map() {
    (0..rounds(60)).for_each(|seed| exercise(&mut Dice::new(seed), 4000));
}

#[test]
fn the_typed_table_is_a_map_that_threads_can_share() {
    fn shared<T: Send + Sync>(table: T) -> T {
        table
    }

    let table = shared(ConcurrentTable::<u32, u128>::with_capacity(10).unwrap());
    assert_eq!([table.insert(1, 10), table.insert(1, 11)], [Ok(None), Ok(Some(10))]);
    assert_eq!([table.insert_new(1, 12), table.insert_new(2, 20)], [Ok(false), Ok(true)]);
    assert_eq!([table.update(2, |_| None), table.update(3, |old| old)], [Ok(Some(20)), Ok(None)]);
    assert_eq!([1, 2, 3].map(|key| table.contains_key(&key)), [true, false, false]);
    assert_eq!(table.try_for_each(|&key, &value| ControlFlow::Break((key, value))), ControlFlow::Break((1, 11)));
    assert_eq!(format!("{table:?}"), "ConcurrentTable { len: 1, .. }");

    let mut values = [Some(0); 2];
    table.get_batch(&[2, 1], &mut values).unwrap();
    assert_eq!(values, [None, Some(11)]);
    assert_eq!(table.get_batch(&[1], &mut values).unwrap_err().kind(), ErrorKind::Invalid);
    table.clear();
    assert!(table.is_empty() && table.get(&1).is_none());

    let set = ConcurrentTable::<[u8; 3], ()>::new().unwrap();
    assert_eq!((set.insert_new(*b"cat", ()), set.remove(b"cat")), (Ok(true), Some(())));
}

#[test]
fn bytes_of_the_wrong_length_are_refused() {
    let table = ConcurrentByteTable::new(8, 8, 0, 0).unwrap();
    table.insert(&[0; 8], &[0; 8]).unwrap();
    let results = [
        table.insert(&[0; 7], &[0; 8]),
        table.put(&[0; 8], &[0; 9]),
        table.update(&[], |_, _| true),
        table.get_batch(&[0; 9], &mut [0; 8], &mut [0]).map(|()| true),
        table.get_batch(&[0; 8], &mut [0; 7], &mut [0]).map(|()| true),
    ];
    assert_eq!(results.map(|result| result.unwrap_err().kind()), [ErrorKind::Invalid; 5]);
    assert_eq!((table.get(&[0; 9], |_| ()), table.remove(&[0; 7], |_| ()), table.len()), (None, None, 1));
}
