//! PRICED: a server's price is what it can still expect to earn, by the LP's solution.
//!
//! Let `x` be the chance of a [`Take`](super::mix::Take) and `w` its weight. An arrival could follow the LP's plan less
//! the servers that are taken or priced above `w`, which only makes the other offers likelier. So its best plan on the
//! weights less the prices gains at least the sum of `x max(0, w - price)` over the free servers, and no price falls by
//! more than its part of that sum. Earnings and the free servers' prices together thus never fall in expectation.

mod numbered;
mod shared;
mod takes;

pub(super) use numbered::NumberedPrices;
pub(super) use shared::SharedPrices;
