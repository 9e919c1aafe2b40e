//! The irrevocable policies, with leases, budgets and weights, through the public interface.

#[path = "../planning/refusals.rs"]
mod refusals;
#[path = "../support/mod.rs"]
mod support;

mod balance;
mod guarantees;
mod leases;
mod lists;
mod misuse;
mod model;
mod naive_ocr;
mod ocr;
mod random_calls;
mod ranking;
mod refills;
mod series;
