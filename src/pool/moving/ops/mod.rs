//! The calls of a moving pool.
//!
//! A call that needs one augmenting path finds it and applies it, within memory that was reserved before. A call that
//! may need several works in a [`Transaction`](transaction::Transaction) first.

pub(crate) mod capacity;
pub(crate) mod expire;
pub(crate) mod group;
pub(crate) mod hints;
pub(crate) mod insert;
pub(crate) mod lists;
mod mover;
mod refill;
pub(crate) mod release;
pub(crate) mod replace;
pub(crate) mod resume;
pub(crate) mod share;
mod transaction;
pub(crate) mod unpin;

pub(crate) use self::mover::Mover;
