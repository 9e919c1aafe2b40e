//! Makes arbitrary calls on a moving pool, and checks each against the model and the solver.

mod arrivals;
mod changes;
mod lists;
mod refills;

use std::fmt::Debug;

use matchpool::{ALL_SERVERS, Choice, ErrorKind, InsertOptions, Move, Policy, Pool};

use super::model::{Client, Model};

pub const MOVING: [Policy; 4] = [Policy::ShortestPath, Policy::BinaryBfs, Policy::Tiered, Policy::Forest];

/// The capacity of a server that nobody lists. It makes the pool take equal candidates for a list, as it does on a cluster.
const GIANT: u32 = 1_000_000;

/// Where the calls come from: seeded dice, or a fuzzer's bytes.
pub trait Choices {
    fn below(&mut self, bound: u32) -> u32;

    fn one_in(&mut self, times: u32) -> bool {
        times > 0 && self.below(times) == 0
    }
}

/// What a run looks like.
#[derive(Clone, Copy, Debug)]
pub struct Scene {
    pub policy: Policy,
    pub waiting: bool,
    pub servers: u32,
    pub capacity: u32,
    pub most_candidates: u32,
    /// Ids are drawn below this, which sets the demand.
    pub ids: u32,
    pub priorities: u32,
    pub pins: bool,
    pub duration: u64,
    /// One call in this many is something other than an insert.
    pub calm: u32,
    /// The ids of lists are drawn below this.
    pub lists: u32,
    /// Most clients that have no list take one of so many sets of candidates, in any order.
    pub usual_sets: u32,
    /// Candidates mostly lie in one of so many zones, which then has its own priority.
    pub zones: u32,
}

impl Scene {
    pub fn small(policy: Policy, waiting: bool, choices: &mut impl Choices) -> Self {
        let (servers, capacity) = (1 + choices.below(14), 1 + choices.below(3) * choices.below(4));
        Self {
            policy,
            waiting,
            servers,
            capacity,
            most_candidates: 2 + choices.below(3),
            ids: 2 + servers * capacity * (2 + choices.below(4)) / 2,
            priorities: 1 + choices.below(2) * choices.below(6),
            pins: choices.one_in(2),
            duration: (choices.below(2) * choices.below(12)).into(),
            calm: 2 + choices.below(3),
            lists: if policy == Policy::Forest { 0 } else { choices.below(2) * choices.below(6) },
            usual_sets: choices.below(2) * choices.below(6),
            zones: 1,
        }
    }
}

pub struct Driver<C> {
    scene: Scene,
    choices: C,
    pub pool: Pool,
    /// Gets the same calls but for refused groups. Now and then it reserves, shrinks or is replaced by a copy loaded from its snapshot.
    twin: Pool,
    pub model: Model,
    move_limit: u32,
    usual_sets: Vec<Vec<u32>>,
}

impl<C: Choices> Driver<C> {
    pub fn new(scene: Scene, choices: C) -> Self {
        let [pool, twin] = [(); 2].map(|()| {
            let mut pool = Pool::new(scene.policy, scene.servers, 5).unwrap();
            pool.set_waiting(scene.waiting).unwrap();
            pool.set_duration(scene.duration).unwrap();
            pool.set_capacity(ALL_SERVERS, scene.capacity).unwrap();
            pool
        });
        let (capacities, changes) = (vec![scene.capacity; scene.servers as usize], vec![0; scene.servers as usize]);
        let model = Model { capacities, changes, waiting: scene.waiting, duration: scene.duration, ..Model::default() };
        let mut driver = Self { scene, choices, pool, twin, model, move_limit: u32::MAX, usual_sets: Vec::new() };
        driver.usual_sets = (0..scene.usual_sets).map(|_| driver.candidates()).collect();
        driver.add_giant();
        driver
    }

    /// One call, with the checks that concern it.
    pub fn step(&mut self) {
        let id = self.id();
        match self.choices.one_in(self.scene.calm).then(|| self.choices.below(26)) {
            None => self.insert(id),
            Some(0..=5) => self.release(id),
            Some(6..=8) => self.replace(id),
            Some(9..=11) => self.set_capacity(),
            Some(12 | 13) => self.tick(),
            Some(14) => self.group(),
            Some(15) if self.scene.pins => self.pin(id),
            Some(16 | 17) if self.scene.pins => self.unpin(id),
            Some(18) => self.renew(id),
            Some(19) => self.group_with(),
            Some(20..=23) if self.scene.lists > 0 => self.edit_list(),
            _ => self.seldom(),
        }
    }

    /// The checks of the whole state.
    pub fn audit(&mut self) {
        self.model.assert_describes(&self.pool);
        assert_eq!(self.model.placed_priorities(), self.model.best_priorities(), "a better matching exists");
        let candidates = self.candidates();
        let (reach, mut bottleneck) = (self.model.reach(&candidates), self.pool.bottleneck(&candidates).unwrap());
        bottleneck.sort_unstable();
        assert_eq!(bottleneck, if reach.to_room.is_some() { Vec::new() } else { reach.servers });
        let snapshot = self.twin.save().unwrap();
        let loaded = Pool::load(&snapshot).unwrap();
        assert!(loaded.save().unwrap() == snapshot, "a loaded pool saves other bytes");
        if self.choices.one_in(4) {
            self.twin = loaded;
        }
    }

