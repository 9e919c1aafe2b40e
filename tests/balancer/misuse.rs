//! Bad input is refused by name, changes nothing, and leaves the plan standing.

use std::iter::repeat_n;

use matchpool::balancer::{Balancer, EVERY_SERVER};
use matchpool::{ErrorKind, Result};

use crate::heap;
use crate::inputs::cluster;

#[track_caller]
fn leaves_all_as_it_was<T>(call: impl FnOnce(&mut Balancer) -> T) -> T {
    let mut balancer = cluster(70, 3, 2);
    balancer.set_list(4, &[0, 1]).unwrap();
    balancer.set_client(2, 4, 1).unwrap();
    assert_eq!(balancer.plan().unwrap().len(), 5);
    let before = balancer.save().unwrap();
    let mut answer = None;
    assert!(heap::requested_by(|| answer = Some(call(&mut balancer))) < 4096);
    assert_eq!(balancer.save().unwrap(), before);
    balancer.apply(5).unwrap();
    answer.unwrap()
}

#[track_caller]
fn refused<T: std::fmt::Debug>(kind: ErrorKind, words: &str, call: impl FnOnce(&mut Balancer) -> Result<T>) {
    let error = leaves_all_as_it_was(call).unwrap_err();
    assert!(error.kind() == kind && error.to_string().contains(words), "{error:?}");
}

#[test]
fn bad_values_are_invalid() {
    use ErrorKind::Invalid;
    refused(Invalid, "at least 1", |balancer| balancer.set_per_zone(0));
    refused(Invalid, "server 70", |balancer| balancer.set_weight(70, 1));
    refused(Invalid, "server 4294967295", |balancer| balancer.set_capacity(u32::MAX, 1));
    refused(Invalid, "server 71", |balancer| balancer.set_zone(71, 1));
    refused(Invalid, "server 70", |balancer| balancer.server_load(70));
    refused(Invalid, "server 70", |balancer| balancer.server(70));
    refused(Invalid, "server 70", |balancer| balancer.set_list(4, &[0, 70]));
    refused(Invalid, "server 70", |balancer| balancer.set_lists([(4, [(2, 0)]), (5, [(70, 0)])]));
    refused(Invalid, "every server", |balancer| balancer.set_list(EVERY_SERVER, &[0]));
    refused(Invalid, "every server", |balancer| balancer.drop_list(EVERY_SERVER));
    refused(Invalid, "list 4 is in use", |balancer| balancer.drop_list(4));
    refused(Invalid, "wants 0", |balancer| balancer.set_client(9, 4, 0));
    refused(Invalid, "wants 65", |balancer| balancer.set_client(0, 4, 65));
    refused(Invalid, "wants 257", |balancer| balancer.set_client(0, 4, 257));
    refused(Invalid, "client 8 names list 5", |balancer| balancer.set_clients([(9, 4, 1), (8, 5, 1)]));
    refused(Invalid, "server 70", |balancer| balancer.set_placement(0, &[1, 70]));
    refused(Invalid, "more than 64", |balancer| balancer.set_placements([(0, 0..1), (1, 0..65)]));
    refused(Invalid, "6 steps", |balancer| balancer.apply(6));
}

#[test]
fn strangers_are_not_found() {
    leaves_all_as_it_was(|balancer| {
        assert_eq!((balancer.release(9), balancer.drop_list(9)), (false, Ok(false)));
        assert_eq!(balancer.set_placements([(0, [1]), (9, [1])]), Ok(false));
        assert!(balancer.query(9).is_none() && balancer.client(9).is_none() && balancer.list(9).is_none());
    });
}

#[test]
fn limits_answer_before_anything_is_read_or_allocated() {
    use ErrorKind::Limit;
    refused(Limit, "servers", |_| Balancer::new(Balancer::MAX_SERVERS as u32 + 1, 0));
    refused(Limit, "clients", |balancer| balancer.set_clients(repeat_n((0, 4, 1), Balancer::MAX_CLIENTS + 1)));
    refused(Limit, "lists", |balancer| balancer.set_lists(repeat_n((0, []), Balancer::MAX_LISTS + 1)));
    refused(Limit, "on lists", |balancer| {
        balancer.set_list_with_costs(4, repeat_n((0, 0), Balancer::MAX_LIST_ENTRIES + 1))
    });
    refused(Limit, "copies", |balancer| balancer.set_placements([(0, repeat_n(0, Balancer::MAX_TOTAL_COPIES + 1))]));
}

#[test]
fn the_copies_of_all_clients_are_limited_together() {
    let clients = Balancer::MAX_TOTAL_COPIES / Balancer::MAX_COPIES;
    refused(ErrorKind::Limit, "copies", |balancer| balancer.set_clients(repeat_n((9, EVERY_SERVER, 64), clients)));
}

#[test]
fn repeats_count_once_and_every_id_is_valid() {
    let mut balancer = cluster(64, 0, 1);
    balancer.set_list_with_costs(u64::MAX - 1, [(3, 7), (1, 2), (3, 1)]).unwrap();
    assert!(balancer.list(u64::MAX - 1).unwrap().eq([(1, 2), (3, 7)]));
    balancer.set_client(u64::MAX, u64::MAX - 1, 1).unwrap();
    assert_eq!(balancer.set_placements([(u64::MAX, (0..64).chain(0..64))]), Ok(true));
    assert_eq!(balancer.query(u64::MAX).unwrap().len(), 64);
    assert_eq!(balancer.plan().unwrap().len(), 63);
}
