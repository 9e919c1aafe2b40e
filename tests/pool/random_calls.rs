//! Seeded runs of every call against the oracle. `POOL_SEEDS=100` makes them a hundred times as many.

use std::panic::{AssertUnwindSafe, catch_unwind};

use matchpool::{Counter, Policy};

use crate::driver::{Choices, Driver, MOVING, Scene};
use crate::support::Dice;

impl Choices for Dice {
    fn below(&mut self, bound: u32) -> u32 {
        Dice::below(self, bound)
    }
}

fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("POOL_SEEDS").map_or(1, |times| times.parse().unwrap())
}

/// Runs a scene for each seed, and makes sure that together they were not trivial.
fn run_each(count: u64, steps: u32, audit_every: u32, scene: impl Fn(u64, &mut Dice) -> Scene) {
    let moves = seeds(count).map(|seed| run(scene(seed, &mut Dice::new(!seed)), seed, steps, audit_every));
    assert!(moves.sum::<u64>() > 300, "the runs hardly moved anyone");
}

/// Gives the moves that the run made.
fn run(scene: Scene, seed: u64, steps: u32, audit_every: u32) -> u64 {
    let advance = |driver: &mut Driver<Dice>, step: u32| {
        driver.step();
        if step % audit_every == 0 {
            driver.audit();
        }
    };
    let mut driver = Driver::new(scene, Dice::new(seed));
    for step in 0..steps {
        let checked = catch_unwind(AssertUnwindSafe(|| advance(&mut driver, step)));
        if checked.is_err() {
            let mut earlier = Driver::new(scene, Dice::new(seed));
            (0..step).for_each(|step| advance(&mut earlier, step));
            let (before, moves, after) = (earlier.model, driver.pool.moves(), &driver.model);
            panic!("seed {seed}, step {step}, {scene:?}\nbefore: {before}\nmoves: {moves:?}\nafter: {after}");
        }
    }
    driver.pool.count(Counter::Moves)
}

fn small_pools(policy: Policy, waiting: bool) {
    run_each(120, 250, 1, |_, dice| Scene::small(policy, waiting, dice));
}

#[test]
fn shortest_path_agrees_with_the_oracle() {
    small_pools(Policy::ShortestPath, false);
    small_pools(Policy::ShortestPath, true);
}

#[test]
fn binary_bfs_agrees_with_the_oracle() {
    small_pools(Policy::BinaryBfs, false);
    small_pools(Policy::BinaryBfs, true);
}

#[test]
fn tiered_agrees_with_the_oracle() {
    small_pools(Policy::Tiered, false);
    small_pools(Policy::Tiered, true);
}

#[test]
fn forest_agrees_with_the_oracle() {
    small_pools(Policy::Forest, false);
    small_pools(Policy::Forest, true);
}

/// Large enough for searches from both ends, and with calm spells long enough for bounds to be computed and used.
fn large_pools(waiting: bool) {
    run_each(12, 3000, 50, |seed, dice| {
        let policy = if seed % 2 == 0 { Policy::ShortestPath } else { MOVING[seed as usize / 2 % 4] };
        let small = Scene::small(policy, waiting, dice);
        let servers = (300 + dice.below(300)) / small.capacity;
        let ids = servers * small.capacity * (11 + dice.below(8)) / 10;
        let (duration, calm) = (small.duration * 12, [3, 10, 60][seed as usize / 2 % 3]);
        Scene {
            servers,
            ids,
            duration,
            calm,
            most_candidates: small.most_candidates + 1,
            usual_sets: 0,
            lists: u32::from(seed % 3 == 2 && policy != Policy::Forest),
            ..small
        }
    });
}

#[test]
fn large_pools_agree_with_the_oracle() {
    large_pools(false);
}

#[test]
fn large_pools_with_waiting_agree_with_the_oracle() {
    large_pools(true);
}

/// Few servers that each hold many clients, where searches try the first residents and the head of the queue.
#[test]
fn crowded_servers_agree_with_the_oracle() {
    run_each(6, 2000, 20, |seed, dice| {
        let small = Scene::small(Policy::ShortestPath, seed % 3 > 0, dice);
        Scene {
            servers: 10,
            capacity: 30,
            ids: 480,
            most_candidates: 5,
            duration: small.duration * 30,
            calm: 3,
            ..small
        }
    });
}

/// Sparse and just full, where paths are long and TIERED surveys the pool from the other end.
#[test]
fn tiered_paths_stay_tiered_in_large_pools() {
    run_each(4, 3000, 10, |seed, dice| {
        let small = Scene::small(Policy::Tiered, false, dice);
        let (servers, calm) = (400 / small.capacity, [3, 30][seed as usize % 2]);
        Scene {
            servers,
            ids: 480,
            most_candidates: 5,
            priorities: 1,
            duration: 0,
            calm,
            usual_sets: 0,
            lists: 0,
            ..small
        }
    });
}

/// Full zones with a priority each, where searches that find nothing are dear enough for their proofs to be kept.
#[test]
fn zones_agree_with_the_oracle() {
    run_each(12, 2500, 25, |seed, dice| {
        let small = Scene::small(MOVING[[0, 0, 1, 0, 0, 2][seed as usize % 6]], seed % 4 > 0, dice);
        let (priorities, lists) = ([1, 3, 5][seed as usize % 3], small.lists / 2);
        let (ids, duration) = (260 + 30 * dice.below(8), small.duration * 20);
        Scene {
            servers: 36,
            zones: 3,
            capacity: 5,
            most_candidates: 9,
            calm: 3,
            ids,
            priorities,
            lists,
            duration,
            ..small
        }
    });
}
