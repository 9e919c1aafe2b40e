//! Newcomers, alone and in groups.

use matchpool::{Choice, Counter, GroupOutcome, Move, Outcome, Policy, Pool};

use super::super::model::{Client, Model};
use super::super::solver::best_of;
use super::{Choices, Driver};

impl<C: Choices> Driver<C> {
    pub(super) fn insert(&mut self, id: u64) {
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

    pub(super) fn group(&mut self) {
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

    pub(super) fn group_with(&mut self) {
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
}

/// Every suffix of the path attains the tier of the client that it starts with. The list starts at the path's far end.
fn assert_tiered(before: &Model, moves: &[Move]) {
    let (tiers, mut highest_rank) = (before.tiers(), 0);
    for entry in moves {
        assert_eq!(best_of(&tiers, &before.clients[&entry.client()].candidates), Some(highest_rank), "{moves:?}");
        highest_rank = entry.from_server().map_or(0, |server| before.changes[server as usize] + 1).max(highest_rank);
    }
}
