//! The part of matchpool.h that this module calls itself.

use std::ffi::{CStr, c_char, c_void};

pub type Status = i32;

pub const OK: Status = 0;
pub const NO_ROOM: Status = 1;
pub const NO_SERVER: u32 = u32::MAX;
pub const POLICY_SHORTEST_PATH: u32 = 1;
pub const INSERT_PIN: u32 = 1;
pub const INSERT_ADOPT: u32 = 2;
pub const INSERT_LIST: u32 = 4;
pub const COUNTER_WAITING: u32 = 2;
pub const TABLE_COUNTER_CAPACITY: u32 = 1;

/// A handle's address.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Raw(pub *mut c_void);

// SAFETY: a handle may pass between threads, and its gate decides who uses it when.
unsafe impl Send for Raw {}
// SAFETY: as above.
unsafe impl Sync for Raw {}

#[repr(C)]
pub struct InsertOptions {
    pub size: usize,
    pub duration: u64,
    pub priority: i32,
    pub flags: u32,
    pub server: u32,
    pub reserved: u32,
    pub list: u64,
}

#[derive(Clone, Copy)]
#[repr(C)]
pub struct Move {
    pub client: u64,
    pub from_server: u32,
    pub to_server: u32,
    pub reason: u32,
    reserved: u32,
}

pub type Updater = unsafe extern "C" fn(value: *mut u8, existed: bool, context: *mut c_void) -> bool;
pub type Visitor = unsafe extern "C" fn(key: *const u8, value: *const u8, context: *mut c_void) -> bool;
pub type Message = unsafe extern "C" fn(Raw) -> *const c_char;

unsafe extern "C" {
    pub fn matchpool_new(policy: u32, servers: u32, seed: u64, pool: &mut Raw) -> Status;
    pub fn matchpool_free(pool: Raw);
    pub fn matchpool_reserve(pool: Raw, clients: usize, edges: usize) -> Status;
    pub fn matchpool_insert_batch(
        pool: Raw,
        clients: *const u64,
        offsets: *const usize,
        candidates: *const u32,
        count: usize,
        statuses: *mut Status,
        servers: *mut u32,
        done: &mut usize,
    ) -> Status;
    pub fn matchpool_message(pool: Raw) -> *const c_char;
    pub fn matchpool_insert_with(
        pool: Raw,
        client: u64,
        candidates: *const u32,
        count: usize,
        options: &InsertOptions,
        server: &mut u32,
    ) -> Status;
    pub fn matchpool_release(pool: Raw, client: u64) -> Status;
    pub fn matchpool_query(pool: Raw, client: u64, server: &mut u32) -> Status;
    pub fn matchpool_units_left(pool: Raw, server: u32, units: &mut u32) -> Status;
    pub fn matchpool_count(pool: Raw, counter: u32, value: &mut u64) -> Status;
    pub fn matchpool_moves(pool: Raw, moves: &mut *const Move, count: &mut usize) -> Status;

    pub fn matchpool_table_message(table: Raw) -> *const c_char;
    pub fn matchpool_table_insert(table: Raw, key: *const u8, value: *const u8) -> Status;
    pub fn matchpool_table_put(table: Raw, key: *const u8, value: *const u8) -> Status;
    pub fn matchpool_table_get(table: Raw, key: *const u8, value: *mut u8) -> Status;
    pub fn matchpool_table_remove(table: Raw, key: *const u8, value: *mut u8) -> Status;
    pub fn matchpool_table_next(table: Raw, cursor: &mut usize, key: *mut u8, value: *mut u8) -> Status;
    pub fn matchpool_table_len(table: Raw) -> usize;
    pub fn matchpool_table_count(table: Raw, counter: u32, value: &mut u64) -> Status;

    pub fn matchpool_concurrent_insert(table: Raw, key: *const u8, value: *const u8) -> Status;
    pub fn matchpool_concurrent_put(table: Raw, key: *const u8, value: *const u8) -> Status;
    pub fn matchpool_concurrent_get(table: Raw, key: *const u8, value: *mut u8) -> Status;
    pub fn matchpool_concurrent_remove(table: Raw, key: *const u8, value: *mut u8) -> Status;
    pub fn matchpool_concurrent_len(table: Raw) -> usize;
    pub fn matchpool_concurrent_update(table: Raw, key: *const u8, updater: Updater, context: *mut c_void) -> Status;
    pub fn matchpool_concurrent_for_each(table: Raw, visitor: Visitor, context: *mut c_void) -> Status;
}

/// # Safety
/// `handle` is live, of the kind that `read` takes, and not being changed.
pub unsafe fn message(read: Message, handle: Raw) -> String {
    // SAFETY: the caller's promise; a message is never NULL.
    unsafe { CStr::from_ptr(read(handle)) }.to_string_lossy().into_owned()
}
