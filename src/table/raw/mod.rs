//! The table on bytes, beneath both the typed and the byte table.

mod batch;
mod block;
mod cuckoo;
mod evict;
mod evict_wide;
mod growth;
mod scratch;
mod snapshot;
mod storage;
mod tag;
mod vector;
mod walk;

pub(crate) use cuckoo::{Claim, Pointers, Raw};
pub(crate) use walk::EntriesMut;
