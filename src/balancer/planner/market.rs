//! What a list has to offer its lone clients at one round's prices.

use std::ops::Range;

use super::menus::Menus;
use super::quotes::{Quote, Quotes, Stakes};
use super::roster::{Candidate, Shortlisted};
use crate::Result;
use crate::balancer::flow::Network;
use crate::balancer::ids::{ListId, ServerId};
use crate::balancer::state::Entry;
use crate::memory::{Grow, collected};
use crate::random::Random;

#[derive(Clone, Copy)]
struct Offer {
    quote: Quote,
    entry: Entry,
    zone: u32,
}

/// A list's servers as new copies, the best first. Of equals the emptiest come first, and then any.
pub(super) struct Market {
    offers: Vec<Offer>,
    /// Each offer's zone and position, sorted.
    by_zone: Vec<(u32, u32)>,
    /// Each zone's part of that, the zone with the best offer first.
    zones: Vec<Range<usize>>,
}

impl Market {
    pub(super) fn new(
        menus: &Menus,
        network: &Network,
        quotes: &Quotes,
        list: ListId,
        random: &mut Random,
    ) -> Result<Self> {
        let rank =
            |entry: Entry| (quotes.of_copy(entry, false), network.next_level(entry.server), random.bits(), entry);
        let mut ranked = collected(menus.entries(list).map(rank))?;
        ranked.sort_unstable();
        let zone = |entry: Entry| menus.state.servers[entry.server].zone;
        let offers = collected(ranked.iter().map(|&(quote, _, _, entry)| Offer { quote, entry, zone: zone(entry) }))?;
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

    pub(super) fn len(&self) -> usize {
        self.offers.len()
    }

    /// An offer that gains and is not known, and the server that the client would leave for it.
    pub(super) fn gain(
        &self,
        stakes: &Stakes,
        highest: &Quote,
        is_known: impl Fn(ServerId) -> bool,
    ) -> Option<(Entry, ServerId)> {
        let offer = |&(_, at): &(u32, u32)| &self.offers[at as usize];
        let zones = self.zones.iter().map(|zone| &self.by_zone[zone.clone()]);
        zones.take_while(|zone| offer(&zone[0]).quote < *highest).find_map(|zone| {
            let (limit, giver) = stakes.limit(Some(zone[0].0));
            let mut gains = zone.iter().map(offer).take_while(|offer| offer.quote < limit);
            gains.find(|offer| !is_known(offer.entry.server)).map(|offer| (offer.entry, giver))
        })
    }

    /// Adds `best` to a shortlist, and some other gains at random, so that clients do not all ask for the same server.
    pub(super) fn extend(
        &self,
        client: &mut Shortlisted,
        best: Entry,
        stakes: &Stakes,
        offers: usize,
        random: &mut Random,
    ) -> Result<()> {
        let highest = stakes.limit(None).0;
        let gainful = self.offers.partition_point(|offer| offer.quote < highest) as u64;
        let count = (offers << (client.extensions / 2).min(10)).min(gainful as usize);
        let most = client.candidates.len() + 1 + count;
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
