//! PRICED, worked out exactly.

use matchpool::ErrorKind::{Invalid, Limit, Unsupported};
use matchpool::{Arrival, Edge, Prober, Strategy};

use crate::exact::{Exact, best_online, check_floors};
use crate::forecasts::{rides, small, times_seeds};
use crate::instances::{Instance, Kind, LIMITS, Order};
use crate::refusals::assert_refused;
use crate::support::{Dice, assert_near, list, real, vectors};

#[test]
fn the_floors_hold_under_every_kind_of_limit_and_in_every_order() {
    let mut dice = Dice::new(30);
    for round in 0..times_seeds(400) {
        let shared = round / 4 % 2 == 0;
        let arrivals = 1 + dice.below(if shared { 9 } else { 4 }) as usize;
        let mut instance = Instance::draw(&mut dice, LIMITS[round % 4], arrivals, shared);
        if round % 3 == 0 {
            // Rare and rich, as in the inputs that are worst for a prophet's rival.
            for edge in &mut instance.kinds[0].edges {
                let rarity = 1000f64.powf(dice.unit());
                (edge.probability, edge.weight) = (edge.probability / rarity, edge.weight * rarity);
            }
        }
        check_floors(&instance);
    }
}

#[test]
fn the_floors_hold_on_the_reference_instances() {
    for json in list(&vectors("probing.json")["instances"]) {
        let instance = Instance::read(json);
        check_floors(&instance);
        // The oracles, against the reference values.
        let greedy = Exact::new(&instance, Strategy::Greedy).earnings(&instance.listed());
        assert_near(greedy, real(&json["expected"]["greedy_listed"]), 1e-6, "GREEDY");
        assert!((greedy - 1e-9..=real(&json["opt"]) + 1e-9).contains(&best_online(&instance, &instance.listed())));
    }
}

#[test]
fn neither_floor_can_be_raised() {
    let one_edge = |probability, weight| Kind::new(vec![Edge::new(0, probability, weight)], 1.0, None);
    // A sure thing and then a long shot, of an LP of 1.999.
    let prophet = Instance::sure(1, vec![one_edge(1.0, 1.0), one_edge(0.001, 1000.0)]);
    assert_near(check_floors(&prophet), 1.0, 1e-9, "half");
    let shots = Instance { servers: 1, kinds: vec![one_edge(0.01, 1.0)], chances: vec![vec![1.0]; 100], shared: true };
    assert_near(check_floors(&shots), 1.0 - 0.99f64.powi(100), 1e-9, "1 - 1/e");
}

#[test]
fn earns_nearly_what_the_best_online_prober_does() {
    let mut dice = Dice::new(31);
    for shared in [true, false] {
        let share = |_| {
            let instance = small(&mut dice, shared);
            let order = instance.listed();
            Exact::new(&instance, Strategy::Priced).earnings(&order) / best_online(&instance, &order)
        };
        // A few forecasts in a thousand are below 0.88: benches/prober draws enough to show them.
        let shares: Vec<f64> = (0..40).map(share).collect();
        assert!(shares.iter().all(|share| (0.88..=1.0 + 1e-9).contains(share)), "{shares:?}");
        assert!(shares.iter().sum::<f64>() >= 0.95 * shares.len() as f64, "{shares:?}");
    }
}

#[test]
fn earns_more_than_greedy_on_the_rides() {
    let mut dice = Dice::new(32);
    for riders in [16, 64] {
        // Fewer runs could not tell the two apart, so an emulator makes them all too.
        let [priced, greedy] = [Strategy::Priced, Strategy::Greedy]
            .map(|strategy| rides(riders).sample_in_full(strategy, Order::Listed, 4000, &mut dice));
        assert!(priced.mean - priced.margin > greedy.mean + greedy.margin, "{} and {}", priced.mean, greedy.mean);
    }
}

#[test]
fn offers_keep_to_every_kind_of_limit_and_earn_what_was_worked_out() {
    let mut dice = Dice::new(33);
    for (limit, shared) in LIMITS.into_iter().flat_map(|limit| [(limit, false), (limit, true)]) {
        let instance = Instance::draw(&mut dice, limit, 5, shared);
        let expected = Exact::new(&instance, Strategy::Priced).earnings(&[4, 3, 2, 1, 0]);
        instance.sample(Strategy::Priced, Order::Reversed, 3000, &mut dice).assert_is(expected, "PRICED");
    }
}

#[test]
fn a_price_falls_as_arrivals_pass_and_ends_when_the_server_is_taken() {
    let mut prober = Prober::new(Strategy::Priced, 2, 2, 0).unwrap();
    prober.expect_all(1.0, Arrival::new(&[Edge::new(0, 0.25, 16.0)], 1.0)).unwrap();
    assert_refused(prober.price(0), Invalid, "not been solved");
    prober.solve().unwrap();
    assert_refused(prober.price(2), Invalid, "server 2");
    assert_refused(Prober::new(Strategy::Plan, 1, 1, 0).unwrap().price(0), Unsupported, "PRICED");
    for _ in 0..2 {
        assert_near(prober.price(0).unwrap(), 7.0, 1e-6, "with two to come");
        assert_eq!(prober.price(1), Ok(0.0));
        prober.arrive_as(0).unwrap();
        assert_near(prober.price(0).unwrap(), 4.0, 1e-6, "with one to come");
        prober.next_probe().unwrap();
        prober.report(true).unwrap();
        assert_eq!(prober.price(0), Ok(0.0));
        prober.restart(0);
    }
}

#[test]
fn an_arrival_past_the_work_limit_leaves_the_prices_and_can_come_again() {
    for shared in [true, false] {
        let instance = Instance { shared, ..rides(6) };
        let (mut prober, _) = instance.prober(Strategy::Priced);
        let prices = |prober: &Prober| (0..8).map(|server| prober.price(server).unwrap()).collect::<Vec<_>>();
        let before = prices(&prober);
        prober.set_work_limit(1).unwrap();
        assert_refused(prober.arrive_as(3), Limit, "work limit");
        assert_eq!(prices(&prober), before);
        prober.set_work_limit(1000).unwrap();
        prober.arrive_as(3).unwrap();
        assert!(prices(&prober) < before);
    }
}
