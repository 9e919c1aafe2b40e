//! A cuckoo hash table that fills 85% of its slots, or 96% when dense, and grows in place.
//!
//! A lookup compares the one-byte tags of two buckets and reads the entries whose tag matches, usually one or none,
//! however full the table is. An insert that finds both buckets full moves a few entries, along a path found by binary
//! breadth-first search. Removal leaves no tombstones.
//!
//! Choose it over the standard map when entries are plain data and memory matters, when you can ask for many keys at
//! once, or when inserting must not allocate. [`Table`] has typed keys and values; [`ByteTable`] takes their sizes at
//! run time, as the C interface does.
//!
//! The built-in hash is seeded, but not cryptographic. If others choose your keys, choose the seed at random.

mod bytes;
mod entry;
pub(crate) mod fast;
pub(crate) mod geometry;
pub(crate) mod hash;
mod iter;
mod limits;
pub(crate) mod plain;
pub(crate) mod raw;
mod settings;
pub(crate) mod shape;
pub(crate) mod snapshot;
pub(crate) mod typed;

pub use bytes::ByteTable;
pub use entry::Entry;
pub(crate) use fast::{ForShape, Known, Words};
pub use hash::{Bitwise, KeyHasher};
pub use iter::{Drain, IntoIter, Iter, IterMut};
pub use limits::{MAX_CHOICES, MAX_ENTRIES, MAX_KEY_SIZE, MAX_VALUE_SIZE};
pub use plain::Plain;
pub use typed::Table;
