//! One run: which servers are taken, and the offers left for the current arrival.

use super::arrival::{Arrival, Edge, listed_twice};
use super::best_plan::Search;
use crate::lp::Stop;
use crate::memory::{self, Grow};
use crate::random::Random;
use crate::{Error, Result};

#[derive(Clone, Copy, Default)]
struct Server {
    taken: bool,
    /// Set only while an arrival's edges are checked.
    listed: bool,
}

#[derive(Clone, Copy)]
struct Offer {
    server: u32,
    weight: f64,
}

pub(super) struct Run {
    servers: Vec<Server>,
    /// For each taken server, the arrival that took it.
    matches: Vec<u64>,
    /// The arrivals so far.
    pub(super) arrived: u64,
    /// The current arrival's number.
    current: u64,
    offers: Vec<Offer>,
    next_offer: usize,
    awaits_report: bool,
    pub(super) earned: f64,
}

impl Run {
    pub(super) fn new(servers: u32) -> Result<Self> {
        Ok(Self {
            servers: memory::filled(servers as usize, Server::default())?,
            matches: memory::filled(servers as usize, 0)?,
            arrived: 0,
            current: 0,
            offers: Vec::new(),
            next_offer: 0,
            awaits_report: false,
            earned: 0.0,
        })
    }

    pub(super) fn restart(&mut self) {
        self.servers.fill(Server::default());
        (self.arrived, self.awaits_report, self.earned) = (0, false, 0.0);
    }

    pub(super) fn servers(&self) -> usize {
        self.servers.len()
    }

    fn is_taken(&self, server: u32) -> bool {
        self.servers[server as usize].taken
    }

    pub(super) fn match_of(&self, server: u32) -> Result<Option<u64>> {
        let state = self.servers.get(server as usize).ok_or_else(|| self.out_of_range(server))?;
        Ok(state.taken.then(|| self.matches[server as usize]))
    }

    /// Checks all that a caller says about an arrival.
    pub(super) fn check(&mut self, arrival: &Arrival<'_>) -> Result<()> {
        arrival.check_numbers()?;
        let faulty = arrival.edges.iter().position(|edge| {
            self.servers.get_mut(edge.server as usize).is_none_or(|server| std::mem::replace(&mut server.listed, true))
        });
        for edge in &arrival.edges[..faulty.unwrap_or(arrival.edges.len())] {
            self.servers[edge.server as usize].listed = false;
        }
        match faulty.map(|position| arrival.edges[position].server) {
            None => Ok(()),
            Some(server) if (server as usize) < self.servers.len() => Err(listed_twice(server)),
            Some(server) => Err(self.out_of_range(server)),
        }
    }

    fn out_of_range(&self, server: u32) -> Error {
        Error::invalid("server {} is out of range: there are {}").with(server).with(self.servers.len())
    }

    pub(super) fn check_reported(&self) -> Result<()> {
        if self.awaits_report {
            let server = self.offers[self.next_offer - 1].server;
            return Err(Error::invalid("the probe of server {} awaits its report").with(server));
        }
        Ok(())
    }

    pub(super) fn check_still_expected(&self, arrivals: u32) -> Result<()> {
        if self.arrived == u64::from(arrivals) {
            return Err(Error::invalid("all {} arrivals of this run have come").with(arrivals));
        }
        Ok(())
    }

    /// Lets the next `begin` take a plan of this many edges.
    pub(super) fn reserve(&mut self, edges: usize) -> Result<()> {
        self.offers.make_room(edges)
    }

    /// Starts arrival `number`, which offers `plan`: indices into `edges`, all to free servers.
    pub(super) fn begin(&mut self, number: u64, plan: &[u32], edges: &[Edge]) {
        self.arrived += 1;
        self.current = number;
        self.next_offer = 0;
        self.offers.clear();
        let planned = plan.iter().map(|&index| &edges[index as usize]);
        self.offers.extend(planned.map(|edge| Offer { server: edge.server, weight: edge.weight }));
    }

    /// Starts arrival `number` on its best plan over the free servers, with each weight lowered by its server's `price`.
    #[inline]
    pub(super) fn begin_best(
        &mut self,
        number: u64,
        arrival: &Arrival<'_>,
        search: &mut Search,
        stop: &mut Stop<'_>,
        mut price: impl FnMut(u32) -> f64,
    ) -> Result<()> {
        search.run(
            arrival,
            stop,
            |_, edge| if self.is_taken(edge.server) { 0.0 } else { edge.weight - price(edge.server) },
        )?;
        self.begin(number, search.plan(), arrival.edges);
        Ok(())
    }

    /// Starts an arrival on a plan from the LP. An edge is offered if its server is free and a coin of bias `accept`
    /// says so. Any other is simulated, and a simulated acceptance ends the plan: were it skipped, the later servers
    /// would be asked more often than the LP allows. No coin depends on a real answer, so all are flipped at once.
    pub(super) fn begin_simulating(
        &mut self,
        number: u64,
        plan: &[u32],
        edges: &[Edge],
        random: &mut Random,
        accept: impl Fn(u32) -> f64,
    ) {
        self.begin(number, &[], edges);
        for edge in plan.iter().map(|&index| &edges[index as usize]) {
            if !self.is_taken(edge.server) && random.unit() < accept(edge.server) {
                self.offers.push(Offer { server: edge.server, weight: edge.weight });
            } else if random.unit() < edge.probability {
                break;
            }
        }
    }

    #[inline]
    pub(super) fn next_probe(&mut self) -> Result<Option<u32>> {
        self.check_reported()?;
        if self.arrived == 0 {
            return Err(Error::invalid("nobody has arrived in this run"));
        }
        let Some(offer) = self.offers.get(self.next_offer) else { return Ok(None) };
        self.next_offer += 1;
        self.awaits_report = true;
        Ok(Some(offer.server))
    }

    #[inline]
    pub(super) fn report(&mut self, accepted: bool) -> Result<()> {
        if !self.awaits_report {
            return Err(Error::invalid("no probe awaits a report"));
        }
        self.awaits_report = false;
        if accepted {
            let Offer { server, weight } = self.offers[self.next_offer - 1];
            self.servers[server as usize].taken = true;
            self.matches[server as usize] = self.current;
            self.earned += weight;
            self.next_offer = self.offers.len();
        }
        Ok(())
    }
}
