//! Expectations worked out over every set of free servers, with no simulation.

use std::collections::BTreeMap;

use matchpool::{Prober, Strategy};

use crate::instances::Instance;
use crate::oracles::all_plans;

/// What the best prober expects that knows the forecast and the `order` of the arrivals, but nothing of their kinds.
pub fn best_online(instance: &Instance, order: &[usize]) -> f64 {
    let plans: Vec<_> = instance.kinds.iter().map(all_plans).collect();
    // For each set of taken servers, what the later arrivals bring.
    let mut later = vec![0.0; 1 << instance.servers];
    for &number in order.iter().rev() {
        let best = |taken: usize, kind: usize| {
            let open = plans[kind].iter().filter(|plan| plan.iter().all(|edge| taken >> edge.server & 1 == 0));
            let values = open.map(|plan| {
                plan.iter().rfold(later[taken], |refused, edge| {
                    let accepted = edge.weight + later[taken | 1 << edge.server];
                    edge.probability * accepted + (1.0 - edge.probability) * refused
                })
            });
            values.fold(0.0, f64::max)
        };
        let chances = || instance.chances[number].iter().enumerate();
        later =
            (0..later.len()).map(|taken| chances().map(|(kind, chance)| chance * best(taken, kind)).sum()).collect();
    }
    later[0]
}

fn every_order(arrivals: usize) -> Vec<Vec<usize>> {
    (0..arrivals).fold(vec![Vec::new()], |orders, last| {
        let with_last = |order: &Vec<usize>, at| [&order[..at], &[last], &order[at..]].concat();
        orders.iter().flat_map(|order| (0..=last).map(move |at| with_last(order, at))).collect()
    })
}

/// Checks that earnings are at least the first prices, and those the promised share of the LP. Gives the least earned.
pub fn check_floors(instance: &Instance) -> f64 {
    let mut priced = Exact::new(instance, Strategy::Priced);
    let (lp, floor, arrivals) = (priced.lp.unwrap(), priced.floor(), instance.chances.len());
    let share = if instance.shared { 1.0 - (1.0 - 1.0 / arrivals as f64).powi(arrivals as i32) } else { 0.5 };
    assert!(floor >= share * lp * (1.0 - 1e-6), "prices of {floor} for an LP of {lp} in {instance:?}");
    let orders = if instance.shared { vec![instance.listed()] } else { every_order(arrivals) };
    let least = orders.iter().map(|order| priced.earnings(order)).fold(f64::INFINITY, f64::min);
    assert!(least >= floor * (1.0 - 1e-9) && least <= lp * (1.0 + 1e-9), "{least} of {floor} to {lp} in {instance:?}");
    least
}

/// An arrival's number, its kind, and the server that accepted it.
type Event = (usize, usize, Option<u32>);

/// A prober under GREEDY or PRICED. Neither flips a coin, so its offers follow from who came and who is taken.
pub struct Exact<'a> {
    instance: &'a Instance,
    prober: Prober,
    /// The LP's value, under PRICED.
    pub lp: Option<f64>,
}

impl<'a> Exact<'a> {
    pub fn new(instance: &'a Instance, strategy: Strategy) -> Self {
        let (prober, lp) = instance.prober(strategy);
        Self { instance, prober, lp }
    }

    /// The sum of the prices as a run starts.
    pub fn floor(&mut self) -> f64 {
        self.prober.restart(0);
        self.prices().iter().sum()
    }

    /// What a run in this order expects. Checks in every state on the way that earnings and prices together do not fall
    /// in expectation.
    pub fn earnings(&mut self, order: &[usize]) -> f64 {
        // For each set of taken servers, its chance and one way to get there.
        let mut states = BTreeMap::from([(0u32, (1.0, Vec::<Event>::new()))]);
        let mut earned = 0.0;
        for &number in order {
            let mut next = BTreeMap::new();
            for (&taken, (reach, past)) in &states {
                self.replay(past);
                let (before, mut after): (f64, f64) = (self.prices().iter().sum(), 0.0);
                for (kind, &chance) in self.instance.chances[number].iter().enumerate() {
                    self.replay(past);
                    let offers = self.play((number, kind, None));
                    let prices = self.prices();
                    after += chance * prices.iter().sum::<f64>();
                    let mut record = |server: Option<u32>, chance: f64| {
                        let fresh = || (0.0, [&past[..], &[(number, kind, server)]].concat());
                        next.entry(taken | server.map_or(0, |at| 1 << at)).or_insert_with(fresh).0 += reach * chance;
                    };
                    let mut refused = chance;
                    for edge in offers.iter().map(|&server| self.instance.kinds[kind].edge_to(server)) {
                        let (accepted, price) = (refused * edge.probability, prices[edge.server as usize]);
                        assert!(taken >> edge.server & 1 == 0 && edge.weight > price);
                        earned += reach * accepted * edge.weight;
                        after += accepted * (edge.weight - price);
                        record(Some(edge.server), accepted);
                        refused *= 1.0 - edge.probability;
                    }
                    record(None, refused);
                }
                assert!(after >= before * (1.0 - 1e-9), "{before} fell to {after} after {past:?}");
            }
            states = next;
        }
        earned
    }

    fn prices(&self) -> Vec<f64> {
        (0..self.instance.servers).map(|server| self.lp.map_or(0.0, |_| self.prober.price(server).unwrap())).collect()
    }

    fn replay(&mut self, past: &[Event]) {
        self.prober.restart(0);
        for &event in past {
            self.play(event);
        }
    }

    /// Gives the offers that were made.
    fn play(&mut self, (number, kind, accepting): Event) -> Vec<u32> {
        self.instance.start(&mut self.prober, self.lp.is_some(), number, kind);
        let mut offers = Vec::new();
        while let Some(server) = self.prober.next_probe().unwrap() {
            offers.push(server);
            self.prober.report(Some(server) == accepting).unwrap();
        }
        offers
    }
}
