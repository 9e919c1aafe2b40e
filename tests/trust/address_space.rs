//! Counts that are within their limits, and whose memory a 32-bit platform cannot address.

use matchpool::balancer::Balancer;
use matchpool::concurrent::ConcurrentByteTable;
use matchpool::table::ByteTable;
use matchpool::{Counter, ErrorKind, Hindsight, Outcome, Policy, Pool, Prober, Result, Strategy};

use crate::script::POLICIES;

#[track_caller]
fn assert_past_the_limit<T>(result: Result<T>) {
    assert_eq!(result.err().map(|error| error.kind()), Some(ErrorKind::Limit));
}

/// Key size, value size and entries. Some products are just over 2^31, and some would wrap to a small number.
const TABLES: [(usize, usize, usize); 6] =
    [(8, 8, 1 << 28), (4, 0, 1 << 30), (1, 0, usize::MAX), (1 << 20, 0, 1 << 12), (1, 1 << 24, 256), (16, 16, 1 << 27)];

#[test]
#[cfg_attr(not(target_pointer_width = "32"), ignore = "needs a 32-bit platform")]
fn tables_refuse_what_cannot_be_addressed() {
    for (key_size, value_size, entries) in TABLES {
        assert_past_the_limit(ByteTable::new(key_size, value_size, entries, 0));
        assert_past_the_limit(ConcurrentByteTable::new(key_size, value_size, entries, 0));
    }
    let (mut plain, shared) = (ByteTable::new(8, 8, 0, 0).unwrap(), ConcurrentByteTable::new(8, 8, 0, 0).unwrap());
    assert!(plain.insert(&[1; 8], &[2; 8]).unwrap() && shared.insert(&[1; 8], &[2; 8]).unwrap());
    let bytes = (plain.bytes(), shared.bytes());
    for more in [1 << 28, 1 << 31, usize::MAX] {
        assert_past_the_limit(plain.reserve(more));
        assert_past_the_limit(shared.reserve(more));
    }
    assert_eq!((plain.bytes(), shared.bytes()), bytes);
    assert_eq!((plain.get(&[1; 8]), shared.get(&[1; 8], |value| value[0])), (Some(&[2; 8][..]), Some(2)));
}

#[test]
#[cfg_attr(not(target_pointer_width = "32"), ignore = "needs a 32-bit platform")]
fn a_pool_refuses_what_cannot_be_addressed_and_goes_on() {
    for policy in POLICIES {
        assert_past_the_limit(Pool::new(policy, 1 << 27, 0));
        let mut pool = Pool::new(policy, 2, 0).unwrap();
        pool.insert(1, &[0]).unwrap();
        for (clients, edges) in [(1 << 28, 0), (Pool::MAX_CLIENTS, Pool::MAX_EDGES), (1, 1 << 29), (1, 1 << 30)] {
            assert_past_the_limit(pool.reserve(clients, edges));
        }
        assert_eq!((pool.insert(2, &[1]), pool.count(Counter::Placed)), (Ok(Outcome::Placed(1)), 2));
    }
    assert_past_the_limit(Pool::new(Policy::Ocr, Pool::MAX_OCR_UNITS as u32, 0));
}

#[test]
#[cfg_attr(not(target_pointer_width = "32"), ignore = "needs a 32-bit platform")]
fn the_other_handles_refuse_what_cannot_be_addressed() {
    let mut balancer = Balancer::new(1, 0).unwrap();
    assert_past_the_limit(balancer.set_list_with_costs(1, std::iter::repeat_n((0, 0), Balancer::MAX_LIST_ENTRIES)));
    assert_past_the_limit(Hindsight::new(1 << 28));
    assert_past_the_limit(Prober::new(Strategy::Greedy, 1 << 28, 0, 0));
}
