//! The prober's speed, as the tables of docs/performance/prober.md. `make bench-prober` runs it.
//!
//! Arguments name the parts to run; none runs all.

#[path = "../support/harness.rs"]
mod harness;
#[path = "../../tests/support/mod.rs"]
mod support;

mod greedy;
mod inputs;
mod secretary;
mod solve;

fn main() {
    harness::run(&[
        ("greedy", greedy::report),
        ("solve", solve::report_beside_highs),
        ("shared", solve::report_shared),
        ("secretary", secretary::report),
    ]);
}
