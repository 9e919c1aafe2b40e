//! The finder, beside a naive search. `FINDER_TABLES` sets how many random tables are tried.

#[allow(dead_code)]
#[path = "../trust/faults.rs"]
mod faults;
#[path = "../support/heap.rs"]
mod heap;
#[path = "../support/mod.rs"]
mod support;

mod memory;
mod misuse;
mod model;
mod paths;
