//! The oracles of tests/, for the fuzz targets.

#![allow(dead_code)]

#[path = "../tests/pool/driver/mod.rs"]
pub mod driver;
#[path = "../tests/trust/forgery.rs"]
pub mod forgery;
#[path = "../tests/support/heap.rs"]
mod heap;
#[path = "../tests/pool/model.rs"]
pub mod model;
#[path = "../tests/trust/script.rs"]
pub mod script;
#[path = "../tests/pool/solver.rs"]
mod solver;
#[path = "../tests/support/mod.rs"]
pub mod support;
#[path = "../tests/trust/view.rs"]
mod view;

use std::cell::Cell;

/// A fuzzer's input, read as choices. Copies share their place in it.
#[derive(Clone, Copy)]
pub struct Bytes<'a>(pub &'a Cell<&'a [u8]>);

impl Bytes<'_> {
    pub fn are_spent(self) -> bool {
        self.0.get().is_empty()
    }
}

impl driver::Choices for Bytes<'_> {
    fn below(&mut self, bound: u32) -> u32 {
        let rest = self.0.get();
        let (taken, rest) = rest.split_at(rest.len().min(if bound <= 256 { 1 } else { 2 }));
        self.0.set(rest);
        taken.iter().fold(0, |number, &byte| number << 8 | u32::from(byte)) % bound.max(1)
    }
}
