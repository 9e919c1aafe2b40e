//! The C interface as a C program sees it, and a handle that checks the lengths of what it is given.

use std::ffi::{CStr, c_char, c_void};
use std::ptr::null_mut;

use matchpool as _;

pub const OK: i32 = 0;
pub const NO_ROOM: i32 = 1;
pub const NOT_FOUND: i32 = 3;
pub const EXISTS: i32 = 4;
pub const DONE: i32 = 5;
pub const ERR_NULL: i32 = -1;
pub const ERR_INVALID: i32 = -2;
pub const ERR_UNSUPPORTED: i32 = -3;
pub const ERR_NO_MEMORY: i32 = -4;
pub const ERR_LIMIT: i32 = -5;
pub const ERR_CORRUPT: i32 = -6;

pub const CAPACITY: u32 = 1;
pub const EVICTIONS: u32 = 2;
pub const LONGEST_PATH: u32 = 3;
pub const REBUILDS: u32 = 4;
pub const KEY_SIZE: u32 = 5;
pub const VALUE_SIZE: u32 = 6;
pub const CHOICES: u32 = 7;
pub const FIXED: u32 = 8;
pub const DENSE: u32 = 9;

pub type Handle = *mut c_void;
pub type Hash = unsafe extern "C" fn(*const u8, *mut c_void) -> u64;
pub type Equal = unsafe extern "C" fn(*const u8, *const u8, *mut c_void) -> bool;

unsafe extern "C" {
    pub fn matchpool_table_new(key: usize, value: usize, entries: usize, seed: u64, out: *mut Handle) -> i32;
    pub fn matchpool_table_free(table: Handle);
    pub fn matchpool_table_clone(table: Handle, out: *mut Handle) -> i32;
    pub fn matchpool_table_message(table: Handle) -> *const c_char;
    pub fn matchpool_table_save(table: Handle, buffer: *mut u8, room: usize, needed: *mut usize) -> i32;
    pub fn matchpool_table_load(buffer: *const u8, size: usize, out: *mut Handle) -> i32;
    pub fn matchpool_table_insert(table: Handle, key: *const u8, value: *const u8) -> i32;
    pub fn matchpool_table_put(table: Handle, key: *const u8, value: *const u8) -> i32;
    pub fn matchpool_table_get(table: Handle, key: *const u8, value: *mut u8) -> i32;
    pub fn matchpool_table_remove(table: Handle, key: *const u8, value: *mut u8) -> i32;
    pub fn matchpool_table_find(table: Handle, key: *const u8, value: *mut *mut u8) -> i32;
    pub fn matchpool_table_find_or_insert(table: Handle, key: *const u8, value: *mut *mut u8) -> i32;
    pub fn matchpool_table_put_batch(
        table: Handle,
        keys: *const u8,
        values: *const u8,
        count: usize,
        stored: *mut usize,
    ) -> i32;
    pub fn matchpool_table_get_batch(
        table: Handle,
        keys: *const u8,
        count: usize,
        values: *mut u8,
        found: *mut u8,
    ) -> i32;
    pub fn matchpool_table_next(table: Handle, cursor: *mut usize, key: *mut u8, value: *mut u8) -> i32;
    pub fn matchpool_table_next_in_place(
        table: Handle,
        cursor: *mut usize,
        key: *mut *const u8,
        value: *mut *mut u8,
    ) -> i32;
    pub fn matchpool_table_len(table: Handle) -> usize;
    pub fn matchpool_table_slots(table: Handle) -> usize;
    pub fn matchpool_table_bytes(table: Handle) -> usize;
    pub fn matchpool_table_count(table: Handle, counter: u32, value: *mut u64) -> i32;
    pub fn matchpool_table_reserve(table: Handle, entries: usize) -> i32;
    pub fn matchpool_table_shrink(table: Handle) -> i32;
    pub fn matchpool_table_clear(table: Handle) -> i32;
    pub fn matchpool_table_set_fixed(table: Handle, fixed: bool) -> i32;
    pub fn matchpool_table_set_dense(table: Handle, dense: bool) -> i32;
    pub fn matchpool_table_set_choices(table: Handle, choices: u32) -> i32;
    pub fn matchpool_table_set_hash(
        table: Handle,
        hash: Option<Hash>,
        equal: Option<Equal>,
        context: *mut c_void,
    ) -> i32;
}

/// Calls a function whose pointers are NULL or were made, in the same test, for the lengths that it states.
macro_rules! call {
    ($function:ident($($argument:expr),* $(,)?)) => {{
        // SAFETY: as the macro says.
        #[allow(unused_unsafe)]
        let result = unsafe { $crate::c::$function($($argument),*) };
        result
    }};
}
pub(crate) use call;

