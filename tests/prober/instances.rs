//! Inputs, from the reference file or drawn afresh, and runs on them that check every probe.

#![cfg_attr(not(feature = "lp"), allow(dead_code))]

use std::sync::Arc;

use matchpool::{Arrival, Edge, Prober, Rule, Strategy};
use serde_json::Value;

use crate::support::{Dice, affordable, assert_near, list, real, whole, wholes};

#[derive(Clone, Copy, Debug)]
pub enum Limit {
    Count,
    WholeCosts,
    RealCosts,
    Sets,
}

pub const LIMITS: [Limit; 4] = [Limit::Count, Limit::WholeCosts, Limit::RealCosts, Limit::Sets];

/// What one arrival can look like.
#[derive(Clone, Debug)]
pub struct Kind {
    pub edges: Vec<Edge>,
    pub patience: f64,
    /// Servers. If given, the probes must lie within one of these.
    sets: Option<Vec<Vec<u32>>>,
    rule: Option<Rule>,
}

fn within_one(sets: &[Vec<u32>], probes: &[Edge]) -> bool {
    probes.is_empty() || sets.iter().any(|set| probes.iter().all(|edge| set.contains(&edge.server)))
}

impl Kind {
    pub fn new(edges: Vec<Edge>, patience: f64, sets: Option<Vec<Vec<u32>>>) -> Self {
        let rule = sets.clone().map(|sets| Rule::new(Arc::new(move |probes: &[Edge]| within_one(&sets, probes))));
        Self { edges, patience, sets, rule }
    }

    pub fn read(json: &Value) -> Self {
        let edge = |edge: &Value| {
            let cost = edge.get("cost").map_or(1.0, real);
            Edge::new(whole(&edge["server"]), real(&edge["p"]), real(&edge["w"])).with_cost(cost)
        };
        let edges: Vec<Edge> = list(&json["edges"]).iter().map(edge).collect();
        let servers = |set: &Value| wholes(set).iter().map(|&position| edges[position as usize].server).collect();
        let sets = json.get("sets").map(|sets| list(sets).iter().map(servers).collect());
        Self::new(edges, json.get("patience").or(json.get("budget")).map_or(f64::INFINITY, real), sets)
    }

    /// Up to `degree` edges, with ties, sure things and worthless edges among them.
    pub fn draw(dice: &mut Dice, limit: Limit, servers: u32, degree: u32) -> Self {
        let mut chosen: Vec<u32> = (0..servers).collect();
        dice.shuffle(&mut chosen);
        chosen.truncate(dice.below(degree) as usize + 1);
        let edge = |&server: &u32| {
            let probability = if dice.chance(0.3) { f64::from(dice.below(5)) / 4.0 } else { dice.unit() };
            let weight = if dice.chance(0.4) { f64::from(dice.below(6)) - 1.0 } else { 10.0 * dice.unit() };
            Edge::new(server, probability, weight).with_cost(match limit {
                Limit::Count | Limit::Sets => 1.0,
                Limit::WholeCosts => f64::from(dice.below(5)),
                // Tenths bring sums to within a last digit of the patience.
                Limit::RealCosts if dice.chance(0.7) => f64::from(dice.below(8)) / 10.0,
                Limit::RealCosts => dice.unit(),
            })
        };
        let edges = chosen.iter().map(edge).collect();
        let patience = match limit {
            Limit::Count => f64::from(dice.below(9)) / 2.0,
            Limit::WholeCosts => f64::from(dice.below(9)),
            Limit::RealCosts => f64::from(dice.below(15)) / 10.0,
            Limit::Sets => [2.0, 3.0, f64::INFINITY][dice.below(3) as usize],
        };
        let set = |_| chosen.iter().copied().filter(|_| dice.chance(0.55)).collect();
        Self::new(edges, patience, matches!(limit, Limit::Sets).then(|| (0..3).map(set).collect()))
    }

    pub fn arrival(&self) -> Arrival<'_> {
        let arrival = Arrival::new(&self.edges, self.patience);
        self.rule.as_ref().map_or(arrival, |rule| arrival.with_rule(rule))
    }

    pub fn edge_to(&self, server: u32) -> Edge {
        *self.edges.iter().find(|edge| edge.server == server).expect("a probe follows an edge")
    }

    pub fn allows(&self, probes: &[Edge]) -> bool {
        let distinct = (1..probes.len()).all(|at| probes[..at].iter().all(|edge| edge.server != probes[at].server));
        distinct
            && probes.iter().map(|edge| edge.cost).sum::<f64>() <= self.patience
            && self.sets.as_ref().is_none_or(|sets| within_one(sets, probes))
    }
}

#[derive(Clone, Copy)]
pub enum Order {
    Listed,
    Reversed,
    Random,
}

#[derive(Debug)]
pub struct Instance {
    pub servers: u32,
    pub kinds: Vec<Kind>,
    /// For each arrival, the chance of each kind.
    pub chances: Vec<Vec<f64>>,
    /// Whether all arrivals have the same chances, and are forecast at once.
    pub shared: bool,
}

impl Instance {
    pub fn read(json: &Value) -> Self {
        let chances = list(&json["arrivals"]).iter().map(|row| list(row).iter().map(real).collect()).collect();
        let kinds = list(&json["types"]).iter().map(Kind::read).collect();
        Self { servers: whole(&json["servers"]), kinds, chances, shared: false }
    }

