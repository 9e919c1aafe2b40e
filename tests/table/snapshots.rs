//! Saving and loading, and bytes that are not a snapshot.

use std::ptr::null_mut;

use matchpool::ErrorKind;

use crate::c::{CAPACITY, CHOICES, DENSE, ERR_CORRUPT, ERR_LIMIT, FIXED, NO_ROOM, OK, Table, call};
use crate::heap::{during, requested_by};
use crate::model::bytes;
use crate::support::{Dice, affordable};

/// Saved by the first release, and never to be written again: keys 0 to 99 with their complements, in a fixed table of
/// 3 choices made for 2000.
const FORMAT_1: &[u8] = include_bytes!("../snapshots/table-1.bin");

/// The same from 0.2.0, in a dense table of 2 choices.
const FORMAT_2: &[u8] = include_bytes!("../snapshots/table-2.bin");

/// A snapshot, written from the description in docs/snapshots.md.
#[derive(Clone)]
struct Described {
    version: u32,
    key_size: u32,
    value_size: u32,
    choices: u32,
    fixed: u8,
    dense: Option<u8>,
    room: u64,
    len: u64,
    rest: Vec<u8>,
}

impl Described {
    /// Keys 1 and 2 of one byte, with values of two, and room for 40.
    fn small() -> Self {
        let mut rest = vec![1, 10, 11, 2, 20, 21];
        rest.resize((40 + 16) * (1 + 2 + 1) / 16, 0);
        Self { version: 1, key_size: 1, value_size: 2, choices: 2, fixed: 0, dense: None, room: 40, len: 2, rest }
    }

    fn bytes(&self) -> Vec<u8> {
        let mut bytes = [&b"MPOOLTBL"[..], &self.version.to_le_bytes(), &[0; 8]].concat();
        bytes.extend([self.key_size, self.value_size, self.choices].map(u32::to_le_bytes).as_flattened());
        bytes.push(self.fixed);
        bytes.extend(self.dense);
        bytes.extend([77, self.room, self.len].map(u64::to_le_bytes).as_flattened());
        bytes.extend(&self.rest);
        bytes.extend([0; 4]);
        sealed(bytes)
    }
}

/// Makes the length and the checksum right.
fn sealed(mut bytes: Vec<u8>) -> Vec<u8> {
    let len = bytes.len();
    bytes[12..20].copy_from_slice(&(len as u64).to_le_bytes());
    let checksum = crc32fast::hash(&bytes[..len - 4]);
    bytes[len - 4..].copy_from_slice(&checksum.to_le_bytes());
    bytes
}

#[test]
fn the_first_format_still_loads() {
    let mut table = Table::load(FORMAT_1).unwrap();
    assert_eq!((table.len(), table.count(CHOICES), table.count(FIXED)), (100, 3, 1));
    assert!((0..100).all(|key| table.has(key)));
    table.add_all(100..2000);
}

#[test]
fn the_second_format_still_loads() {
    let mut table = Table::load(FORMAT_2).unwrap();
    assert_eq!([CHOICES, FIXED, DENSE].map(|counter| table.count(counter)), [2, 1, 1]);
    assert!(table.len() == 100 && (0..100).all(|key| table.has(key)));
    table.add_all(100..2000);
}

#[test]
fn the_format_is_as_described() {
    let table = Table::load(&Described::small().bytes()).unwrap();
    assert_eq!(table.entries(), [(vec![1], vec![10, 11]), (vec![2], vec![20, 21])].into());
    assert!(table.count(CAPACITY) >= 40);

    let mut table = Table::new(1, 2, 40, 77);
    assert_eq!(table.insert(&[1], &[10, 11]), OK);
    let mut described = Described { len: 1, ..Described::small() };
    described.rest[3..].fill(0);
    assert_eq!(table.save(), described.bytes());

    let mut table = Table::new(1, 2, 40, 77).dense(true);
    assert_eq!(table.insert(&[1], &[10, 11]), OK);
    assert_eq!(table.save(), Described { version: 2, dense: Some(1), ..described }.bytes());
}

