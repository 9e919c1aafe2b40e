//! The balancer, against a plain minimum-cost flow, worked examples and real clusters.

#[path = "../trust/faults.rs"]
mod faults;
#[path = "../support/heap.rs"]
mod heap;
#[path = "../support/mod.rs"]
mod support;

mod driver;
mod forgery;
mod inputs;
mod model;
mod oracle;
mod promises;

mod examples;
mod memory;
mod misuse;
mod random_edits;
mod real_data;
mod recorded;
mod snapshots;
mod stopping;
