//! The planner and the figures in hindsight, through their public interface.

#[path = "../support/mod.rs"]
mod support;

mod leases;
mod misuse;
mod optimum;
mod planner;
mod refusals;
#[cfg(feature = "lp")]
mod simplex;
mod simulation;
mod stop;
mod stopping;
