//! Small cases whose answers can be worked out on paper. `settle` also holds each plan against the oracle.

use matchpool::balancer::{Balancer, EVERY_SERVER, Goal};
use matchpool::{ALL_SERVERS, Move, Reason};

use crate::inputs::cluster;
use crate::model::tally;
use crate::promises::{new_copies, settle};

#[test]
fn a_fourth_server_takes_three_of_twelve() {
    let mut balancer = cluster(3, 12, 1);
    settle(&mut balancer);
    assert_eq!(balancer.now().loads(), [4, 4, 4]);
    let newcomer = balancer.add_server().unwrap();
    let steps = settle(&mut balancer);
    assert_eq!(
        Vec::from_iter(steps.iter().map(|step| (step.reason(), step.to_server()))),
        [(Reason::Moved, Some(newcomer)); 3]
    );
    assert_eq!(settle(&mut balancer), []);
    assert_eq!((balancer.steps_applied(), balancer.copies_made()), (15, 15));
}

#[test]
fn loads_follow_weights() {
    let mut balancer = cluster(3, 600, 1);
    (0..3).for_each(|server| balancer.set_weight(server, server + 1).unwrap());
    settle(&mut balancer);
    assert_eq!(balancer.now().loads(), [100, 200, 300]);
}

#[test]
fn weights_that_differ_by_one_in_four_billion_are_told_apart() {
    for heavier in 0..3 {
        let mut balancer = cluster(3, 301, 1);
        balancer.set_weight(ALL_SERVERS, u32::MAX - 1).unwrap();
        balancer.set_weight(heavier, u32::MAX).unwrap();
        settle(&mut balancer);
        assert_eq!(balancer.server_load(heavier), Ok(101));
    }
}

#[test]
fn three_copies_in_two_zones_lie_two_and_one() {
    let mut balancer = cluster(6, 10, 3);
    (3..6).for_each(|server| balancer.set_zone(server, 9).unwrap());
    settle(&mut balancer);
    for (_, servers) in balancer.now().iter() {
        let in_first = servers.iter().filter(|&&server| server < 3).count();
        assert!(servers.len() == 3 && (1..=2).contains(&in_first), "{servers:?}");
    }
    assert_eq!(balancer.now().outlook().crowded_clients, 10);
}

#[test]
fn two_lumped_lists_move_only_if_they_are_to_be_spread() {
    let mut balancer = Balancer::new(2, 0).unwrap();
    (0..2).for_each(|list| balancer.set_list(list, &[0, 1]).unwrap());
    balancer.set_clients((0..8).map(|client| (client, client / 4, 1))).unwrap();
    assert_eq!(balancer.set_placements((0..8).map(|client| (client, [client as u32 / 4]))), Ok(true));
    assert_eq!(settle(&mut balancer), []);
    balancer.set_spread_lists(true);
    assert_eq!(settle(&mut balancer).len(), 4);
    let pairs = tally(balancer.now().iter().map(|(client, servers)| (client / 4, servers[0])));
    assert_eq!(Vec::from_iter(pairs.into_values()), [2; 4]);
}

#[test]
fn full_servers_swap_their_clients_with_one_copy_to_spare() {
    let mut balancer = Balancer::new(2, 0).unwrap();
    balancer.set_capacity(ALL_SERVERS, 3).unwrap();
    (0..2).for_each(|list| balancer.set_list(list, &[list as u32]).unwrap());
    balancer.set_clients((0..6).map(|client| (client, client % 2, 1))).unwrap();
    assert_eq!(balancer.set_placements((0..6).map(|client| (client, [1 - client as u32 % 2]))), Ok(true));
    let mut loads = [3, 3];
    for step in settle(&mut balancer) {
        loads[step.from_server().unwrap() as usize] -= 1;
        loads[step.to_server().unwrap() as usize] += 1;
        assert!(loads.iter().all(|&load| load <= 4));
    }
    assert!(balancer.now().iter().all(|(client, servers)| servers == [client as u32 % 2]));
}

