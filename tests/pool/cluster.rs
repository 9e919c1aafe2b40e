//! Lists, the choice of server and groups that evict, each on a case small enough to follow.

use matchpool::Outcome::{Placed, Waiting};
use matchpool::Reason::{self, Evicted, Lifted, Moved};
use matchpool::{ALL_SERVERS, Choice, Counter, ErrorKind, GroupOutcome, InsertOptions, Policy, Pool};

use crate::{GENERAL, listed, placements, waiting_pool};

fn of(list: u64) -> InsertOptions {
    InsertOptions::new().list(list)
}

fn sorted_loads(pool: &Pool) -> [u32; 4] {
    let mut loads = [0, 1, 2, 3].map(|server| pool.server_load(server).unwrap());
    loads.sort_unstable();
    loads
}

/// 24 clients that can use four servers of capacity 20: by a list, and by candidates of their own.
fn pools_of_24(choice: Choice) -> impl Iterator<Item = Pool> {
    let policies = [Policy::ShortestPath, Policy::BinaryBfs].into_iter();
    policies.flat_map(|policy| [(policy, true), (policy, false)]).map(move |(policy, by_list)| {
        let (mut pool, all) = (Pool::new(policy, 4, 0).unwrap(), [0, 1, 2, 3]);
        pool.set_capacity(ALL_SERVERS, 20).unwrap();
        pool.set_choice(choice).unwrap();
        pool.set_list(1, &all).unwrap();
        for id in 0..24 {
            if by_list { pool.insert_with(id, &[], of(1)) } else { pool.insert(id, &all) }.unwrap();
        }
        pool
    })
}

#[test]
fn spread_stays_even_through_a_drain() {
    for mut pool in pools_of_24(Choice::Spread) {
        assert_eq!(sorted_loads(&pool), [6; 4]);
        pool.set_capacity(1, 0).unwrap();
        assert_eq!((sorted_loads(&pool), pool.count(Counter::Moves)), ([0, 8, 8, 8], 6));
    }
}

#[test]
fn pack_uses_two_servers_of_four() {
    pools_of_24(Choice::Pack).for_each(|pool| assert_eq!(sorted_loads(&pool), [0, 0, 4, 20]));
}

#[test]
fn a_group_of_three_evicts_three_or_nobody() {
    for policy in GENERAL {
        let mut pool = Pool::new(policy, 4, 0).unwrap();
        pool.set_list(1, &[0, 1, 2, 3]).unwrap();
        (0..4).for_each(|id| assert!(pool.insert_with(id, &[], of(1).priority(1).pinned(id < 2)).is_ok()));
        let (before, members) = (placements(&pool), [7, 8, 9].map(|id| (id, [])));
        assert_eq!(pool.insert_group_with(&members, of(1).priority(5)), Ok(GroupOutcome::NoRoom));
        assert_eq!((placements(&pool), pool.moves()), (before, &[][..]));
        pool.unpin(0).unwrap();
        pool.unpin(1).unwrap();
        assert_eq!(pool.insert_group_with(&members, of(1).priority(5)), Ok(GroupOutcome::Placed));
        assert_eq!(listed(&pool).iter().filter(|entry| entry.1 == Evicted).count(), 3);
        assert!(members.iter().all(|(id, _)| pool.query(*id).server().is_some()) && pool.count(Counter::Placed) == 4);
    }
}

#[test]
fn a_client_of_an_empty_list_waits_until_a_server_joins() {
    for policy in GENERAL {
        let mut pool = waiting_pool(policy, 2);
        pool.set_list(5, &[]).unwrap();
        assert_eq!(pool.insert_with(1, &[], of(5)), Ok(Waiting));
        assert_eq!(pool.drop_list(5).unwrap_err().kind(), ErrorKind::Invalid);
        pool.list_add(5, 1).unwrap();
        assert_eq!(listed(&pool), [(1, Reason::Placed, Some(1))]);
    }
}

#[test]
fn one_new_list_makes_two_pairs_trade_places_in_a_safe_order() {
    for policy in GENERAL {
        let mut pool = Pool::new(policy, 4, 0).unwrap();
        pool.set_list(1, &[0, 1]).unwrap();
        assert_eq!(
            [1, 2].map(|id| pool.insert_with(id, &[], of(1).adopt(id as u32 - 1))),
            [Ok(Placed(0)), Ok(Placed(1))]
        );
        assert_eq!([pool.insert(3, &[2, 0]), pool.insert(4, &[3, 1])], [Ok(Placed(2)), Ok(Placed(3))]);
        pool.set_list(1, &[2, 3]).unwrap();
        let mut holders = [1, 2, 3, 4].map(Some);
        for entry in pool.moves() {
            assert!(matches!(entry.reason(), Lifted | Moved | Reason::Placed));
            entry.from_server().inspect(|&from| assert_eq!(holders[from as usize].take(), Some(entry.client())));
            entry.to_server().inspect(|&to| assert_eq!(holders[to as usize].replace(entry.client()), None));
        }
        assert!(matches!(holders, [Some(3), Some(4), Some(1), Some(2)] | [Some(3), Some(4), Some(2), Some(1)]));
    }
}

#[test]
fn units_that_one_call_frees_go_to_the_waiters_in_order() {
    for policy in GENERAL {
        let mut pool = waiting_pool(policy, 3);
        pool.set_capacity(ALL_SERVERS, 0).unwrap();
        for (id, candidates) in [(1, &[0, 1][..]), (2, &[2]), (3, &[0, 2]), (4, &[0])] {
            assert_eq!(pool.insert(id, candidates), Ok(Waiting));
        }
        pool.set_capacity(ALL_SERVERS, 1).unwrap();
        assert_eq!([1, 2, 3, 4].map(|id| pool.query(id)), [Placed(1), Placed(2), Placed(0), Waiting]);
    }
}

#[test]
fn what_a_list_or_a_group_cannot_take_is_refused() {
    let mut pool = Pool::new(Policy::ShortestPath, 2, 0).unwrap();
    pool.set_list(1, &[1, 1, 0]).unwrap();
    let before = pool.save();
    let errors = [
        pool.set_list(1, &[2]).err(),
        pool.list_add(2, 0).err(),
        pool.list_remove(1, 2).err(),
        pool.insert_with(1, &[0], of(1)).err(),
        pool.insert_with(1, &[], of(2)).err(),
        pool.insert_group_with(&[(1, [0])], InsertOptions::new().adopt(0)).err(),
    ];
    assert_eq!(errors.map(|error| error.map(|error| error.kind())), [Some(ErrorKind::Invalid); 6]);
    assert!(pool.save() == before && pool.list_servers(1) == Some(&[1, 0]));
    assert_eq!(Pool::new(Policy::Forest, 1, 0).unwrap().set_list(1, &[0]).unwrap_err().kind(), ErrorKind::Unsupported);
}
