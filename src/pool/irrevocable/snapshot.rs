//! The part of a snapshot that only irrevocable policies have.

use super::budgets::Refill;
use super::chooser::Chooser;
use super::rules::AnyRule;
use crate::Result;
use crate::collections::IndexRange;
use crate::pool::state::Book;
use crate::random::Random;
use crate::snapshot::{Reader, Writer, ensure};

impl Chooser {
    pub(crate) fn write(&self, out: &mut Writer<'_>, book: &Book) {
        out.bytes(&self.random.state());
        out.flag(!self.weights.is_empty());
        self.weights.iter().for_each(|&weight| out.f64(weight));
        out.flag(self.budgets.is_some());
        self.budgets.iter().for_each(|budgets| budgets.write(out));
        self.rule.get().save(out, book);
    }

    /// `self` is new, and `book` is loaded.
    pub(crate) fn read(&mut self, input: &mut Reader<'_>, book: &mut Book) -> Result<()> {
        let state = input.array()?;
        ensure(state != [0; 32], "the generator's state is all zeros")?;
        self.random = Random::from_state(state);
        if input.flag()? {
            ensure(matches!(self.rule, AnyRule::Ocr(_) | AnyRule::Ranking(_)), "this policy has no weights")?;
            for server in book.graph.servers.indices() {
                self.set_weight(&book.graph, IndexRange::one(server), input.f64()?)?;
            }
        }
        if input.flag()? {
            ensure(!matches!(self.rule, AnyRule::Ocr(_)), "OCR has no refills")?;
            self.set_refill(book, Refill::read(input)?)?;
            self.budgets.iter_mut().try_for_each(|budgets| budgets.read(input, &book.graph))?;
        }
        self.rule.with(|rule| rule.load(input, book))
    }
}
