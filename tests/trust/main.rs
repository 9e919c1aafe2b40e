//! What keeps the host alive and its placements whole: see docs/testing.md.

#[path = "../support/heap.rs"]
mod heap;
#[path = "../support/mod.rs"]
mod support;

mod faults;
mod forgery;
mod script;
mod view;

mod address_space;
mod decisions;
mod format;
mod memory_planning;
mod memory_pool;
mod memory_table;
mod room;
mod saved;
mod snapshots;
