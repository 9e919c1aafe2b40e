//! Makes random edits, good and bad, on a balancer, on a twin that keeps passing through snapshots, and on the model.

use std::collections::BTreeSet;

use matchpool::balancer::{Balancer, EVERY_SERVER, Goal};
use matchpool::{ALL_SERVERS, ErrorKind, Move, Result};

use crate::model::{Model, NEW_SERVER, Server};
use crate::promises::{checked_plan, new_copies, take};
use crate::support::Dice;

const SMALL_WEIGHTS: &[u32] = &[0, 1, 1, 2, 3, 5];
/// Their loads over weights differ by less than any float can tell.
const HUGE_WEIGHTS: &[u32] = &[0, u32::MAX, u32::MAX - 1, u32::MAX, u32::MAX / 2];
const WEIGHTS: [&[u32]; 4] = [&[0, 1, 1, 1, 1, 1], SMALL_WEIGHTS, HUGE_WEIGHTS, &[0, 1, u32::MAX, u32::MAX - 2]];
const COSTS: [&[u32]; 5] = [&[0], &[0], &[0, 1], &[0, 1, 2, 3, 7, 20, 21, 90], &[0, 1, u32::MAX - 1, u32::MAX]];

/// The sizes and the kinds of value that a run draws from.
#[derive(Clone, Copy, Debug)]
pub struct Scene {
    pub servers: u32,
    pub clients: u32,
    pub lists: u32,
    pub zones: u32,
    pub copies: u32,
    /// Whether lists hold most of the servers.
    pub long_lists: bool,
    pub weights: &'static [u32],
    pub costs: &'static [u32],
}

impl Scene {
    pub fn small(dice: &mut Dice) -> Self {
        Self {
            servers: 1 + dice.below(8),
            clients: 1 + dice.below(16),
            lists: 1 + dice.below(5),
            zones: 1 + dice.below(4),
            copies: 1 + dice.below(4),
            long_lists: dice.chance(0.5),
            weights: pick(dice, &WEIGHTS),
            costs: pick(dice, &COSTS),
        }
    }

    /// Many clients on a few long lists, where clients sleep and arcs are left out.
    pub fn crowded(dice: &mut Dice) -> Self {
        let (servers, clients) = (20 + dice.below(12), 8 + dice.below(70));
        let (lists, zones, copies) = (1 + dice.below(2), 1 + dice.below(7), 2 + dice.below(4));
        Self { servers, clients, lists, zones, copies, long_lists: true, ..Self::small(dice) }
    }
}

fn pick<T: Copy>(dice: &mut Dice, items: &[T]) -> T {
    items[dice.below(items.len() as u32) as usize]
}

pub struct Driver {
    pub balancer: Balancer,
    twin: Balancer,
    pub model: Model,
    scene: Scene,
    dice: Dice,
}

impl Driver {
    /// A balancer that has been told of all the scene's servers, lists and clients, and has placed none.
    pub fn new(scene: Scene, mut dice: Dice) -> Self {
        let mut driver = Self::adopt(Balancer::new(scene.servers, dice.bits()).unwrap(), scene, dice);
        for server in 0..scene.servers {
            driver.set_weight(server);
            driver.set_zone(server);
        }
        driver.set_lists(&Vec::from_iter(0..scene.lists.into()));
        driver.set_clients(&Vec::from_iter(0..scene.clients.into()));
        (0..3).for_each(|_| driver.change_setting());
        driver
    }

    pub fn adopt(balancer: Balancer, scene: Scene, dice: Dice) -> Self {
        Self {
            twin: Balancer::load(&balancer.save().unwrap()).unwrap(),
            model: Model::of(&balancer),
            balancer,
            scene,
            dice,
        }
    }

    /// Makes a few edits, checks the plan, and applies some or all of it.
    pub fn round(&mut self) {
        (0..self.dice.below(5)).for_each(|_| self.edit());
        assert_eq!(Model::of(&self.balancer), self.model);
        assert_eq!(self.balancer.wanted() as u32, self.model.wishes.values().map(|wish| wish.1).sum::<u32>());
        let steps = checked_plan(&mut self.balancer, &self.model);
        if self.dice.chance(0.3) {
            self.twin = Balancer::load(&self.balancer.save().unwrap()).unwrap();
        }
        assert_eq!(self.twin.plan().unwrap(), steps);
        assert_eq!(self.twin.save(), self.balancer.save());
        if self.dice.chance(0.1) {
            return;
        }
        let count = if self.dice.chance(0.7) { steps.len() } else { self.dice.below(steps.len() as u32 + 1) as usize };
        self.apply(&steps[..count]);
        if self.dice.chance(0.5) {
            let rest = self.both(|balancer| balancer.plan().map(<[_]>::to_vec)).unwrap();
            assert_eq!(new_copies(&rest), new_copies(&steps[count..]));
            assert!(rest.is_empty() || count < steps.len(), "{rest:?}");
        }
    }

