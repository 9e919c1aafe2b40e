//! The table's calls.

mod bytes;
mod calls;
mod entries;
pub(super) mod handle;
pub(super) mod hasher;
mod lifecycle;
mod many;
mod settings;
