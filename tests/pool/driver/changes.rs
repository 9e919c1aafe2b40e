//! Calls on clients that are kept.

use matchpool::{Outcome, Reason};

use super::super::model::Client;
use super::{Choices, Driver};

impl<C: Choices> Driver<C> {
    pub(super) fn release(&mut self, id: u64) {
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

    pub(super) fn replace(&mut self, id: u64) {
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

    pub(super) fn pin(&mut self, id: u64) {
        assert_eq!(self.call(|pool| pool.pin(id)), (Ok(self.model.outcome(id)), Vec::new()));
        self.model.clients.entry(id).and_modify(|client| client.pinned = true);
    }

    pub(super) fn unpin(&mut self, other: u64) {
        let pinned = self.model.clients.range(other..).find(|(_, client)| client.pinned);
        let id = pinned.map_or(other, |(&id, _)| id);
        let (answer, moves) = self.call(|pool| pool.unpin(id));
        let mut wanted = self.model.clone();
        wanted.clients.entry(id).and_modify(|client| client.pinned = false);
        self.replay_gain(wanted, &moves, true);
        assert_eq!(answer, Ok(self.model.outcome(id)));
    }

    pub(super) fn renew(&mut self, id: u64) {
        let ticks = self.choices.below(8).into();
        assert_eq!(self.call(|pool| pool.renew(id, ticks)), (Ok(self.model.outcome(id)), Vec::new()));
        if self.model.outcome(id).server().is_some() {
            self.model.start_lease(id, ticks);
        }
    }
}