#[test]
fn entries_settings_and_reserved_room_come_back() {
    let mut dice = Dice::new(1);
    for (key_size, value_size) in [(8, 8), (4, 8), (3, 0), (33, 17)] {
        for (room, len, choices) in [(0, 0, 2), (0, 3000, 2), (5000, 0, 2), (5000, 10, 7), (500, 500, 2)] {
            let mut table =
                Table::new(key_size, value_size, room, dice.bits()).with_choices(choices).dense(key_size == 4);
            for _ in 0..len {
                table.put(&bytes(&mut dice, key_size), &bytes(&mut dice, value_size));
            }
            for table in [table.copy().fixed(), table] {
                let loaded = Table::load(&table.save()).unwrap();
                assert_eq!(loaded.entries(), table.entries());
                assert!(table.entries().into_iter().all(|(key, value)| loaded.get(&key) == Some(value)));
                assert_eq!((loaded.count(CHOICES), loaded.count(FIXED)), (choices as usize, table.count(FIXED)));
                assert!(loaded.count(CAPACITY) >= room && loaded.bytes() <= table.bytes());
                assert_eq!(loaded.count(DENSE), table.count(DENSE));
            }
        }
    }
}

#[test]
fn a_fixed_table_that_is_past_its_capacity_comes_back_whole_and_no_larger() {
    let seeds = 0..u64::from(affordable(12));
    for (seed, entries, choices) in seeds.flat_map(|seed| [(seed, 30, 2), (seed, 9000, 2), (seed, 700, 3)]) {
        let mut table = Table::new(8, 8, entries / 2, seed).with_choices(choices).dense(seed % 2 == 0);
        table.add_all(0..entries as u64);
        let (size, mut keys) = ((table.count(CAPACITY), table.slots()), entries as u64..);
        table = table.fixed();
        for _ in 0..4 {
            while table.add(keys.next().unwrap()) != NO_ROOM {}
            let loaded = Table::load(&table.save()).unwrap();
            assert_eq!((loaded.count(CAPACITY), loaded.slots()), size);
            assert!(loaded.entries() == table.entries() && table.entries().keys().all(|key| loaded.get(key).is_some()));
            table = loaded;
        }
    }
}

/// The first release filled a fixed table up to 104% of its capacity, in an order that says nothing now.
#[test]
fn an_overfull_table_in_any_order_loads_with_its_room() {
    for (choices, room, len) in [(2, 7680, 7990), (3, 7920, 8008), (6, 7920, 8008), (2, 7, 16)] {
        let rest = (0..len).flat_map(|key| (key as u16).to_le_bytes()).collect();
        let described =
            Described { key_size: 2, value_size: 0, choices, fixed: 1, room, len, rest, ..Described::small() };
        let table = Table::load(&described.bytes()).unwrap();
        assert!(table.len() as u64 == len && table.count(CAPACITY) as u64 >= room);
        assert!((0..len as u16).all(|key| table.get(&key.to_le_bytes()).is_some()));
    }
}

#[test]
fn loading_holds_at_most_32_bytes_for_each_of_the_snapshot() {
    let sizes = [(1, 0), (1, 1), (2, 0), (1, 4), (1, 8), (1, 16), (17, 16)];
    for ((key_size, value_size), choices) in sizes.into_iter().flat_map(|sizes| [(sizes, 2), (sizes, 3)]) {
        for room in [1, 30_000, 10_000_000 / (key_size + value_size)] {
            let snapshot = Table::new(key_size, value_size, room, 1).with_choices(choices).save();
            let mut bytes = 0;
            let heap = during(|| bytes = Table::load(&snapshot).unwrap().bytes()).peak as usize;
            assert!(heap.max(bytes) <= 32 * snapshot.len() + 4096, "{key_size}, {value_size}, {choices}, {room}");
        }
    }
}

