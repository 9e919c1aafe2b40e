//! OCR's part of a snapshot.

use super::ledger::Ledger;
use super::rental::{Loan, Ocr};
use super::scores::Scores;
use super::unit::{IDLE, Unit};
use crate::Result;
use crate::collections::Idx;
use crate::memory::collected;
use crate::pool::limits::{check_ocr_capacity, check_ocr_proposals, check_ocr_units};
use crate::pool::state::Book;
use crate::snapshot::{Reader, Writer, ensure};

const UNIT_BYTES: usize = 3 * 8 + 2;
const LOAN_BYTES: usize = 8 + 4 + 4 + 8;
/// Rounding may take a sum of chances a little over 1.
const CERTAIN: f64 = 1.001;
const OVERDRAWN: &str = "the chances of a unit do not add up";

impl Ocr {
    pub(crate) fn write(&self, out: &mut Writer<'_>, book: &Book) {
        out.flag(self.fall_back);
        for (first, others) in self.units.firsts.iter().zip(&self.units.others) {
            out.u32(others.len() as u32 + 1);
            for Unit { ledger, tag, .. } in std::iter::once(first).chain(others) {
                [ledger.left, ledger.returned, ledger.linked].into_iter().for_each(|chance| out.f64(chance));
                out.flag(tag.is_some());
                out.flag(*tag == Some(true));
            }
        }
        out.u32(self.loans.len() as u32);
        for loan in &self.loans {
            out.u64(loan.time);
            out.u32(loan.unit.0);
            out.u32(loan.unit.1);
            out.f64(loan.chance);
        }
        book.graph.clients.iter().for_each(|client| out.u32(book.graph.clients.memos.get(client)));
    }

    /// `self` is new, and `book` is loaded.
    pub(crate) fn read(&mut self, input: &mut Reader<'_>, book: &mut Book) -> Result<()> {
        self.fall_back = input.flag()?;
        self.capacity = book.graph.servers.iter().map(|server| u64::from(server.capacity())).sum();
        check_ocr_units(self.capacity)?;
        for (server, state) in book.graph.servers.iter().enumerate() {
            let count = input.u32()?;
            check_ocr_capacity(count)?;
            ensure(count >= state.capacity().max(1), "a server has fewer units than its capacity")?;
            self.units.others[server].try_reserve_exact(input.backed(count.into(), UNIT_BYTES)? - 1)?;
            self.units.firsts[server] = read_unit(input)?;
            for _ in 1..count {
                self.units.others[server].push(read_unit(input)?);
            }
            self.units.set_capacity(server..server + 1, state.capacity())?;
        }
        self.read_loans(input, book)?;
        for client in book.graph.clients.indices() {
            let address = (book.graph.spot(client).server().unwrap_or_default().number(), input.u32()?);
            ensure(self.has_unit(address) && !self.units.get(address).busy, "a client holds a unit that it cannot")?;
            self.units.set_busy(address, true);
            book.graph.clients.memos.set(client, address.1);
        }
        Ok(())
    }

    fn read_loans(&mut self, input: &mut Reader<'_>, book: &Book) -> Result<()> {
        let count = input.u32()?;
        check_ocr_proposals(count as usize)?;
        self.loans.try_reserve_exact(input.backed(count.into(), LOAN_BYTES)?)?;
        for _ in 0..count {
            let loan = Loan { time: input.u64()?, unit: (input.u32()?, input.u32()?), chance: read_chance(input)? };
            let is_recent = book.now.checked_sub(loan.time).is_some_and(|age| age < book.duration);
            let in_order = self.loans.back().is_none_or(|last| last.time <= loan.time);
            ensure(is_recent && in_order && self.has_unit(loan.unit), "a proposal has an impossible time or unit")?;
            self.units.change(loan.unit, Scores::set, |unit| unit.pending += 1);
            self.loans.push_back(loan);
        }
        self.check_loans()
    }

    /// What a unit has and what it has lent is at most 1, or later chances would not be chances.
    fn check_loans(&self) -> Result<()> {
        let mut loans = collected(self.loans.iter().map(|loan| (loan.unit, loan.chance)))?;
        loans.sort_unstable_by_key(|&(unit, _)| unit);
        let adds_up = |loans: &[(_, f64)]| {
            loans.iter().fold(self.units.get(loans[0].0).ledger.free(), |sum, loan| sum + loan.1) <= CERTAIN
        };
        ensure(loans.chunk_by(|one, other| one.0 == other.0).all(adds_up), OVERDRAWN)
    }

    fn has_unit(&self, (server, index): (u32, u32)) -> bool {
        self.units.others.get(server as usize).is_some_and(|others| index as usize <= others.len())
    }
}

fn read_unit(input: &mut Reader<'_>) -> Result<Unit> {
    let ledger = Ledger { left: read_chance(input)?, returned: read_chance(input)?, linked: read_chance(input)? };
    // A pair leaves more than a quarter of what was free.
    ensure(ledger.free() <= CERTAIN && ledger.linked <= 4.0 * ledger.left, OVERDRAWN)?;
    let (has_tag, was_picked) = (input.flag()?, input.flag()?);
    ensure(has_tag || !was_picked, "a unit without a tag says that it was picked")?;
    Ok(Unit { ledger, tag: has_tag.then_some(was_picked), ..IDLE })
}

fn read_chance(input: &mut Reader<'_>) -> Result<f64> {
    let chance = input.f64()?;
    ensure((0.0..=CERTAIN).contains(&chance), "a chance in the ledger is not between 0 and 1").map(|()| chance)
}
