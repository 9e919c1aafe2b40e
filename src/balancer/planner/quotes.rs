//! The prices of all aims together, and what they say that a copy is worth to a lone client.

use super::roster::Candidate;
use crate::Result;
use crate::balancer::flow::{Aim, Node, Prices, cost_of_lacking};
use crate::balancer::ids::ServerId;
use crate::balancer::limits::MAX_COPIES;
use crate::balancer::state::{Entry, State};
use crate::collections::{Idx, IndexVec};
use crate::memory::{filled, with_capacity};

/// A price for each aim in turn, so that arrays compare as the aims do. The first is that of [`Aim::Cover`].
pub(super) type Quote = [i64; 5];

pub(super) struct Quotes<'a> {
    aims: &'a [Aim],
    /// Of the sink, "unplaced" and the servers.
    nodes: IndexVec<Node, Quote>,
}

impl<'a> Quotes<'a> {
    pub(super) fn new(aims: &'a [Aim], nodes: usize) -> Result<Self> {
        Ok(Self { aims, nodes: filled(nodes, Quote::default())?.into() })
    }

    pub(super) fn record(&mut self, rank: usize, prices: &Prices) {
        self.nodes.iter_mut().zip(prices.iter()).for_each(|(quote, &price)| quote[rank] = price);
    }

    /// What a copy on a server costs, crowding apart.
    #[inline]
    pub(super) fn of_copy(&self, entry: Entry, is_held: bool) -> Quote {
        let mut quote = self.nodes[Node::of(entry.server)];
        quote.iter_mut().zip(self.aims).for_each(|(price, aim)| *price += aim.cost_of_copy(entry.cost, is_held));
        quote
    }

    fn of_lacking(&self, copy: usize) -> Quote {
        let mut quote = self.nodes[Node::UNPLACED];
        quote[0] += cost_of_lacking(copy);
        quote
    }
}

/// A copy that a client has, or the first that it lacks, and what it would save by taking another in its stead.
#[derive(Clone, Copy)]
struct Stake {
    server: ServerId,
    zone: Option<u32>,
    saving: Quote,
    /// The crowding that would end if the other lay in another zone.
    relief: i64,
}

/// All the stakes of one client. Its own part of the network is a tree, so if it can gain, one exchange gains.
pub(super) struct Stakes {
    stakes: Vec<Stake>,
    per_zone: i64,
}

impl Stakes {
    pub(super) fn new(per_zone: u32) -> Result<Self> {
        let stakes = with_capacity(MAX_COPIES + 1)?;
        Ok(Self { stakes, per_zone: per_zone.into() })
    }

    pub(super) fn assess(
        &mut self,
        state: &State,
        quotes: &Quotes,
        copies: impl Iterator<Item = Candidate>,
        wanted: u8,
    ) {
        self.stakes.clear();
        self.stakes.extend(copies.map(|Candidate { entry, is_held, .. }| Stake {
            server: entry.server,
            zone: Some(state.servers[entry.server].zone),
            saving: quotes.of_copy(entry, is_held),
            relief: 0,
        }));
        let placed = self.stakes.len();
        for at in 0..placed {
            self.stakes[at].relief = (self.copies_in(self.stakes[at].zone) - self.per_zone).max(0);
        }
        if placed < wanted.into() {
            self.stakes.push(Stake {
                server: ServerId::NONE,
                zone: None,
                saving: quotes.of_lacking(placed + 1),
                relief: 0,
            });
        }
    }

    fn copies_in(&self, zone: Option<u32>) -> i64 {
        self.stakes.iter().filter(|stake| stake.zone == zone).count() as i64
    }

    /// The quote below which a copy in a zone is a gain, and the server that it would then leave. `None` is any zone
    /// that the client is not in, and has the highest.
    #[inline]
    pub(super) fn limit(&self, zone: Option<u32>) -> (Quote, ServerId) {
        let crowding = if zone.is_some() { (self.copies_in(zone) + 1 - self.per_zone).max(0) } else { 0 };
        let mut best = ([i64::MIN; 5], ServerId::NONE);
        for stake in &self.stakes {
            let mut saving = stake.saving;
            if stake.zone != zone {
                saving[0] += stake.relief - crowding;
            }
            if saving > best.0 {
                best = (saving, stake.server);
            }
        }
        best
    }

    /// What it would cost a client that lacks nothing to go without its last copy.
    pub(super) fn cost_of_eviction(&self, quotes: &Quotes) -> Quote {
        quotes.of_lacking(self.stakes.len())
    }
}
