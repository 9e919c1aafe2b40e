//! The benchmarks of the finder handle.

fn main() {}
