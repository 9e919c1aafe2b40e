//! The value of the configuration LP.

use matchpool::{Arrival, Edge, ErrorKind, Prober, Strategy};

use crate::forecasts::{degenerate, times_seeds};
use crate::instances::{Instance, Kind, LIMITS, Limit};
use crate::oracles::whole_lp;
use crate::support::{Dice, assert_near, list, real, vectors};

fn lp(instance: &Instance) -> f64 {
    instance.prober(Strategy::Plan).1.unwrap()
}

#[test]
fn gives_the_reference_values() {
    let reference = vectors("probing.json");
    assert_eq!(list(&reference["instances"]).len(), 6);
    for json in list(&reference["instances"]) {
        assert_near(lp(&Instance::read(json)), real(&json["lp"]), 1e-6, &json["name"].to_string());
    }
    for star in list(&reference["stars"]) {
        let alone = Instance::sure(9, vec![Kind::read(&star["type"])]);
        assert_near(lp(&alone), real(&star["value"]), 1e-6, &star["name"].to_string());
    }
}

#[test]
fn agrees_with_the_simplex_method_on_every_plan() {
    let mut dice = Dice::new(18);
    for limit in [Limit::Count, Limit::WholeCosts, Limit::Sets] {
        for round in 0..200 {
            let instance = Instance::draw(&mut dice, limit, 1 + round % 7, round % 2 == 0);
            assert_near(lp(&instance), whole_lp(&instance), 1e-6, &format!("{instance:?}"));
        }
    }
}

#[test]
fn scales_with_the_weights() {
    let mut dice = Dice::new(19);
    for limit in LIMITS {
        let mut instance = Instance::draw(&mut dice, limit, 6, false);
        let mut expected = lp(&instance);
        for factor in [1e-30, 1e60] {
            instance.kinds.iter_mut().flat_map(|kind| &mut kind.edges).for_each(|edge| edge.weight *= factor);
            expected *= factor;
            assert_near(lp(&instance), expected, 1e-7 * expected, "the scaled LP");
        }
    }
}

#[test]
fn is_confirmed_for_numbers_of_very_different_sizes() {
    let mut dice = Dice::new(20);
    for round in 0..400 {
        let mut instance = Instance::draw(&mut dice, Limit::Count, 2 + round % 9, round % 2 == 0);
        for edge in instance.kinds.iter_mut().flat_map(|kind| &mut kind.edges) {
            edge.weight *= 1e9f64.powf(dice.unit());
            edge.probability *= if dice.chance(0.3) { 1e-9f64.powf(dice.unit()) } else { 1.0 };
        }
        let alone = |kind: &Kind| kind.arrival().best_plan().unwrap().value();
        let parts = instance.chances.iter().flat_map(|chances| instance.kinds.iter().zip(chances));
        let parts: Vec<f64> = parts.map(|(kind, chance)| chance * alone(kind)).collect();
        let value = lp(&instance);
        assert!(parts.iter().all(|&part| part <= value * (1.0 + 1e-9)));
        assert!(value <= parts.iter().sum::<f64>() * (1.0 + 1e-6));
    }
}

#[test]
fn one_forecast_stands_for_any_number_of_arrivals() {
    let mut prober = Prober::new(Strategy::Ocrs, 2, u32::MAX, 0).unwrap();
    let rare = 0.5 / f64::from(u32::MAX);
    prober.expect_all(1.0 - rare, Arrival::new(&[Edge::new(0, 0.5, 1.0), Edge::new(1, 0.5, 2.0)], 1.0)).unwrap();
    prober.expect_all(rare, Arrival::new(&[Edge::new(0, 1.0, 101.0)], 1.0)).unwrap();
    assert_near(prober.solve().unwrap(), 0.5 * 101.0 + 0.5 * 1.0 + 2.0, 1e-6, "the LP");
}

#[test]
fn a_forecast_of_nothing_is_worth_nothing() {
    assert_eq!(Prober::new(Strategy::Rcrs, 0, 0, 0).unwrap().solve(), Ok(0.0));
    assert_eq!(lp(&Instance::sure(1, vec![Kind::new(vec![], 1.0, None)])), 0.0);
}

#[test]
fn a_solve_that_meets_the_work_limit_can_be_tried_again() {
    let edges: Vec<Edge> = (0..8).map(|at| Edge::new(at, 0.5, 1.0).with_cost(1.0 + f64::from(at) / 7.0)).collect();
    let mut prober = Prober::new(Strategy::Plan, 8, 1, 0).unwrap();
    prober.expect(0, 1.0, Arrival::new(&edges, 4.0)).unwrap();
    prober.set_work_limit(5).unwrap();
    assert_eq!(prober.solve().unwrap_err().kind(), ErrorKind::Limit);
    prober.set_work_limit(1000).unwrap();
    assert_near(prober.solve().unwrap(), 0.875, 1e-6, "the LP");
}

#[test]
fn one_row_can_need_a_plan_for_each_of_hundreds_of_servers() {
    // With one probe each, the best use of the arrivals is a fractional knapsack: a server takes 1 / p of them.
    let (mut dice, arrivals) = (Dice::new(22), 400);
    let mut edges: Vec<Edge> = (0..300).map(|at| Edge::new(at, 0.2 + 0.8 * dice.unit(), 1.0 + dice.unit())).collect();
    let solve = |edges: &[Edge], patience| {
        let mut prober = Prober::new(Strategy::Plan, 300, arrivals, 0).unwrap();
        prober.expect_all(1.0, Arrival::new(edges, patience)).unwrap();
        prober.solve().unwrap()
    };
    let (once, thrice) = (solve(&edges, 1.0), solve(&edges, 3.0));
    edges.sort_by(|a, b| (b.probability * b.weight).total_cmp(&(a.probability * a.weight)));
    let (mut left, mut expected) = (f64::from(arrivals), 0.0);
    for edge in &edges {
        let sent = left.min(1.0 / edge.probability);
        (left, expected) = (left - sent, expected + sent * edge.probability * edge.weight);
    }
    assert_near(once, expected, 1e-6, "the LP");
    assert!(once < thrice && thrice <= edges.iter().map(|edge| edge.weight).sum::<f64>() + 1e-6);
}

#[test]
fn degenerate_forecasts_are_solved_to_one_value_in_any_order() {
    let mut dice = Dice::new(23);
    for round in 0..times_seeds(300) {
        let mut instance = degenerate(&mut dice, round % 2 == 0);
        let value = lp(&instance);
        instance.kinds.reverse();
        instance.chances.iter_mut().for_each(|chances| chances.reverse());
        assert_near(lp(&instance), value, 1e-7 * value, &format!("round {round}"));
    }
}
