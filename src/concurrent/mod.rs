//! The cuckoo table for any number of threads that read and write at once.
//!
//! Keys are spread over 64 parts, each a [table](crate::table) behind its own lock. A call on one key takes one lock,
//! and takes effect at one instant between its start and its end. A part grows by itself, and a thread that waits long
//! sleeps.
//!
//! [`ConcurrentTable`] has typed keys and values; [`ConcurrentByteTable`] takes their sizes at run time, as the C
//! interface does. If one thread does all the writing before others read, a [`Table`](crate::Table) is faster.
//!
//! A hasher, and the closures that the methods take, run while a part is locked. They must not use the same table, or
//! they may wait for ever. If one panics, the lock is released and no entry is lost.

mod bytes;
mod calls;
mod remembered;
mod shard;
mod shards;
mod snapshot;
mod typed;

pub use bytes::ConcurrentByteTable;
pub use typed::ConcurrentTable;
