//! The units of all servers, and the indexes that are kept in step with them.

use std::ops::Range;

use super::index::Index;
use super::scores::{Score, Scores};
use super::unit::{Address, IDLE, Unit};
use crate::Result;
use crate::memory::{Grow, filled};

/// Up to this capacity, reading all of a server's units is quicker than keeping an index.
pub(super) const SMALL: u32 = 4;

const NO_INDEX: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Units {
    /// Unit 0 of each server, which is all that most have.
    pub(super) firsts: Vec<Unit>,
    /// The other units. Those above a lowered capacity stay, since leases and loans may name them.
    pub(super) others: Vec<Vec<Unit>>,
    /// One for each server that is large, or once was.
    indexes: Vec<Index>,
    /// Each server's place in `indexes`, up to the last server that has one.
    places: Vec<u32>,
}

impl Units {
    /// One unit for each server.
    pub(super) fn new(servers: usize) -> Result<Self> {
        Ok(Self { firsts: filled(servers, IDLE)?, others: filled(servers, Vec::new())?, ..Self::default() })
    }

    #[inline]
    pub(super) fn get(&self, (server, number): Address) -> &Unit {
        if number == 0 { &self.firsts[server as usize] } else { &self.others[server as usize][number as usize - 1] }
    }

    /// Changes anything of a unit but whether it is busy, and has `rescore` tell its index.
    #[inline(always)]
    pub(super) fn change<T>(
        &mut self,
        address: Address,
        rescore: impl FnOnce(&mut Scores, u32, Score),
        change: impl FnOnce(&mut Unit) -> T,
    ) -> T {
        let place = self.place(address.0);
        let unit = unit_at(&mut self.firsts, &mut self.others, address);
        let result = change(unit);
        if let Some(index) = self.indexes.get_mut(place).filter(|index| address.1 < index.capacity) {
            rescore(&mut index.scores, address.1, unit.score());
        }
        result
    }

    #[inline(always)]
    pub(super) fn set_busy(&mut self, address: Address, busy: bool) {
        let place = self.place(address.0);
        unit_at(&mut self.firsts, &mut self.others, address).busy = busy;
        if let Some(index) = self.indexes.get_mut(place).filter(|index| address.1 < index.capacity) {
            index.set_free(address.1, !busy);
        }
    }

    /// The server has room, so this is below its capacity.
    #[inline]
    pub(super) fn lowest_free(&self, server: u32) -> u32 {
        let found = match self.indexes.get(self.place(server)) {
            Some(index) => index.lowest_free(),
            None => (0..SMALL).find(|&number| !self.get((server, number)).busy),
        };
        found.unwrap_or(0)
    }

    /// Of a server that is large.
    #[inline]
    pub(super) fn scores(&mut self, server: u32) -> &mut Scores {
        &mut self.indexes[self.places[server as usize] as usize].scores
    }

    #[inline]
    fn place(&self, server: u32) -> usize {
        self.places.get(server as usize).copied().unwrap_or(NO_INDEX) as usize
    }

    /// Whole or not at all.
    pub(super) fn set_capacity(&mut self, servers: Range<usize>, capacity: u32) -> Result<()> {
        let others = capacity.saturating_sub(1) as usize;
        let mut built = Vec::new();
        for server in servers.clone() {
            let own = &mut self.others[server];
            own.try_reserve_exact(others.saturating_sub(own.len()))?;
            if capacity > self.indexes.get(self.place(server as u32)).map_or(SMALL, |index| index.room) {
                built.try_push((server, Index::new(capacity)?))?;
            }
        }
        let first_indexes = built.iter().filter(|(server, _)| self.place(*server as u32) >= self.indexes.len()).count();
        self.indexes.make_room(self.indexes.len() + first_indexes)?;
        let places = self.places.len().max(built.last().map_or(0, |(server, _)| server + 1));
        self.places.make_room(places)?;

        self.places.resize(places, NO_INDEX);
        for (server, index) in built {
            if self.places[server] == NO_INDEX {
                self.places[server] = self.indexes.len() as u32;
                self.indexes.push(index);
            } else {
                self.indexes[self.places[server] as usize] = index;
            }
        }
        for server in servers {
            let place = self.place(server as u32);
            let (first, own) = (&self.firsts[server], &mut self.others[server]);
            own.resize(others.max(own.len()), IDLE);
            if let Some(index) = self.indexes.get_mut(place) {
                index.set_capacity(capacity, |number| number.checked_sub(1).map_or(first, |at| &own[at as usize]));
            }
        }
        Ok(())
    }

    /// Whole or not at all.
    pub(super) fn add_server(&mut self, capacity: u32) -> Result<()> {
        let server = self.firsts.len();
        self.firsts.make_room(server + 1)?;
        self.others.try_push(Vec::new())?;
        self.firsts.push(IDLE);
        self.set_capacity(server..server + 1, capacity).inspect_err(|_| {
            self.firsts.pop();
            self.others.pop();
        })
    }

    pub(super) fn bytes(&self) -> usize {
        let others = self.others.bytes() + self.others.iter().map(Grow::bytes).sum::<usize>();
        let indexes = self.indexes.bytes() + self.indexes.iter().map(Index::bytes).sum::<usize>();
        self.firsts.bytes() + others + self.places.bytes() + indexes
    }
}

#[inline(always)]
fn unit_at<'a>(firsts: &'a mut [Unit], others: &'a mut [Vec<Unit>], (server, number): Address) -> &'a mut Unit {
    if number == 0 { &mut firsts[server as usize] } else { &mut others[server as usize][number as usize - 1] }
}