    /// Three servers and three kinds, which compete for them.
    pub fn draw(dice: &mut Dice, limit: Limit, arrivals: usize, shared: bool) -> Self {
        let kinds = (0..3).map(|_| Kind::draw(dice, limit, 3, 4)).collect();
        let mut row = || {
            let odds = [dice.unit() + 0.01, dice.unit(), f64::from(dice.below(2))];
            odds.map(|part| part / odds.iter().sum::<f64>()).to_vec()
        };
        let chances = if shared { vec![row(); arrivals] } else { (0..arrivals).map(|_| row()).collect() };
        Self { servers: 3, kinds, chances, shared }
    }

    /// A graph that is known in advance.
    pub fn sure(servers: u32, kinds: Vec<Kind>) -> Self {
        let row = |arrival| (0..kinds.len()).map(|kind| f64::from(kind == arrival)).collect();
        Self { servers, chances: (0..kinds.len()).map(row).collect(), kinds, shared: false }
    }

    /// A prober that is ready for a run, and its LP's value if it has a forecast.
    pub fn prober(&self, strategy: Strategy) -> (Prober, Option<f64>) {
        let mut prober = Prober::new(strategy, self.servers, self.chances.len() as u32, 0).unwrap();
        if matches!(strategy, Strategy::Greedy | Strategy::Secretary) {
            return (prober, None);
        }
        for (number, chances) in (0..).zip(&self.chances[..if self.shared { 1 } else { self.chances.len() }]) {
            for (kind, &chance) in self.kinds.iter().zip(chances) {
                let row = match self.shared {
                    true => prober.expect_all(chance, kind.arrival()),
                    false => prober.expect(number, chance, kind.arrival()),
                };
                row.unwrap();
            }
        }
        let value = prober.solve().unwrap();
        (prober, Some(value))
    }

    /// As [`Self::sample_in_full`], with fewer runs under an emulator.
    pub fn sample(&self, strategy: Strategy, order: Order, runs: u32, dice: &mut Dice) -> Sample {
        self.sample_in_full(strategy, order, affordable(runs), dice)
    }

    /// What `strategy` earns over `runs` runs. Every probe is checked on the way, and every reading.
    pub fn sample_in_full(&self, strategy: Strategy, order: Order, runs: u32, dice: &mut Dice) -> Sample {
        let (mut prober, value) = self.prober(strategy);
        let earnings: Vec<f64> = (0..runs).map(|_| self.run(&mut prober, value.is_some(), order, dice)).collect();
        let mean = earnings.iter().sum::<f64>() / f64::from(runs);
        let squares: f64 = earnings.iter().map(|earned| (earned - mean).powi(2)).sum();
        Sample { mean, margin: 4.0 * squares.sqrt() / f64::from(runs) + 1e-9 }
    }

    /// The arrivals' numbers, in order.
    pub fn listed(&self) -> Vec<usize> {
        (0..self.chances.len()).collect()
    }

    /// Starts arrival `number` as one of this kind.
    pub fn start(&self, prober: &mut Prober, by_row: bool, number: usize, kind: usize) {
        let started = match (by_row, self.shared) {
            (false, _) => prober.arrive(self.kinds[kind].arrival()),
            (true, true) => prober.arrive_as(kind as u32),
            (true, false) => prober.arrive_as((number * self.kinds.len() + kind) as u32),
        };
        started.unwrap();
    }

    fn run(&self, prober: &mut Prober, by_row: bool, order: Order, dice: &mut Dice) -> f64 {
        prober.restart(dice.bits());
        let mut numbers = self.listed();
        match order {
            Order::Listed => {}
            Order::Reversed => numbers.reverse(),
            Order::Random => dice.shuffle(&mut numbers),
        }
        let (mut earned, mut matches) = (0.0, vec![None; self.servers as usize]);
        for (count, number) in numbers.into_iter().enumerate() {
            let kind = pick(&self.chances[number], dice);
            self.start(prober, by_row, number, kind);
            let name = if by_row && !self.shared { number } else { count };
            if let Some(edge) = answer_probes(prober, &self.kinds[kind], &matches, dice) {
                matches[edge.server as usize] = Some(name as u64);
                earned += edge.weight;
            }
        }
        assert_eq!(prober.weight_earned(), earned);
        assert!((0..self.servers).all(|server| prober.match_of(server) == Ok(matches[server as usize])));
        earned
    }
}

fn pick(chances: &[f64], dice: &mut Dice) -> usize {
    let mut left = dice.unit();
    let drawn = chances.iter().position(|chance| {
        left -= chance;
        left < 0.0
    });
    drawn.unwrap_or(0)
}

/// Answers one arrival's probes, and gives the edge that was accepted.
fn answer_probes(prober: &mut Prober, kind: &Kind, matches: &[Option<u64>], dice: &mut Dice) -> Option<Edge> {
    let mut probes = Vec::new();
    while let Some(server) = prober.next_probe().unwrap() {
        let edge = kind.edge_to(server);
        probes.push(edge);
        assert!(kind.allows(&probes), "{probes:?} are not allowed for {kind:?}");
        assert_eq!(matches[server as usize], None, "server {server} is taken");
        let accepted = dice.chance(edge.probability);
        prober.report(accepted).unwrap();
        if accepted {
            assert_eq!(prober.next_probe(), Ok(None));
            return Some(edge);
        }
    }
    None
}

pub struct Sample {
    pub mean: f64,
    /// Four standard errors.
    pub margin: f64,
}

impl Sample {
    #[track_caller]
    pub fn assert_is(&self, expected: f64, what: &str) {
        assert_near(self.mean, expected, self.margin, what);
    }

    #[track_caller]
    pub fn assert_at_least(&self, floor: f64, what: &str) {
        assert!(self.mean + self.margin >= floor, "{what}: {} ± {} is below {floor}", self.mean, self.margin);
    }
}
