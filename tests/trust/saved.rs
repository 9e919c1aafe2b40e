//! Snapshots that the first release saved, one of each policy. Every later release must load them, so neither they nor
//! the listings beside them are ever written again.

use matchpool::{Policy, Pool};

use crate::forgery::check_pool;
use crate::script::POLICIES;
use crate::view::view;

fn path(policy: Policy, ending: &str) -> String {
    format!("{}/tests/snapshots/pool-1-{policy:?}.{ending}", env!("CARGO_MANIFEST_DIR"))
}

/// What can be read, and then two arrivals at a new server, which show the duration and the waiting and leave no tie.
fn listing(mut pool: Pool) -> String {
    let (contents, server) = (view(&pool), pool.add_server(1).unwrap());
    let outcomes = [1 << 40, 1 << 41].map(|client| pool.insert(client, &[server]).unwrap());
    format!("{contents}then {outcomes:?} until {:?}\n", pool.client_lease_end(1 << 40))
}

#[test]
fn the_first_format_still_loads() {
    for policy in POLICIES {
        let snapshot = std::fs::read(path(policy, "bin")).unwrap();
        assert_eq!(listing(Pool::load(&snapshot).unwrap()), std::fs::read_to_string(path(policy, "txt")).unwrap());
        assert!(check_pool(&snapshot));
    }
}
