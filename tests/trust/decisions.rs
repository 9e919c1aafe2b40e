//! The same seed and calls give the same decisions and snapshots, in every build and on every platform. A change that
//! is meant to alter them is recorded with `make baselines`.

use std::fmt::Write;

use matchpool::{ALL_SERVERS, Policy, Pool};

use crate::script::{CLUSTER, POLICIES, Script};
use crate::support::Dice;

const RECORD: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/trust/decisions.txt");

/// Without its own checksum, which would cancel the rest.
fn add_snapshot(checksum: &mut crc32fast::Hasher, pool: &Pool) {
    let snapshot = pool.save().unwrap();
    checksum.update(&snapshot[..snapshot.len() - 4]);
}

/// The servers that the first clients get, and after each 250 calls a checksum of every answer, move list and snapshot.
fn series(script: &Script) -> String {
    let (mut pool, mut checksum) = (script.pool_after(0), crc32fast::Hasher::new());
    let (mut servers, mut line) = (Vec::new(), String::new());
    for calls in script.calls.chunks(250) {
        for call in calls {
            checksum.update(call.decision(&mut pool).as_bytes());
            servers.extend(pool.moves().iter().filter_map(|entry| entry.to_server()));
        }
        add_snapshot(&mut checksum, &pool);
        write!(line, " {:08x}", checksum.clone().finalize()).unwrap();
    }
    format!("{:?} {}: {:?}{line}\n", script.policy, script.seed, &servers[..servers.len().min(12)])
}

/// A pool that is large and nearly full, where long searches have ties to settle.
fn crowded(policy: Policy) -> String {
    const SERVERS: u32 = 2000;
    let (mut dice, mut pool, mut checksum) =
        (Dice::new(1), Pool::new(policy, SERVERS, 1).unwrap(), crc32fast::Hasher::new());
    pool.set_capacity(ALL_SERVERS, 2).unwrap();
    pool.set_duration(4100).unwrap();
    for client in 0..10_000 {
        // FOREST refuses most of them.
        let outcome = pool.insert(client, &dice.several(3, SERVERS)).map_err(|error| error.kind());
        checksum.update(format!("{outcome:?} {:?}", pool.moves()).as_bytes());
        pool.tick(1).unwrap();
    }
    add_snapshot(&mut checksum, &pool);
    format!("{policy:?} crowded: {:08x}\n", checksum.finalize())
}

#[test]
fn decisions_are_as_recorded() {
    let mut made = String::new();
    for policy in POLICIES {
        made.extend((0..16).chain(CLUSTER..CLUSTER + 12).map(|seed| series(&Script::new(policy, seed, 1000))));
        made += &crowded(policy);
    }
    if std::env::var_os("RECORD_DECISIONS").is_some() {
        return std::fs::write(RECORD, &made).unwrap();
    }
    let recorded = include_str!("decisions.txt"); // WebAssembly has no files.
    for (made, recorded) in made.lines().zip(recorded.lines()) {
        assert_eq!(made, recorded, "if the decisions were meant to change, run: make baselines");
    }
    assert_eq!(made.lines().count(), recorded.lines().count());
}
