//! The C interface: pointer checks and status codes around the safe API, and no logic.
//!
//! cbindgen turns the `pub` items here into include/matchpool.h, in this order, doc comments included. Every function
//! has one safety contract, the rules at the top of that header: each pointer is NULL or valid for its stated length.

#![allow(non_camel_case_types)]
#![allow(dead_code)] // Rust 1.85 takes the constants that only the header uses for dead.

mod failure;
mod guard;
mod pointer;
mod sized;

mod status;

mod stop;

mod pool;

mod balancer;

mod table;

mod concurrent;

mod finder;

mod prober;

mod planning;

/// cbindgen:ignore
#[cfg(target_family = "wasm")]
mod wasm;
