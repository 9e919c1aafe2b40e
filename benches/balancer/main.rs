//! The balancer beside LEMON's minimum-cost flow, at scale, and beside rendezvous hashing.
//!
//! `make bench-balancer` runs every part. Name some to run only those: `lemon`, `large`, `plot`.

#[path = "../support/colours.rs"]
mod colours;
#[path = "../support/harness.rs"]
mod harness;
#[path = "../../tests/balancer/inputs.rs"]
mod inputs;
#[path = "../../tests/support/mod.rs"]
mod support;

mod large;
mod lemon;
mod plot;
mod race;
mod rendezvous;
mod stories;

fn main() {
    harness::run(&[("lemon", race::run), ("large", large::run), ("plot", plot::run)]);
}
