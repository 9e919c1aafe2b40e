//! Edits of shared lists.

use matchpool::{ErrorKind, Move, Reason};

use super::super::model::Client;
use super::{Choices, Driver};

impl<C: Choices> Driver<C> {
    pub(super) fn edit_list(&mut self) {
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
}
