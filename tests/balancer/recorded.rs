//! Plans that must be the same on every platform. tests/platforms runs this too, where there are no files.

use crate::driver::{Driver, Scene};
use crate::support::Dice;

/// A snapshot holds the placements and the prices, so this pins the plans too. A release may change the number.
#[test]
fn every_platform_makes_the_same_plans() {
    let mut checksum = crc32fast::Hasher::new();
    for seed in 0..8 {
        let mut dice = Dice::new(seed);
        let mut driver = Driver::new(Scene::crowded(&mut dice), dice);
        for _ in 0..12 {
            driver.edit();
            let steps = driver.balancer.plan().unwrap().to_vec();
            checksum.update(format!("{steps:?}").as_bytes());
            driver.apply(&steps);
            let snapshot = driver.balancer.save().unwrap();
            checksum.update(&snapshot[..snapshot.len() - 4]);
        }
    }
    assert_eq!(checksum.finalize(), 749901598);
}
