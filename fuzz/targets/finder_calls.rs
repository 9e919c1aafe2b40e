//! On any small table, a finder's paths are sound and its refusals true.

#![no_main]

#[path = "../../tests/finder/model.rs"]
mod model;

use matchpool_fuzz::support;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut dice = support::Dice::loaded(input);
    let policy = model::POLICIES[dice.below(2) as usize];
    model::exercise(&mut dice, policy, &mut model::Tally::default());
});
