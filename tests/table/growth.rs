//! Growing from empty, and filling a table in another's order.

use crate::c::{CAPACITY, EVICTIONS, OK, REBUILDS, Table};
use crate::model::bytes;
use crate::support::Dice;

/// The larger entries take each table from the heap to a mapping, and then through several extensions of that.
#[test]
fn entries_of_every_size_survive_every_doubling() {
    for (key_size, value_size, count) in [(8, 8, 300_000), (4, 8, 5000), (3, 0, 5000), (40, 9, 5000), (8, 9000, 2000)] {
        let key = |number: u64| number.to_le_bytes().into_iter().cycle().take(key_size).collect::<Vec<_>>();
        let value = |number: u64| vec![number as u8; value_size];
        let mut table = Table::new(key_size, value_size, 20, 1);
        for number in 0..count {
            let (slots, is_full) = (table.slots(), table.len() == table.count(CAPACITY));
            assert_eq!(table.insert(&key(number), &value(number)), OK);
            assert_eq!(table.slots(), if is_full { 2 * slots - 8 } else { slots });
            if is_full {
                assert!((0..=number).all(|number| table.get(&key(number)) == Some(value(number))));
            }
        }
        let mut cursor = 0;
        assert_eq!(std::iter::from_fn(|| table.next(&mut cursor)).count() as u64, count);
    }
}

#[test]
fn a_dense_table_stays_dense_as_it_grows() {
    let mut table = Table::new(8, 8, 0, 2).dense(true);
    for len in (10_000..=200_000).step_by(10_000) {
        table.add_all(len - 10_000..len);
        assert!(len < 40_000 || table.bytes() < 24 * len as usize);
    }
    assert!((0..200_000).all(|key| table.has(key)));
}

#[test]
fn copying_in_iteration_order_costs_no_more_than_shuffled() {
    // The room of the source and of the copy, which stops once a room that is not 0 is full.
    for (from, to, len) in [(0, 0, 40_000), (0, 0, 58_000), (0, 0, 30_000), (40_000, 0, 40_000), (5000, 5000, 36_000)] {
        for dense in [false, true] {
            let mut dice = Dice::new(3);
            let (mut source, mut cursor) = (Table::new(8, 0, from, 2).dense(dense), 0);
            (0..len).for_each(|_| assert_eq!(source.insert(&bytes(&mut dice, 8), &[]), OK));
            let mut keys: Vec<_> = std::iter::from_fn(|| source.next(&mut cursor)).map(|(key, _)| key).collect();
            let copy = |keys: &[Vec<u8>]| {
                let mut copy = Table::new(8, 0, to, 2).dense(dense);
                let count = if to == 0 { keys.len() } else { copy.count(CAPACITY) };
                assert_eq!(copy.put_batch(&keys[..count].concat(), &[]), (OK, count));
                (copy.count(EVICTIONS), copy.bytes(), copy.count(REBUILDS))
            };
            let in_order = copy(&keys);
            dice.shuffle(&mut keys);
            let shuffled = copy(&keys);
            assert_eq!((in_order.1, in_order.2), (shuffled.1, shuffled.2));
            assert!(in_order.0 <= 3 * shuffled.0, "{in_order:?} and {shuffled:?} for {from}, {to}, {len}, {dense}");
        }
    }
}
