//! Queues, drains, groups, priorities, pins and new candidates, each on a case small enough to follow.

use matchpool::Outcome::{NoRoom, Placed, Waiting};
use matchpool::Reason::{self, Evicted, Expired, Lifted, Moved, Released, Requeued};
use matchpool::{ALL_SERVERS, Counter, GroupOutcome, InsertOptions, Policy, Pool};

use crate::driver::MOVING;
use crate::{GENERAL, listed, placements, waiting_pool};

fn on(server: u32) -> InsertOptions {
    InsertOptions::new().adopt(server)
}

#[test]
fn shifting_capacity_to_a_third_server_moves_exactly_three() {
    for policy in GENERAL {
        let mut pool = Pool::new(policy, 3, 0).unwrap();
        [(0, 5), (1, 5), (2, 0)]
            .into_iter()
            .for_each(|(server, capacity)| pool.set_capacity(server, capacity).unwrap());
        (0..10).for_each(|id| assert!(pool.insert(id, &[id as u32 % 2, 2]).unwrap().server().is_some()));
        [(2, 3), (0, 4), (1, 3)]
            .into_iter()
            .for_each(|(server, capacity)| pool.set_capacity(server, capacity).unwrap());
        assert_eq!(
            [Counter::Moves, Counter::Evictions, Counter::Placed].map(|counter| pool.count(counter)),
            [3, 0, 10]
        );
    }
}

#[test]
fn a_drain_leaves_the_one_free_server_to_the_client_that_has_no_other() {
    // Sending client 1 to server 1 is the first shortest path, and would cost a move more in the end.
    let mut pool = Pool::new(Policy::ShortestPath, 3, 0).unwrap();
    pool.set_capacity(0, 2).unwrap();
    assert_eq!([pool.insert(1, &[0, 1, 2]), pool.insert(2, &[0, 1])], [Ok(Placed(0)), Ok(Placed(0))]);
    pool.set_capacity(0, 0).unwrap();
    assert_eq!(listed(&pool), [(1, Moved, Some(2)), (2, Moved, Some(1))]);
}

#[test]
fn a_waiter_reaches_room_through_a_client_that_the_same_call_drained() {
    let mut pool = waiting_pool(Policy::ShortestPath, 3);
    [(0, 2), (1, 0)].into_iter().for_each(|(server, capacity)| pool.set_capacity(server, capacity).unwrap());
    for (id, candidates) in [(1, &[0, 1][..]), (2, &[0, 2]), (3, &[1])] {
        pool.insert(id, candidates).unwrap();
    }
    pool.set_capacity(ALL_SERVERS, 1).unwrap();
    assert_eq!(listed(&pool), [(2, Moved, Some(2)), (3, Reason::Placed, Some(1))]);
}

#[test]
fn a_loaded_pool_drains_as_one_that_once_had_priorities() {
    let mut pool = Pool::new(Policy::ShortestPath, 1, 0).unwrap();
    pool.set_capacity(0, 3).unwrap();
    for (id, priority) in [(1, 0), (2, 5), (3, 0)] {
        pool.insert_with_priority(id, &[0], priority).unwrap();
    }
    assert!(pool.release(2));
    let loaded = Pool::load(&pool.save().unwrap()).unwrap();
    for mut pool in [pool, loaded] {
        pool.set_capacity(0, 1).unwrap();
        assert_eq!(listed(&pool), [(3, Evicted, None)]);
    }
}

#[test]
fn equal_waiters_are_placed_in_the_order_in_which_they_came() {
    for policy in MOVING {
        let mut pool = waiting_pool(policy, 1);
        let ids = [50, 40, 10, 30, 20];
        assert_eq!(ids.map(|id| pool.insert(id, &[0]).unwrap()), [Placed(0), Waiting, Waiting, Waiting, Waiting]);
        for pair in ids.windows(2) {
            assert!(pool.release(pair[0]));
            assert_eq!(listed(&pool), [(pair[0], Released, None), (pair[1], Reason::Placed, Some(0))]);
        }
    }
}

#[test]
fn a_lease_starts_when_a_waiter_is_placed() {
    for policy in MOVING {
        let mut pool = waiting_pool(policy, 1);
        pool.set_duration(5).unwrap();
        assert_eq!([pool.insert(1, &[0]), pool.insert(2, &[0])], [Ok(Placed(0)), Ok(Waiting)]);
        pool.tick(100).unwrap();
        assert_eq!(listed(&pool), [(1, Expired, None), (2, Reason::Placed, Some(0))]);
        assert_eq!(pool.client_lease_end(2), Some(105));
    }
}

