//! Any calls from one thread, beside a standard map. The fuzz target uses this too.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use matchpool::concurrent::ConcurrentByteTable;
use matchpool::table::{ByteTable, KeyHasher};

use crate::support::Dice;

const SIZES: [(usize, usize); 9] = [(8, 8), (8, 0), (4, 4), (4, 8), (16, 8), (8, 64), (32, 3), (2, 1), (33, 17)];

type Map = BTreeMap<Vec<u8>, Vec<u8>>;

/// Gives each four keys one hash.
struct Coarse;

impl KeyHasher<[u8]> for Coarse {
    fn hash(&self, key: &[u8]) -> u64 {
        u64::from(key[0] / 4) << 8 | u64::from(key[1])
    }

    fn equal(&self, left: &[u8], right: &[u8]) -> bool {
        left == right
    }
}

pub fn contents<H: KeyHasher<[u8]>>(table: &ConcurrentByteTable<H>) -> Map {
    let mut map = Map::new();
    let flow = table.try_for_each(|key, value| match map.insert(key.to_vec(), value.to_vec()) {
        Some(_) => ControlFlow::Break("a key came twice"),
        None => ControlFlow::Continue(()),
    });
    assert_eq!((flow, table.len()), (ControlFlow::Continue(()), map.len()));
    map
}

pub fn exercise(dice: &mut Dice, calls: usize) {
    let ((key_size, value_size), room) = (SIZES[dice.below(9) as usize], dice.below(3) as usize * 40);
    if dice.chance(0.3) {
        make_calls(&ConcurrentByteTable::with_hasher(key_size, value_size, room, 5, Coarse).unwrap(), dice, calls);
        return;
    }
    let table = ConcurrentByteTable::new(key_size, value_size, room, dice.bits()).unwrap();
    let map = make_calls(&table, dice, calls);
    let plain = ByteTable::load(&table.save().unwrap()).unwrap();
    assert_eq!(contents(&ConcurrentByteTable::load(&plain.save().unwrap()).unwrap()), map);
}

fn make_calls<H: KeyHasher<[u8]>>(table: &ConcurrentByteTable<H>, dice: &mut Dice, calls: usize) -> Map {
    let spell = |number: u32, size| number.to_le_bytes()[..2].iter().copied().cycle().take(size).collect::<Vec<u8>>();
    let (key_size, value_size, mut map) = (table.key_size(), table.value_size(), Map::new());
    let keys = 10 << dice.below(10);
    for _ in 0..calls {
        let number = dice.below(keys);
        let (key, value) = (spell(number, key_size), spell(dice.below(999), value_size));
        let old = map.get(&key).cloned();
        match dice.below(64) {
            0..16 => {
                assert_eq!(table.insert(&key, &value), Ok(old.is_none()));
                map.insert(key, old.unwrap_or(value));
            }
            16..28 => assert_eq!(table.put(&key, &value), Ok(map.insert(key, value).is_none())),
            28..40 => {
                let keeps = dice.chance(0.7);
                let update = |place: &mut [u8], existed| {
                    assert_eq!((&*place, existed), (&old.clone().unwrap_or(vec![0; value_size])[..], old.is_some()));
                    place.copy_from_slice(&value);
                    keeps
                };
                assert_eq!(table.update(&key, update), Ok(old.is_none()));
                assert_eq!(if keeps { map.insert(key, value) } else { map.remove(&key) }, old);
            }
            40..50 => assert_eq!(table.remove(&key, <[u8]>::to_vec), map.remove(&key)),
            50 => {
                let batch: Vec<_> =
                    (0..dice.below(12).pow(3)).map(|at| spell((number + at) % keys, key_size)).collect();
                let (mut values, mut found) = (value.repeat(batch.len()), vec![9; batch.len()]);
                table.get_batch(&batch.concat(), &mut values, &mut found).unwrap();
                assert!(found.into_iter().eq(batch.iter().map(|key| u8::from(map.contains_key(key)))));
                assert!(values.iter().eq(batch.iter().flat_map(|key| map.get(key).unwrap_or(&value))));
            }
            51 => table.reserve(number as usize / 8).unwrap(),
            52 if dice.chance(0.02) => {
                table.clear();
                map.clear();
            }
            _ => assert_eq!(table.get(&key, <[u8]>::to_vec), old),
        }
        assert_eq!(table.len(), map.len());
    }
    assert_eq!(contents(table), map);
    map
}
