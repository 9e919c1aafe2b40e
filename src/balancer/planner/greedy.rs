//! A first home for the copies that have none. Any start is safe, and a nearly even one leaves the solver little to do.

use crate::Result;
use crate::balancer::flow::Level;
use crate::balancer::ids::ServerId;
use crate::balancer::limits::MAX_COPIES;
use crate::balancer::state::{Entry, State};
use crate::collections::IndexVec;
use crate::memory::collected;

/// An arc to a server that is yet to be made.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub(super) zone: u32,
    pub(super) entry: Entry,
    pub(super) held: u32,
    pub(super) flow: u32,
}

#[derive(Clone, Copy)]
struct Shelf {
    load: u32,
    weight: u32,
    capacity: u32,

    share: u32,
}

pub(super) struct Greedy {
    shelves: IndexVec<ServerId, Shelf>,
}

impl Greedy {
    /// Starts from the present loads.
    pub(super) fn new(state: &State) -> Result<Self> {
        let share = state.fair_shares();
        let shelves = state.servers.iter().zip(state.clients.placement().loads().iter()).map(|(server, &load)| Shelf {
            load,
            weight: server.weight,
            capacity: server.capacity,
            share: share(server),
        });
        Ok(Self { shelves: collected(shelves)?.into() })
    }

    /// Notes that a copy is no longer on a server, or is now.
    pub(super) fn note(&mut self, server: ServerId, is_there: bool) {
        let load = &mut self.shelves[server].load;
        *load = if is_there { *load + 1 } else { *load - 1 };
    }

    /// The level of a server's next copy.
    fn next_level(&self, server: ServerId) -> Level {
        Level { load: self.shelves[server].load + 1, weight: self.shelves[server].weight }
    }

    /// Gives one client the copies that it lacks, each on the emptiest server whose zone it would not crowd.
    pub(super) fn complete(&mut self, choices: &mut [Choice], copies: u32, per_zone: u32) {
        let mut zones = [0; MAX_COPIES];
        let mut placed = 0;
        for choice in choices.iter().filter(|choice| choice.flow > 0) {
            zones[placed] = choice.zone;
            placed += 1;
        }
        for placed in placed..copies as usize {
            let mut best: Option<(Level, &mut Choice)> = None;
            for choice in choices.iter_mut() {
                let level = self.next_level(choice.entry.server);
                if best.as_ref().is_none_or(|(lowest, _)| level < *lowest)
                    && choice.flow == 0
                    && level.load <= self.shelves[choice.entry.server].capacity
                    && (zones[..placed].iter().filter(|&&zone| zone == choice.zone).count() as u32) < per_zone
                {
                    best = Some((level, choice));
                }
            }
            let Some((_, choice)) = best else { return };
            (choice.flow, zones[placed]) = (1, choice.zone);
            self.note(choice.entry.server, true);
        }
    }

    /// Finds room for the copies that `members` clients of one copy lack: within the servers' shares if it can.
    pub(super) fn fill(&mut self, choices: &mut [Choice], members: u32) {
        let mut lacking = members - choices.iter().map(|choice| choice.flow).sum::<u32>();
        if lacking == 1 && members == 1 {
            return self.complete(choices, 1, 1);
        }
        for within_share in [true, false] {
            let most = if within_share { lacking } else { lacking.div_ceil(choices.len().max(1) as u32) };
            for choice in choices.iter_mut() {
                if lacking == 0 {
                    return;
                }
                let shelf = &mut self.shelves[choice.entry.server];
                let limit = if within_share { shelf.share.min(shelf.capacity) } else { shelf.capacity };
                let taken = limit.saturating_sub(shelf.load).min(most).min(lacking);
                (choice.flow, shelf.load, lacking) = (choice.flow + taken, shelf.load + taken, lacking - taken);
            }
        }
    }
}
