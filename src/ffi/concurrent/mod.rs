//! The concurrent table's calls.

mod handle;

mod entries;
mod whole;
