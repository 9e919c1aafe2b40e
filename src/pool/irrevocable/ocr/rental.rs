//! Each unit of capacity is one resource. A request proposes the best unit or the best pair by their ledgers, and the
//! selector picks from a pair.

use std::collections::VecDeque;

use super::ledger::Ledger;
use super::selector::{Tag, select};
use crate::Result;
use crate::collections::{Idx, IndexRange};
use crate::memory::{Grow, filled, with_capacity};
use crate::pool::irrevocable::rule::weight_of;
use crate::pool::limits::{check_ocr_capacity, check_ocr_proposals, check_ocr_units};
use crate::pool::state::{Book, Candidates, Graph, ServerIx};
use crate::random::Random;

const SPARE_LOANS: usize = 64;

/// A server, and which of its units.
pub(super) type Address = (u32, u32);

#[derive(Clone, Copy)]
pub(super) struct Unit {
    pub(super) ledger: Ledger,
    /// Its loans.
    pub(super) pending: u32,
    pub(super) tag: Tag,
    pub(super) busy: bool,
}

pub(super) const IDLE: Unit = Unit { ledger: Ledger::FRESH, pending: 0, tag: None, busy: false };

/// A proposal whose chance has yet to come back.
#[derive(Clone, Copy)]
pub(super) struct Loan {
    pub(super) time: u64,
    pub(super) unit: Address,
    pub(super) chance: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Proposal {
    Single(Address),
    Pair([Address; 2]),
}

#[cfg_attr(test, derive(Clone))]
pub(crate) struct Ocr {
    pub(crate) fall_back: bool,
    /// Unit 0 of each server, which is all that most have.
    pub(super) firsts: Vec<Unit>,
    /// The other units. Those above a lowered capacity stay, since leases and loans may name them.
    pub(super) others: Vec<Vec<Unit>>,
    /// The sum of the capacities.
    pub(super) units: u64,
    /// Oldest first. Empty without a duration, when nothing comes back.
    pub(super) loans: VecDeque<Loan>,
    /// The unit that the latest request picked.
    picked: Address,
}

impl Ocr {
    pub(crate) fn new(servers: usize) -> Result<Self> {
        check_ocr_units(servers as u64)?;
        let (firsts, others) = (filled(servers, IDLE)?, filled(servers, Vec::new())?);
        Ok(Self { fall_back: true, firsts, others, units: servers as u64, loans: VecDeque::new(), picked: (0, 0) })
    }

    /// Falling back changes neither ledgers nor tags, which is why the guarantee survives it.
    #[inline]
    pub(super) fn request(
        &mut self,
        book: &Book,
        candidates: Candidates<'_>,
        weights: &[f64],
        random: &mut Random,
    ) -> Result<Option<ServerIx>> {
        let (graph, loan_time) = (&book.graph, (book.duration > 0).then_some(book.now));
        if loan_time.is_some() {
            check_ocr_proposals(self.loans.len() + 2)?;
            self.loans.try_reserve(2)?;
        }
        let Some(proposal) = self.best_proposal(graph, candidates, weights) else { return Ok(None) };
        self.picked = self.pick(proposal, loan_time, || random.bits());
        let picked = ServerIx::from_number(self.picked.0);
        if !self.unit(self.picked).busy && graph.has_room(picked) {
            return Ok(Some(picked));
        }
        Ok(candidates.iter().filter(|&server| self.fall_back && graph.has_room(server)).min())
    }

    /// Ties go to the lowest address.
    #[inline]
    pub(super) fn best_proposal(&self, graph: &Graph, candidates: Candidates<'_>, weights: &[f64]) -> Option<Proposal> {
        const NOBODY: (f64, Address) = (f64::NEG_INFINITY, (0, 0));
        let beats = |one: (f64, Address), other: (f64, Address)| one.0 > other.0 || one.0 == other.0 && one.1 < other.1;
        let (mut single, mut first, mut second) = (NOBODY, NOBODY, NOBODY);
        for server in candidates.iter() {
            let weight = weight_of(weights, server);
            for address in (0..graph.server(server).capacity).map(|index| (server.number(), index)) {
                let ledger = &self.unit(address).ledger;
                let (alone, half) = ((weight * ledger.alone(), address), (weight * ledger.in_pair(), address));
                if beats(alone, single) {
                    single = alone;
                }
                if beats(half, first) {
                    (first, second) = (half, first);
                } else if beats(half, second) {
                    second = half;
                }
            }
        }
        if first.0 + second.0 > single.0 {
            return Some(Proposal::Pair([first.1.min(second.1), first.1.max(second.1)]));
        }
        (single != NOBODY).then_some(Proposal::Single(single.1))
    }