pub type Entries = std::collections::BTreeMap<Vec<u8>, Vec<u8>>;

pub struct Table {
    pub handle: Handle,
    pub key_size: usize,
    pub value_size: usize,
}

impl Table {
    pub fn new(key_size: usize, value_size: usize, entries: usize, seed: u64) -> Self {
        Self::try_new(key_size, value_size, entries, seed).unwrap()
    }

    pub fn try_new(key_size: usize, value_size: usize, entries: usize, seed: u64) -> Result<Self, i32> {
        Self::made(|out| call!(matchpool_table_new(key_size, value_size, entries, seed, out)))
    }

    pub fn load(snapshot: &[u8]) -> Result<Self, i32> {
        Self::made(|out| call!(matchpool_table_load(snapshot.as_ptr(), snapshot.len(), out)))
    }

    pub fn copy(&self) -> Self {
        self.try_copy().unwrap()
    }

    pub fn try_copy(&self) -> Result<Self, i32> {
        Self::made(|out| call!(matchpool_table_clone(self.handle, out)))
    }

    fn made(make: impl FnOnce(*mut Handle) -> i32) -> Result<Self, i32> {
        let mut handle = std::ptr::dangling_mut();
        let status = make(&raw mut handle);
        assert_eq!(handle.is_null(), status != OK);
        if status != OK {
            return Err(status);
        }
        let mut table = Self { handle, key_size: 0, value_size: 0 };
        (table.key_size, table.value_size) = (table.count(KEY_SIZE), table.count(VALUE_SIZE));
        Ok(table)
    }

    pub fn fixed(self) -> Self {
        assert_eq!(call!(matchpool_table_set_fixed(self.handle, true)), OK);
        self
    }

    pub fn dense(self, dense: bool) -> Self {
        assert_eq!(call!(matchpool_table_set_dense(self.handle, dense)), OK);
        self
    }

    pub fn with_choices(self, choices: u32) -> Self {
        assert_eq!(call!(matchpool_table_set_choices(self.handle, choices)), OK);
        self
    }

    pub fn with_hash(self, hash: Hash, equal: Equal, context: *mut c_void) -> Self {
        assert_eq!(call!(matchpool_table_set_hash(self.handle, Some(hash), Some(equal), context)), OK);
        self
    }

    pub fn insert(&mut self, key: &[u8], value: &[u8]) -> i32 {
        call!(matchpool_table_insert(self.handle, sized(key, self.key_size), sized(value, self.value_size)))
    }

    pub fn put(&mut self, key: &[u8], value: &[u8]) -> i32 {
        call!(matchpool_table_put(self.handle, sized(key, self.key_size), sized(value, self.value_size)))
    }

    pub fn get(&self, key: &[u8]) -> Option<Vec<u8>> {
        self.fetched(|value| call!(matchpool_table_get(self.handle, sized(key, self.key_size), value)))
    }

    pub fn remove(&mut self, key: &[u8]) -> Option<Vec<u8>> {
        self.fetched(|value| call!(matchpool_table_remove(self.handle, sized(key, self.key_size), value)))
    }

    fn fetched(&self, fetch: impl FnOnce(*mut u8) -> i32) -> Option<Vec<u8>> {
        let mut value = vec![0xa5; self.value_size];
        let status = fetch(value.as_mut_ptr());
        assert!(status == OK || (status == NOT_FOUND && value.iter().all(|&byte| byte == 0xa5)));
        (status == OK).then_some(value)
    }

    pub fn find(&mut self, key: &[u8]) -> Option<&mut [u8]> {
        let mut value = null_mut();
        let status = call!(matchpool_table_find(self.handle, sized(key, self.key_size), &raw mut value));
        assert_eq!(status, if value.is_null() { NOT_FOUND } else { OK });
        self.value_at(value)
    }

    pub fn find_or_insert(&mut self, key: &[u8]) -> (i32, Option<&mut [u8]>) {
        let mut value = null_mut();
        let status = call!(matchpool_table_find_or_insert(self.handle, sized(key, self.key_size), &raw mut value));
        (status, self.value_at(value))
    }

    fn value_at(&mut self, value: *mut u8) -> Option<&mut [u8]> {
        // SAFETY: the table just gave this pointer, and stays borrowed.
        unsafe { std::ptr::slice_from_raw_parts_mut(value, self.value_size).as_mut() }
    }

    pub fn put_batch(&mut self, keys: &[u8], values: &[u8]) -> (i32, usize) {
        let (count, mut stored) = (keys.len() / self.key_size, usize::MAX);
        let values = sized(values, count * self.value_size);
        (call!(matchpool_table_put_batch(self.handle, keys.as_ptr(), values, count, &raw mut stored)), stored)
    }

