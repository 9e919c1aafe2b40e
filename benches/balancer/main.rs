//! The benchmarks of the balancer handle.

fn main() {}
