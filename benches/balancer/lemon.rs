//! The balancer's question as one minimum-cost flow, for LEMON, which also checks each plan.
//!
//! LEMON gets every favour: a network that is merged to suit the input, only the loads within 2 of the answer, and the
//! faster of its two best solvers. Its time has neither the working out of that network nor the making of steps.

use std::collections::BTreeMap;
use std::ffi::CString;

use matchpool::balancer::{Balancer, EVERY_SERVER};

use crate::harness::timed;

#[repr(C)]
struct Arc {
    tail: i32,
    head: i32,
    capacity: i32,
    cost: i64,
}

type LeastCost = unsafe extern "C" fn(bool, *const i32, usize, *const Arc, usize) -> i64;

pub struct Lemon(LeastCost);

impl Lemon {
    pub fn load() -> Self {
        let path = std::env::var("BALANCER_PEER").expect("run `make bench-balancer`, which builds LEMON's part");
        // SAFETY: the strings end in NUL, and lemon.cpp gives the function this type.
        unsafe {
            let library = libc::dlopen(CString::new(path).unwrap().as_ptr(), libc::RTLD_NOW);
            assert!(!library.is_null(), "LEMON's part does not load");
            let function = libc::dlsym(library, c"lemon_least_cost".as_ptr());
            Self(std::mem::transmute::<*mut libc::c_void, Option<LeastCost>>(function).unwrap())
        }
    }

    /// The seconds that it takes to find the optimum, which must be the standing plan's. All clients want equally many
    /// copies, and either all are on every server or none is.
    pub fn seconds(&self, balancer: &Balancer) -> f64 {
        let mut network = Network::new(balancer);
        let is_anywhere = balancer.lists().is_empty();
        if is_anywhere {
            network.add_replicas(balancer);
        } else {
            network.add_lists(balancer);
        }
        // The simplex method takes several times as long where each replicated client has nodes of its own.
        let solvers = if is_anywhere && !network.is_cold { &[true][..] } else { &[true, false] };
        let Network { supplies, arcs, expected, .. } = &network;
        let times = solvers.iter().map(|&by_scaling| {
            // SAFETY: each array comes with its length.
            let solve =
                || unsafe { (self.0)(by_scaling, supplies.as_ptr(), supplies.len(), arcs.as_ptr(), arcs.len()) };
            let (cost, seconds) = timed(solve);
            assert_eq!(cost, *expected, "LEMON disagrees with the plan");
            seconds
        });
        times.fold(f64::INFINITY, f64::min)
    }
}

/// The servers are the first nodes, and the sink is the next. A new copy costs 1, and each earlier aim has a unit that
/// outweighs what one cycle can change of those after it.
struct Network {
    supplies: Vec<i32>,
    arcs: Vec<Arc>,
    sink: i32,
    copies: i32,
    is_cold: bool,
    cost_unit: i64,
    lack_unit: i64,
    /// What the plan comes to.
    expected: i64,
}

