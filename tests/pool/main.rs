//! The moving policies, through the public interface.

#[path = "../support/mod.rs"]
mod support;

mod arrivals;
mod cluster;
mod driver;
mod forest;
mod model;
mod random_calls;
mod reference;
mod scheduling;
mod settings;
mod solver;

use matchpool::{Policy, Pool, Reason};

/// The policies that take any graph.
const GENERAL: [Policy; 3] = [Policy::ShortestPath, Policy::BinaryBfs, Policy::Tiered];

fn waiting_pool(policy: Policy, servers: u32) -> Pool {
    let mut pool = Pool::new(policy, servers, 0).unwrap();
    pool.set_waiting(true).unwrap();
    pool
}

/// The move list, as each client with its reason and the server that it went to.
fn listed(pool: &Pool) -> Vec<(u64, Reason, Option<u32>)> {
    pool.moves().iter().map(|entry| (entry.client(), entry.reason(), entry.to_server())).collect()
}

fn placements(pool: &Pool) -> std::collections::BTreeMap<u64, Option<u32>> {
    pool.clients().map(|client| (client, pool.query(client).server())).collect()
}
