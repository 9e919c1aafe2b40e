//! The known optima of two Ceph clusters and of a conference's bids.

use matchpool::ALL_SERVERS;
use matchpool::balancer::Goal;

use crate::inputs::{aamas, ceph, disks};
use crate::model::Model;
use crate::promises::check_steps;
use crate::support::shared_data;

#[test]
fn ceph_clusters_reach_their_least_greatest_load() {
    let Some(data) = shared_data("the Ceph clusters") else { return };
    for (name, clients, (load, weight)) in [
        ("ceph-big.tsv", 4096, (6, 178913)),
        ("ceph-big.tsv", 32768, (48, 178913)),
        ("ceph-small.tsv", 4096, (21, 8738)),
        ("ceph-small.tsv", 32768, (335, 17476)),
    ] {
        let mut balancer = ceph(&disks(&data, name), clients);
        balancer.plan().unwrap();
        let outlook = balancer.planned().unwrap().outlook();
        assert_eq!((outlook.placed, outlook.crowded_clients), (3 * clients, 0));
        let greatest = outlook.greatest.unwrap();
        assert_eq!(u64::from(greatest.load) * weight, load * u64::from(greatest.weight), "{name}: {greatest:?}");
    }
}

#[test]
fn a_drained_rack_ends_as_even_as_a_fresh_plan_would() {
    let Some(data) = shared_data("a drained rack") else { return };
    let mut disks = disks(&data, "ceph-big.tsv");
    let mut balancer = ceph(&disks, 4096);
    let steps = balancer.plan().unwrap().len();
    balancer.apply(steps).unwrap();
    let rack = disks[0].1;
    for (server, disk) in (0..).zip(&mut disks).filter(|(_, disk)| disk.1 == rack) {
        disk.0 = 0;
        balancer.set_weight(server, 0).unwrap();
    }
    check_steps(&Model::of(&balancer), balancer.plan().unwrap());
    let mut fresh = ceph(&disks, 4096);
    fresh.plan().unwrap();
    let [levels, fresh_levels] = [balancer, fresh].map(|balancer| {
        let planned = balancer.planned().unwrap();
        let weighted = planned.loads().iter().zip(&disks).filter(|(_, disk)| disk.0 > 0);
        weighted.map(|(&load, disk)| f64::from(load * (load + 1)) / f64::from(disk.0)).sum::<f64>()
    });
    assert!((levels / fresh_levels - 1.0).abs() < 1e-12, "{levels} and {fresh_levels}");
}

#[test]
fn aamas_reviewers_reach_the_optima_of_another_solver() {
    let Some(data) = shared_data("the AAMAS bids") else { return };
    let optima = [
        (Goal::Even, u32::MAX, (1553, 5750, 121)),
        (Goal::Cheap, 3, (1553, 5858, 78)),
        (Goal::Cheap, 2, (1188, 3560, 85)),
    ];
    // Once from nothing, and once from the case before.
    let mut kept = aamas(&data);
    for (goal, capacity, expected) in optima {
        for balancer in [&mut aamas(&data), &mut kept] {
            balancer.set_per_zone(3).unwrap();
            balancer.set_goal(goal, 0);
            balancer.set_capacity(ALL_SERVERS, capacity).unwrap();
            let (model, steps) = (Model::of(balancer), balancer.plan().unwrap().to_vec());
            check_steps(&model, &steps);
            balancer.apply(steps.len()).unwrap();
            let (outlook, now) = (balancer.now().outlook(), balancer.now());
            assert_eq!(
                (outlook.placed, now.loads().iter().map(|load| load * (load + 1)).sum::<u32>(), outlook.cost),
                expected
            );
        }
    }
}
