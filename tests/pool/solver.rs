//! Textbook answers about a model, each computed from scratch.

use std::cmp::Reverse;
use std::collections::{HashSet, VecDeque};

use matchpool::Choice;

use super::model::{Client, Model};

/// What a plain breadth-first search finds from some candidates.
pub struct Reach {
    /// The fewest moves that make room.
    pub to_room: Option<usize>,
    /// The lowest priority in reach, and the fewest moves to a client that has it.
    pub lowest: Option<(i32, usize)>,
    /// In rising order.
    pub servers: Vec<u32>,
}

impl Model {
    pub fn reach(&self, candidates: &[u32]) -> Reach {
        let (residents, mut seen) = (self.residents(), vec![false; self.capacities.len()]);
        let mut reach = Reach { to_room: None, lowest: None, servers: Vec::new() };
        let mut queue: VecDeque<_> = candidates.iter().map(|&server| (server as usize, 0)).collect();
        while let Some((server, moves)) = queue.pop_front() {
            if std::mem::replace(&mut seen[server], true) {
                continue;
            }
            reach.servers.push(server as u32);
            if residents[server].len() < self.capacities[server] as usize {
                return Reach { to_room: Some(moves), ..reach };
            }
            for client in residents[server].iter().map(|id| &self.clients[id]).filter(|client| !client.pinned) {
                reach.lowest = reach.lowest.into_iter().chain([(client.priority, moves)]).min();
                queue.extend(client.candidates.iter().map(|&next| (next as usize, moves + 1)));
            }
        }
        reach.servers.sort_unstable();
        reach
    }

