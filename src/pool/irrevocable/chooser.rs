//! The state of an irrevocable pool beside its book, and its calls.

use super::budgets::{Budgets, Refill};
use super::rule::{Request, free_units, weight_of};
use super::rules::AnyRule;
use crate::collections::{Idx, IndexRange};
use crate::memory::{Grow, filled};
use crate::pool::state::{Book, ClientIx, Graph, ServerIx};
use crate::pool::types::{Outcome, Policy, Reason};
use crate::random::{Random, keyed};
use crate::{Error, Result};

/// Which draws the key that is made from the seed serves.
const COINS: u64 = 2;

pub(crate) struct Chooser {
    pub(super) rule: AnyRule,
    pub(super) random: Random,
    seed: u64,
    /// Empty while every weight is 1.
    pub(super) weights: Vec<f64>,
    pub(super) budgets: Option<Budgets>,
}

impl Chooser {
    /// Refuses too many servers before anything is allocated for them.
    pub(crate) fn new(policy: Policy, servers: usize, seed: u64) -> Result<Self> {
        let rule = AnyRule::new(policy, servers)?;
        Ok(Self { rule, random: Random::new(seed), seed, weights: Vec::new(), budgets: None })
    }

    /// Places a loose newcomer, or leaves it loose.
    #[inline(always)]
    pub(crate) fn insert(&mut self, book: &mut Book, client: ClientIx, adopted: Option<ServerIx>) -> Result<Outcome> {
        let chosen = match adopted {
            Some(server) => Some(server).filter(|&server| self.units_left(book, server) > 0),
            None => self.choose(book, client)?,
        };
        let Some(server) = chosen else { return Ok(Outcome::NoRoom) };
        self.rule.with(|rule| rule.on_place(&mut book.graph, client, server, adopted.is_none()));
        if let Some(budgets) = &mut self.budgets {
            budgets.spend(server, book.graph.server(server).capacity());
        }
        book.place(client, server, weight_of(&self.weights, server));
        Ok(Outcome::Placed(server.number()))
    }

    #[inline(always)]
    fn choose(&mut self, book: &Book, client: ClientIx) -> Result<Option<ServerIx>> {
        let Self { rule, random, seed, weights, budgets } = self;
        let (graph, candidates) = (&book.graph, book.graph.candidates(client));
        let request = Request { book, candidates, weights, seed: *seed, random };
        match budgets {
            Some(budgets) => rule.choose(request, |server| budgets.settle(server, graph.server(server).capacity())),
            None => rule.choose(request, |server| free_units(graph, server)),
        }
    }

    /// Forgets a placed client. Never allocates.
    #[inline(always)]
    pub(crate) fn release(&mut self, book: &mut Book, client: ClientIx, reason: Reason) {
        self.rule.with(|rule| rule.on_release(&book.graph, client));
        book.dismiss(client, reason);
        book.graph.clients.unregister(client);
        book.graph.remove(client);
    }

    /// Ends the `count` leases that were taken out. The clock has advanced.
    #[inline]
    pub(crate) fn expire(&mut self, book: &mut Book, count: usize) -> Result<()> {
        book.moves.make_room(count)?;
        (0..count).for_each(|index| self.release(book, book.leases.due(index), Reason::Expired));
        self.rule.with(|rule| rule.on_tick(book));
        self.budgets.iter_mut().for_each(|budgets| budgets.advance(book.now));
        Ok(())
    }

    pub(crate) fn units_left(&self, book: &Book, server: ServerIx) -> u32 {
        match &self.budgets {
            Some(budgets) => budgets.units(server, book.graph.server(server).capacity()),
            None => free_units(&book.graph, server),
        }
    }

    pub(crate) fn set_capacity(
        &mut self,
        graph: &mut Graph,
        servers: IndexRange<ServerIx>,
        capacity: u32,
    ) -> Result<()> {
        self.rule.with(|rule| rule.on_capacity(graph, servers.clone(), capacity))?;
        for server in servers {
            let old = graph.server(server).capacity();
            graph.set_capacity(server, capacity);
            self.budgets.iter_mut().for_each(|budgets| budgets.change_capacity(server, old, capacity));
        }
        Ok(())
    }

    pub(crate) fn check_new_server(&self, capacity: u32) -> Result<()> {
        self.rule.get().check_new_server(capacity)
    }

    /// Whole or not at all. The server is checked.
    pub(crate) fn add_server(&mut self, capacity: u32) -> Result<()> {
        let has_weights = !self.weights.is_empty();
        self.weights.make_room(self.weights.len() + usize::from(has_weights))?;
        // No rule with state of its own takes budgets.
        self.rule.with(|rule| rule.add_server(capacity))?;
        self.budgets.iter_mut().try_for_each(Budgets::add_server)?;
        self.weights.extend(has_weights.then_some(1.0));
        Ok(())
    }

    /// Budgets that were set already are kept.
    pub(crate) fn set_refill(&mut self, book: &mut Book, refill: Refill) -> Result<()> {
        book.graph.clients.open_leases()?;
        match &mut self.budgets {
            Some(budgets) => budgets.change_refill(&book.graph, refill, book.now),
            None => {
                let key = keyed(self.seed, COINS);
                self.budgets = Some(Budgets::new(book.graph.servers.len(), refill, key, book.now)?);
            }
        }
        book.shortest_lease = 1;
        Ok(())
    }

    pub(crate) fn set_budget(&mut self, graph: &Graph, servers: IndexRange<ServerIx>, units: u32) -> Result<()> {
        let Some(budgets) = &mut self.budgets else { return Err(no_budgets()) };
        if let Some(server) = servers.clone().find(|&server| graph.server(server).capacity() < units) {
            let error = Error::invalid("a budget of {} is above the capacity of server {}, which is {}");
            return Err(error.with(units).with(server.number()).with(graph.server(server).capacity()));
        }
        servers.for_each(|server| budgets.set(server, units));
        Ok(())
    }

    pub(crate) fn set_weight(&mut self, graph: &Graph, servers: IndexRange<ServerIx>, weight: f64) -> Result<()> {
        if !(0.0..f64::INFINITY).contains(&weight) {
            return Err(Error::invalid("a weight is {}; it must be finite and not negative").with(weight));
        }
        if self.weights.is_empty() {
            self.weights = filled(graph.servers.len(), 1.0)?;
        }
        // Adding 0 turns -0 into 0.
        servers.for_each(|server| self.weights[server.index()] = weight + 0.0);
        Ok(())
    }

    pub(crate) fn uses_memos(&self) -> bool {
        self.rule.get().uses_memos()
    }

    pub(crate) fn set_fallback(&mut self, fall_back: bool) {
        if let AnyRule::Ocr(ocr) = &mut self.rule {
            ocr.fall_back = fall_back;
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        self.rule.get().bytes() + self.weights.bytes() + self.budgets.as_ref().map_or(0, Budgets::bytes)
    }
}

pub(crate) fn no_budgets() -> Error {
    Error::invalid("servers have budgets only once refills are set")
}
