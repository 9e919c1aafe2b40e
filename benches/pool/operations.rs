//! A scheduler's rarer calls on a full pool with a queue, through the Rust API.

use matchpool::{ALL_SERVERS, Counter, InsertOptions, Policy, Pool};

use crate::harness::timed;
use crate::support::Dice;

const ROUNDS: u32 = 200;

struct Scene {
    pool: Pool,
    dice: Dice,
    servers: u32,
    capacity: u32,
    degree: u32,
    priorities: u32,
    ids: u32,
}

impl Scene {
    /// 110% demand. A hundredth of the leases ends at each tick.
    fn new(servers: u32, capacity: u32, degree: u32, priorities: u32) -> Self {
        let mut pool = Pool::new(Policy::ShortestPath, servers, 1).unwrap();
        pool.set_waiting(true).and_then(|()| pool.set_capacity(ALL_SERVERS, capacity)).unwrap();
        let mut scene = Self { pool, dice: Dice::new(7), servers, capacity, degree, priorities, ids: 0 };
        (0..servers * capacity / 10 * 11).for_each(|_| scene.arrive());
        scene
    }

    fn arrival(&mut self) -> (u64, Vec<u32>) {
        self.ids += 1;
        (self.ids.into(), self.dice.several(self.degree, self.servers))
    }

    fn arrive(&mut self) {
        let (id, candidates) = self.arrival();
        let options = InsertOptions::new().duration(1 + u64::from(self.dice.below(100)));
        self.pool.insert_with(id, &candidates, options.priority(self.dice.below(self.priorities) as i32)).unwrap();
    }

    fn client(&mut self) -> u64 {
        self.dice.below(self.ids).into()
    }

    /// Microseconds.
    fn mean(&mut self, call: impl Fn(&mut Self)) -> f64 {
        call(self);
        timed(|| (0..ROUNDS).for_each(|_| call(self))).1 * 1e6 / f64::from(ROUNDS)
    }

    fn times(mut self) -> [f64; 6] {
        let arrival = self.mean(Self::arrive);
        let drain = self.mean(|scene| {
            let server = scene.dice.below(scene.servers);
            let lowered = scene.capacity.saturating_sub(100);
            [lowered, scene.capacity]
                .into_iter()
                .for_each(|capacity| scene.pool.set_capacity(server, capacity).unwrap());
        });
        let replace = self.mean(|scene| {
            let (client, (_, candidates)) = (scene.client(), scene.arrival());
            scene.pool.replace_candidates(client, &candidates).unwrap();
        });
        let pin = self.mean(|scene| {
            let client = scene.client();
            scene.pool.pin(client).and_then(|_| scene.pool.unpin(client)).unwrap();
        });
        let group = self.mean(|scene| {
            let members = [(); 8].map(|()| scene.arrival());
            scene.pool.insert_group(&members).unwrap();
        });
        let kept = |pool: &Pool| pool.count(Counter::Placed) + pool.count(Counter::Waiting);
        let before = kept(&self.pool);
        let ticks = timed(|| (0..3).for_each(|_| self.pool.tick(1).unwrap())).1;
        [arrival, drain, replace, pin, group, ticks * 1e6 / (before - kept(&self.pool)) as f64]
    }
}

pub fn report() {
    println!(
        "| pool | an arrival | a drain and its end | new candidates | pin and unpin | a group of 8 | a lease's end |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|");
    let shapes = [("200k servers", 200_000, 1, 5), ("cluster", 1000, 100, 200), ("2 servers of 50k", 2, 50_000, 2)];
    let wanted = std::env::var("POOL_INPUT").unwrap_or_default();
    for (name, servers, capacity, degree) in shapes.into_iter().filter(|shape| shape.0.contains(&wanted)) {
        for (priorities, suffix) in [(1, ""), (1000, ", 1,000 priorities")] {
            let cells = Scene::new(servers, capacity, degree, priorities).times().map(|time| format!("{time:.1}"));
            println!("| {name}{suffix} | {} |", cells.join(" | "));
        }
    }
}
