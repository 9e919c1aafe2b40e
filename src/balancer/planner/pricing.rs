//! Column generation: finds the arcs that the network lacks and that would gain at its prices. If there are none, those
//! prices prove the flow the best in the whole network.

use std::ops::Range;

use super::census::Lone;
use super::quotes::{Quote, Quotes, Stakes};
use super::roster::{Candidate, Roster, Shortlisted};
use crate::Result;
use crate::balancer::ids::{ListId, ServerId};
use crate::balancer::pace::{Pace, Planned};
use crate::balancer::state::{Entry, State};
use crate::collections::{Idx, IndexVec};
use crate::memory::{Grow, collected, filled};
use crate::random::Random;

/// How many servers a shortlist gains at a time, at first.
const OFFERS: usize = 4;

#[derive(Clone, Copy)]
struct Offer {
    quote: Quote,
    entry: Entry,
    zone: u32,
}

/// A list's servers as new copies, the best first and equals in random order.
#[derive(Default)]
struct Market {
    offers: Vec<Offer>,
    /// Each offer's zone and position, sorted.
    by_zone: Vec<(u32, u32)>,
    /// Each zone's part of that, the zone with the best offer first.
    zones: Vec<Range<usize>>,
}

impl Market {
    fn new(state: &State, quotes: &Quotes, list: ListId, random: &mut Random) -> Result<Self> {
        let mut ranked =
            collected(state.open_entries(list).map(|entry| (quotes.of_copy(entry, false), random.bits(), entry)))?;
        ranked.sort_unstable();
        let offer =
            |&(quote, _, entry): &(Quote, u64, Entry)| Offer { quote, entry, zone: state.servers[entry.server].zone };
        let offers = collected(ranked.iter().map(offer))?;
        let mut by_zone = collected(offers.iter().zip(0..).map(|(offer, at)| (offer.zone, at)))?;
        by_zone.sort_unstable();
        let mut end = 0;
        let mut zones = collected(by_zone.chunk_by(|one, next| one.0 == next.0).map(|zone| {
            end += zone.len();
            end - zone.len()..end
        }))?;
        zones.sort_unstable_by_key(|zone| by_zone[zone.start].1);
        Ok(Self { offers, by_zone, zones })
    }

    /// An offer that gains and is not known, and the server that the client would leave for it.
    fn gain(&self, stakes: &Stakes, highest: &Quote, is_known: impl Fn(ServerId) -> bool) -> Option<(Entry, ServerId)> {
        let offer = |&(_, at): &(u32, u32)| &self.offers[at as usize];
        let zones = self.zones.iter().map(|zone| &self.by_zone[zone.clone()]);
        zones.take_while(|zone| offer(&zone[0]).quote < *highest).find_map(|zone| {
            let (limit, giver) = stakes.limit(Some(zone[0].0));
            let mut gains = zone.iter().map(offer).take_while(|offer| offer.quote < limit);
            gains.find(|offer| !is_known(offer.entry.server)).map(|offer| (offer.entry, giver))
        })
    }

    /// Adds `best` to a shortlist, and some other gains at random, so that clients do not all ask for the same server.
    fn extend(
        &self,
        client: &mut Shortlisted,
        best: Entry,
        stakes: &Stakes,
        lacking: usize,
        random: &mut Random,
    ) -> Result<()> {
        let count = (OFFERS + lacking) << (client.extensions / 2).min(10);
        let highest = stakes.limit(None).0;
        let gainful = self.offers.partition_point(|offer| offer.quote < highest) as u64;
        let most = client.candidates.len() + 1 + count.min(gainful as usize);
        client.candidates.make_room(most)?;
        client.candidates.push(Candidate { entry: best, is_held: false, is_chosen: false });
        client.extensions += 1;
        for draw in 0..3 * count {
            // Every other draw leans toward the best.
            let among = if draw % 2 == 0 { random.below(gainful) + 1 } else { gainful };
            let Offer { quote, entry, zone } = self.offers[random.below(among) as usize];
            if client.candidates.len() == most {
                break;
            }
            if !client.has(entry.server) && quote < stakes.limit(Some(zone)).0 {
                client.candidates.push(Candidate { entry, is_held: false, is_chosen: false });
            }
        }
        Ok(())
    }
}

