//! Stopping the figures in hindsight.

use matchpool::Hindsight;

use crate::stopping::after_stops;
use crate::support::Dice;

fn record(mut hindsight: Hindsight, requests: u32) -> Hindsight {
    let mut dice = Dice::new(5);
    for _ in 0..requests {
        hindsight.request(&dice.several(3, 40)).unwrap();
        hindsight.tick(1).unwrap();
    }
    hindsight
}

#[test]
fn the_optimum_stops_at_any_question() {
    let mut hindsight = Hindsight::new(40).unwrap();
    hindsight.set_capacity(matchpool::ALL_SERVERS, 5).unwrap();
    hindsight.set_refill(40, 1).unwrap();
    let hindsight = record(hindsight, 30_000);
    assert_eq!(Ok(after_stops(5, |stop| hindsight.optimum_until(stop))), hindsight.optimum());
}

#[cfg(feature = "lp")]
#[test]
fn the_lease_bound_stops_at_any_question() {
    let hindsight = record(Hindsight::new(40).unwrap(), 400);
    assert_eq!(Ok(after_stops(10, |stop| hindsight.lease_bound_until(40, stop))), hindsight.lease_bound(40));
}
