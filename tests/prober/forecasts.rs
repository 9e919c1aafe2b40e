//! The forecasts on which strategies are compared.

use matchpool::Edge;

use crate::instances::{Instance, Kind, Limit};
use crate::support::Dice;

/// The model of examples-c/ride_dispatch.c.
pub fn rides(riders: usize) -> Instance {
    let zones = [(1.0, 0.45, 7.0, 2.0), (3.0, 0.3, 12.0, 2.0), (5.0, 0.15, 20.0, 3.0), (7.0, 0.1, 45.0, 3.0)];
    let kinds = zones.map(|(place, _, fare, patience): (f64, f64, f64, f64)| {
        let distances = (0..8).map(|driver| (driver, (place - f64::from(driver)).abs()));
        Kind::new(
            distances.map(|(driver, far)| Edge::new(driver, 0.8 / (1.0 + far), fare - far / 2.0)).collect(),
            patience,
            None,
        )
    });
    Instance {
        servers: 8,
        kinds: kinds.to_vec(),
        chances: vec![zones.map(|zone| zone.1).to_vec(); riders],
        shared: true,
    }
}

/// 3 to 5 servers, 4 to 12 arrivals and 2 to 5 kinds. A kind has patience 1 to 3, a fare from 1 to 30, and an edge to
/// about two servers in three, of probability 0.1 to 0.9 and of a weight within half of its fare.
pub fn small(dice: &mut Dice, shared: bool) -> Instance {
    let (servers, arrivals, kinds) = (3 + dice.below(3), 4 + dice.below(9) as usize, 2 + dice.below(4));
    let mut kind = |_| {
        let (fare, sure) = (30f64.powf(dice.unit()), dice.below(servers));
        let edge = |server| {
            let edge = Edge::new(server, 0.1 + 0.8 * dice.unit(), fare * (0.5 + dice.unit()));
            (server == sure || dice.chance(0.6)).then_some(edge)
        };
        Kind::new((0..servers).filter_map(edge).collect(), f64::from(1 + dice.below(3)), None)
    };
    let kinds: Vec<Kind> = (0..kinds).map(&mut kind).collect();
    let chances = draw_chances(arrivals, kinds.len(), shared, || dice.unit());
    Instance { servers, kinds, chances, shared }
}

/// Ties, sure things and numbers twelve orders apart, which are what strains an interior-point method.
pub fn degenerate(dice: &mut Dice, shared: bool) -> Instance {
    let (servers, kinds) = (1 + dice.below(20), 1 + dice.below(12) as usize);
    let (weights, odds, is_skewed) = (dice.below(5) as usize, dice.below(5) as usize, dice.chance(0.5));
    let mut kind = |_| {
        let mut kind = Kind::draw(dice, Limit::Count, servers, 10);
        for edge in &mut kind.edges {
            let (one, other) = (dice.unit(), dice.unit());
            edge.weight = [1.0, (3.0 * one).ceil(), 1.0 + 9.0 * one, 1e12f64.powf(one), 1.0 + 1e-7 * one][weights];
            edge.probability = [1.0, 0.5, other, 1e-12f64.powf(other), 1.0 - 1e-9f64.powf(other)][odds];
        }
        kind
    };
    let kinds: Vec<Kind> = (0..kinds).map(&mut kind).collect();
    let arrivals = 1 + dice.below(if shared { 3 * servers } else { 6 }) as usize;
    let chances =
        draw_chances(arrivals, kinds.len(), shared, || if is_skewed { 1e-9f64.powf(dice.unit()) } else { 1.0 });
    Instance { servers, kinds, chances, shared }
}

/// For each arrival the chance of each kind, in proportion to draws of `odds`.
fn draw_chances(arrivals: usize, kinds: usize, shared: bool, mut odds: impl FnMut() -> f64) -> Vec<Vec<f64>> {
    let mut row = || {
        let parts: Vec<f64> = (0..kinds).map(|_| odds()).collect();
        parts.iter().map(|part| part / parts.iter().sum::<f64>()).collect::<Vec<_>>()
    };
    if shared { vec![row(); arrivals] } else { (0..arrivals).map(|_| row()).collect() }
}

/// `PROBER_SEEDS=50` makes a test draw 50 times as many forecasts.
pub fn times_seeds(count: usize) -> usize {
    count * std::env::var("PROBER_SEEDS").map_or(1, |seeds| seeds.parse().unwrap())
}