impl Network {
    fn new(balancer: &Balancer) -> Self {
        let (planned, servers) = (balancer.planned().unwrap(), balancer.servers());
        let near = |server: usize| planned.loads()[server].max(2) - 1..=planned.loads()[server] + 2;
        let open = || (0..servers.len()).filter(|&server| servers[server].weight > 0);
        // Two unequal fractions of 32-bit numbers differ by more than 2^-64.
        let level = |server: usize, load: u32| (u128::from(load) << 64) / u128::from(servers[server].weight);
        let mut levels = Vec::from_iter(open().flat_map(|server| near(server).map(move |load| level(server, load))));
        levels.sort_unstable();
        levels.dedup();

        let costs = balancer.lists().iter().flat_map(|&list| balancer.list(list).unwrap()).map(|(_, cost)| cost);
        let (is_cold, longest_cycle) = (balancer.now().placed() == 0, servers.len() as i64 + 1);
        let cost_unit = if is_cold { 1 } else { longest_cycle };
        let level_unit = cost_unit * (i64::from(costs.max().unwrap_or(0)) * longest_cycle + 1);
        let lack_unit = level_unit * (levels.len() as i64 + 1);
        let (copies, outlook) = (balancer.client(0).unwrap().1 as i32, planned.outlook());
        assert!(outlook.crowded_clients == 0 || !balancer.lists().is_empty());
        let lacks = planned.iter().flat_map(|(_, held)| 1..=i64::from(copies) - held.len() as i64).sum::<i64>();
        let expected =
            lacks * lack_unit + outlook.cost as i64 * cost_unit + if is_cold { 0 } else { outlook.new_copies as i64 };

        let (supplies, sink) = (vec![0; servers.len() + 1], servers.len() as i32);
        let mut network = Self { supplies, arcs: Vec::new(), sink, copies, is_cold, cost_unit, lack_unit, expected };
        for server in open() {
            network.arc(server as i32, sink, *near(server).start() as i32 - 1, 0);
            for load in near(server) {
                let cost = (levels.binary_search(&level(server, load)).unwrap() as i64 + 1) * level_unit;
                network.arc(server as i32, sink, 1, cost);
                network.expected += if load <= planned.loads()[server] { cost } else { 0 };
            }
        }
        network
    }

    fn node(&mut self) -> i32 {
        self.supplies.push(0);
        self.supplies.len() as i32 - 1
    }

    fn arc(&mut self, tail: i32, head: i32, capacity: i32, cost: i64) {
        self.arcs.extend((capacity > 0).then_some(Arc { tail, head, capacity, cost }));
    }

    fn source(&mut self, clients: i32) -> i32 {
        let node = self.node();
        self.supplies[node as usize] = clients * self.copies;
        self.supplies[self.sink as usize] -= clients * self.copies;
        (1..=self.copies).for_each(|lack| self.arc(node, self.sink, clients, i64::from(lack) * self.lack_unit));
        node
    }

    /// One hub for each zone. That is exact while no client has two copies in one.
    fn add_replicas(&mut self, balancer: &Balancer) {
        let (clients, mut hubs) = (balancer.clients().len() as i32, BTreeMap::new());
        for (number, server) in (0..).zip(balancer.servers()).filter(|(_, server)| server.weight > 0) {
            let hub = *hubs.entry(server.zone).or_insert_with(|| self.node());
            self.arc(hub, number, clients, 0);
        }
        if self.is_cold {
            let source = self.source(clients);
            return hubs.values().for_each(|&hub| self.arc(source, hub, clients, 0));
        }
        for (client, held) in balancer.now().iter() {
            assert_eq!(balancer.client(client).unwrap().0, EVERY_SERVER);
            let source = self.source(1);
            for (&zone, &hub) in &hubs {
                let stays = |&&server: &&u32| balancer.server(server).is_ok_and(|it| it.zone == zone && it.weight > 0);
                let mut tail = source;
                if let Some(&server) = held.iter().find(stays) {
                    tail = self.node();
                    self.arc(source, tail, 1, 0);
                    self.arc(tail, server as i32, 1, 0);
                }
                self.arc(tail, hub, 1, 1);
            }
        }
    }

    /// One node for each list. That is exact for one copy each, and for one client a list in one zone.
    fn add_lists(&mut self, balancer: &Balancer) {
        let (mut members, mut held) = (BTreeMap::<u64, i32>::new(), BTreeMap::<(u64, u32), i32>::new());
        for (client, servers) in balancer.now().iter() {
            let list = balancer.client(client).unwrap().0;
            *members.entry(list).or_default() += 1;
            servers.iter().for_each(|&server| *held.entry((list, server)).or_default() += 1);
        }
        for (list, members) in members {
            let source = self.source(members);
            for (server, cost) in
                balancer.list(list).unwrap().filter(|&(server, _)| balancer.servers()[server as usize].weight > 0)
            {
                let (held, cost) = (*held.get(&(list, server)).unwrap_or(&0), i64::from(cost) * self.cost_unit);
                self.arc(source, server as i32, held, cost);
                self.arc(source, server as i32, members - held, cost + i64::from(!self.is_cold));
            }
        }
    }
}
