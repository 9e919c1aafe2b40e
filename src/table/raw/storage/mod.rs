//! A table's memory. Its unchecked accesses are all in here, behind methods that are safe whatever they are given.

mod arrays;
mod block;
mod forecast;
#[cfg(target_os = "linux")]
mod mapping;
mod pipeline;
mod placement;
mod probe;
mod slab;
mod split;
mod tag;
mod vector;

pub(super) use arrays::Storage;
pub(crate) use forecast::Forecast;
pub(super) use pipeline::{GROUP, group_of, prefetch_input};
pub(super) use placement::{Bucket, Home, LANES, Slot};
pub(crate) use probe::Direct;
pub(crate) use slab::Slab;
pub(crate) use vector::prefetch;
