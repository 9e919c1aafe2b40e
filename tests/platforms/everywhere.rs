//! The recorded decisions and snapshots of tests/trust and tests/balancer, as one small program that needs no system.

#![allow(dead_code)] // It uses a part of each helper.

#[path = "../support/mod.rs"]
mod support;

#[path = "../trust/decisions.rs"]
mod decisions;
#[path = "../trust/script.rs"]
mod script;

#[path = "../balancer/driver.rs"]
mod driver;
#[path = "../balancer/model.rs"]
mod model;
#[path = "../balancer/oracle.rs"]
mod oracle;
#[path = "../balancer/promises.rs"]
mod promises;
#[path = "../balancer/recorded.rs"]
mod recorded;
