//! A caller's hash and equality.

use std::ffi::c_void;

use crate::ffi::failure::Failure;
use crate::table::KeyHasher;

/// Your hash of a key. The table mixes it with its seed, so hashes need only differ, not look random.
pub type matchpool_table_hash = Option<unsafe extern "C" fn(key: *const c_void, context: *mut c_void) -> u64>;
/// Whether two keys are the same key.
pub type matchpool_table_equal =
    Option<unsafe extern "C" fn(left: *const c_void, right: *const c_void, context: *mut c_void) -> bool>;

#[derive(Clone)]
pub(in crate::ffi) struct Callbacks {
    hash: unsafe extern "C" fn(*const c_void, *mut c_void) -> u64,
    equal: unsafe extern "C" fn(*const c_void, *const c_void, *mut c_void) -> bool,
    context: *mut c_void,
}

impl Callbacks {
    /// # Safety
    /// For as long as the result is used, the callbacks take `context` and any slice that it is given as a key.
    pub(in crate::ffi) unsafe fn new(
        hash: matchpool_table_hash,
        equal: matchpool_table_equal,
        context: *mut c_void,
    ) -> Result<Self, Failure> {
        Ok(Self { hash: hash.ok_or(Failure::Null("hash"))?, equal: equal.ok_or(Failure::Null("equal"))?, context })
    }
}

impl KeyHasher<[u8]> for Callbacks {
    fn hash(&self, key: &[u8]) -> u64 {
        // SAFETY: the caller keeps the callback and its context alive, and the key has the table's size.
        unsafe { (self.hash)(key.as_ptr().cast(), self.context) }
    }

    fn equal(&self, left: &[u8], right: &[u8]) -> bool {
        // SAFETY: as for `hash`.
        unsafe { (self.equal)(left.as_ptr().cast(), right.as_ptr().cast(), self.context) }
    }
}
