//! Any forecast is solved, and every strategy keeps to its arrivals' limits. On a small one the LP agrees with the
//! simplex method, and PRICED's floors hold.

#![no_main]
#![allow(dead_code)] // Only the tests use some of it.

#[path = "../../tests/prober"]
mod shared {
    pub mod exact;
    pub mod forecasts;
    pub mod instances;
    pub mod oracles;
}
#[path = "../../tests/planning/simplex.rs"]
mod simplex;

use instances::{Instance, LIMITS, Limit, Order};
use matchpool::Strategy::{Greedy, Ocrs, Plan, Priced, Rcrs, Secretary};
use matchpool_fuzz::support::{self, Dice, assert_near};
use shared::{exact, forecasts, instances, oracles};

fn checked_small(dice: &mut Dice, shared: bool) -> Instance {
    let (limit, arrivals) = (LIMITS[dice.below(4) as usize], 1 + dice.below(4) as usize);
    let instance = Instance::draw(dice, limit, arrivals, shared);
    exact::check_floors(&instance);
    // Whether real costs fit can depend on the order in which they are added, and the oracle tries every order.
    if !matches!(limit, Limit::RealCosts) {
        assert_near(instance.prober(Plan).1.unwrap(), oracles::whole_lp(&instance), 1e-6, "the LP");
    }
    instance
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let dice = &mut Dice::loaded(input);
    let (strategy, shared) = ([Priced, Greedy, Secretary, Plan, Ocrs, Rcrs][dice.below(6) as usize], dice.chance(0.5));
    let instance = if dice.chance(0.5) { checked_small(dice, shared) } else { forecasts::degenerate(dice, shared) };
    instance.sample(strategy, Order::Random, 2, dice);
});
