//! The pool: clients on servers. Each layer uses only those after it.
//!
//! - `api` checks every input and reserves memory, and then hands the call to one of two engines.
//! - `moving` and `irrevocable` are those engines, which choose.
//! - `state` records what they chose.

mod api;
mod irrevocable;
pub(crate) mod limits;
mod moving;
mod state;
mod types;

pub(crate) use self::api::Arrivals;
pub use self::api::Pool;
pub use self::types::{ALL_SERVERS, Choice, Counter, GroupOutcome, InsertOptions, Move, Outcome, Policy, Reason};