/// One round of pricing.
pub(super) struct Pricing<'a> {
    state: &'a State,
    quotes: &'a Quotes<'a>,
    random: &'a mut Random,
    markets: Vec<Market>,
    market_of: IndexVec<ListId, Option<u32>>,
    stakes: Stakes,
}

impl<'a> Pricing<'a> {
    pub(super) fn new(state: &'a State, quotes: &'a Quotes, per_zone: u32, random: &'a mut Random) -> Result<Self> {
        let market_of = filled(state.lists.slots(), None)?.into();
        Ok(Self { state, quotes, random, markets: Vec::new(), market_of, stakes: Stakes::new(per_zone)? })
    }

    /// Gives arcs to the clients that would gain, and says whether there were any. Of the sleepers that would leave a
    /// server, only its `allowance` wake, which is at least 1.
    pub(super) fn run(
        mut self,
        roster: &mut Roster,
        allowance: IndexVec<ServerId, u32>,
        pace: &mut Pace,
    ) -> Planned<bool> {
        let mut has_grown = false;
        for client in &mut roster.shortlisted {
            has_grown |= self.extend(client, pace)?;
        }
        let awake = roster.shortlisted.len();
        self.wake(roster, allowance, pace)?;
        Ok(has_grown || roster.shortlisted.len() > awake)
    }

    fn market(&mut self, list: ListId, pace: &mut Pace) -> Planned<usize> {
        if let Some(at) = self.market_of[list] {
            return Ok(at as usize);
        }
        let market = Market::new(self.state, self.quotes, list, self.random)?;
        pace.spend(32 * market.offers.len())?;
        self.market_of[list] = Some(self.markets.len() as u32);
        self.markets.try_push(market)?;
        Ok(self.markets.len() - 1)
    }

    fn extend(&mut self, client: &mut Shortlisted, pace: &mut Pace) -> Planned<bool> {
        let wanted = self.state.clients.wishes()[client.lone.client].copies;
        let at = self.market(client.lone.list, pace)?;
        pace.spend(16 * client.candidates.len() + 1)?;
        self.stakes.assess(self.state, self.quotes, client.chosen().copied(), wanted);
        let (market, highest) = (&self.markets[at], self.stakes.limit(None).0);
        let Some((best, _)) = market.gain(&self.stakes, &highest, |server| client.has(server)) else {
            return Ok(false);
        };
        let lacking = usize::from(wanted) - client.chosen().count();
        market.extend(client, best, &self.stakes, lacking, self.random)?;
        Ok(true)
    }

    fn wake(&mut self, roster: &mut Roster, mut allowance: IndexVec<ServerId, u32>, pace: &mut Pace) -> Planned {
        let (state, placement) = (self.state, self.state.clients.placement());
        let first = self.random.below(roster.sleepers.len() as u64) as usize;
        let (early, late) = roster.sleepers.split_at_mut(first);
        for sleeper in late.iter_mut().chain(early) {
            let Lone { client, list } = *sleeper;
            let servers = placement.servers(client);
            pace.spend(8 * servers.len())?;
            if servers.clone().all(|server| allowance[server] == 0) {
                continue;
            }
            let at = self.market(list, pace)?;
            let entries = servers.clone().filter_map(|server| Some(Entry { server, cost: state.cost(list, server)? }));
            let copies = entries.map(|entry| Candidate { entry, is_held: true, is_chosen: true });
            self.stakes.assess(state, self.quotes, copies, servers.len() as u8);
            let (market, (highest, dearest)) = (&self.markets[at], self.stakes.limit(None));
            let gain =
                market.gain(&self.stakes, &highest, |server| placement.numbers(client).contains(&server.number()));
            let giver = match gain {
                Some((_, giver)) => giver,
                None if self.stakes.cost_of_eviction(self.quotes) < highest => dearest,
                None => continue,
            };
            let Some(left) = allowance[giver].checked_sub(1) else { continue };
            allowance[giver] = left;
            let mut woken = Shortlisted::new(state, *sleeper)?;
            if let Some((best, _)) = gain {
                market.extend(&mut woken, best, &self.stakes, 0, self.random)?;
            }
            roster.shortlisted.try_push(woken)?;
            servers.for_each(|server| roster.resting[server] -= 1);
            sleeper.list = ListId::NONE;
        }
        roster.sleepers.retain(|sleeper| sleeper.list != ListId::NONE);
        Ok(())
    }
}