#[test]
fn a_chain_of_full_servers_moves_from_its_free_end() {
    let mut balancer = Balancer::new(4, 0).unwrap();
    balancer.set_goal(Goal::Cheap, 0);
    balancer.set_capacity(ALL_SERVERS, 1).unwrap();
    for server in 0..3 {
        balancer.set_list_with_costs(server.into(), [(server, 1), (server + 1, 0)]).unwrap();
        balancer.set_client(server.into(), server.into(), 1).unwrap();
        balancer.set_placement(server.into(), &[server]).unwrap();
    }
    assert_eq!(Vec::from_iter(settle(&mut balancer).iter().map(Move::client)), [2, 1, 0]);
}

#[test]
fn forty_copies_made_ten_at_a_time_are_forty() {
    let mut balancer = cluster(4, 100, 2);
    settle(&mut balancer);
    balancer.add_server().unwrap();
    let made = balancer.copies_made();
    for left in [40, 30, 20, 10] {
        assert_eq!(new_copies(balancer.plan().unwrap()), left);
        balancer.apply(10).unwrap();
    }
    assert_eq!((settle(&mut balancer), balancer.copies_made() - made), (vec![], 40));
}

#[test]
fn a_cost_of_moving_keeps_a_copy_that_gains_no_more_than_that() {
    for (move_cost, steps) in [(4, 1), (5, 0)] {
        let mut balancer = Balancer::new(2, 0).unwrap();
        balancer.set_goal(Goal::Cheap, move_cost);
        balancer.set_list_with_costs(1, [(0, 7), (1, 2)]).unwrap();
        balancer.set_client(1, 1, 1).unwrap();
        balancer.set_placement(1, &[0]).unwrap();
        assert_eq!(settle(&mut balancer).len(), steps);
    }
}

#[test]
fn first_copies_come_before_second_ones() {
    let mut balancer = cluster(2, 1, 2);
    balancer.set_capacity(ALL_SERVERS, 1).unwrap();
    settle(&mut balancer);
    balancer.set_client(1, EVERY_SERVER, 1).unwrap();
    settle(&mut balancer);
    assert!(balancer.now().iter().all(|(_, servers)| servers.len() == 1));
}

#[test]
fn nothing_is_placed_without_servers() {
    let mut balancer = cluster(0, 2, 3);
    assert_eq!(settle(&mut balancer), []);
    let outlook = balancer.now().outlook();
    assert_eq!((outlook.lacking, outlook.least, outlook.greatest), (6, None, None));
    assert_eq!(settle(&mut cluster(0, 0, 1)), []);
}

#[test]
fn an_empty_list_evicts_its_clients() {
    let mut balancer = cluster(3, 1, 2);
    settle(&mut balancer);
    balancer.set_list(5, &[]).unwrap();
    balancer.set_client(0, 5, 2).unwrap();
    assert_eq!(Vec::from_iter(settle(&mut balancer).iter().map(Move::reason)), [Reason::Evicted; 2]);
}

#[test]
fn so_do_weights_that_are_all_zero() {
    let mut balancer = cluster(3, 4, 1);
    balancer.set_spread_lists(true);
    settle(&mut balancer);
    balancer.set_weight(ALL_SERVERS, 0).unwrap();
    assert_eq!(Vec::from_iter(settle(&mut balancer).iter().map(Move::reason)), [Reason::Evicted; 4]);
}

#[test]
fn a_client_that_wants_more_copies_than_there_are_servers_gets_one_on_each() {
    let mut balancer = cluster(3, 1, 64);
    assert_eq!(settle(&mut balancer).len(), 3);
    assert_eq!((balancer.now().loads(), balancer.now().outlook().lacking), (&[1, 1, 1][..], 61));
}

#[test]
fn a_path_as_long_as_the_input_needs_no_stack() {
    const LENGTH: u32 = 50_000;
    let mut balancer = Balancer::new(LENGTH + 1, 0).unwrap();
    balancer.set_lists((0..LENGTH).map(|at| (at.into(), [(at, 0), (at + 1, 1)]))).unwrap();
    balancer.set_clients((0..LENGTH.into()).map(|at| (at, at, 1))).unwrap();
    balancer.set_placements((0..LENGTH).map(|at| (at.into(), [at]))).unwrap();
    balancer.set_weight(0, 0).unwrap();
    let small_stack = std::thread::Builder::new().stack_size(128 << 10);
    assert_eq!(small_stack.spawn(move || balancer.plan().unwrap().len()).unwrap().join().unwrap(), LENGTH as usize);
}
