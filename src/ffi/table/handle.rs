//! The table's handle and its limits.

use super::hasher::Callbacks;
use crate::ffi::guard::Handle;
use crate::table::{self, ByteTable};

/// A cuckoo hash table of fixed-size keys and values.
///
/// Some calls hand out pointers into a table. Such a pointer is aligned for any type of the key's or the value's size,
/// up to 16 bytes. It stays valid until its own key is removed, a new key is stored, or the table is reserved, shrunk,
/// cleared or freed. Lookups, replacing a value and removing other keys leave it valid. You may pass one as the key or
/// the value of any call; a call that stores may then allocate a temporary copy, even in a fixed table.
pub struct matchpool_table {
    _opaque: [u8; 0],
}

pub(super) type Table = ByteTable<Callbacks>;

impl Handle for matchpool_table {
    type Inner = Table;
}

/// The most bytes in a key.
pub const MATCHPOOL_TABLE_MAX_KEY_SIZE: usize = 1048576;
/// The most bytes in a value.
pub const MATCHPOOL_TABLE_MAX_VALUE_SIZE: usize = 16777216;
/// The most entries that a table can be sized for or grow to.
pub const MATCHPOOL_TABLE_MAX_ENTRIES: u64 = 17179869184;

// cbindgen needs the numbers spelled out.
const _: () = assert!(
    MATCHPOOL_TABLE_MAX_KEY_SIZE == table::MAX_KEY_SIZE
        && MATCHPOOL_TABLE_MAX_VALUE_SIZE == table::MAX_VALUE_SIZE
        && MATCHPOOL_TABLE_MAX_ENTRIES == table::MAX_ENTRIES
);
