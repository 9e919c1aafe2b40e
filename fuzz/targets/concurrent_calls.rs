//! Any calls on a concurrent table agree with a standard map, and its snapshot comes back whole.

#![no_main]

#[path = "../../tests/concurrent/model.rs"]
mod model;

use matchpool_fuzz::support;

libfuzzer_sys::fuzz_target!(|input: &[u8]| model::exercise(&mut support::Dice::loaded(input), input.len() / 3));