    fn call<T: PartialEq + Debug>(&mut self, call: impl Fn(&mut Pool) -> T) -> (T, Vec<Move>) {
        let answer = call(&mut self.pool);
        assert_eq!((&answer, self.pool.moves()), (&call(&mut self.twin), self.twin.moves()), "the twin differs");
        (answer, self.pool.moves().to_vec())
    }

    fn id(&mut self) -> u64 {
        self.choices.below(self.scene.ids).into()
    }

    fn server(&mut self) -> u32 {
        let server = self.choices.below(self.model.capacities.len() as u32);
        if self.model.capacities[server as usize] == GIANT { 0 } else { server }
    }

    fn candidates(&mut self) -> Vec<u32> {
        if !self.usual_sets.is_empty() && !self.choices.one_in(4) {
            let mut set = self.usual_sets[self.choices.below(self.usual_sets.len() as u32) as usize].clone();
            let turn = self.choices.below(set.len().max(1) as u32);
            set.rotate_left(turn as usize);
            return set;
        }
        if self.scene.zones > 1 && !self.choices.one_in(400) {
            let (zone, size) = (self.choices.below(self.scene.zones), self.scene.servers / self.scene.zones);
            return (0..self.scene.most_candidates).map(|_| zone * size + self.choices.below(size)).collect();
        }
        let count = if self.choices.one_in(50) { 0 } else { 1 + self.choices.below(self.scene.most_candidates) };
        let count = if count == 1 && self.scene.policy != Policy::Forest { 1 + self.choices.below(2) } else { count };
        (0..count).map(|_| self.server()).collect()
    }

    fn add_giant(&mut self) {
        if self.scene.usual_sets > 0 {
            self.add_server(GIANT);
        }
    }

    fn add_server(&mut self, capacity: u32) {
        assert_eq!(self.call(|pool| pool.add_server(capacity)).0, Ok(self.model.capacities.len() as u32));
        self.model.capacities.push(capacity);
        self.model.changes.push(0);
    }

    /// A client to insert, the options that describe it, and the candidates to pass.
    fn newcomer(&mut self) -> (Client, InsertOptions, Vec<u32>) {
        let list =
            Some(self.choices.below(self.scene.lists + 1).into()).filter(|list| self.model.lists.contains_key(list));
        let listed = list.map(|list| self.model.lists[&list].to_vec()).unwrap_or_else(|| self.candidates());
        let zone = listed.first().filter(|_| self.scene.zones > 1 && !self.choices.one_in(60));
        let level = zone.map_or_else(
            || self.choices.below(self.scene.priorities),
            |first| first * self.scene.zones / self.scene.servers % self.scene.priorities,
        );
        let client = Client {
            list,
            priority: level as i32 - self.scene.priorities as i32 / 2,
            pinned: self.scene.pins && self.choices.one_in(8),
            duration: if self.scene.duration > 0 && self.choices.one_in(4) { self.choices.below(20).into() } else { 0 },
            ..Client::new(&listed)
        };
        let options = InsertOptions::new().priority(client.priority).pinned(client.pinned).duration(client.duration);
        (client, list.map_or(options, |list| options.list(list)), if list.is_some() { Vec::new() } else { listed })
    }

    fn is_refused_cycle<T>(&self, answer: &matchpool::Result<T>, wanted: &Model) -> bool {
        let has_cycle = self.scene.policy == Policy::Forest && wanted.has_cycle();
        assert_eq!(answer.as_ref().err().map(|error| error.kind()), has_cycle.then_some(ErrorKind::Invalid));
        assert!(!has_cycle || self.pool.moves().is_empty());
        has_cycle
    }

    /// Replays `moves` on `wanted`. If `must_gain`, any moves at all must make the matching better.
    fn replay_gain(&mut self, wanted: Model, moves: &[Move], must_gain: bool) {
        let worth = |model: &Model| model.placed().map(|(_, client)| client.priority + 100).sum::<i32>();
        let before = worth(&wanted);
        self.model = wanted;
        self.model.replay(moves);
        assert!(!must_gain || moves.is_empty() || worth(&self.model) > before, "{moves:?} gains nothing");
    }

    fn seldom(&mut self) {
        let number = self.choices.below(5);
        match self.choices.below(9) {
            0 => self.add_server(number),
            2 => assert_eq!(self.twin.shrink(), Ok(())),
            3 | 4 => {
                let choice = [Choice::Default, Choice::Spread, Choice::Pack][number as usize % 3];
                let has_choice = matches!(self.scene.policy, Policy::ShortestPath | Policy::BinaryBfs);
                assert_eq!(self.call(|pool| pool.set_choice(choice)).0.is_ok(), has_choice);
                self.model.choice = if has_choice { choice } else { Choice::Default };
            }
            1 => {
                let clients = self.model.clients.len() + 9 * number as usize;
                assert_eq!(self.twin.reserve(clients, 3 * clients), Ok(()));
            }
            _ if self.scene.policy == Policy::ShortestPath && !self.scene.waiting && self.scene.priorities == 1 => {
                let limit = if number == 4 { u32::MAX } else { number };
                assert_eq!(self.call(|pool| pool.set_move_limit(limit)).0, Ok(()));
                self.move_limit = limit;
            }
            _ => {}
        }
    }
}