    pub fn get_batch(&self, keys: &[u8]) -> Vec<Option<Vec<u8>>> {
        let count = keys.len() / self.key_size;
        let (mut values, mut found) = (vec![0xa5; count * self.value_size], vec![7; count]);
        let outputs = (values.as_mut_ptr(), found.as_mut_ptr());
        assert_eq!(call!(matchpool_table_get_batch(self.handle, keys.as_ptr(), count, outputs.0, outputs.1)), OK);
        let answer = |(index, flag): (usize, u8)| {
            let value = &values[index * self.value_size..][..self.value_size];
            assert!(flag == 1 || (flag == 0 && value.iter().all(|&byte| byte == 0xa5)));
            (flag == 1).then(|| value.to_vec())
        };
        found.into_iter().enumerate().map(answer).collect()
    }

    pub fn next(&self, cursor: &mut usize) -> Option<(Vec<u8>, Vec<u8>)> {
        let (mut key, mut value) = (vec![0; self.key_size], vec![0; self.value_size]);
        let status = call!(matchpool_table_next(self.handle, cursor, key.as_mut_ptr(), value.as_mut_ptr()));
        assert!(status == OK || status == DONE);
        (status == OK).then_some((key, value))
    }

    /// What iterating gives, which must be each key once.
    pub fn entries(&self) -> Entries {
        let (mut entries, mut cursor) = (Entries::new(), 0);
        while let Some((key, value)) = self.next(&mut cursor) {
            assert_eq!(entries.insert(key, value), None);
        }
        assert_eq!(entries.len(), self.len());
        entries
    }

    pub fn save(&self) -> Vec<u8> {
        let mut size = 0;
        assert_eq!(call!(matchpool_table_save(self.handle, null_mut(), 0, &raw mut size)), ERR_LIMIT);
        let mut snapshot = vec![0; size];
        assert_eq!(call!(matchpool_table_save(self.handle, snapshot.as_mut_ptr(), size, null_mut())), OK);
        snapshot
    }

    pub fn reserve(&mut self, entries: usize) -> i32 {
        call!(matchpool_table_reserve(self.handle, entries))
    }

    pub fn shrink(&mut self) -> i32 {
        call!(matchpool_table_shrink(self.handle))
    }

    pub fn clear(&mut self) {
        assert_eq!(call!(matchpool_table_clear(self.handle)), OK);
    }

    pub fn len(&self) -> usize {
        call!(matchpool_table_len(self.handle))
    }

    pub fn slots(&self) -> usize {
        call!(matchpool_table_slots(self.handle))
    }

    pub fn bytes(&self) -> usize {
        call!(matchpool_table_bytes(self.handle))
    }

    pub fn count(&self, counter: u32) -> usize {
        let mut value = u64::MAX;
        assert_eq!(call!(matchpool_table_count(self.handle, counter, &raw mut value)), OK);
        value as usize
    }

    pub fn message(&self) -> &str {
        let text = call!(matchpool_table_message(self.handle));
        // SAFETY: a message is never NULL, and lasts while the table is borrowed.
        unsafe { CStr::from_ptr(text) }.to_str().unwrap()
    }
}

/// For tables of 8-byte keys and values, where each key's value is its complement. None of these allocates.
impl Table {
    pub fn add(&mut self, key: u64) -> i32 {
        self.insert(&key.to_le_bytes(), &(!key).to_le_bytes())
    }

    pub fn has(&mut self, key: u64) -> bool {
        self.find(&key.to_le_bytes()).inspect(|value| assert_eq!(**value, (!key).to_le_bytes())).is_some()
    }

    pub fn discard(&mut self, key: u64) -> i32 {
        call!(matchpool_table_remove(self.handle, sized(&key.to_le_bytes(), self.key_size), null_mut()))
    }

    #[track_caller]
    pub fn add_all(&mut self, keys: impl IntoIterator<Item = u64>) {
        for key in keys {
            assert_eq!(self.add(key), OK, "key {key} with {} in {} slots", self.len(), self.slots());
        }
    }

    /// Adds keys from 0 up, and gives the first that is refused, with its status.
    pub fn fill(&mut self) -> (u64, i32) {
        (0..1 << 20).map(|key| (key, self.add(key))).find(|&(_, status)| status != OK).unwrap()
    }
}

impl Drop for Table {
    fn drop(&mut self) {
        call!(matchpool_table_free(self.handle));
    }
}

#[track_caller]
fn sized(bytes: &[u8], size: usize) -> *const u8 {
    assert_eq!(bytes.len(), size);
    bytes.as_ptr()
}
