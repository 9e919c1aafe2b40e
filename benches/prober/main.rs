//! The prober, as the tables of docs/performance/prober.md and its plot. `make bench-prober` runs it.
//!
//! Arguments name the parts to run; none runs all.

#[path = "../support/colours.rs"]
mod colours;
#[path = "../../tests/prober/exact.rs"]
#[allow(dead_code)] // The tests use the rest.
mod exact;
#[path = "../../tests/prober/forecasts.rs"]
#[allow(dead_code)]
mod forecasts;
#[path = "../support/harness.rs"]
mod harness;
#[path = "../../tests/prober/instances.rs"]
#[allow(dead_code)]
mod instances;
#[path = "../../tests/prober/oracles.rs"]
#[allow(dead_code)]
mod oracles;
#[path = "../../tests/planning/simplex.rs"]
mod simplex;
#[path = "../../tests/support/mod.rs"]
mod support;
#[path = "../planning/waits.rs"]
mod waits;

mod earnings;
mod greedy;
mod inputs;
mod priced;
mod secretary;
mod solve;

fn main() {
    harness::run(&[
        ("earnings", earnings::report),
        ("online", priced::report_shares),
        ("greedy", greedy::report),
        ("priced", priced::report_arrivals),
        ("solve", solve::report_beside_highs),
        ("shared", solve::report_shared),
        ("secretary", secretary::report),
    ]);
}
