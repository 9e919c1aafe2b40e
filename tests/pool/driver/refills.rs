//! Calls that free or take many units at once.

use std::collections::HashSet;

use matchpool::{ALL_SERVERS, Move, Reason};

use super::{Choices, Driver};

impl<C: Choices> Driver<C> {
    pub(super) fn set_capacity(&mut self) {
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

    pub(super) fn tick(&mut self) {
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
}