    #[inline]
    pub(super) fn pick(&mut self, proposal: Proposal, loan_time: Option<u64>, coins: impl FnOnce() -> u64) -> Address {
        match proposal {
            Proposal::Single(address) => {
                self.propose(address, false, None, loan_time);
                address
            }
            Proposal::Pair(pair) => {
                let mut tags = pair.map(|address| self.unit(address).tag);
                let pick = select(&mut tags, coins());
                (0..2).for_each(|member| self.propose(pair[member], true, tags[member], loan_time));
                pair[pick]
            }
        }
    }

    #[inline]
    pub(super) fn propose(&mut self, address: Address, in_pair: bool, tag: Tag, loan_time: Option<u64>) {
        let unit = self.unit_mut(address);
        let chance = unit.ledger.propose(in_pair);
        unit.tag = tag;
        if let Some(time) = loan_time {
            unit.pending += 1;
            self.loans.push_back(Loan { time, unit: address, chance });
        }
    }

    /// Returns the loans that are a duration old. With its last one a unit is as new, which also ends its tag.
    #[inline]
    pub(super) fn advance(&mut self, now: u64, duration: u64) {
        while let Some(&loan) = self.loans.front().filter(|loan| now - loan.time >= duration) {
            self.loans.pop_front();
            let unit = self.unit_mut(loan.unit);
            unit.ledger.returned += loan.chance;
            unit.pending -= 1;
            if unit.pending == 0 {
                *unit = Unit { busy: unit.busy, ..IDLE };
            }
        }
        if self.loans.capacity() > 8 * (self.loans.len() + SPARE_LOANS) {
            self.shrink_loans();
        }
    }

    /// Gives back what a burst of requests took, unless there is no memory for the copy.
    #[cold]
    pub(super) fn shrink_loans(&mut self) {
        if let Ok(mut loans) = with_capacity(2 * self.loans.len() + SPARE_LOANS) {
            loans.extend(&self.loans);
            self.loans = loans.into();
        }
    }

    /// Takes the picked unit if it is a free one of `server`, and else the lowest. The server has room.
    #[inline]
    pub(super) fn occupy(&mut self, server: u32, was_chosen: bool) -> u32 {
        let is_free = |&index: &u32| !self.unit((server, index)).busy;
        let picked = Some(self.picked.1).filter(|_| was_chosen && self.picked.0 == server).filter(is_free);
        let index = picked.or_else(|| (0..u32::MAX).find(is_free)).unwrap_or(0);
        self.unit_mut((server, index)).busy = true;
        index
    }

    #[inline]
    pub(super) fn vacate(&mut self, server: u32, index: u32) {
        self.unit_mut((server, index)).busy = false;
    }

    /// Call before the graph's capacities change.
    pub(super) fn set_capacity(&mut self, graph: &Graph, servers: IndexRange<ServerIx>, capacity: u32) -> Result<()> {
        let old: u64 = servers.clone().map(|server| u64::from(graph.server(server).capacity)).sum();
        let units = self.units - old + servers.len() as u64 * u64::from(capacity);
        check_ocr_capacity(capacity)?;
        check_ocr_units(units)?;
        let (others, len) = (&mut self.others[servers.positions()], capacity.max(1) as usize - 1);
        others.iter_mut().try_for_each(|others| others.try_reserve_exact(len.saturating_sub(others.len())))?;
        others.iter_mut().for_each(|others| others.resize(len.max(others.len()), IDLE));
        self.units = units;
        Ok(())
    }

    pub(super) fn check_units_of_new_server(&self, capacity: u32) -> Result<()> {
        check_ocr_capacity(capacity)?;
        check_ocr_units((self.units + u64::from(capacity)).max(self.firsts.len() as u64 + 1))
    }

    pub(super) fn add_units_of_new_server(&mut self, capacity: u32) -> Result<()> {
        let others = filled(capacity.max(1) as usize - 1, IDLE)?;
        self.firsts.make_room(self.firsts.len() + 1)?;
        self.others.try_push(others)?;
        self.firsts.push(IDLE);
        self.units += u64::from(capacity);
        Ok(())
    }

    pub(super) fn bytes_held(&self) -> usize {
        let others = self.others.bytes() + self.others.iter().map(Grow::bytes).sum::<usize>();
        others + self.firsts.bytes() + self.loans.capacity() * size_of::<Loan>()
    }

    #[inline]
    pub(super) fn unit(&self, (server, index): Address) -> &Unit {
        if index == 0 { &self.firsts[server as usize] } else { &self.others[server as usize][index as usize - 1] }
    }

    #[inline]
    pub(super) fn unit_mut(&mut self, (server, index): Address) -> &mut Unit {
        if index == 0 {
            &mut self.firsts[server as usize]
        } else {
            &mut self.others[server as usize][index as usize - 1]
        }
    }
}
