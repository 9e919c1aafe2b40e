//! Any edits of a balancer give plans that agree with the oracle of tests/balancer and keep their promises.

#![no_main]

#[path = "../../tests/balancer/driver.rs"]
mod driver;
#[path = "../../tests/balancer/model.rs"]
mod model;
#[path = "../../tests/balancer/oracle.rs"]
mod oracle;
#[allow(dead_code)]
#[path = "../../tests/balancer/promises.rs"]
mod promises;

use driver::{Driver, Scene};
use matchpool_fuzz::support::{self, Dice};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut dice = Dice::loaded(input);
    let scene =
        if dice.chance(0.8) { Scene::small(&mut dice) } else { Scene { clients: 12, ..Scene::crowded(&mut dice) } };
    let mut driver = Driver::new(scene, dice);
    (0..=input.len() / 128).for_each(|_| driver.round());
});
