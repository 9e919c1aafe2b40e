//! Column generation: finds the arcs that the network lacks and that would gain at its prices. If there are none, those
//! prices prove the flow the best in the whole network.

use super::allowances::Allowances;
use super::census::Lone;
use super::market::Market;
use super::menus::Menus;
use super::quotes::{Quotes, Stakes};
use super::roster::{Candidate, Roster, Shortlisted};
use crate::Result;
use crate::balancer::flow::Network;
use crate::balancer::ids::ListId;
use crate::balancer::pace::{Pace, Planned};
use crate::balancer::state::State;
use crate::collections::{Idx, IndexVec};
use crate::memory::{Grow, filled};
use crate::random::Random;

/// How many servers a sleeper is offered as it wakes.
const FIRST_OFFERS: usize = 4;
/// The most that an awake client is offered at a time, until it has come back for more twice.
const MOST_OFFERS: usize = 64;

/// One round of pricing.
pub(super) struct Pricing<'a> {
    state: &'a State,
    menus: &'a Menus<'a>,
    network: &'a Network,
    quotes: &'a Quotes<'a>,
    random: &'a mut Random,
    markets: Vec<Market>,
    market_of: IndexVec<ListId, Option<u32>>,
    stakes: Stakes,
    /// How many servers an awake client's shortlist gains at a time, at first.
    offers: usize,
}

impl<'a> Pricing<'a> {
    pub(super) fn new(
        menus: &'a Menus,
        network: &'a Network,
        quotes: &'a Quotes,
        roster: &Roster,
        random: &'a mut Random,
    ) -> Result<Self> {
        let state = menus.state;
        let (market_of, stakes) = (filled(state.lists.slots(), None)?.into(), Stakes::new(state.per_zone_in_effect())?);
        // Arcs are cheap while they are few beside the sleepers, whom every further round must look at.
        let offers = (roster.sleepers.len() / 8 / roster.shortlisted.len().max(1)).clamp(2 * FIRST_OFFERS, MOST_OFFERS);
        Ok(Self { state, menus, network, quotes, random, markets: Vec::new(), market_of, stakes, offers })
    }

    /// Gives arcs to clients that would gain, and says whether there were any.
    pub(super) fn run(mut self, roster: &mut Roster, allowances: &mut Allowances, pace: &mut Pace) -> Planned<bool> {
        let mut has_grown = false;
        for client in &mut roster.shortlisted {
            has_grown |= self.extend(client, pace)?;
        }
        // Prices that the awake can still change say little of who else should wake.
        let awake = roster.shortlisted.len();
        let is_cheap_to_wait = self.network.arcs().len() < roster.sleepers.len();
        if has_grown && is_cheap_to_wait {
            return Ok(true);
        }
        self.wake(roster, allowances, pace)?;
        allowances.renew();
        Ok(has_grown || roster.shortlisted.len() > awake)
    }

    fn market(&mut self, list: ListId, pace: &mut Pace) -> Planned<usize> {
        if let Some(at) = self.market_of[list] {
            return Ok(at as usize);
        }
        let market = Market::new(self.menus, self.network, self.quotes, list, self.random)?;
        pace.spend(32 * market.len())?;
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
        market.extend(client, best, &self.stakes, self.offers + lacking, self.random)?;
        Ok(true)
    }

    fn wake(&mut self, roster: &mut Roster, allowances: &mut Allowances, pace: &mut Pace) -> Planned {
        let (state, placement) = (self.state, self.state.clients.placement());
        let first = self.random.below(roster.sleepers.len() as u64) as usize;
        let (early, late) = roster.sleepers.split_at_mut(first);
        for sleeper in late.iter_mut().chain(early) {
            let Lone { client, list } = *sleeper;
            let servers = placement.servers(client);
            pace.spend(8 * servers.len())?;
            if servers.clone().all(|server| allowances.is_spent(server)) {
                continue;
            }
            let at = self.market(list, pace)?;
            let entries = servers.clone().filter_map(|server| self.menus.entry(list, server));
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
            if allowances.is_spent(giver) {
                continue;
            }
            allowances.spend(giver);
            let mut woken = Shortlisted::new(self.menus, *sleeper)?;
            if let Some((best, _)) = gain {
                market.extend(&mut woken, best, &self.stakes, FIRST_OFFERS, self.random)?;
            }
            roster.shortlisted.try_push(woken)?;
            servers.for_each(|server| roster.resting[server] -= 1);
            sleeper.list = ListId::NONE;
        }
        roster.sleepers.retain(|sleeper| sleeper.list != ListId::NONE);
        Ok(())
    }
}
