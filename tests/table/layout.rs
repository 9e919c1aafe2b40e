//! Keys and values of every size: nothing outside them is touched, and inside the table they are aligned.

#![cfg(unix)]

use std::ptr::{null, null_mut};

use crate::c::{Entries, OK, Table, call};
use crate::model::bytes;
use crate::support::Dice;

const MARK: u8 = 0x5a;

/// A page between two that cannot be touched.
struct Fenced {
    start: *mut u8,
    len: usize,
}

/// Where bytes lie in a [`Fenced`] page. Against a fence, a stray read is a crash.
#[derive(Clone, Copy)]
enum Place {
    First,
    Last,
    Odd,
}

impl Fenced {
    fn new() -> Self {
        // SAFETY: maps three fresh pages and opens the middle one.
        unsafe {
            let len = libc::sysconf(libc::_SC_PAGESIZE) as usize;
            let pages = libc::mmap(null_mut(), 3 * len, libc::PROT_NONE, libc::MAP_PRIVATE | libc::MAP_ANON, -1, 0);
            assert_ne!(pages, libc::MAP_FAILED);
            assert_eq!(libc::mprotect(pages.add(len), len, libc::PROT_READ | libc::PROT_WRITE), 0);
            Self { start: pages.add(len).cast(), len }
        }
    }

    fn page(&mut self) -> &mut [u8] {
        // SAFETY: the page is mapped until `self` is dropped.
        unsafe { std::slice::from_raw_parts_mut(self.start, self.len) }
    }

    fn offset(&self, place: Place, len: usize) -> usize {
        match place {
            Place::First => 0,
            Place::Last => self.len - len,
            Place::Odd => 33,
        }
    }

    fn holding(&mut self, place: Place, bytes: &[u8]) -> &[u8] {
        let offset = self.offset(place, bytes.len());
        let held = &mut self.page()[offset..][..bytes.len()];
        held.copy_from_slice(bytes);
        held
    }

    /// Checks that `write` puts `expected` at the address that it gets, and changes nothing else.
    #[track_caller]
    fn receives(&mut self, place: Place, expected: &[u8], write: impl FnOnce(*mut u8) -> i32) {
        let offset = self.offset(place, expected.len());
        let mut page = vec![MARK; self.len];
        self.page().copy_from_slice(&page);
        page[offset..][..expected.len()].copy_from_slice(expected);
        assert_eq!(write(self.start.wrapping_add(offset)), OK);
        assert!(self.page() == page);
    }
}

impl Drop for Fenced {
    fn drop(&mut self) {
        // SAFETY: these are the pages that `new` mapped.
        unsafe { libc::munmap(self.start.sub(self.len).cast(), 3 * self.len) };
    }
}

fn every_size() -> impl Iterator<Item = (usize, usize)> {
    (1..=100).flat_map(|key_size| (0..=16).map(move |value_size| (key_size, value_size)))
}

fn draw_entries(dice: &mut Dice, key_size: usize, value_size: usize) -> Entries {
    (0..20).map(|_| (bytes(dice, key_size), bytes(dice, value_size))).collect()
}

#[test]
fn no_byte_outside_a_key_or_a_value_is_touched() {
    let (mut dice, [mut first, mut second, mut output]) = (Dice::new(1), [(); 3].map(|()| Fenced::new()));
    for (key_size, value_size) in every_size() {
        for place in [Place::First, Place::Last, Place::Odd] {
            let entries = draw_entries(&mut dice, key_size, value_size);
            let keys: Vec<_> = entries.keys().flatten().copied().collect();
            let values: Vec<_> = entries.values().flatten().copied().collect();
            let mut table = Table::new(key_size, value_size, 0, 1);
            let handle = table.handle;

            assert_eq!(table.put_batch(first.holding(place, &keys), second.holding(place, &values)).0, OK);
            let (asked, mut found) = (first.holding(place, &keys).as_ptr(), vec![0; entries.len()]);
            output.receives(place, &values, |out| {
                call!(matchpool_table_get_batch(handle, asked, entries.len(), out, found.as_mut_ptr()))
            });

            let (key, value) = table.next(&mut 0).unwrap();
            output.receives(place, &key, |out| call!(matchpool_table_next(handle, &mut 0, out, null_mut())));
            output.receives(place, &value, |out| call!(matchpool_table_next(handle, &mut 0, null_mut(), out)));
            let (key, held_value) = (first.holding(place, &key), second.holding(place, &value));
            output.receives(place, &value, |out| call!(matchpool_table_get(handle, key.as_ptr(), out)));
            output.receives(place, &value, |out| call!(matchpool_table_remove(handle, key.as_ptr(), out)));
            assert_eq!((table.find_or_insert(key).0, table.put(key, held_value)), (OK, OK));
            assert_eq!(table.entries(), entries);
        }
    }
}

#[test]
fn keys_and_values_in_a_table_are_aligned_for_their_size() {
    let alignment = |size: usize| [16, 8, 4, 2].into_iter().find(|&n| size > 0 && size % n == 0).unwrap_or(1);
    let mut dice = Dice::new(2);
    for (key_size, value_size) in every_size().chain([(1, 64), (8, 48), (4, 24)]) {
        let mut table = Table::new(key_size, value_size, 0, 2);
        for (key, value) in draw_entries(&mut dice, key_size, value_size) {
            assert_eq!(table.insert(&key, &value), OK);
        }
        let (mut cursor, mut key, mut value) = (0, null(), null_mut());
        for _ in 0..table.len() {
            let status = call!(matchpool_table_next_in_place(table.handle, &mut cursor, &mut key, &mut value));
            assert_eq!((status, key.addr() % alignment(key_size), value.addr() % alignment(value_size)), (OK, 0, 0));
        }
    }
}

#[test]
fn every_byte_of_a_key_counts() {
    for key_size in 1..=100 {
        let mut table = Table::new(key_size, 0, 0, 3);
        for (at, byte) in (0..key_size).flat_map(|at| (1..=40).map(move |byte| (at, byte))) {
            let mut key = vec![0; key_size];
            key[at] = byte;
            assert_eq!(table.insert(&key, &[]), OK, "byte {at} of {key_size}");
        }
    }
}
