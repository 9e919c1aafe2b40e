//! The memory that a table holds at rest.

use crate::contenders::Contender;
use crate::pages::held;
use crate::timing::Input;

/// Bytes per entry in a table made for `entries`.
pub fn sized(contender: &Contender, entries: usize) -> f64 {
    let before = held();
    let table = contender.sized(entries);
    (held() - before + table.own_bytes()) as f64 / entries as f64
}

/// Bytes per entry at each of the rising `sizes`, in one table that grows from empty.
pub fn grown(contender: &Contender, input: &Input, sizes: &[usize]) -> Vec<f64> {
    let mut costs = Vec::with_capacity(sizes.len());
    let before = held();
    let (mut table, mut len) = (contender.sized(0), 0);
    for &size in sizes {
        table.run(contender.insert, &input.keys[len * input.sizes.0..size * input.sizes.0], &input.values[len..]);
        costs.push((held() - before + table.own_bytes()) as f64 / size as f64);
        len = size;
    }
    costs
}
