//! Regular keys under the built-in hash, and a caller's hash, good or poor.

use std::ffi::{CStr, c_char, c_void};
use std::ptr::null_mut;

use crate::c::{EVICTIONS, EXISTS, OK, Table};
use crate::model::bytes;
use crate::support::{Dice, affordable};

pub unsafe extern "C" fn same_word(left: *const u8, right: *const u8, _: *mut c_void) -> bool {
    // SAFETY: keys have eight bytes.
    unsafe { left.cast::<u64>().read_unaligned() == right.cast::<u64>().read_unaligned() }
}

/// The key, masked by the context's address.
pub unsafe extern "C" fn masked(key: *const u8, mask: *mut c_void) -> u64 {
    // SAFETY: keys have eight bytes.
    u64::from_le_bytes(unsafe { key.cast::<[u8; 8]>().read() }) & mask.addr() as u64
}

pub fn masking(table: Table, mask: usize) -> Table {
    table.with_hash(masked, same_word, std::ptr::without_provenance_mut(mask))
}

#[test]
fn keys_that_differ_in_a_few_bits_fit_as_well_as_random_ones() {
    const COUNT: usize = 1 << 13;
    let evictions = |size: usize, seed: u64, key: &mut dyn FnMut(usize) -> Vec<u8>| {
        let mut table = Table::new(size, 0, COUNT, seed).dense(true).fixed();
        let keys: Vec<_> = (0..COUNT).flat_map(key).collect();
        assert_eq!(table.put_batch(&keys, &[]), (OK, COUNT));
        table.count(EVICTIONS)
    };
    for size in [16, 3, 4, 7, 8, 12, 32, 40].into_iter().take(affordable(8) as usize) {
        let mut dice = Dice::new(1);
        let random = evictions(8, 0, &mut |_| bytes(&mut dice, 8));
        for shift in (0..=8 * size - 13).filter(|shift| size == 8 || shift % 8 == 0 || shift % 8 == 3) {
            let regular = evictions(size, shift as u64 % 3, &mut |number| {
                let mut key = vec![0; size + 8];
                key[shift / 8..][..8].copy_from_slice(&((number as u64) << (shift % 8)).to_le_bytes());
                key[..size].to_vec()
            });
            assert!(regular * 5 < random * 7, "{size} bytes, shifted {shift}: {regular} evictions, not {random}");
        }
    }
}

#[test]
fn keys_can_point_to_strings_that_the_caller_owns() {
    unsafe fn text<'a>(key: *const u8) -> &'a [u8] {
        // SAFETY: each key is a pointer to a string that outlives the table.
        unsafe { CStr::from_ptr(key.cast::<*const c_char>().read_unaligned()) }.to_bytes()
    }
    unsafe extern "C" fn hash(key: *const u8, calls: *mut c_void) -> u64 {
        // SAFETY: the context is a counter, and the key is as `text` needs.
        unsafe {
            *calls.cast::<usize>() += 1;
            text(key).iter().fold(0_u64, |hash, &byte| hash.wrapping_mul(31).wrapping_add(byte.into()))
        }
    }
    unsafe extern "C" fn equal(left: *const u8, right: *const u8, _: *mut c_void) -> bool {
        // SAFETY: both are keys.
        unsafe { text(left) == text(right) }
    }

    let words = || (0..3000).map(|number| format!("word {number}\0")).collect::<Vec<_>>();
    let key = |word: &String| word.as_ptr().expose_provenance().to_ne_bytes();
    let (first, second, mut calls) = (words(), words(), 0_usize);
    let mut table = Table::new(size_of::<usize>(), 0, 0, 6).with_hash(hash, equal, (&raw mut calls).cast());
    assert!(first.iter().all(|word| table.insert(&key(word), &[]) == OK));
    assert!(second.iter().all(|word| table.insert(&key(word), &[]) == EXISTS && table.put(&key(word), &[]) == OK));
    assert_eq!(table.entries(), first.iter().map(|word| (key(word).to_vec(), vec![])).collect());
    assert!(calls >= 9000);
}

#[test]
fn a_hash_that_changes_its_mind_cannot_break_the_table() {
    unsafe extern "C" fn fickle(_: *const u8, dice: *mut c_void) -> u64 {
        // SAFETY: the context is a `Dice`.
        unsafe { (*dice.cast::<Dice>()).bits() }
    }

    for choices in [2, 3] {
        let mut dice = Dice::new(7);
        let mut table =
            Table::new(8, 8, 0, 7).with_choices(choices).with_hash(fickle, same_word, (&raw mut dice).cast());
        table.add_all(0..5000);
        assert_eq!(table.entries().len(), 5000);
    }
}

#[test]
fn a_table_with_a_callers_hash_cannot_be_saved() {
    let (table, mut needed) = (masking(Table::new(8, 8, 1, 8), !0), 9);
    let status = crate::c::call!(matchpool_table_save(table.handle, null_mut(), 0, &raw mut needed));
    assert_eq!((status, needed), (crate::c::ERR_UNSUPPORTED, 0));
}
