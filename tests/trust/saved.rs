//! Snapshots of each format, one of each policy. Every later release must load them, so neither they nor the listings
//! beside them are ever written again.

use matchpool::{Policy, Pool};

use crate::forgery::{check_pool, format};
use crate::script::POLICIES;
use crate::view::view;

fn path(format: u32, policy: Policy, ending: &str) -> String {
    format!("{}/tests/snapshots/pool-{format}-{policy:?}.{ending}", env!("CARGO_MANIFEST_DIR"))
}

/// What can be read, and then two arrivals at a new server, which show the duration and the waiting and leave no tie.
fn listing(mut pool: Pool) -> String {
    let (contents, server) = (view(&pool), pool.add_server(1).unwrap());
    let outcomes = [1 << 40, 1 << 41].map(|client| pool.insert(client, &[server]).unwrap());
    format!("{contents}then {outcomes:?} until {:?}\n", pool.client_lease_end(1 << 40))
}

fn loads_as_listed(number: u32, policy: Policy) {
    let snapshot = std::fs::read(path(number, policy, "bin")).unwrap();
    let listed = std::fs::read_to_string(path(number, policy, "txt")).unwrap();
    assert_eq!((format(&snapshot), listing(Pool::load(&snapshot).unwrap())), (number, listed));
    assert!(check_pool(&snapshot));
}

#[test]
fn the_first_format_still_loads() {
    POLICIES.into_iter().for_each(|policy| loads_as_listed(1, policy));
}

/// FOREST has neither lists nor a choice, so it is never saved in this one.
#[test]
fn the_format_with_lists_still_loads() {
    POLICIES.into_iter().filter(|&policy| policy != Policy::Forest).for_each(|policy| loads_as_listed(2, policy));
}
