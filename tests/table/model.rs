//! Seeded random calls, each checked against a standard map.

use std::ffi::c_void;

use crate::c::{CAPACITY, EXISTS, Entries, NO_ROOM, OK, Table};
use crate::support::Dice;

struct Trial {
    table: Table,
    model: Entries,
    dice: Dice,
    /// How many different keys are drawn.
    universe: u32,
    is_fixed: bool,
}

impl Trial {
    fn run(table: Table, universe: u32, is_fixed: bool, seed: u64) {
        let table = if is_fixed { table.fixed() } else { table };
        let mut trial = Self { table, model: Entries::new(), dice: Dice::new(seed), universe, is_fixed };
        for step in 0..6000 {
            trial.step();
            assert_eq!(trial.table.len(), trial.model.len());
            if step % 500 == 499 {
                assert_eq!(trial.table.entries(), trial.model);
            }
        }
    }

    /// Includes the keys of all zeros and of all ones.
    fn key(&mut self) -> Vec<u8> {
        let size = self.table.key_size;
        match self.dice.below(self.universe) {
            0 => vec![0; size],
            1 => vec![0xff; size],
            number => bytes(&mut Dice::new(number.into()), size),
        }
    }

    fn keys(&mut self) -> Vec<Vec<u8>> {
        (0..self.dice.below(90)).map(|_| self.key()).collect()
    }

    /// Only a fixed table may refuse, only a new key, and only beyond its capacity.
    fn may_refuse(&self, key: &[u8]) -> bool {
        self.is_fixed && !self.model.contains_key(key) && self.model.len() >= self.table.count(CAPACITY)
    }

    fn step(&mut self) {
        let (key, value) = (self.key(), bytes(&mut self.dice, self.table.value_size));
        let news = if self.model.contains_key(&key) { EXISTS } else { OK };
        match self.dice.below(1000) {
            0..200 => match self.table.insert(&key, &value) {
                NO_ROOM => assert!(self.may_refuse(&key)),
                status => {
                    assert_eq!(status, news);
                    self.model.entry(key).or_insert(value);
                }
            },
            200..350 => match self.table.put(&key, &value) {
                NO_ROOM => assert!(self.may_refuse(&key)),
                status => {
                    assert_eq!(status, OK);
                    self.model.insert(key, value);
                }
            },
            350..450 => match self.table.find_or_insert(&key) {
                (NO_ROOM, None) => assert!(self.may_refuse(&key)),
                (status, place) => {
                    let (place, old) = (place.unwrap(), self.model.insert(key, value.clone()));
                    assert_eq!((status, &*place), (news, &old.unwrap_or(vec![0; value.len()])[..]));
                    place.copy_from_slice(&value);
                }
            },
            450..750 => assert_eq!(self.table.remove(&key), self.model.remove(&key)),
            750..900 => assert_eq!(self.table.get(&key).as_ref(), self.model.get(&key)),
            900..970 => assert_eq!(self.table.find(&key).as_deref(), self.model.get(&key).map(Vec::as_slice)),
            970..980 => self.put_batch(),
            980..993 => {
                let keys = self.keys();
                let expected: Vec<_> = keys.iter().map(|key| self.model.get(key).cloned()).collect();
                assert_eq!(self.table.get_batch(&keys.concat()), expected);
            }
            993..995 => assert_eq!(self.table.reserve(self.dice.below(self.universe / 2) as usize), OK),
            995..997 => assert_eq!(self.table.shrink(), OK),
            997..999 => self.table = self.table.copy(),
            _ if self.dice.chance(0.3) => {
                self.table.clear();
                self.model.clear();
            }
            _ => {}
        }
    }

    fn put_batch(&mut self) {
        let keys = self.keys();
        let values: Vec<_> = keys.iter().map(|_| bytes(&mut self.dice, self.table.value_size)).collect();
        let (status, stored) = self.table.put_batch(&keys.concat(), &values.concat());
        self.model.extend(keys.iter().cloned().zip(values).take(stored));
        match status {
            NO_ROOM => assert!(self.may_refuse(&keys[stored])),
            _ => assert_eq!((status, stored), (OK, keys.len())),
        }
    }
}

pub fn bytes(dice: &mut Dice, len: usize) -> Vec<u8> {
    (0..len).map(|_| dice.bits() as u8).collect()
}

#[test]
fn every_shape_agrees_with_a_standard_map() {
    let sizes = [(8, 8), (4, 4), (4, 8), (8, 0), (8, 3), (16, 8), (32, 40), (1, 1), (3, 16), (21, 2)];
    for (seed, (key_size, value_size)) in (0..).zip(sizes) {
        for (entries, universe, is_fixed) in [(0, 40, false), (0, 3000, false), (20, 70, true), (300, 900, true)] {
            Trial::run(Table::new(key_size, value_size, entries, seed).dense(seed % 3 == 2), universe, is_fixed, seed);
        }
    }
}

#[test]
fn every_number_of_choices_agrees_with_a_standard_map() {
    for choices in 3..=8 {
        for (entries, is_fixed) in [(0, false), (200, true)] {
            Trial::run(Table::new(8, 8, entries, 1).with_choices(choices), 800, is_fixed, choices.into());
        }
    }
}

#[test]
fn a_callers_hash_agrees_with_a_standard_map() {
    unsafe extern "C" fn first_half(key: *const u8, _: *mut c_void) -> u64 {
        // SAFETY: keys have eight bytes.
        unsafe { key.cast::<u32>().read_unaligned() }.into()
    }

    for (choices, entries, is_fixed) in [(2, 0, false), (2, 200, true), (4, 200, true)] {
        let table = Table::new(8, 5, entries, 2).with_choices(choices);
        Trial::run(table.with_hash(first_half, crate::hashing::same_word, std::ptr::null_mut()), 800, is_fixed, 3);
    }
}

#[test]
fn batches_that_span_many_rebuilds_match_single_calls() {
    let mut dice = Dice::new(4);
    let keys: Vec<_> = (0..60_000).map(|_| u64::from(dice.below(100_000)).to_le_bytes()).collect();
    let values: Vec<_> = (0..60_000_u64).map(u64::to_le_bytes).collect();
    let model: Entries = keys.iter().map(Vec::from).zip(values.iter().map(Vec::from)).collect();
    let mut table = Table::new(8, 8, 0, 5);
    assert_eq!(table.put_batch(keys.as_flattened(), values.as_flattened()), (OK, keys.len()));
    assert_eq!(table.entries(), model);
    let asked: Vec<_> = (0..100_000_u64).map(u64::to_le_bytes).collect();
    let expected: Vec<_> = asked.iter().map(|key| model.get(&key[..]).cloned()).collect();
    assert_eq!(table.get_batch(asked.as_flattened()), expected);
}
