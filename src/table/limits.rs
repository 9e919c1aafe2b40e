//! The largest sizes and settings of a table.

/// The most bytes in a key.
pub const MAX_KEY_SIZE: usize = 1 << 20;
/// The most bytes in a value.
pub const MAX_VALUE_SIZE: usize = 1 << 24;
/// The most entries that a table can be sized for or grow to.
pub const MAX_ENTRIES: u64 = 1 << 34;
/// The most buckets that a key can choose from.
pub const MAX_CHOICES: u32 = 8;