#[test]
fn a_group_of_three_with_room_for_two_changes_nothing() {
    for policy in MOVING {
        let mut pool = Pool::new(policy, 4, 0).unwrap();
        assert_eq!([pool.insert(1, &[0, 1]), pool.insert(2, &[2, 3])], [Ok(Placed(0)), Ok(Placed(2))]);
        let before = placements(&pool);
        assert_eq!(pool.insert_group(&[(7, [0]), (8, [2]), (9, [1])]), Ok(GroupOutcome::NoRoom));
        assert_eq!((placements(&pool), pool.moves(), pool.count(Counter::Moves)), (before, &[][..], 0));
        assert_eq!(pool.insert_group(&[(7, [0]), (8, [2])]), Ok(GroupOutcome::Placed));
        assert_eq!([Counter::Accepted, Counter::Refused, Counter::Moves].map(|counter| pool.count(counter)), [4, 3, 2]);
    }
}

#[test]
fn a_high_priority_evicts_the_lowest_in_reach_even_from_a_server_that_it_does_not_list() {
    for policy in MOVING {
        let mut pool = Pool::new(policy, 4, 0).unwrap();
        for (id, candidates, priority) in [(1, &[0, 1][..], 3), (2, &[1, 2], 2), (3, &[2], 1), (4, &[3], -9)] {
            pool.insert_with(id, candidates, on(candidates[0]).priority(priority)).unwrap();
        }
        assert_eq!(pool.insert_with_priority(5, &[0], 1), Ok(NoRoom));
        assert_eq!(pool.insert_with_priority(5, &[0], 9), Ok(Placed(0)));
        let expected = [(3, Evicted, None), (2, Moved, Some(2)), (1, Moved, Some(1)), (5, Reason::Placed, Some(0))];
        assert_eq!(listed(&pool), expected);
    }
}

#[test]
fn a_pinned_client_stays_until_it_is_unpinned_or_drained() {
    for policy in MOVING {
        let mut pool = waiting_pool(policy, 2);
        assert_eq!(pool.insert_with(1, &[0, 1], on(0).pinned(true)), Ok(Placed(0)));
        assert_eq!((pool.insert_with_priority(2, &[0], 9), pool.bottleneck(&[0])), (Ok(Waiting), Ok(vec![0])));
        assert_eq!(pool.unpin(1), Ok(Placed(1)));
        assert_eq!(listed(&pool), [(1, Moved, Some(1)), (2, Reason::Placed, Some(0))]);

        assert!(pool.release(2) && pool.pin(1) == Ok(Placed(1)));
        pool.set_capacity(1, 0).unwrap();
        assert_eq!(listed(&pool), [(1, Requeued, None), (1, Reason::Placed, Some(0))]);
        assert_eq!(pool.client_pinned(1), Some(false));
    }
}

#[test]
fn a_client_with_new_candidates_is_lifted_to_swap_places() {
    for policy in MOVING {
        let mut pool = Pool::new(policy, 2, 0).unwrap();
        assert_eq!([pool.insert(1, &[0]), pool.insert(2, &[1, 0])], [Ok(Placed(0)), Ok(Placed(1))]);
        assert_eq!(pool.replace_candidates(1, &[1]), Ok(Placed(1)));
        assert_eq!(listed(&pool), [(1, Lifted, None), (2, Moved, Some(0)), (1, Reason::Placed, Some(1))]);
    }
}

#[test]
fn a_waiter_has_the_better_claim_on_a_unit_that_new_candidates_free() {
    for policy in MOVING {
        let mut pool = waiting_pool(policy, 2);
        for (id, candidates, priority) in [(1, &[0][..], 5), (2, &[1, 0], 1), (3, &[0], 3)] {
            pool.insert_with_priority(id, candidates, priority).unwrap();
        }
        assert_eq!(pool.replace_candidates(1, &[1]), Ok(Placed(1)));
        assert_eq!([pool.query(2), pool.query(3)], [Waiting, Placed(0)]);
    }
}

#[test]
fn a_move_limit_refuses_longer_paths_and_a_drain_ignores_it() {
    let mut pool = Pool::new(Policy::ShortestPath, 3, 0).unwrap();
    assert_eq!([pool.insert(1, &[0, 1]), pool.insert(2, &[1, 2])], [Ok(Placed(0)), Ok(Placed(1))]);
    pool.set_move_limit(1).unwrap();
    assert_eq!((pool.insert(3, &[0]), pool.bottleneck(&[0])), (Ok(NoRoom), Ok(Vec::new())));
    pool.set_capacity(0, 0).unwrap();
    assert_eq!(listed(&pool), [(2, Moved, Some(2)), (1, Moved, Some(1))]);
}

#[test]
fn a_waiter_keeps_its_pin_under_new_candidates_and_a_client_that_requeues_itself_counts_as_evicted() {
    let mut pool = waiting_pool(Policy::ShortestPath, 2);
    assert_eq!([pool.insert(1, &[0]), pool.insert(2, &[1])], [Ok(Placed(0)), Ok(Placed(1))]);
    assert_eq!(pool.insert_with(3, &[0], InsertOptions::new().pinned(true)), Ok(Waiting));
    assert_eq!((pool.replace_candidates(3, &[1]), pool.client_pinned(3)), (Ok(Waiting), Some(true)));
    assert_eq!((pool.replace_candidates(1, &[1]), pool.count(Counter::Evictions)), (Ok(Waiting), 1));
}
