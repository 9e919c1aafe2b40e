//! Each unit of capacity is one resource. A request proposes the best unit or the best pair by their ledgers, and the
//! selector picks from a pair.

use std::collections::VecDeque;

use super::proposal::{self, Proposal};
use super::scores::Scores;
use super::selector::{Tag, select};
use super::unit::{Address, IDLE, Unit};
use super::units::Units;
use crate::Result;
use crate::collections::{Idx, IndexRange};
use crate::memory::with_capacity;
use crate::pool::limits::{check_ocr_capacity, check_ocr_proposals, check_ocr_units};
use crate::pool::state::{Book, Candidates, Graph, ServerIx};
use crate::random::Random;

const SPARE_LOANS: usize = 64;

/// A proposal whose chance has yet to come back.
#[derive(Clone, Copy)]
pub(super) struct Loan {
    pub(super) time: u64,
    pub(super) unit: Address,
    pub(super) chance: f64,
}

pub(crate) struct Ocr {
    pub(crate) fall_back: bool,
    pub(super) units: Units,
    /// The sum of the capacities.
    pub(super) capacity: u64,
    /// Oldest first. Empty without a duration, when nothing comes back.
    pub(super) loans: VecDeque<Loan>,
    /// The unit that the latest request picked.
    picked: Address,
}

impl Ocr {
    pub(crate) fn new(servers: usize) -> Result<Self> {
        check_ocr_units(servers as u64)?;
        let units = Units::new(servers)?;
        Ok(Self { fall_back: true, units, capacity: servers as u64, loans: VecDeque::new(), picked: (0, 0) })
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
        let Some(proposal) = proposal::best(&mut self.units, graph, candidates, weights) else { return Ok(None) };
        self.picked = self.pick(proposal, loan_time, || random.bits());
        let picked = ServerIx::from_number(self.picked.0);
        if !self.units.get(self.picked).busy && graph.has_room(picked) {
            return Ok(Some(picked));
        }
        let open = candidates.iter().map(|server| if graph.has_room(server) { server } else { ServerIx::NONE });
        Ok(open.fold(ServerIx::NONE, Ord::min).some().filter(|_| self.fall_back))
    }

    #[inline]
    pub(super) fn pick(&mut self, proposal: Proposal, loan_time: Option<u64>, coins: impl FnOnce() -> u64) -> Address {
        match proposal {
            Proposal::Single(address) => {
                self.propose(address, false, None, loan_time);
                address
            }
            Proposal::Pair(pair) => {
                let mut tags = pair.map(|address| self.units.get(address).tag);
                let pick = select(&mut tags, coins());
                self.propose(pair[0], true, tags[0], loan_time);
                self.propose(pair[1], true, tags[1], loan_time);
                pair[pick]
            }
        }
    }

    #[inline(always)]
    fn propose(&mut self, address: Address, in_pair: bool, tag: Tag, loan_time: Option<u64>) {
        let chance = self.units.change(address, Scores::set, |unit| {
            unit.tag = tag;
            unit.pending += u32::from(loan_time.is_some());
            unit.ledger.propose(in_pair)
        });
        if let Some(time) = loan_time {
            self.loans.push_back(Loan { time, unit: address, chance });
        }
    }

    /// Returns the loans that are a duration old. With its last one a unit is as new, which also ends its tag.
    #[inline]
    pub(super) fn advance(&mut self, now: u64, duration: u64) {
        while let Some(&loan) = self.loans.front().filter(|loan| now - loan.time >= duration) {
            self.loans.pop_front();
            self.units.change(loan.unit, Scores::raise, |unit| {
                unit.ledger.returned += loan.chance;
                unit.pending -= 1;
                if unit.pending == 0 {
                    *unit = Unit { busy: unit.busy, ..IDLE };
                }
            });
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
        let is_picked = was_chosen && self.picked.0 == server && !self.units.get(self.picked).busy;
        let index = if is_picked { self.picked.1 } else { self.units.lowest_free(server) };
        self.units.set_busy((server, index), true);
        index
    }

    #[inline]
    pub(super) fn vacate(&mut self, server: u32, index: u32) {
        self.units.set_busy((server, index), false);
    }

    /// Call before the graph's capacities change.
    pub(super) fn set_capacity(&mut self, graph: &Graph, servers: IndexRange<ServerIx>, capacity: u32) -> Result<()> {
        let old: u64 = servers.clone().map(|server| u64::from(graph.server(server).capacity())).sum();
        let units = self.capacity - old + servers.len() as u64 * u64::from(capacity);
        check_ocr_capacity(capacity)?;
        check_ocr_units(units)?;
        self.units.set_capacity(servers.positions(), capacity)?;
        self.capacity = units;
        Ok(())
    }

    pub(super) fn check_units_of_new_server(&self, capacity: u32) -> Result<()> {
        check_ocr_capacity(capacity)?;
        check_ocr_units((self.capacity + u64::from(capacity)).max(self.units.firsts.len() as u64 + 1))
    }

    pub(super) fn add_units_of_new_server(&mut self, capacity: u32) -> Result<()> {
        self.units.add_server(capacity)?;
        self.capacity += u64::from(capacity);
        Ok(())
    }

    pub(super) fn bytes_held(&self) -> usize {
        self.units.bytes() + self.loans.capacity() * size_of::<Loan>()
    }
}
