//! The prober, through its public interface.

#[path = "../support/heap.rs"]
mod heap;
#[path = "../support/mod.rs"]
mod support;

mod best_plan;
#[cfg(feature = "lp")]
mod exact;
#[cfg(feature = "lp")]
mod forecasts;
mod greedy;
#[cfg(feature = "lp")]
mod guarantees;
mod instances;
#[cfg(feature = "lp")]
mod lp_values;
mod memory;
mod misuse;
mod oracles;
#[cfg(feature = "lp")]
mod priced;
#[cfg(feature = "lp")]
mod recovery;
#[cfg(feature = "lp")]
mod reference;
#[path = "../planning/refusals.rs"]
mod refusals;
#[cfg(feature = "lp")]
#[path = "../planning/simplex.rs"]
mod simplex;
mod stop;
#[path = "../planning/stopping.rs"]
mod stopping;
#[cfg(not(feature = "lp"))]
mod without_lp;
