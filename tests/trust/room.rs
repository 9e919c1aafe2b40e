//! What `reserve` and `shrink` promise of a pool's memory.

use matchpool::{ALL_SERVERS, Counter, InsertOptions, Outcome, Policy, Pool};

use crate::heap;
use crate::script::POLICIES;
use crate::support::Dice;

/// Replaces a random client of a pool that is as large as it was reserved for, many times over.
fn churn_allocations(mut pool: Pool, size: u32, mut insert: impl FnMut(&mut Pool, u64) -> Outcome) -> usize {
    let (mut dice, mut kept) = (Dice::new(2), Vec::from_iter(0..u64::from(size)));
    kept.iter().for_each(|&client| assert_ne!(insert(&mut pool, client), Outcome::NoRoom));
    let churn = |newcomer: u64| {
        let leaver = std::mem::replace(&mut kept[dice.below(size) as usize], newcomer);
        assert!(pool.release(leaver) && insert(&mut pool, newcomer) != Outcome::NoRoom);
    };
    heap::during(|| (u64::from(size)..u64::from(8 * size + 100)).for_each(churn)).count
}

#[test]
fn churn_at_the_reserved_size_allocates_nothing() {
    for (policy, size) in POLICIES.into_iter().flat_map(|policy| [1, 14, 896, 3000].map(|size| (policy, size))) {
        let (mut pool, mut dice) = (Pool::new(policy, size, 1).unwrap(), Dice::new(1));
        let each = if policy == Policy::Forest { 1 } else { 3 };
        pool.set_capacity(ALL_SERVERS, 12).unwrap();
        pool.reserve(size as usize, each * size as usize).unwrap();
        let insert = |pool: &mut Pool, id| pool.insert(id, &[(); 3].map(|()| dice.below(size))[..each]).unwrap();
        assert_eq!(churn_allocations(pool, size, insert), 0, "{policy:?} with {size} clients");
    }
}

#[test]
fn churn_on_lists_and_in_a_queue_allocates_nothing() {
    for policy in [Policy::ShortestPath, Policy::BinaryBfs, Policy::Tiered] {
        let mut pool = Pool::new(policy, 40, 1).unwrap();
        pool.set_waiting(true).unwrap();
        pool.set_duration(9).unwrap();
        pool.set_capacity(ALL_SERVERS, 40).unwrap();
        (0..4).for_each(|list| pool.set_list(list.into(), &Vec::from_iter(8 * list..8 * list + 16)).unwrap());
        pool.reserve(2000, 8000).unwrap();
        let insert = |pool: &mut Pool, id: u64| {
            let (options, first) = (InsertOptions::new().priority((id % 3) as i32), (id % 5) as u32);
            match id % 2 {
                0 => pool.insert_with(id, &[], options.list(id / 2 % 4)).unwrap(),
                _ => pool.insert_with(id, &[first, first + 10, first + 20, first + 30], options).unwrap(),
            }
        };
        assert_eq!(churn_allocations(pool, 2000, insert), 0, "{policy:?}");
    }
}

#[test]
fn reserving_one_more_before_each_insert_is_amortised() {
    for policy in POLICIES {
        let mut pool = Pool::new(policy, 20_000, 1).unwrap();
        let record = heap::during(|| {
            for client in 0..20_000 {
                pool.reserve(client as usize + 1, client as usize + 1).unwrap();
                assert_eq!(pool.insert(client.into(), &[client]), Ok(Outcome::Placed(client)));
            }
        });
        assert!(record.requested < 10 * pool.count(Counter::Bytes) as usize, "{policy:?}: {record:?}");
    }
}

#[test]
fn shrink_gives_back_what_departed_clients_held() {
    let before = heap::held();
    let (mut pool, mut dice) = (Pool::new(Policy::ShortestPath, 20_000, 1).unwrap(), Dice::new(1));
    (0..20_000).for_each(|client| drop(pool.insert(client, &dice.several(5, 20_000))));
    (100..20_000).for_each(|client| _ = pool.release(client));
    let (full, snapshot) = (heap::held() - before, pool.save().unwrap());
    pool.shrink().unwrap();
    let left = heap::held() - before - snapshot.capacity() as isize;
    assert!(left < full / 2 && left as u64 <= pool.count(Counter::Bytes), "{left} of {full} bytes are left");
    assert!(pool.save().unwrap() == snapshot);
}
