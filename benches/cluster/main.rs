//! The tables of docs/performance/cluster.md. Run `make bench-cluster`.

#[path = "../support/harness.rs"]
mod harness;
#[path = "../../tests/support/mod.rs"]
mod support;

mod cluster;
mod lists;
mod shapes;

fn main() {
    harness::run(&[
        ("steps", shapes::steps),
        ("calls", shapes::calls),
        ("policies", shapes::policies),
        ("lists", lists::report),
        ("shrink", lists::shrink),
    ]);
}
