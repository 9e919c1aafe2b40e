//! The table, through its C and Rust interfaces.

#[path = "../support/heap.rs"]
mod heap;
#[path = "../support/mod.rs"]
mod support;

mod c;

mod capacity;
mod crowds;
mod exhaustion;
mod growth;
mod hashing;
mod iteration;
mod layout;
mod map;
mod mappings;
mod misuse;
mod model;
mod snapshots;