    /// By server: the least `cost` of a way to room, where room costs 0. Relaxes until nothing changes.
    fn least_to_room(&self, cost: impl Fn(usize, u64) -> u64) -> Vec<Option<u64>> {
        let has_room = |(residents, &capacity): (&Vec<u64>, &u32)| (residents.len() < capacity as usize).then_some(0);
        let mut least: Vec<_> = self.residents().iter().zip(&self.capacities).map(has_room).collect();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (_, client) in self.placed().filter(|(_, client)| !client.pinned) {
                let server = client.server.unwrap() as usize;
                let through = best_of(&least, &client.candidates).map(|rest| cost(server, rest));
                if through.is_some_and(|through| least[server].is_none_or(|old| through < old)) {
                    (least[server], changed) = (through, true);
                }
            }
        }
        least
    }

    /// The waiter with the best claim on room, and the moves that it needs.
    pub fn next_in_line(&self) -> Option<(u64, usize)> {
        let distances = self.least_to_room(|_, rest| rest + 1);
        let claims = self.clients.iter().filter(|(_, client)| client.server.is_none()).filter_map(|(&id, client)| {
            Some((Reverse(client.priority), best_of(&distances, &client.candidates)?, client.turn, id))
        });
        claims.min().map(|(_, moves, _, id)| (id, moves as usize))
    }

    /// Whether placing the next in line again and again, each by some shortest path, can place just these waiters.
    pub fn can_place_in_order(&self, placed: &[u64], tried: &mut HashSet<Vec<Option<u32>>>) -> bool {
        if !tried.insert(self.clients.values().map(|client| client.server).collect()) {
            return false;
        }
        let Some((next, moves)) = self.next_in_line() else {
            return placed.iter().all(|id| self.clients[id].server.is_some());
        };
        let mut model = self.clone();
        // A waiter's pin takes hold when the call ends.
        model.client(next).pinned = false;
        let distances = self.least_to_room(|_, rest| rest + 1);
        placed.contains(&next)
            && model.any_path(next, moves as u64, &distances, &mut |end| end.can_place_in_order(placed, tried))
    }

    /// Whether `accepts` takes the result of some way to seat `id` that moves `moves` others.
    fn any_path(&self, id: u64, moves: u64, distances: &[Option<u64>], accepts: &mut dyn FnMut(&Self) -> bool) -> bool {
        let mut servers = self.clients[&id].candidates.iter().filter(|&&to| distances[to as usize] == Some(moves));
        servers.any(|&to| {
            let mut model = self.clone();
            model.client(id).server = Some(to);
            let mut movers = self.placed().filter(|(_, client)| client.server == Some(to) && !client.pinned);
            if moves == 0 {
                accepts(&model)
            } else {
                movers.any(|(mover, _)| model.any_path(mover, moves - 1, distances, accepts))
            }
        })
    }

    /// Whether the choice allows a client to take `server`, of its candidates that have room.
    pub fn is_chosen(&self, id: u64, server: u32) -> bool {
        let residents = self.residents();
        let share =
            |server: u32| (residents[server as usize].len() + 1) as f64 / f64::from(self.capacities[server as usize]);
        let mut open = self.clients[&id].candidates.iter().map(|&other| share(other)).filter(|&other| other <= 1.0);
        match self.choice {
            Choice::Spread => open.all(|other| share(server) <= other),
            Choice::Pack => open.all(|other| share(server) >= other),
            _ => true,
        }
    }

    /// Whether all these clients can have a place at once.
    pub fn can_hold(&self, keep: impl Fn(u64, &Client) -> bool) -> bool {
        let mut model = self.clone();
        model.clients.retain(|&id, client| keep(id, client));
        model.best_priorities().len() == model.clients.len()
    }

    /// By server: the least, over ways from it to room, of the highest rank on the way.
    pub fn tiers(&self) -> Vec<Option<u64>> {
        self.least_to_room(|server, rest| rest.max(self.changes[server] + 1))
    }

    pub fn placed_priorities(&self) -> Vec<i32> {
        let mut priorities: Vec<_> = self.placed().map(|(_, client)| client.priority).collect();
        priorities.sort_unstable();
        priorities
    }

    /// The priorities, in rising order, of the best clients that fit. Pinned ones come first and stay where they are.
    pub fn best_priorities(&self) -> Vec<i32> {
        let is_fixed = |client: &Client| client.pinned && client.server.is_some();
        let mut clients: Vec<_> = self.clients.values().collect();
        clients.sort_by_key(|client| (!is_fixed(client), Reverse(client.priority)));
        let lists: Vec<&[u32]> = clients
            .iter()
            .map(|client| if is_fixed(client) { client.server.as_slice() } else { &client.candidates })
            .collect();
        let mut holders = vec![Vec::new(); self.capacities.len()];
        let mut seen = vec![false; self.capacities.len()];
        let mut best = Vec::new();
        for (index, client) in clients.iter().enumerate() {
            if self.augment(index, &lists, &mut holders, &mut seen) {
                best.push(client.priority);
                seen.fill(false);
            }
        }
        best.sort_unstable();
        best
    }

    fn augment(&self, client: usize, lists: &[&[u32]], holders: &mut [Vec<usize>], seen: &mut [bool]) -> bool {
        let servers = || lists[client].iter().map(|&server| server as usize);
        if let Some(server) = servers().find(|&server| holders[server].len() < self.capacities[server] as usize) {
            holders[server].push(client);
            return true;
        }
        for server in servers() {
            if std::mem::replace(&mut seen[server], true) {
                continue;
            }
            if let Some(slot) =
                (0..holders[server].len()).find(|&slot| self.augment(holders[server][slot], lists, holders, seen))
            {
                holders[server][slot] = client;
                return true;
            }
        }
        false
    }

    /// The fewest moves with which the best of the placed clients fit the capacities. Adds one client at a time to an
    /// assignment of least cost, by Bellman and Ford; an extra server takes the evicted, at a price.
    pub fn fewest_moves(&self) -> usize {
        let street = self.capacities.len();
        let options = |client: &Client| -> Vec<(usize, i64)> {
            let price = (i64::from(client.priority) + 100 + 1000 * i64::from(client.pinned)) * 10_000;
            let servers = client.candidates.iter().filter(|&&server| !client.pinned || client.server == Some(server));
            servers
                .map(|&server| (server as usize, i64::from(client.server != Some(server))))
                .chain([(street, price)])
                .collect()
        };
        let options: Vec<_> = self.placed().map(|(_, client)| options(client)).collect();
        let mut chosen: Vec<(usize, i64)> = Vec::new();
        for newcomer in 0..options.len() {
            // By server: the least cost of bringing it one more client, who that is, and what that client pays there.
            let mut labels = vec![(i64::MAX, 0, 0); street + 1];
            options[newcomer].iter().for_each(|&(server, cost)| labels[server] = (cost, newcomer, cost));
            let mut changed = true;
            while std::mem::take(&mut changed) {
                for (client, &(from, paid)) in chosen.iter().enumerate() {
                    for &(to, cost) in &options[client] {
                        if labels[from].0 < i64::MAX && labels[from].0 - paid + cost < labels[to].0 {
                            (labels[to], changed) = ((labels[from].0 - paid + cost, client, cost), true);
                        }
                    }
                }
            }
            let load = |server| chosen.iter().filter(|choice| choice.0 == server).count();
            let open =
                (0..=street).filter(|&server| server == street || load(server) < self.capacities[server] as usize);
            let mut server = open.min_by_key(|&server| labels[server].0).unwrap();
            chosen.push((street + 1, 0));
            while let Some(&(_, client, cost)) = labels.get(server) {
                server = std::mem::replace(&mut chosen[client], (server, cost)).0;
            }
        }
        chosen.iter().filter(|&&(_, cost)| cost == 1).count()
    }

    pub fn has_cycle(&self) -> bool {
        let mut labels: Vec<usize> = (0..self.capacities.len()).collect();
        let root = |labels: &[usize], mut server: usize| {
            while labels[server] != server {
                server = labels[server];
            }
            server
        };
        self.clients.values().flat_map(|client| client.candidates.windows(2)).any(|pair| {
            let (one, other) = (root(&labels, pair[0] as usize), root(&labels, pair[1] as usize));
            labels[other] = one;
            one == other
        })
    }
}

pub fn best_of(by_server: &[Option<u64>], candidates: &[u32]) -> Option<u64> {
    candidates.iter().filter_map(|&server| by_server[server as usize]).min()
}
