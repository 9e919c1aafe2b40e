//! The planner and the figures in hindsight, as the tables of docs/performance/planning.md and the planner's plot.
//! `make bench-planning` runs it.
//!
//! Arguments name the parts to run; none runs all.

#[path = "../support/colours.rs"]
mod colours;
#[path = "../support/harness.rs"]
mod harness;
#[path = "../../tests/planning/simulation.rs"]
mod simulation;
#[path = "../../tests/support/mod.rs"]
mod support;

mod hindsight;
mod planner;
mod waits;

fn main() {
    harness::run(&[
        ("planner", planner::report),
        ("optimum", hindsight::report_optimum),
        ("leases", hindsight::report_lease_bound),
    ]);
}
