//! Every allocation of every call can fail, and memory follows what the balancer was told.

use matchpool::Result;
use matchpool::balancer::{Balancer, EVERY_SERVER};

use crate::faults::{expect_faults, is_made, survives};
use crate::heap::{self, Fault};
use crate::inputs::cluster;

/// A balancer whose next plan has every kind of group and lone client, every aim, and more than one round.
fn mixed() -> Vec<u8> {
    let mut balancer = cluster(20, 12, 3);
    (0..20).for_each(|server| balancer.set_zone(server, server % 4).unwrap());
    balancer.set_list_with_costs(1, (0..6).map(|server| (server, server % 3))).unwrap();
    balancer.set_clients([(20, 1, 2), (21, 1, 1), (22, 1, 1), (23, 1, 1)]).unwrap();
    let steps = balancer.plan().unwrap().len();
    balancer.apply(steps).unwrap();
    balancer.set_clients([(30, EVERY_SERVER, 2), (31, EVERY_SERVER, 2), (32, 1, 1)]).unwrap();
    balancer.set_placement(21, &[1, 2]).unwrap();
    balancer.set_weight(0, 0).unwrap();
    balancer.set_weight(9, 6).unwrap();
    balancer.save().unwrap()
}

fn saved(balancer: &mut Balancer) -> Vec<u8> {
    balancer.save().unwrap()
}

#[track_caller]
fn faults_in<T: PartialEq + std::fmt::Debug>(snapshot: &[u8], call: impl Fn(&mut Balancer) -> Result<T>) -> usize {
    survives(|| Balancer::load(snapshot).unwrap(), call, saved)
}

#[test]
fn making_saving_and_loading_survive() {
    let snapshot = mixed();
    expect_faults(is_made(|| Balancer::new(5, 0), saved), 8);
    expect_faults(is_made(|| Balancer::load(&snapshot), saved), 30);
    expect_faults(faults_in(&snapshot, |balancer| balancer.save()), 2);
}

#[test]
fn edits_survive() {
    let snapshot = mixed();
    expect_faults(faults_in(&snapshot, Balancer::add_server), 6);
    expect_faults(faults_in(&snapshot, |balancer| balancer.set_list(1, &[3, 1, 3])), 6);
    expect_faults(
        faults_in(&snapshot, |balancer| balancer.set_lists((0..12).map(|list| (list, [(2, 0), (1, 1)])))),
        40,
    );
    expect_faults(faults_in(&snapshot, |balancer| balancer.set_clients((10..60).map(|client| (client, 1, 4)))), 10);
    expect_faults(faults_in(&snapshot, |balancer| balancer.set_placements((0..12).map(|client| (client, 0..9)))), 2);
}

#[test]
fn an_edit_that_clears_out_waste_survives() {
    let wasteful = || {
        let mut balancer = cluster(3, 40, 8);
        balancer.set_placement(39, &[2, 0]).unwrap();
        (0..39).for_each(|client| assert!(balancer.release(client)));
        balancer
    };
    expect_faults(survives(wasteful, |balancer| balancer.set_client(39, EVERY_SERVER, 9), saved), 2);
}

#[test]
fn plans_survive() {
    for spread in [false, true] {
        let mut balancer = Balancer::load(&mixed()).unwrap();
        balancer.set_spread_lists(spread);
        let digest = |steps: &[matchpool::Move]| {
            steps.iter().fold(0_u64, |sum, step| {
                sum.wrapping_mul(1009).wrapping_add(step.client() * 32 + u64::from(step.to_server().unwrap_or(31)))
            })
        };
        expect_faults(faults_in(&saved(&mut balancer), |balancer| balancer.plan().map(digest)), 200);
    }
}

#[test]
fn looking_ahead_survives() {
    let snapshot = mixed();
    let planned = || {
        let mut balancer = Balancer::load(&snapshot).unwrap();
        balancer.plan().unwrap();
        balancer
    };
    expect_faults(survives(planned, |balancer| Ok(balancer.planned()?.outlook()), saved), 6);
}

#[test]
fn applying_releasing_and_dropping_need_no_memory() {
    let mut balancer = Balancer::load(&mixed()).unwrap();
    let steps = balancer.plan().unwrap().len();
    let ((), record) = heap::failing(Fault::From(0), || {
        balancer.apply(steps).unwrap();
        balancer.now().outlook();
        while let Some(&client) = balancer.clients().first() {
            assert!(balancer.release(client));
        }
        assert_eq!(balancer.drop_list(1), Ok(true));
    });
    assert_eq!(record.count, 0);
}

#[test]
fn the_bytes_counted_are_the_bytes_held() {
    let snapshot = mixed();
    let before = heap::held();
    let mut balancer = Balancer::load(&snapshot).unwrap();
    assert_eq!(heap::held() - before, balancer.bytes() as isize);
    balancer.plan().unwrap();
    assert_eq!(heap::held() - before, balancer.bytes() as isize);
}

#[test]
fn clients_that_come_and_go_leave_no_memory_behind() {
    let mut balancer = cluster(4, 0, 1);
    for client in 0..20_000 {
        balancer.set_list(client, &[0, 1]).unwrap();
        balancer.set_client(client, client, 1 + client as u32 % 5).unwrap();
        if let Some(old) = client.checked_sub(10) {
            assert!(balancer.release(old) && balancer.drop_list(old).unwrap());
        }
    }
    assert!(balancer.bytes() < 4096, "{}", balancer.bytes());
}

#[test]
fn a_plan_never_takes_clients_times_servers() {
    let (servers, clients) = (2000, 10_000);
    let mut balancer = cluster(servers, clients, 3);
    (0..servers).for_each(|server| balancer.set_zone(server, server % 200).unwrap());
    for heavier in [0, servers / 10] {
        (0..heavier).for_each(|server| balancer.set_weight(server, 2).unwrap());
        let mut steps = 0;
        let peak = heap::during(|| steps = balancer.plan().unwrap().len()).peak as u64;
        assert!(steps > 2000 && peak < 1000 * 3 * clients, "{steps} steps took {peak} bytes");
        balancer.apply(steps).unwrap();
    }
}
