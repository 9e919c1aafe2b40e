//! Arrivals of the kinds that have broken other matchers.

use matchpool::Outcome::{Exists, NoRoom, NotFound, Placed};
use matchpool::{ALL_SERVERS, Counter, ErrorKind, Policy, Pool, Reason};

use crate::driver::MOVING;
use crate::support::Dice;
use crate::support::graphs::Graph;
use crate::{GENERAL, listed, placements, waiting_pool};

#[test]
fn a_client_moves_over_for_one_with_no_other_choice() {
    for policy in MOVING {
        let mut pool = Pool::new(policy, 2, 0).unwrap();
        assert_eq!([pool.insert(1, &[0, 1]), pool.insert(2, &[0])], [Ok(Placed(0)), Ok(Placed(0))]);
        assert_eq!(listed(&pool), [(1, Reason::Moved, Some(1)), (2, Reason::Placed, Some(0))]);
        assert_eq!(
            [Counter::Moves, Counter::LongestPath, Counter::MostChanges].map(|counter| pool.count(counter)),
            [1; 3]
        );
    }
}

#[test]
fn one_client_too_many_is_refused_at_once() {
    let all = Vec::from_iter(0..32);
    for policy in GENERAL {
        let mut pool = Graph::new(32, vec![all.clone(); 32]).matched_by(policy);
        let (before, scanned) = (placements(&pool), pool.count(Counter::EdgesScanned));
        assert_eq!(pool.insert(32, &all), Ok(NoRoom));
        assert_eq!((before.len(), &before, pool.moves()), (32, &placements(&pool), &[][..]));
        assert!(pool.count(Counter::EdgesScanned) - scanned <= 3 * 33 * 32);
    }
}

#[test]
fn one_insert_moves_a_hundred_thousand_clients_on_a_small_stack() {
    const LENGTH: u32 = 100_000;
    let chain = |policy| {
        let mut pool = Pool::new(policy, LENGTH + 1, 0).unwrap();
        for server in 0..LENGTH {
            pool.insert_with(server.into(), &[server, server + 1], matchpool::InsertOptions::new().adopt(server))
                .unwrap();
        }
        assert_eq!(pool.insert(u64::MAX, &[0]), Ok(Placed(0)));
        assert_eq!((pool.moves().len(), pool.count(Counter::LongestPath)), (LENGTH as usize + 1, LENGTH.into()));
        assert!(pool.release(u64::MAX) && pool.release(u64::from(LENGTH) / 2));
        pool.set_capacity(LENGTH / 2, 0).unwrap();
        assert_eq!(pool.moves().len(), LENGTH as usize / 2);
    };
    let thread = std::thread::Builder::new().stack_size(256 << 10);
    thread.spawn(move || MOVING.into_iter().for_each(chain)).unwrap().join().unwrap();
}

/// By breadth-first search, where each server has one unit and `residents` has the candidates of whoever is on it.
fn fewest_moves(residents: &[Option<&[u32]>], candidates: &[u32]) -> Option<usize> {
    let (mut seen, mut level) = (vec![false; residents.len()], candidates.to_vec());
    for moves in 0.. {
        level.retain(|&server| !std::mem::replace(&mut seen[server as usize], true));
        let onward: Option<Vec<_>> = level.iter().map(|&server| residents[server as usize]).collect();
        match onward {
            None => return Some(moves),
            Some(lists) if lists.is_empty() => break,
            Some(lists) => level = lists.concat(),
        }
    }
    None
}

#[test]
fn paths_stay_shortest_in_a_pool_large_enough_to_read_ahead() {
    const SERVERS: u32 = 36_000;
    let mut dice = Dice::new(9);
    let graph = Graph::random(SERVERS + 300, SERVERS, 4, &mut dice);
    let lists: Vec<_> = graph.lists().collect();
    let mut pool = Pool::new(Policy::ShortestPath, SERVERS, 0).unwrap();
    let (mut residents, mut checked) = (vec![None; SERVERS as usize], Vec::new());
    for (id, &list) in (0u64..).zip(&lists) {
        // Releases void the bounds, so the last arrivals search from both ends.
        if id >= SERVERS.into() {
            if let Placed(server) = pool.query(id % 1000) {
                assert!(pool.release(id % 1000));
                residents[server as usize] = None;
            }
        }
        let expected = (id > 30_000 && id % 7 == 0).then(|| fewest_moves(&residents, list));
        let moves = pool.insert(id, list).unwrap().server().map(|_| pool.moves().len() - 1);
        assert!(expected.is_none_or(|expected| expected == moves), "{moves:?}, not {expected:?}, for client {id}");
        checked.extend(expected);
        for (client, _, to) in listed(&pool) {
            residents[to.unwrap() as usize] = Some(lists[client as usize]);
        }
    }
    assert!(checked.contains(&None) && checked.iter().flatten().any(|&moves| moves > 6));
}

#[test]
fn repeated_lists_fill_every_server_with_a_client_that_lists_it() {
    let lists = [vec![0, 1, 2], vec![1, 3], vec![2, 4], vec![0, 1, 2], vec![1, 3], vec![2, 4]];
    for policy in GENERAL {
        let placed = placements(&Graph::new(5, lists.clone()).matched_by(policy));
        assert_eq!(placed.len(), 5);
        assert!(placed.iter().all(|(&client, server)| lists[client as usize].contains(&server.unwrap())));
    }
}

fn every_policy() -> impl Iterator<Item = Policy> {
    use Policy::*;
    MOVING.into_iter().chain([FirstFit, Greedy, Balance, Ranking, Ocr, RelativeBalance])
}

