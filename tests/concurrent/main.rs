//! The concurrent table. `CONCURRENT_ROUNDS` multiplies the rounds of the tests that draw at random.

#[allow(dead_code)]
#[path = "../trust/faults.rs"]
mod faults;
#[path = "../support/heap.rs"]
mod heap;
#[path = "../support/mod.rs"]
mod support;

mod callbacks;
mod histories;
mod memory;
mod model;
mod one_thread;
mod snapshots;
mod stress;
mod threads;
mod waiting;