    /// Takes the first steps of the plan.
    pub fn apply(&mut self, steps: &[Move]) {
        self.twin.plan().unwrap();
        assert_eq!(self.both(|balancer| balancer.apply(steps.len())), Ok(()));
        steps.iter().for_each(|step| take(&mut self.model.now, step));
    }

    pub fn edit(&mut self) {
        let server = if self.dice.chance(0.1) { ALL_SERVERS } else { self.any_server() };
        let size = pick(&mut self.dice, &[1, 1, 1, 3, self.scene.clients]);
        let clients = Vec::from_iter(self.dice.several(size, self.scene.clients + 1).into_iter().map(u64::from));
        let lists = Vec::from_iter(self.dice.several(size.min(2), self.scene.lists + 1).into_iter().map(u64::from));
        match self.dice.below(13) {
            0 => self.add_server(),
            1 | 2 => self.set_weight(server),
            3 | 4 => self.set_capacity(server),
            5 => self.set_zone(server),
            6 => self.set_lists(&lists),
            7 => self.set_clients(&clients),
            8 | 9 => self.set_placements(&clients),
            10 => self.release(clients[0]),
            11 => self.drop_list(lists[0]),
            _ => self.change_setting(),
        }
    }

    fn both<T: PartialEq + std::fmt::Debug>(
        &mut self,
        call: impl Fn(&mut Balancer) -> Result<T>,
    ) -> Result<T, ErrorKind> {
        let answer = call(&mut self.balancer);
        assert_eq!(answer, call(&mut self.twin));
        answer.map_err(|error| error.kind())
    }

    /// Checks that a call is refused just if it is not valid, and gives `is_valid` back.
    fn judge(&mut self, is_valid: bool, call: impl Fn(&mut Balancer) -> Result<()>) -> bool {
        assert_eq!(self.both(call), if is_valid { Ok(()) } else { Err(ErrorKind::Invalid) });
        is_valid
    }

    /// Seldom one that does not exist.
    fn any_server(&mut self) -> u32 {
        let servers = self.model.servers.len() as u32;
        if self.dice.chance(0.002) { servers } else { self.dice.below(servers) }
    }

    fn exists(&self, server: u32) -> bool {
        self.model.all_servers().contains(&server)
    }

    fn add_server(&mut self) {
        assert_eq!(self.both(Balancer::add_server), Ok(self.model.all_servers().end));
        self.model.servers.push(NEW_SERVER);
    }

    fn set(
        &mut self,
        server: u32,
        value: u32,
        call: fn(&mut Balancer, u32, u32) -> Result<()>,
        field: fn(&mut Server) -> &mut u32,
    ) {
        self.judge(server == ALL_SERVERS || self.exists(server), |balancer| call(balancer, server, value));
        let chosen = self.model.servers.iter_mut().zip(0..).filter(|&(_, at)| server == ALL_SERVERS || server == at);
        chosen.for_each(|(server, _)| *field(server) = value);
    }

    fn set_weight(&mut self, server: u32) {
        let weight = pick(&mut self.dice, self.scene.weights);
        self.set(server, weight, Balancer::set_weight, |server| &mut server.weight);
    }

    fn set_capacity(&mut self, server: u32) {
        let tight = self.dice.below(2 + self.scene.clients * self.scene.copies / self.scene.servers);
        let capacity = if self.dice.chance(0.2) { u32::MAX } else { tight };
        let server = if self.dice.chance(0.2) { ALL_SERVERS } else { server };
        self.set(server, capacity, Balancer::set_capacity, |server| &mut server.capacity);
    }

    fn set_zone(&mut self, server: u32) {
        let zone = self.dice.below(self.scene.zones).wrapping_mul(u32::MAX);
        self.set(server, zone, Balancer::set_zone, |server| &mut server.zone);
    }