#[test]
fn empty_and_extreme_inputs_have_plain_answers() {
    for policy in every_policy() {
        let mut empty = Pool::new(policy, 0, 0).unwrap();
        assert_eq!((empty.insert(1, &[]), empty.set_capacity(ALL_SERVERS, 3)), (Ok(NoRoom), Ok(())));
        assert_eq!(empty.insert(1, &[0]).unwrap_err().kind(), ErrorKind::Invalid);

        let mut pool = Pool::new(policy, 3, 0).unwrap();
        pool.set_capacity(2, 0).unwrap();
        assert_eq!([pool.insert(5, &[]), pool.insert(5, &[2])], [Ok(NoRoom), Ok(NoRoom)]);
        assert_eq!([pool.insert(0, &[1, 1, 1]), pool.insert(u64::MAX, &[0])], [Ok(Placed(1)), Ok(Placed(0))]);
        assert_eq!([pool.insert(0, &[0]), pool.insert(6, &[1, 1])], [Ok(Exists), Ok(NoRoom)]);
        assert_eq!(pool.client_candidates(0), Some(&[1][..]));
        assert_eq!([pool.query(0), pool.query(u64::MAX), pool.query(5)], [Placed(1), Placed(0), NotFound]);
        assert_eq!([pool.release(u64::MAX), pool.release(u64::MAX)], [true, false]);
    }
    assert_eq!(waiting_pool(Policy::ShortestPath, 1).insert(1, &[]), Ok(NoRoom));
}

#[test]
fn a_candidate_out_of_range_is_named_and_changes_nothing() {
    for policy in every_policy() {
        let mut pool = Pool::new(policy, 3, 0).unwrap();
        pool.insert(1, &[0]).unwrap();
        let before = pool.save().unwrap();
        let error = pool.insert(2, &[1, 77]).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Invalid);
        assert_eq!(error.to_string(), "candidate 77, at position 1, is out of range: the pool has 3 servers");
        assert!(pool.save().unwrap() == before && pool.moves().is_empty());
    }
}

#[test]
fn a_batch_does_what_single_inserts_do() {
    let mut dice = Dice::new(3);
    for policy in every_policy().filter(|&policy| policy != Policy::Forest) {
        let clients: Vec<_> = (0..900).map(|_| (dice.below(5000).into(), dice.several(3, 600))).collect();
        let [mut single, mut batched] = [(); 2].map(|()| Pool::new(policy, 600, 9).unwrap());
        let (mut expected, mut moves, mut outcomes) = (Vec::new(), Vec::new(), Vec::new());
        for (id, candidates) in &clients {
            expected.push(single.insert(*id, candidates).unwrap());
            moves.extend_from_slice(single.moves());
        }
        let placed = expected.iter_mut().zip(&clients).filter(|(outcome, _)| outcome.server().is_some());
        placed.for_each(|(outcome, (id, _))| *outcome = single.query(*id));
        batched.insert_batch(&clients, &mut outcomes).unwrap();
        assert_eq!((outcomes, batched.moves()), (expected, &moves[..]));
        assert!(single.save() == batched.save());
    }
}

#[test]
fn a_batch_keeps_the_clients_before_an_error() {
    let (mut pool, mut outcomes) = (Pool::new(Policy::Forest, 3, 0).unwrap(), Vec::new());
    assert!(pool.insert_batch(&[(1, [0, 1]), (2, [1, 3])], &mut outcomes).is_err());
    assert_eq!((outcomes.len(), pool.query(1)), (0, NotFound));
    assert!(pool.insert_batch(&[(1, [0, 1]), (2, [1, 0]), (3, [2, 2])], &mut outcomes).is_err());
    assert_eq!((outcomes, pool.moves().len(), pool.query(3)), (vec![Placed(0)], 1, NotFound));
}

#[test]
fn reserved_room_is_not_exceeded_and_churn_keeps_memory_flat() {
    let (mut pool, mut dice) = (Pool::new(Policy::ShortestPath, 2000, 0).unwrap(), Dice::new(4));
    pool.reserve(1900, 5 * 1900).unwrap();
    let reserved = pool.count(Counter::Bytes);
    for id in 0..1900 {
        pool.insert(id, &dice.several(5, 2000)).unwrap();
    }
    assert_eq!(pool.count(Counter::Bytes), reserved);
    let mut churn = |ids: std::ops::Range<u64>| {
        for id in ids {
            pool.release(id - 1900);
            pool.insert(id, &dice.several(5, 2000)).unwrap();
        }
        pool.count(Counter::Bytes)
    };
    assert_eq!(churn(1900..100_000), churn(100_000..200_000));
}

#[test]
fn a_stopped_batch_keeps_the_clients_before_the_stop() {
    let clients = Vec::from_iter((0..20_000).map(|server| (u64::from(server), [server])));
    let (mut pool, mut outcomes) = (Pool::new(Policy::ShortestPath, 20_000, 0).unwrap(), Vec::new());
    assert_eq!(pool.insert_batch_until(&clients, &mut outcomes, || true), Ok(false));
    let done = outcomes.len();
    assert!((1..20_000).contains(&done) && pool.clients().count() == done && pool.moves().len() == done);
    assert_eq!(pool.insert_batch_until(&clients[done..], &mut outcomes, || false), Ok(true));
    assert!((0..).zip(outcomes).all(|(server, outcome)| outcome.server() == Some(server)));
    assert_eq!(pool.clients().count(), 20_000);
}