#[test]
fn a_buffer_that_is_too_small_is_left_alone() {
    let table = Table::load(FORMAT_1).unwrap();
    let (mut buffer, mut needed) = (vec![9; table.save().len() - 1], 0);
    let status = call!(matchpool_table_save(table.handle, buffer.as_mut_ptr(), buffer.len(), &raw mut needed));
    assert_eq!((status, needed), (ERR_LIMIT, buffer.len() + 1));
    assert!(buffer.iter().all(|&byte| byte == 9));
    assert_eq!(call!(matchpool_table_load(null_mut(), 0, &mut null_mut())), ERR_CORRUPT);
}

#[test]
fn every_cut_and_every_flipped_bit_is_corrupt() {
    for len in 0..FORMAT_1.len() {
        assert_eq!(Table::load(&FORMAT_1[..len]).err(), Some(ERR_CORRUPT));
    }
    assert_eq!(Table::load(&[FORMAT_1, &[0]].concat()).err(), Some(ERR_CORRUPT));
    for bit in 0..8 * FORMAT_1.len() {
        let mut snapshot = FORMAT_1.to_vec();
        snapshot[bit / 8] ^= 1 << (bit % 8);
        assert_eq!(Table::load(&snapshot).err(), Some(ERR_CORRUPT));
    }
}

#[test]
fn impossible_contents_under_a_good_checksum_are_corrupt() {
    let faults: [fn(&mut Described); 17] = [
        |it| it.version = 2,
        |it| (it.version, it.dense) = (3, Some(1)),
        |it| (it.version, it.dense) = (2, Some(2)),
        |it| it.key_size = 0,
        |it| it.key_size = u32::MAX,
        |it| it.value_size = u32::MAX,
        |it| it.choices = 1,
        |it| it.choices = 9,
        |it| it.fixed = 2,
        |it| it.room = 1 << 30,
        |it| it.room = u64::MAX,
        |it| it.len = 1,
        |it| it.len = 1 << 30,
        |it| it.len = u64::MAX,
        |it| it.rest[3] = 1,
        |it| it.rest.push(0),
        |it| it.rest.truncate(13),
    ];
    for (number, fault) in faults.into_iter().enumerate() {
        let mut described = Described::small();
        fault(&mut described);
        let snapshot = described.bytes();
        let requested = requested_by(|| assert_eq!(Table::load(&snapshot).err(), Some(ERR_CORRUPT), "fault {number}"));
        assert!(requested < 1000, "fault {number}");
    }
}

#[test]
fn forged_snapshots_load_or_are_corrupt_and_allocate_in_proportion() {
    let (mut dice, mut loaded) = (Dice::new(2), 0);
    for _ in 0..20_000 {
        let mut snapshot = if dice.chance(0.2) { FORMAT_1.to_vec() } else { Described::small().bytes() };
        for _ in 0..=dice.below(2) {
            snapshot[20 + dice.below(50) as usize] = dice.bits() as u8 >> dice.below(8);
        }
        let (snapshot, mut result) = (sealed(snapshot), Err(OK));
        assert!(requested_by(|| result = Table::load(&snapshot)) <= 32 * snapshot.len());
        match result {
            Ok(table) => loaded += usize::from(table.entries().keys().all(|key| table.get(key).is_some())),
            Err(status) => assert_eq!(status, ERR_CORRUPT),
        }
    }
    assert!(loaded > 1000);
}

#[test]
fn a_typed_table_takes_only_its_own_sizes() {
    let table = matchpool::Table::<[u8; 8], [u8; 8]>::load(FORMAT_1).unwrap();
    assert_eq!((table.len(), table[&[0; 8]]), (100, [0xff; 8]));
    assert_eq!(matchpool::Table::<u64, u32>::load(FORMAT_1).unwrap_err().kind(), ErrorKind::Invalid);
}
