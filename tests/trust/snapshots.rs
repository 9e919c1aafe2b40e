//! Saving and loading a pool, and bytes that are not its snapshot. tests/table has the same for a table.

use matchpool::table::ByteTable;
use matchpool::{Counter, ErrorKind, Policy, Pool};

use crate::forgery::{POOL, TABLE, body, check_pool, check_table, format, framed, load_frugally};
use crate::script::{POLICIES, Script};
use crate::support::Dice;
use crate::view::view;

fn is_corrupt(snapshot: &[u8]) -> bool {
    load_frugally(snapshot, Pool::load).is_err()
}

#[test]
fn a_standby_that_is_reloaded_at_any_time_makes_the_same_decisions() {
    for script in Script::all(16, 300) {
        let (mut pool, mut standby) = (script.pool_after(0), script.pool_after(0));
        for (step, call) in script.calls.iter().enumerate() {
            if step % [1, 7, 40][script.seed as usize % 3] == 0 {
                let snapshot = pool.save().unwrap();
                assert!(standby.save().unwrap() == snapshot, "{}", script.at(step));
                standby = load_frugally(&snapshot, Pool::load).unwrap();
            }
            assert_eq!(call.decision(&mut pool), call.decision(&mut standby), "{}", script.at(step));
        }
        let read = |pool: &Pool| (view(pool), pool.count(Counter::EdgesScanned));
        assert_eq!(read(&pool), read(&standby));
    }
}

/// Servers are what a snapshot says in the fewest bytes.
#[test]
fn a_pool_of_idle_servers_loads_within_the_stated_memory() {
    for policy in POLICIES {
        let mut pool = Pool::new(policy, 5000, 1).unwrap();
        let _ = (pool.set_waiting(true), pool.set_duration(5));
        assert!(check_pool(&pool.save().unwrap()));
    }
}

/// A list takes twelve bytes, and the first makes the pool keep more for each server.
#[test]
fn a_pool_of_unused_lists_loads_within_the_stated_memory() {
    for policy in POLICIES.into_iter().filter(|&policy| policy != Policy::Forest) {
        for (servers, lists, length) in [(0, 1, 0), (1, 1, 1), (5000, 1, 0), (1, 3000, 0), (1, 3000, 1), (500, 50, 500)]
        {
            let mut pool = Pool::new(policy, servers, 1).unwrap();
            let _ = (pool.set_waiting(true), pool.set_duration(5));
            (0..lists).for_each(|list| pool.set_list(list, &Vec::from_iter(0..length)).unwrap());
            assert!(check_pool(&pool.save().unwrap()));
        }
    }
}

#[test]
fn a_clone_has_the_same_contents_moves_and_future() {
    for script in Script::all(4, 200) {
        let mut pool = script.pool_after(100);
        let mut clone = pool.try_clone().unwrap();
        assert_eq!((view(&clone), clone.moves()), (view(&pool), pool.moves()));
        for (step, call) in script.calls.iter().enumerate().skip(100) {
            assert_eq!(call.decision(&mut pool), call.decision(&mut clone), "{}", script.at(step));
        }
    }
}

#[test]
fn every_cut_and_every_flipped_bit_is_corrupt() {
    for mut snapshot in Script::all(1, 40).map(|script| script.last_pool().save().unwrap()) {
        assert!((0..snapshot.len()).all(|len| is_corrupt(&snapshot[..len])));
        assert!(is_corrupt(&[&snapshot[..], &[0]].concat()));
        // Also with a length and a checksum that agree with the cut.
        let (format, body) = (format(&snapshot), body(&snapshot).to_vec());
        assert!((0..body.len()).all(|len| is_corrupt(&framed(POOL, format, &body[..len]))));
        assert!(is_corrupt(&framed(POOL, format, &[&body[..], &[0]].concat())));
        for bit in 0..8 * snapshot.len() {
            snapshot[bit / 8] ^= 1 << (bit % 8);
            assert!(is_corrupt(&snapshot));
            snapshot[bit / 8] ^= 1 << (bit % 8);
        }
    }
}

#[test]
fn another_format_or_another_kind_of_handle_is_corrupt() {
    let snapshot = Script::new(POLICIES[0], 0, 40).last_pool().save().unwrap();
    for version in [0, 3, u32::MAX] {
        let mut other = snapshot[..snapshot.len() - 4].to_vec();
        other[8..12].copy_from_slice(&version.to_le_bytes());
        other.extend(crc32fast::hash(&other).to_le_bytes());
        let error = Pool::load(&other).unwrap_err();
        assert!(error.kind() == ErrorKind::Corrupt && error.to_string().contains(&format!("format {version}")));
    }
    assert!(is_corrupt(&framed(TABLE, 1, body(&snapshot))) && !check_table(&snapshot));
    let table = ByteTable::new(8, 8, 10, 1).unwrap().save().unwrap();
    assert!(is_corrupt(&table) && check_table(&table));
}

#[test]
fn a_forged_snapshot_is_corrupt_or_gives_a_sound_pool() {
    let (mut dice, mut tried, mut loaded) = (Dice::new(1), 0, 0);
    for snapshot in Script::all(8, 40).map(|script| script.last_pool().save().unwrap()) {
        for _ in 0..250 {
            let mut body = body(&snapshot).to_vec();
            for _ in 0..=dice.below(2) {
                let (at, from) =
                    (dice.below(body.len() as u32 - 7) as usize, dice.below(body.len() as u32 - 7) as usize);
                match dice.below(5) {
                    0 => body[at] ^= 1 << dice.below(8),
                    1 => body[at] = dice.below(6) as u8,
                    2 => body[at..at + (4 << dice.below(2))].fill(0xff),
                    3 => body[at..at + (4 << dice.below(2))].fill(0),
                    _ => body.copy_within(from..from + 4, at),
                }
            }
            (tried, loaded) = (tried + 1, loaded + usize::from(check_pool(&framed(POOL, format(&snapshot), &body))));
        }
    }
    assert!(loaded > tried / 10 && loaded < tried * 9 / 10, "{loaded} of {tried} loaded");
}

/// Found by fuzzing. The hints end with how each waiter came to wait, and a false claim there would let one jump the queue.
#[test]
fn a_waiter_out_of_order_cannot_hide_behind_another() {
    let mut pool = Pool::new(POLICIES[0], 1, 1).unwrap();
    pool.set_waiting(true).unwrap();
    (1..=3).for_each(|client| drop(pool.insert(client, &[0])));
    pool.set_capacity(0, 0).unwrap();
    pool.replace_candidates(3, &[0]).unwrap();
    let mut body = body(&pool.save().unwrap()).to_vec();
    let [requeued, arrived, rewritten] = [1, 0, 2];
    let entrances = body.last_chunk_mut().unwrap();
    assert_eq!(*entrances, [requeued, arrived, rewritten]);
    entrances[0] = arrived;
    assert!(is_corrupt(&framed(POOL, 1, &body)));
}
