//! What must hold for any bytes under a good checksum. The fuzzers use these checks too.

use matchpool::table::ByteTable;
use matchpool::{Counter, ErrorKind, Outcome, Pool, Result};

use crate::heap::{self, Fault};
use crate::script::{Answer, Call, Caller};
use crate::support::Dice;
use crate::view::{sorted, view};

pub const POOL: &[u8; 8] = b"MPOOLPOL";
pub const TABLE: &[u8; 8] = b"MPOOLTBL";

/// A snapshot around `body`.
pub fn framed(magic: &[u8; 8], format: u32, body: &[u8]) -> Vec<u8> {
    let mut bytes = [magic, &format.to_le_bytes()[..], &(body.len() as u64 + 24).to_le_bytes(), body].concat();
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

/// The format that a snapshot names, if that is 1 or 2, and otherwise one of them.
pub fn format(snapshot: &[u8]) -> u32 {
    2 - u32::from(snapshot[8] % 2)
}

pub fn body(snapshot: &[u8]) -> &[u8] {
    &snapshot[20..snapshot.len() - 4]
}

/// The only refusal is `Corrupt`, and the memory asked for is within what docs/snapshots.md states.
pub fn load_frugally<T>(snapshot: &[u8], load: fn(&[u8]) -> Result<T>) -> Result<T> {
    let allowed = 32 * snapshot.len() + 4096;
    let (result, record) = heap::failing(Fault::Above(allowed), || load(snapshot));
    assert!(record.peak as usize <= allowed && record.refused == 0, "{} bytes asked for {record:?}", snapshot.len());
    result.inspect_err(|error| assert_eq!(error.kind(), ErrorKind::Corrupt, "{error}"))
}

/// Says whether the bytes load. If they do, the pool must be as sound as any, and stay so through more calls.
pub fn check_pool(snapshot: &[u8]) -> bool {
    let Ok(mut pool) = load_frugally(snapshot, Pool::load) else { return false };
    let mut twin = Pool::load(&pool.save().unwrap()).unwrap();
    let mut caller = Caller { dice: Dice::new(crc32fast::hash(body(snapshot)).into()), options: true, cluster: true };
    check_placements(&pool);
    for _ in 0..24 {
        let call = caller.draw(&pool);
        if let (Call::Insert(id, candidates), true) = (&call, pool.policy().is_moving()) {
            let _ = (pool.set_move_limit(u32::MAX), twin.set_move_limit(u32::MAX));
            check_insert(&mut pool, *id, candidates);
            let _ = call.make(&mut twin);
        } else {
            assert_eq!(call.make(&mut pool), call.make(&mut twin), "{call:?}");
        }
        assert_eq!(pool.moves(), twin.moves(), "{call:?}");
    }
    check_placements(&pool);
    match Pool::load(&pool.save().unwrap()) {
        Ok(reloaded) => assert_eq!(view(&reloaded), view(&pool)),
        // A forged counter can stand just below the 2^61 that loading allows, and no real one gets there.
        Err(error) => assert_eq!(error.to_string(), "a counter is impossibly high"),
    }
    let clients = sorted(pool.clients());
    assert_eq!(heap::during(|| assert!(clients.iter().all(|&client| pool.release(client)))).count, 0);
    assert_eq!(pool.count(Counter::Placed) + pool.count(Counter::Waiting), 0);
    true
}

/// Forged hints must not hide room. A bottleneck is found without them.
fn check_insert(pool: &mut Pool, id: u64, candidates: &[u32]) {
    let has_room = !candidates.is_empty() && pool.bottleneck(candidates).is_ok_and(|full| full.is_empty());
    let answer = Call::Insert(id, candidates.to_vec()).make(pool);
    assert!(!has_room || !matches!(answer, Ok(Answer::Client(Outcome::NoRoom | Outcome::Waiting))), "room was missed");
}

fn check_placements(pool: &Pool) {
    let (mut placed, is_moving) = (0, pool.policy().is_moving());
    for server in 0..pool.count(Counter::Servers) as u32 {
        for client in pool.clients_on(server).unwrap() {
            assert_eq!(pool.query(client), Outcome::Placed(server));
            let may_stay = !is_moving && pool.client_list(client).is_some();
            assert!(may_stay || pool.client_candidates(client).unwrap().contains(&server));
            placed += 1;
        }
        assert!(!is_moving || pool.server_load(server).unwrap() <= pool.server_capacity(server).unwrap());
    }
    let waiting = pool.waiting_clients().unwrap();
    assert_eq!((placed, placed + waiting.len()), (pool.count(Counter::Placed) as usize, pool.clients().count()));
    for client in waiting {
        let candidates = pool.client_candidates(client).unwrap();
        assert!(candidates.is_empty() || !pool.bottleneck(candidates).unwrap().is_empty(), "{client} need not wait");
    }
}

/// Says whether the bytes load. If they do, every entry must be found, saved again and removed.
pub fn check_table(snapshot: &[u8]) -> bool {
    let Ok(mut table) = load_frugally(snapshot, ByteTable::load) else { return false };
    let entries: Vec<_> = table.iter().map(|(key, value)| (key.to_vec(), value.to_vec())).collect();
    let again = ByteTable::load(&table.save().unwrap()).unwrap();
    assert_eq!((table.len(), again.len()), (entries.len(), entries.len()));
    for (key, value) in &entries {
        assert_eq!((again.get(key), table.remove(key)), (Some(&value[..]), Some(&value[..])));
    }
    assert!(table.is_empty());
    true
}
