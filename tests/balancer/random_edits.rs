//! Seeded random edits, with every plan held against the oracle. MATCHPOOL_BALANCER_SCALE multiplies the runs.

use crate::driver::{Driver, Scene};
use crate::model::Placement;
use crate::oracle;
use crate::support::Dice;

fn run(runs: u64, rounds: usize, scene: impl Fn(&mut Dice) -> Scene) {
    let scale = std::env::var("MATCHPOOL_BALANCER_SCALE").map_or(1, |scale| scale.parse().unwrap());
    for seed in 0..runs * scale {
        let mut dice = Dice::new(seed);
        let scene = scene(&mut dice);
        println!("seed {seed}: {scene:?}");
        let mut driver = Driver::new(scene, dice);
        (0..rounds).for_each(|_| driver.round());
    }
}

#[test]
fn small_plans_equal_a_plain_minimum_cost_flow() {
    run(300, 12, Scene::small);
}

#[test]
fn so_do_those_of_many_clients_on_a_few_long_lists() {
    run(60, 10, Scene::crowded);
}

#[test]
fn so_do_those_of_hundreds_of_clients() {
    run(3, 6, |dice| Scene { clients: 400, servers: 30, ..Scene::crowded(dice) });
}

#[test]
fn so_do_those_of_hundreds_of_clients_that_want_one_copy() {
    run(6, 6, |dice| Scene { clients: 200, servers: 12, lists: 6, copies: 1, ..Scene::small(dice) });
}

#[test]
fn so_do_those_of_clients_that_want_64_copies() {
    run(3, 5, |dice| Scene { clients: 6, servers: 80, copies: 64, ..Scene::crowded(dice) });
}

#[test]
fn the_oracles_two_methods_agree_on_what_is_worse() {
    let mut refuted = 0;
    for seed in 0..200 {
        let mut dice = Dice::new(seed);
        let mut driver = Driver::new(Scene::small(&mut dice), dice);
        (0..2).for_each(|_| driver.round());
        // The best for a model in which all has moved differs in the last aims alone.
        let (model, mut moved) = (&driver.model, driver.model.clone());
        moved.now = Placement::from_iter(model.now.keys().map(|&client| (client, [0].into())));
        let rival = oracle::best(&moved);
        let is_best = model.score(&rival) == model.score(&oracle::best(model));
        assert_eq!(oracle::is_best(model, &rival), is_best);
        refuted += u32::from(!is_best);
    }
    assert!(refuted > 20, "{refuted}");
}
