//! The table on bytes, beneath both the typed and the byte table.

mod access;
mod batch;
mod cuckoo;
mod evict;
mod evict_wide;
mod growth;
mod scratch;
mod sizing;
mod snapshot;
mod storage;
mod walk;

pub(crate) use access::Claim;
pub(crate) use cuckoo::Raw;
pub(crate) use storage::{Direct, Forecast, Slab, prefetch};
pub(crate) use walk::{EntriesMut, Pointers};
