//! A cluster on shared lists, beside the same cluster with five random candidates a client.

use matchpool::{ALL_SERVERS, Choice, Counter, InsertOptions, Policy, Pool};

use crate::harness::timed;
use crate::support::Dice;

const LISTS: u32 = 100;
const STEPS: u32 = 50_000;

#[derive(Clone, Copy, PartialEq)]
enum Candidates {
    FiveRandom,
    /// Each list has random servers.
    Scattered,
    /// Each list has consecutive servers.
    Ranges,
}

struct Scene {
    pool: Pool,
    dice: Dice,
    candidates: Candidates,
    servers: u32,
    ids: Vec<u64>,
}

impl Scene {
    fn new(servers: u32, candidates: Candidates, choice: Choice) -> Self {
        let (mut pool, mut dice) = (Pool::new(Policy::ShortestPath, servers, 1).unwrap(), Dice::new(9));
        pool.set_waiting(true).and_then(|()| pool.set_capacity(ALL_SERVERS, 30)).unwrap();
        pool.set_choice(choice).unwrap();
        for list in (0..LISTS).filter(|_| candidates != Candidates::FiveRandom) {
            let (mut members, length) = (Vec::from_iter(0..servers), servers / 10 + dice.below(servers / 10 * 9));
            match candidates {
                Candidates::Ranges => members.rotate_left(dice.below(servers) as usize),
                _ => dice.shuffle(&mut members),
            }
            pool.set_list(list.into(), &members[..length as usize]).unwrap();
        }
        Self { pool, dice, candidates, servers, ids: Vec::new() }
    }

    fn arrive(&mut self) -> u64 {
        let (id, options) = (self.dice.bits(), InsertOptions::new().priority(self.dice.below(8) as i32));
        match self.candidates {
            Candidates::FiveRandom => {
                self.pool.insert_with(id, &[(); 5].map(|()| self.dice.below(self.servers)), options)
            }
            _ => self.pool.insert_with(id, &[], options.list(self.dice.below(LISTS).into())),
        }
        .unwrap();
        id
    }

    fn step(&mut self) {
        let slot = self.dice.below(self.ids.len() as u32) as usize;
        self.pool.release(self.ids[slot]);
        self.ids[slot] = self.arrive();
    }

    /// The milliseconds to add a new server to every list, and then to take an old one from every list.
    fn edit_every_list(&mut self) -> [f64; 2] {
        let (new, old) = (self.pool.add_server(30).unwrap(), self.dice.below(self.servers));
        let lists = 0..u64::from(LISTS);
        let add = timed(|| lists.clone().for_each(|list| self.pool.list_add(list, new).unwrap())).1;
        [add, timed(|| lists.for_each(|list| self.pool.list_remove(list, old).unwrap())).1].map(|seconds| seconds * 1e3)
    }

    /// Its bytes over 128 a client, 128 a server and 24 an entry of a list.
    fn share_of_yardstick(&self) -> f64 {
        let entries: usize = self.pool.lists().filter_map(|list| self.pool.list_servers(list)).map(<[u32]>::len).sum();
        self.pool.count(Counter::Bytes) as f64 / (128 * (self.ids.len() + self.servers as usize) + 24 * entries) as f64
    }
}

pub fn report() {
    println!(
        "| servers | demand | candidates | choice | an arrival, µs | a step, µs | memory | add, ms | remove, ms |"
    );
    println!("|--:|--:|---|---|--:|--:|--:|--:|--:|");
    let kinds = [
        ("five random", Candidates::FiveRandom),
        ("lists", Candidates::Scattered),
        ("lists of ranges", Candidates::Ranges),
    ];
    for (servers, demand) in [(5000, 110), (50_000, 110), (5000, 100), (5000, 90)] {
        let choices = [Choice::Spread, Choice::Pack].into_iter().filter(|_| servers == 5000 && demand != 100);
        let rows =
            kinds.map(|kind| (kind, Choice::Default)).into_iter().chain(choices.map(|choice| (kinds[1], choice)));
        let wanted = std::env::var("POOL_INPUT").unwrap_or_default();
        for ((name, candidates), choice) in rows.filter(|((name, _), _)| format!("{servers} {name}").contains(&wanted))
        {
            let (mut scene, clients) = (Scene::new(servers, candidates, choice), servers * 30 / 100 * demand);
            let (ids, filling) = timed(|| Vec::from_iter((0..clients).map(|_| scene.arrive())));
            scene.ids = ids;
            let step = timed(|| (0..STEPS).for_each(|_| scene.step())).1 * 1e6 / f64::from(STEPS);
            let (arrival, memory) = (filling * 1e6 / f64::from(clients), scene.share_of_yardstick());
            let edits = (candidates != Candidates::FiveRandom).then(|| scene.edit_every_list());
            let edits = edits.map_or(" |".to_string(), |[add, remove]| format!("{add:.2} | {remove:.2}"));
            println!(
                "| {servers} | {demand}% | {name} | {choice:?} | {arrival:.2} | {step:.1} | {memory:.2} | {edits} |"
            );
        }
    }
}

pub fn shrink() {
    const SIZE: u32 = 200_000;
    println!("| candidates | MB before | MB after | share | ms |\n|--:|--:|--:|--:|--:|");
    for degree in [1, 3, 5] {
        let (mut pool, mut dice) = (Pool::new(Policy::ShortestPath, SIZE, 1).unwrap(), Dice::new(10));
        for client in 0..SIZE {
            pool.insert(client.into(), &[vec![client], dice.several(degree - 1, SIZE)].concat()).unwrap();
        }
        (1000..SIZE).for_each(|client| assert!(pool.release(client.into())));
        let before = pool.count(Counter::Bytes) as f64;
        let (seconds, after) = (timed(|| pool.shrink().unwrap()).1, pool.count(Counter::Bytes) as f64);
        println!(
            "| {degree} | {:.1} | {:.1} | {:.2} | {:.1} |",
            before / 1e6,
            after / 1e6,
            after / before,
            seconds * 1e3
        );
    }
}