    fn set_lists(&mut self, ids: &[u64]) {
        let mut lists: Vec<(u64, Vec<(u32, u32)>)> = Vec::new();
        for &id in ids {
            let servers = self.model.servers.len() as u32;
            let length = if self.scene.long_lists { 2 * servers } else { self.dice.below(servers + 2) };
            let drawn = self.dice.several(length, servers);
            let mut entries =
                Vec::from_iter(drawn.into_iter().map(|server| (server, pick(&mut self.dice, self.scene.costs))));
            if let Some((_, twin)) = lists.last().filter(|_| self.dice.chance(0.2)) {
                entries = twin.clone();
            }
            entries.push((self.any_server(), 0));
            entries.truncate(length as usize + self.dice.below(2) as usize);
            lists.push((id, entries));
        }
        let is_valid = lists.iter().flat_map(|list| &list.1).all(|entry| self.exists(entry.0));
        if self.judge(is_valid, |balancer| balancer.set_lists(lists.clone())) {
            self.model.lists.extend(lists.into_iter().map(|(id, entries)| (id, entries.into_iter().rev().collect())));
        }
    }

    fn set_clients(&mut self, ids: &[u64]) {
        let mut lists = Vec::from_iter(self.model.lists.keys().copied().chain([EVERY_SERVER]));
        lists.extend(self.dice.chance(0.05).then_some(u64::from(self.scene.lists)));
        let (Scene { copies, .. }, dice) = (self.scene, &mut self.dice);
        let mut wish = |&id| (id, pick(dice, &lists), if dice.chance(0.6) { copies } else { 1 + dice.below(copies) });
        let wishes = Vec::from_iter(ids.iter().map(&mut wish));
        let is_valid = wishes.iter().all(|wish| wish.1 == EVERY_SERVER || self.model.lists.contains_key(&wish.1));
        if self.judge(is_valid, |balancer| balancer.set_clients(wishes.iter().copied())) {
            for (id, list, copies) in wishes {
                self.model.wishes.insert(id, (list, copies));
                self.model.now.entry(id).or_default();
            }
        }
    }

    fn set_placements(&mut self, ids: &[u64]) {
        let spares_strangers = self.dice.chance(0.9);
        let ids = Vec::from_iter(ids.iter().copied().filter(|id| !spares_strangers || self.model.now.contains_key(id)));
        let mut draw = |id| {
            let wanted = self.model.wishes.get(&id).map_or(1, |wish| wish.1);
            let count = if self.dice.chance(0.7) { wanted } else { self.dice.below(wanted + 3) };
            (id, Vec::from_iter((0..count).map(|_| self.any_server())))
        };
        let placements = Vec::from_iter(ids.iter().copied().map(&mut draw));
        let is_valid = placements.iter().flat_map(|placement| &placement.1).all(|&server| self.exists(server));
        let expected =
            if is_valid { Ok(ids.iter().all(|id| self.model.now.contains_key(id))) } else { Err(ErrorKind::Invalid) };
        assert_eq!(self.both(|balancer| balancer.set_placements(placements.clone())), expected);
        if expected == Ok(true) {
            self.model.now.extend(placements.into_iter().map(|(id, servers)| (id, BTreeSet::from_iter(servers))));
        }
    }

    fn release(&mut self, client: u64) {
        assert_eq!(self.both(|balancer| Ok(balancer.release(client))), Ok(self.model.wishes.remove(&client).is_some()));
        self.model.now.remove(&client);
    }

    fn drop_list(&mut self, list: u64) {
        let is_used = self.model.wishes.values().any(|wish| wish.0 == list);
        let expected = if is_used { Err(ErrorKind::Invalid) } else { Ok(self.model.lists.remove(&list).is_some()) };
        assert_eq!(self.both(|balancer| balancer.drop_list(list)), expected);
    }

    fn change_setting(&mut self) {
        let (dice, model) = (&mut self.dice, &mut self.model);
        match dice.below(3) {
            0 => {
                (model.goal, model.move_cost) =
                    (pick(dice, &[Goal::Even, Goal::Cheap]), pick(dice, &[0, 0, 1, 5, u32::MAX]))
            }
            1 => model.per_zone = pick(dice, &[1, 1, 2, u32::MAX]),
            _ => model.spread_lists ^= true,
        }
        for balancer in [&mut self.balancer, &mut self.twin] {
            balancer.set_goal(model.goal, model.move_cost);
            balancer.set_per_zone(model.per_zone).unwrap();
            balancer.set_spread_lists(model.spread_lists);
        }
    }
}
