//! Units that are spent for good and come back by refills. A server gets its refills when it is next looked at, so a
//! tick does nothing here.

use super::coins::Coins;
use crate::collections::{Idx, IndexVec};
use crate::memory::{Grow, filled};
use crate::pool::state::{Graph, ServerIx};
use crate::snapshot::{Reader, Writer, ensure};
use crate::{Error, Result};

#[derive(Clone, Copy)]
pub(crate) struct Refill {
    period: u64,
    amount: u32,
    chance: f64,
}

impl Refill {
    pub(crate) fn new(period: u64, amount: u32, chance: f64) -> Result<Self> {
        if period == 0 {
            return Err(Error::invalid("the period of a refill is 0; it must be at least 1"));
        }
        if !(0.0..=1.0).contains(&chance) {
            return Err(Error::invalid("the chance of a refill is {}; it must be from 0 to 1").with(chance));
        }
        Ok(Self { period, amount, chance })
    }

    pub(super) fn read(input: &mut Reader<'_>) -> Result<Self> {
        Self::new(input.u64()?, input.u32()?, input.f64()?)
    }
}

#[derive(Clone, Copy)]
struct Budget {
    /// The refills that `units` accounts for.
    seen: u64,
    units: u32,
    /// Neither set nor spent yet, so it has as many units as its capacity.
    follows: bool,
}

const UNTOUCHED: Budget = Budget { seen: 0, units: 0, follows: true };

pub(super) struct Budgets {
    refill: Refill,
    coins: Coins,
    /// The refills that the clock has reached.
    reached: u64,
    budgets: IndexVec<ServerIx, Budget>,
}

impl Budgets {
    pub(super) fn new(servers: usize, refill: Refill, key: u64, now: u64) -> Result<Self> {
        let (coins, budgets) = (Coins::new(key, refill.chance), filled(servers, UNTOUCHED)?.into());
        Ok(Self { refill, coins, reached: now / refill.period, budgets })
    }

    pub(super) fn change_refill(&mut self, graph: &Graph, refill: Refill, now: u64) {
        for (server, state) in graph.servers.indices().zip(graph.servers.iter()) {
            self.settle(server, state.capacity());
            self.budgets[server].seen = now / refill.period;
        }
        (self.refill, self.coins) = (refill, self.coins.with_chance(refill.chance));
        self.advance(now);
    }

    #[inline]
    pub(super) fn advance(&mut self, now: u64) {
        self.reached = now / self.refill.period;
    }

    #[inline]
    pub(super) fn units(&self, server: ServerIx, capacity: u32) -> u32 {
        let Budget { seen, units, follows } = self.budgets[server];
        if follows {
            return capacity;
        }
        if seen == self.reached || units == capacity || self.refill.amount == 0 {
            return units;
        }
        let wanted = (capacity - units).div_ceil(self.refill.amount);
        let gained = self.coins.heads(server.number(), seen..self.reached, wanted.into());
        (u64::from(units) + gained * u64::from(self.refill.amount)).min(capacity.into()) as u32
    }

    /// As [`Budgets::units`], and spares the next look that work.
    #[inline]
    pub(super) fn settle(&mut self, server: ServerIx, capacity: u32) -> u32 {
        let units = self.units(server, capacity);
        let budget = &mut self.budgets[server];
        (budget.seen, budget.units) = (self.reached, units);
        units
    }

    #[inline]
    pub(super) fn spend(&mut self, server: ServerIx, capacity: u32) {
        self.set(server, self.units(server, capacity) - 1);
    }

    #[inline]
    pub(super) fn set(&mut self, server: ServerIx, units: u32) {
        self.budgets[server] = Budget { seen: self.reached, units, follows: false };
    }

    pub(super) fn change_capacity(&mut self, server: ServerIx, old: u32, new: u32) {
        self.budgets[server].units = self.settle(server, old).min(new);
    }

    pub(super) fn add_server(&mut self) -> Result<()> {
        self.budgets.try_push(UNTOUCHED)
    }

    pub(super) fn bytes(&self) -> usize {
        self.budgets.bytes()
    }

    pub(super) fn write(&self, out: &mut Writer<'_>) {
        out.u64(self.refill.period);
        out.u32(self.refill.amount);
        out.f64(self.refill.chance);
        for budget in self.budgets.iter() {
            out.u64(budget.seen);
            out.u32(budget.units);
            out.flag(budget.follows);
        }
    }

    /// What follows the refill.
    pub(super) fn read(&mut self, input: &mut Reader<'_>, graph: &Graph) -> Result<()> {
        for (budget, server) in self.budgets.iter_mut().zip(graph.servers.iter()) {
            *budget = Budget { seen: input.u64()?, units: input.u32()?, follows: input.flag()? };
            ensure(budget.seen <= self.reached, "a budget counts refills that have not come")?;
            ensure(budget.units <= server.capacity(), "a budget is above its server's capacity")?;
        }
        Ok(())
    }
}
