//! A plain copy of what a balancer was told, and the aims computed from their definitions.

use std::collections::{BTreeMap, BTreeSet};

use matchpool::balancer::{Balancer, EVERY_SERVER, Goal};

pub type Placement = BTreeMap<u64, BTreeSet<u32>>;
/// Each aim's value in the goal's order, so that the least is the best.
pub type Score = [i128; 7];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Server {
    pub weight: u32,
    pub capacity: u32,
    pub zone: u32,
}

pub const NEW_SERVER: Server = Server { weight: 1, capacity: u32::MAX, zone: 0 };

#[derive(Clone, Copy)]
pub enum Aim {
    Placed,
    Fairness,
    Spread,
    Evenness,
    Cost,
    SpreadLists,
    Moves,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Model {
    pub servers: Vec<Server>,
    /// The cost of each server on each list.
    pub lists: BTreeMap<u64, BTreeMap<u32, u32>>,
    /// Each client's list, and the copies that it wants.
    pub wishes: BTreeMap<u64, (u64, u32)>,
    pub now: Placement,
    pub goal: Goal,
    pub move_cost: u32,
    pub per_zone: u32,
    pub spread_lists: bool,
}

impl Model {
    pub fn of(balancer: &Balancer) -> Self {
        let servers =
            balancer.servers().iter().map(|it| Server { weight: it.weight, capacity: it.capacity, zone: it.zone });
        Self {
            servers: servers.collect(),
            lists: balancer.lists().iter().map(|&id| (id, balancer.list(id).unwrap().collect())).collect(),
            wishes: balancer.clients().iter().map(|&id| (id, balancer.client(id).unwrap())).collect(),
            now: balancer.now().iter().map(|(id, servers)| (id, servers.iter().copied().collect())).collect(),
            goal: balancer.goal(),
            move_cost: balancer.move_cost(),
            per_zone: balancer.per_zone(),
            spread_lists: balancer.spreads_lists(),
        }
    }

    pub fn all_servers(&self) -> std::ops::Range<u32> {
        0..self.servers.len() as u32
    }

    pub fn server(&self, server: u32) -> Server {
        self.servers[server as usize]
    }

    /// `None` if a client of the list may not be there.
    pub fn cost(&self, list: u64, server: u32) -> Option<u32> {
        let listed = if list == EVERY_SERVER { Some(0) } else { self.lists[&list].get(&server).copied() };
        listed.filter(|_| self.server(server).weight > 0)
    }

    pub fn loads(&self, placement: &Placement) -> Vec<u32> {
        let mut loads = vec![0; self.servers.len()];
        placement.values().flatten().for_each(|&server| loads[server as usize] += 1);
        loads
    }

    pub fn zone_counts(&self, servers: &BTreeSet<u32>) -> BTreeMap<u32, u32> {
        tally(servers.iter().map(|&server| self.server(server).zone))
    }

    /// A multiple of every weight, if one fits. Evenness is counted in its reciprocal, and so without rounding.
    pub fn denominator(&self) -> Option<i128> {
        let weights: BTreeSet<i128> = self.servers.iter().map(|server| server.weight.max(1).into()).collect();
        weights
            .into_iter()
            .try_fold(1, |product: i128, weight| product.checked_mul(weight).filter(|&all| all < 1 << 100))
    }

    /// A server's share of a list's clients that want one copy.
    pub fn share(&self, list: u64, server: u32) -> u32 {
        let clients = self.wishes.values().filter(|&&wish| wish == (list, 1)).count() as u64;
        let weight = |server| self.cost(list, server).map_or(0, |_| u64::from(self.server(server).weight));
        (clients * weight(server) / self.all_servers().map(weight).sum::<u64>()) as u32
    }

    pub fn charge(&self, aim: Aim, amount: i128) -> Score {
        let rank = match (aim, self.goal) {
            (Aim::Evenness, Goal::Cheap) => Aim::Cost,
            (Aim::Cost, Goal::Cheap) => Aim::Evenness,
            _ => aim,
        };
        std::array::from_fn(|at| if at == rank as usize { amount } else { 0 })
    }

    /// Of a placement that keeps to the lists and weights.
    pub fn score(&self, placement: &Placement) -> Score {
        let (mut score, denominator) = (Score::default(), self.denominator().unwrap());
        let mut add = |aim, amount| score = sum(score, self.charge(aim, amount));
        let convex = |count: u32| i128::from(count) * (i128::from(count) + 1);
        let mut singles = Vec::new();
        for (client, servers) in placement {
            let (list, copies) = self.wishes[client];
            add(Aim::Placed, -(servers.len() as i128));
            add(Aim::Fairness, convex(servers.len() as u32));
            self.zone_counts(servers)
                .values()
                .for_each(|count| add(Aim::Spread, convex(count.saturating_sub(self.per_zone))));
            for &server in servers {
                let is_new = i128::from(!self.now[client].contains(&server));
                add(Aim::Cost, i128::from(self.cost(list, server).unwrap()) + is_new * i128::from(self.move_cost));
                add(Aim::Moves, is_new);
                singles.extend((copies == 1 && self.spread_lists).then_some((list, server)));
            }
        }
        for (load, server) in self.loads(placement).into_iter().zip(&self.servers).filter(|&(load, _)| load > 0) {
            add(Aim::Evenness, convex(load) * (denominator / i128::from(server.weight)));
        }
        for ((list, server), count) in tally(singles) {
            add(Aim::SpreadLists, convex(count.saturating_sub(self.share(list, server))));
        }
        score
    }
}

pub fn sum(one: Score, other: Score) -> Score {
    std::array::from_fn(|at| one[at] + other[at])
}

pub fn tally<T: Ord>(items: impl IntoIterator<Item = T>) -> BTreeMap<T, u32> {
    let mut counts = BTreeMap::new();
    items.into_iter().for_each(|item| *counts.entry(item).or_default() += 1);
    counts
}
