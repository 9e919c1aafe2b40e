//! Any calls on a table agree with a standard map, under a hash that the input can make as poor as it likes.

#![no_main]

use std::cell::Cell;
use std::collections::BTreeMap;

use matchpool::table::{ByteTable, KeyHasher};
use matchpool::{ErrorKind, Result};
use matchpool_fuzz::Bytes;
use matchpool_fuzz::driver::Choices;

/// The last is so large that a few dozen entries take a mapping of their own.
const SHAPES: [(usize, usize); 9] = [(8, 8), (4, 4), (4, 8), (8, 0), (16, 8), (2, 1), (3, 16), (33, 5), (8, 40_000)];

fn spelled(number: u32, size: usize) -> Vec<u8> {
    let mut bytes = (number as u16).to_le_bytes().repeat(size.div_ceil(2));
    bytes.truncate(size);
    bytes
}

fn run<H: KeyHasher<[u8]> + Clone>(
    mut bytes: Bytes<'_>,
    new: impl Fn(usize, usize, usize) -> Result<ByteTable<H>>,
    may_collide: bool,
) {
    let ((key_size, value_size), mut model) = (SHAPES[(bytes.below(129) / 16) as usize], BTreeMap::new());
    let mut table = new(key_size, value_size, bytes.below(64) as usize).unwrap();
    table.set_choices(2 + bytes.below(2) * bytes.below(7)).unwrap();
    table.set_dense(bytes.below(2) == 1).unwrap();
    while !bytes.are_spent() {
        let (number, value) = (bytes.below(1024), spelled(bytes.below(256), value_size));
        let (key, is_fixed) = (spelled(number, key_size), table.is_fixed());
        let result = match bytes.below(16) {
            0..3 => table.insert(&key, &value).map(|is_new| {
                assert_eq!(is_new, !model.contains_key(&key));
                model.entry(key).or_insert(value);
            }),
            3 => table.put(&key, &value).map(|is_new| assert_eq!(is_new, model.insert(key, value).is_none())),
            4 => table.find_or_insert(&key).map(|(place, _)| {
                assert_eq!(*place, model.insert(key, value.clone()).unwrap_or(vec![0; value_size]));
                place.copy_from_slice(&value);
            }),
            5..8 => {
                assert_eq!(table.remove(&key), model.remove(&key).as_deref());
                Ok(())
            }
            8 | 9 => {
                let keys: Vec<_> = (number..number + bytes.below(64)).map(|it| spelled(it, key_size)).collect();
                let (stored, result) = table.put_batch(&keys.concat(), &value.repeat(keys.len()));
                assert_eq!(result.is_ok(), stored == keys.len());
                model.extend(keys.into_iter().take(stored).map(|key| (key, value.clone())));
                result
            }
            10 => {
                let keys: Vec<_> = (number..number + bytes.below(64)).map(|it| spelled(it, key_size)).collect();
                let (mut values, mut found) = (vec![0; keys.len() * value_size], vec![0; keys.len()]);
                table.get_batch(&keys.concat(), &mut values, &mut found).map(|()| {
                    for (at, key) in keys.iter().enumerate() {
                        let value = (found[at] == 1).then(|| &values[at * value_size..][..value_size]);
                        assert_eq!(value, model.get(key).map(Vec::as_slice));
                    }
                })
            }
            11 => table.reserve(number as usize),
            12 => table.shrink_to_fit(),
            13 => table.try_clone().map(|copy| table = copy),
            14 if number == 0 => {
                table.clear();
                model.clear();
                Ok(())
            }
            _ => {
                table.set_fixed(number % 2 == 1);
                Ok(())
            }
        };
        if let Err(error) = result {
            assert!(error.kind() == ErrorKind::Limit && (may_collide || is_fixed), "{error}");
        }
        assert_eq!(table.len(), model.len());
    }
    assert!(model.iter().all(|(key, value)| table.get(key) == Some(value)));
    assert_eq!(table.iter().map(|(key, value)| (key.to_vec(), value.to_vec())).collect::<BTreeMap<_, _>>(), model);
}

/// Has this many different hashes.
#[derive(Clone)]
struct Poor(u64);

impl KeyHasher<[u8]> for Poor {
    fn hash(&self, key: &[u8]) -> u64 {
        u64::from(u16::from_le_bytes([key[0], key[1]])) % self.0
    }

    fn equal(&self, left: &[u8], right: &[u8]) -> bool {
        left == right
    }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let input = Cell::new(input);
    let mut bytes = Bytes(&input);
    match bytes.below(256) {
        hashes @ 1..128 => {
            run(bytes, |key, value, len| ByteTable::with_hasher(key, value, len, 1, Poor(hashes.into())), true)
        }
        _ => run(bytes, |key, value, len| ByteTable::new(key, value, len, 1), false),
    }
});
