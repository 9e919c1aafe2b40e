//! The irrevocable policies. Each is a rule that picks one candidate with a unit left, or none.

mod budgets;
mod chooser;
mod coins;
mod ocr;
mod rule;
mod rules;
mod sampling;
mod snapshot;

pub(super) use self::budgets::Refill;
pub(super) use self::chooser::{Chooser, no_budgets};
pub(super) use self::rule::free_units;
