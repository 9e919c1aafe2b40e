//! Makes arbitrary calls on a moving pool, and checks each against the model and the solver.

use std::collections::HashSet;
use std::fmt::Debug;

use matchpool::{
    ALL_SERVERS, Choice, Counter, ErrorKind, GroupOutcome, InsertOptions, Move, Outcome, Policy, Pool, Reason,
};

use super::model::{Client, Model};
use super::solver::best_of;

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

    fn insert(&mut self, id: u64) {
        let (client, options, listed) = self.newcomer();
        let (adopted, is_listed) =
            (client.candidates.last().copied().filter(|_| self.choices.one_in(12)), client.list.is_some());
        let options = adopted.map_or(options, |server| options.adopt(server));
        let counts = |pool: &Pool| [Counter::Accepted, Counter::Refused].map(|counter| pool.count(counter));
        let [accepted, refused] = counts(&self.pool);
        let (answer, moves) = self.call(|pool| pool.insert_with(id, &listed, options));
        let (was_placed, was_refused) = (matches!(answer, Ok(Outcome::Placed(_))), answer == Ok(Outcome::NoRoom));
        assert_eq!(counts(&self.pool), [accepted + u64::from(was_placed), refused + u64::from(was_refused)]);
        if self.model.clients.contains_key(&id) {
            return assert_eq!((answer, moves), (Ok(Outcome::Exists), Vec::new()));
        }
        self.model.clients.insert(id, client);
        let is_cycle = self.is_refused_cycle(&answer, &self.model);
        let fits = match adopted {
            _ if is_cycle => false,
            Some(server) => self.model.reach(&[server]).to_room == Some(0),
            None => self.check_arrival(&self.model, id, &moves),
        };
        let waits = !fits && !is_cycle && self.scene.waiting && adopted.is_none() && (!listed.is_empty() || is_listed);
        self.model.replay(&moves);
        self.model.enqueue(id);
        if fits || waits {
            assert_eq!((answer, was_placed), (Ok(self.model.outcome(id)), fits));
            assert!(adopted.is_none_or(|server| moves.len() == 1 && moves[0].to_server() == Some(server)));
        } else {
            assert!(moves.is_empty() && (is_cycle || was_refused));
            self.model.clients.remove(&id);
        }
    }

    /// Checks the moves that placed a client which has no place in `before`, and says whether it was due one.
    fn check_arrival(&self, before: &Model, id: u64, moves: &[Move]) -> bool {
        let client = &before.clients[&id];
        let reach = before.reach(&client.candidates);
        let victims: Vec<_> = moves.iter().filter(|entry| entry.to_server().is_none()).collect();
        match (reach.to_room, reach.lowest) {
            (Some(fewest), _) if fewest <= self.move_limit as usize => {
                assert!(victims.is_empty() && moves.len() > fewest, "{moves:?}, with room after {fewest} moves");
                assert!(
                    self.scene.policy != Policy::ShortestPath || moves.len() == fewest + 1,
                    "{moves:?} is not shortest"
                );
                assert!(
                    before.is_chosen(moves[0].client(), moves[0].to_server().unwrap()),
                    "{moves:?} is not the choice"
                );
                assert!(before.choice == Choice::Default || fewest > 0 || moves.len() == 1, "{moves:?} is needless");
                assert!(self.pool.count(Counter::LongestPath) >= moves.len() as u64 - 1);
                if self.scene.policy == Policy::Tiered {
                    assert_tiered(before, moves);
                }
                true
            }
            (None, Some((priority, fewest))) if priority < client.priority => {
                assert_eq!(
                    Vec::from_iter(victims.iter().map(|entry| before.clients[&entry.client()].priority)),
                    [priority]
                );
                assert_eq!(moves.len(), fewest + 2, "{moves:?} is not the nearest eviction");
                true
            }
            _ => false,
        }
    }

    fn release(&mut self, id: u64) {
        let (found, moves) = self.call(|pool| pool.release(id));
        let server = self.model.outcome(id).server();
        assert_eq!(found, self.model.clients.contains_key(&id));
        let (own, rest) = moves.split_at(usize::from(server.is_some()));
        assert!(own.iter().all(|entry| entry.client() == id && entry.reason() == Reason::Released));
        self.model.replay(own);
        self.model.clients.remove(&id);
        let placed = rest.last().map(|entry| (entry.client(), rest.len() - 1));
        assert_eq!(placed, self.model.next_in_line(), "{moves:?}");
        self.model.replay(rest);
    }

    fn replace(&mut self, id: u64) {
        let listed = self.candidates();
        let (answer, moves) = self.call(|pool| pool.replace_candidates(id, &listed));
        let Some(old) = self.model.clients.get(&id).cloned().filter(|_| !listed.is_empty()) else {
            let is_known = self.model.clients.contains_key(&id);
            return assert_eq!(
                (answer, moves),
                (Ok(if is_known { Outcome::NoRoom } else { Outcome::NotFound }), Vec::new())
            );
        };
        let mut wanted = self.model.clone();
        (wanted.client(id).candidates, wanted.client(id).list) = (Client::new(&listed).candidates, None);
        if self.is_refused_cycle(&answer, &wanted) {
            return;
        }
        let may_stay = old.server.is_some_and(|server| listed.contains(&server));
        if old.server.is_some() && !may_stay {
            wanted.client(id).pinned = false;
            let mut without = wanted.clone();
            without.client(id).server = None;
            let reach = without.reach(&listed);
            let has_room = reach.to_room.is_some_and(|fewest| fewest <= self.move_limit as usize);
            let can_evict =
                reach.to_room.is_none() && reach.lowest.is_some_and(|(priority, _)| priority < old.priority);
            if !self.scene.waiting && !has_room && !can_evict {
                return assert_eq!((answer, moves), (Ok(Outcome::NoRoom), Vec::new()));
            }
            if !self.scene.waiting {
                assert_eq!(
                    moves.iter().filter(|entry| entry.reason() == Reason::Evicted).count(),
                    usize::from(!has_room)
                );
            }
        }
        let places_someone = moves.iter().any(|entry| entry.reason() == Reason::Placed);
        assert!(!may_stay || moves.is_empty() || places_someone, "{moves:?} was needless");
        self.replay_gain(wanted, &moves, may_stay || old.server.is_none());
        assert_eq!(answer, Ok(self.model.outcome(id)));
        assert!(self.model.outcome(id).server().is_none_or(|server| listed.contains(&server)));
    }

    /// Replays `moves` on `wanted`. If `must_gain`, any moves at all must make the matching better.
    fn replay_gain(&mut self, wanted: Model, moves: &[Move], must_gain: bool) {
        let worth = |model: &Model| model.placed().map(|(_, client)| client.priority + 100).sum::<i32>();
        let before = worth(&wanted);
        self.model = wanted;
        self.model.replay(moves);
        assert!(!must_gain || moves.is_empty() || worth(&self.model) > before, "{moves:?} gains nothing");
    }

    fn set_capacity(&mut self) {
        let server = if self.choices.one_in(2 * self.scene.servers.max(4)) { ALL_SERVERS } else { self.server() };
        let capacity = self.choices.below(2 * self.scene.capacity + 1);
        let (answer, moves) = self.call(|pool| pool.set_capacity(server, capacity));
        answer.unwrap();
        let changed =
            (0..).zip(&mut self.model.capacities).filter(|&(index, _)| server == ALL_SERVERS || server == index);
        changed.for_each(|(_, old)| *old = capacity);
        let before = self.model.clone();
        if before.residents().iter().zip(&before.capacities).all(|(residents, &most)| residents.len() <= most as usize)
        {
            self.check_refill(&moves);
        }
        self.model.replay(&moves);
        if server == ALL_SERVERS {
            self.add_giant();
        }
        if !self.scene.waiting {
            assert_eq!(self.model.placed_priorities(), before.best_priorities(), "{moves:?} evicts the wrong clients");
        }
        if before.clients.len() < 100 && moves.iter().all(|entry| entry.reason() != Reason::Placed) {
            let moved = moves.iter().filter(|entry| entry.reason() == Reason::Moved).count();
            assert_eq!(moved, before.fewest_moves(), "{moves:?} moves too many");
        }
    }

    fn tick(&mut self) {
        let ticks = self.choices.below(4).into();
        let (answer, moves) = self.call(|pool| pool.tick(ticks));
        answer.unwrap();
        self.model.now += ticks;
        let mut due: Vec<_> = self.model.placed().map(|(_, client)| client.lease_end).collect();
        due.retain(|end| (1..=self.model.now).contains(end));
        due.sort_unstable();
        let expired = moves.iter().take_while(|entry| entry.reason() == Reason::Expired);
        assert_eq!(Vec::from_iter(expired.map(|entry| self.model.clients[&entry.client()].lease_end)), due);
        let (expired, rest) = moves.split_at(due.len());
        self.model.replay(expired);
        self.check_refill(rest);
        self.model.replay(rest);
    }

    /// The model has the units that a call freed, and `moves` hand them out.
    fn check_refill(&self, moves: &[Move]) {
        assert!(moves.iter().all(|entry| entry.to_server().is_some()), "{moves:?}");
        let placed: Vec<_> = moves.iter().filter(|entry| entry.from_server().is_none()).map(Move::client).collect();
        let is_small = self.model.clients.len() < 60 && placed.len() <= 7;
        assert!(!is_small || self.model.can_place_in_order(&placed, &mut HashSet::new()), "{moves:?} is out of order");
    }

    fn edit_list(&mut self) {
        let (list, server) = (self.choices.below(self.scene.lists).into(), self.server());
        let old = self.model.lists.get(&list).cloned();
        let mut servers = old.as_deref().unwrap_or_default().to_vec();
        let (answer, moves) = match self.choices.below(8) {
            0 => return self.drop_list(list),
            1 | 2 => {
                servers.push(server);
                self.call(|pool| pool.list_add(list, server))
            }
            3 | 4 => {
                let server = servers.get(server as usize / 2).copied().unwrap_or(server);
                servers.retain(|&other| other != server);
                self.call(|pool| pool.list_remove(list, server))
            }
            kind => {
                servers.truncate(if kind == 5 { usize::MAX } else { 0 });
                servers.extend(self.candidates());
                self.model.lists.insert(list, [].into());
                self.call(|pool| pool.set_list(list, &servers))
            }
        };
        if !self.model.lists.contains_key(&list) {
            return assert_eq!((answer.unwrap_err().kind(), moves), (ErrorKind::Invalid, Vec::new()));
        }
        answer.unwrap();
        self.check_new_list(list, Client::new(&servers).candidates, &moves);
    }

    fn check_new_list(&mut self, list: u64, servers: std::rc::Rc<[u32]>, moves: &[Move]) {
        let (mut wanted, mut displaces) = (self.model.clone(), false);
        for client in wanted.clients.values_mut().filter(|client| client.list == Some(list)) {
            let must_go = client.server.is_some_and(|server| !servers.contains(&server));
            (client.candidates, client.pinned) = (servers.clone(), client.pinned && !must_go);
            displaces |= must_go;
        }
        wanted.lists.insert(list, servers);
        self.replay_gain(wanted.clone(), moves, !displaces);
        if !self.scene.waiting {
            assert_eq!(self.model.placed_priorities(), wanted.best_priorities(), "{moves:?} evicts the wrong clients");
        }
        let with_reason = |reason| moves.iter().filter(move |entry| entry.reason() == reason).map(Move::client);
        for (loser, winner) in with_reason(Reason::Requeued)
            .flat_map(|loser| with_reason(Reason::Placed).map(move |winner| (loser, winner)))
        {
            let is_peer = wanted.clients[&winner].server.is_none()
                && wanted.clients[&winner].priority == wanted.clients[&loser].priority;
            let could_have_stayed =
                || self.model.can_hold(|id, client| id == loser || id != winner && client.server.is_some());
            assert!(!is_peer || !could_have_stayed(), "{moves:?}: {loser} gave way to {winner}");
        }
    }

    fn drop_list(&mut self, list: u64) {
        let answer = self.call(|pool| pool.drop_list(list).map_err(|error| error.kind())).0;
        if self.model.clients.values().any(|client| client.list == Some(list)) {
            return assert_eq!(answer, Err(ErrorKind::Invalid));
        }
        assert_eq!(answer, Ok(self.model.lists.remove(&list).is_some()));
    }

    fn group_with(&mut self) {
        let (model, options, _) = self.newcomer();
        let members: Vec<_> = (0..self.choices.below(5))
            .map(|_| (self.id(), if model.list.is_some() { Vec::new() } else { self.candidates() }))
            .collect();
        let member = |listed: &[u32]| match model.list {
            Some(_) => Client { pinned: false, ..model.clone() },
            None => Client { pinned: false, candidates: Client::new(listed).candidates, ..model.clone() },
        };
        let (answer, mut wanted) = (self.pool.insert_group_with(&members, options), self.model.clone());
        if members.iter().any(|(id, listed)| wanted.clients.insert(*id, member(listed)).is_some()) {
            return assert_eq!((answer, self.pool.moves()), (Ok(GroupOutcome::Exists), &[][..]));
        }
        if members.iter().all(|(_, listed)| !listed.is_empty()) && self.is_refused_cycle(&answer, &wanted) {
            return;
        }
        let mut rivals = wanted.clone();
        rivals.clients.retain(|id, client| client.server.is_some() || !self.model.clients.contains_key(id));
        let fits = rivals.can_hold(|_, client| client.priority >= model.priority || client.pinned);
        if answer == Ok(GroupOutcome::NoRoom) {
            return assert!(self.pool.moves().is_empty() && (!fits || self.move_limit != u32::MAX));
        }
        assert_eq!((&answer, self.pool.moves()), (&self.twin.insert_group_with(&members, options), self.twin.moves()));
        assert!(answer == Ok(GroupOutcome::Placed) && fits);
        self.model = wanted;
        self.model.replay(self.pool.moves());
        assert_eq!(self.model.placed_priorities(), rivals.best_priorities(), "the group evicts the wrong clients");
        for (id, _) in members {
            assert!(self.model.outcome(id).server().is_some());
            self.model.client(id).pinned = model.pinned;
        }
    }

    fn group(&mut self) {
        let members: Vec<_> = (0..self.choices.below(5)).map(|_| (self.id(), self.candidates())).collect();
        let answer = self.pool.insert_group(&members);
        let mut wanted = self.model.clone();
        if members.iter().any(|(id, listed)| wanted.clients.insert(*id, Client::new(listed)).is_some()) {
            return assert_eq!((answer, self.pool.moves()), (Ok(GroupOutcome::Exists), &[][..]));
        }
        if members.iter().all(|(_, listed)| !listed.is_empty()) && self.is_refused_cycle(&answer, &wanted) {
            return;
        }
        let fits = wanted.can_hold(|id, client| client.server.is_some() || !self.model.clients.contains_key(&id));
        if answer == Ok(GroupOutcome::NoRoom) {
            return assert!(self.pool.moves().is_empty() && (!fits || self.move_limit != u32::MAX));
        }
        assert_eq!((&answer, self.pool.moves()), (&self.twin.insert_group(&members), self.twin.moves()));
        assert!(
            answer == Ok(GroupOutcome::Placed) && self.pool.moves().iter().all(|entry| entry.to_server().is_some())
        );
        let placed = self.model.placed().count();
        self.model = wanted;
        self.model.replay(self.pool.moves());
        assert_eq!(self.model.placed().count(), placed + members.len());
    }

    fn pin(&mut self, id: u64) {
        assert_eq!(self.call(|pool| pool.pin(id)), (Ok(self.model.outcome(id)), Vec::new()));
        self.model.clients.entry(id).and_modify(|client| client.pinned = true);
    }

    fn unpin(&mut self, other: u64) {
        let pinned = self.model.clients.range(other..).find(|(_, client)| client.pinned);
        let id = pinned.map_or(other, |(&id, _)| id);
        let (answer, moves) = self.call(|pool| pool.unpin(id));
        let mut wanted = self.model.clone();
        wanted.clients.entry(id).and_modify(|client| client.pinned = false);
        self.replay_gain(wanted, &moves, true);
        assert_eq!(answer, Ok(self.model.outcome(id)));
    }

    fn renew(&mut self, id: u64) {
        let ticks = self.choices.below(8).into();
        assert_eq!(self.call(|pool| pool.renew(id, ticks)), (Ok(self.model.outcome(id)), Vec::new()));
        if self.model.outcome(id).server().is_some() {
            self.model.start_lease(id, ticks);
        }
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

/// Every suffix of the path attains the tier of the client that it starts with. The list starts at the path's far end.
fn assert_tiered(before: &Model, moves: &[Move]) {
    let (tiers, mut highest_rank) = (before.tiers(), 0);
    for entry in moves {
        assert_eq!(best_of(&tiers, &before.clients[&entry.client()].candidates), Some(highest_rank), "{moves:?}");
        highest_rank = entry.from_server().map_or(0, |server| before.changes[server as usize] + 1).max(highest_rank);
    }
}
