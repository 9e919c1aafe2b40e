//! Online bipartite matching: a client arrives with the servers that it could use, and must be placed now.
//!
//! | You have | Use |
//! |---|---|
//! | clients that can move, and want as many placed as possible | a [`Pool`] under [`Policy::ShortestPath`] |
//! | leases or budgets, where nobody can move | a [`Pool`] under [`Policy::Ranking`] or [`Policy::RelativeBalance`] |
//! | copies to spread evenly, with the fewest moves | a [`balancer::Balancer`] |
//! | keys and values of fixed size, and little memory | a [`Table`], or for many threads one from [`concurrent`] |
//! | a cuckoo table of your own | a [`finder::Finder`] |
//! | offers that can be declined | a [`Prober`] |
//! | budgets to plan, or a past run to judge | a [`Planner`] or [`Hindsight`] |
//!
//! ```
//! use matchpool::{Outcome, Policy, Pool};
//!
//! let mut pool = Pool::new(Policy::ShortestPath, 2, 0)?;
//! pool.set_waiting(true)?;
//! for (job, machines) in [(1, &[0, 1][..]), (2, &[0]), (3, &[1])] {
//!     pool.insert(job, machines)?;
//! }
//! assert_eq!([1, 2, 3].map(|job| pool.query(job)), [Outcome::Placed(1), Outcome::Placed(0), Outcome::Waiting]);
//!
//! pool.release(2);
//! assert_eq!([1, 3].map(|job| pool.query(job)), [Outcome::Placed(0), Outcome::Placed(1)]);
//! # Ok::<(), matchpool::Error>(())
//! ```
//!
//! If you need one matching of a graph that will not change, an offline solver may be faster.
//!
//! # Promises
//!
//! - Bad input and exhausted memory are an [`Error`], and the call changes nothing, but that a batch keeps the items
//!   before the one that failed.
//! - There is no global state, no printing, and no recursion that grows with the input.
//! - One seed and one series of calls give one series of decisions.
//!
//! # Features
//!
//! - `lp`, on by default: the linear programs of the prober and of [`Hindsight::lease_bound`]. Without it they are
//!   [`ErrorKind::Unsupported`].
//! - `portable-probe`: the table's probe without vector instructions, on any processor.

#![deny(unsafe_code)]

// Unit tests borrow tests/support, which names the crate as its users do.
#[cfg(test)]
extern crate self as matchpool;

pub mod balancer;
mod collections;
pub mod concurrent;
mod error;
#[allow(unsafe_code)]
mod ffi;
pub mod finder;
mod fuse;
mod hint;
mod lp;
mod memory;
mod planning;
mod pool;
mod prober;
mod random;
mod snapshot;
pub mod table;

pub use error::{Error, ErrorKind, Result};
pub use planning::{Hindsight, Planner, SteadyState};
pub use pool::{ALL_SERVERS, Choice, Counter, GroupOutcome, InsertOptions, Move, Outcome, Policy, Pool, Reason};
pub use prober::{Arrival, Edge, Plan, Prober, Rule, Strategy};
pub use table::Table;
