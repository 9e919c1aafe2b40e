//! What the benchmarks plan for: an input, and the edits that follow each other on it.

use std::path::PathBuf;

use matchpool::ALL_SERVERS;
use matchpool::balancer::{Balancer, Goal};

use crate::inputs::{aamas, ceph, cluster, disks};
use crate::support::{Dice, shared_data};

/// Takes an event's name, and plans and applies.
pub type Report<'a> = &'a mut dyn FnMut(&'static str, &mut Balancer);
pub type Story = (&'static str, fn(&mut Dice, Report));

pub const COLD: &str = "cold";

pub const RACES: [Story; 8] = [
    ("Kafka, equal subscriptions", |dice, report| kafka(equal, false, dice, report)),
    ("Kafka, half of the topics each", |dice, report| kafka(half, false, dice, report)),
    ("Kafka, about 5 topics each", |dice, report| kafka(sparse, false, dice, report)),
    ("Kafka, nested subscriptions", |dice, report| kafka(nested, false, dice, report)),
    ("Ceph", |dice, report| replicas(&big_ceph(), 32_768, dice, report)),
    ("Ceph, weights near 2^31", |dice, report| {
        let odd = |(weight, zone): (u32, u32)| (weight * 4000 + dice.below(weight * 4000), zone);
        replicas(&Vec::from_iter(big_ceph().into_iter().map(odd)), 32_768, dice, report);
    }),
    ("AAMAS reviewers", |dice, report| reviewers(aamas(&data()), dice, report)),
    ("5,000 papers x 50 scored reviewers", |dice, report| reviewers(scored(dice), dice, report)),
];

pub const LARGE: [Story; 11] = [
    ("Ceph", RACES[4].1),
    ("Ceph, ten times over", |dice, report| replicas(&big_ceph().repeat(10), 327_680, dice, report)),
    ("Kafka spread, equal subscriptions", |dice, report| kafka(equal, true, dice, report)),
    ("Kafka spread, half of the topics each", |dice, report| kafka(half, true, dice, report)),
    ("Kafka spread, about 5 topics each", |dice, report| kafka(sparse, true, dice, report)),
    ("Kafka spread, nested subscriptions", |dice, report| kafka(nested, true, dice, report)),
    ("32,768 x 3 on 20 lists of 1,000 with costs", costly_lists),
    ("a million x 3 on 10,000 servers", |dice, report| reweigh(zoned(10_000, 1_000_000), dice, report)),
    ("500 x 500 with costs i x j", products),
    ("200,000 x 3 with lists of their own", own_lists),
    ("32,768 x 3 on 1,131 servers that are too small", too_small),
];

fn data() -> PathBuf {
    shared_data("the balancer's benchmark").expect("the real inputs are missing")
}

pub fn big_ceph() -> Vec<(u32, u32)> {
    disks(&data(), "ceph-big.tsv")
}

type Subscribes = fn(u32, u32, &mut Dice) -> bool;

fn equal(_consumer: u32, _topic: u32, _: &mut Dice) -> bool {
    true
}

fn half(_consumer: u32, _topic: u32, dice: &mut Dice) -> bool {
    dice.chance(0.5)
}

fn sparse(consumer: u32, topic: u32, dice: &mut Dice) -> bool {
    consumer % 250 == topic || dice.below(60) == 0
}

fn nested(consumer: u32, topic: u32, _: &mut Dice) -> bool {
    topic <= consumer * consumer / 4000
}

/// 250 topics of 400 partitions, on 1,000 consumers.
fn kafka(subscribes: Subscribes, spread: bool, dice: &mut Dice, report: Report) {
    let (mut balancer, mut topics) = (cluster(0, 0, 1), vec![Vec::new(); 250]);
    let mut join = |balancer: &mut Balancer, count| {
        for _ in 0..count {
            let consumer = balancer.add_server().unwrap();
            let chosen = (0..).zip(&mut topics).filter(|&(topic, _)| subscribes(consumer, topic, dice));
            chosen.for_each(|(_, consumers)| consumers.push((consumer, 0)));
        }
        balancer.set_lists((0..).zip(topics.clone())).unwrap();
    };
    join(&mut balancer, 1000);
    balancer.set_spread_lists(spread);
    balancer.set_clients((0..100_000).map(|partition| (partition, partition / 400, 1))).unwrap();
    report(COLD, &mut balancer);
    join(&mut balancer, 1);
    report("one joins", &mut balancer);
    balancer.set_weight(dice.below(1000), 0).unwrap();
    report("one leaves", &mut balancer);
}

fn replicas(disks: &[(u32, u32)], clients: u64, dice: &mut Dice, report: Report) {
    let (mut balancer, count) = (ceph(disks, clients), disks.len() as u32);
    report(COLD, &mut balancer);
    balancer.set_weight(dice.below(count), 0).unwrap();
    report("one leaves", &mut balancer);
    let newcomer = balancer.add_server().unwrap();
    balancer.set_weight(newcomer, disks[0].0).unwrap();
    balancer.set_zone(newcomer, disks[dice.below(count) as usize].1).unwrap();
    report("one joins", &mut balancer);
    report("no edit", &mut balancer);
    for server in 0..=count {
        if balancer.server(server).unwrap().zone == disks[0].1 {
            balancer.set_weight(server, 0).unwrap();
        }
    }
    report("a zone drained", &mut balancer);
    place_as_a_hash_would(&mut balancer, dice);
    report("from a hash", &mut balancer);
}

fn place_as_a_hash_would(balancer: &mut Balancer, dice: &mut Dice) {
    let (servers, mut total) = (balancer.servers().to_vec(), 0.0);
    let ends = Vec::from_iter(servers.iter().map(|server| {
        total += f64::from(server.weight);
        total
    }));
    for client in balancer.clients().to_vec() {
        let mut chosen: Vec<u32> = Vec::new();
        while chosen.len() < 3 {
            let point = dice.unit() * total;
            let server = ends.partition_point(|&end| end <= point);
            if chosen.iter().all(|&other| servers[other as usize].zone != servers[server].zone) {
                chosen.push(server as u32);
            }
        }
        balancer.set_placement(client, &chosen).unwrap();
    }
}

fn reviewers(mut balancer: Balancer, dice: &mut Dice, report: Report) {
    report(COLD, &mut balancer);
    balancer.set_weight(balancer.query(dice.below(9).into()).unwrap()[0], 0).unwrap();
    report("one leaves", &mut balancer);
}

/// `lists` random lists of `length` servers, with costs below `costs`. The clients take them in turn.
fn give_lists(balancer: &mut Balancer, lists: u64, length: usize, costs: u32, dice: &mut Dice) {
    let servers = balancer.servers().len() as u32;
    for list in 0..lists {
        let mut entries = std::collections::BTreeMap::new();
        while entries.len() < length {
            entries.insert(dice.below(servers), dice.below(costs));
        }
        balancer.set_list_with_costs(list, entries).unwrap();
    }
    balancer.set_clients((0..balancer.clients().len() as u64).map(|client| (client, client % lists, 3))).unwrap();
}

fn scored(dice: &mut Dice) -> Balancer {
    let mut balancer = cluster(3100, 5000, 3);
    give_lists(&mut balancer, 5000, 50, 10_000, dice);
    balancer
}

/// Equal servers in ten zones.
fn zoned(servers: u32, clients: u64) -> Balancer {
    ceph(&Vec::from_iter((0..servers).map(|server| (100, server % 10))), clients)
}

fn reweigh(mut balancer: Balancer, dice: &mut Dice, report: Report) {
    let servers = balancer.servers().len() as u32;
    report(COLD, &mut balancer);
    balancer.set_weight(dice.below(servers), 0).unwrap();
    report("one leaves", &mut balancer);
    for server in (0..servers).filter(|_| dice.chance(0.1)) {
        balancer.set_weight(server, 2 * balancer.server(server).unwrap().weight).unwrap();
    }
    report("a tenth of the weights doubled", &mut balancer);
}

fn costly_lists(dice: &mut Dice, report: Report) {
    let mut balancer = ceph(&big_ceph(), 32_768);
    give_lists(&mut balancer, 20, 1000, 100, dice);
    reweigh(balancer, dice, report);
}

fn products(_: &mut Dice, report: Report) {
    let mut balancer = cluster(500, 0, 1);
    balancer.set_goal(Goal::Cheap, 0);
    balancer.set_capacity(ALL_SERVERS, 1).unwrap();
    balancer.set_lists((0..500).map(|row| (row.into(), (0..500).map(move |column| (column, row * column))))).unwrap();
    balancer.set_clients((0..500).map(|row| (row, row, 1))).unwrap();
    report(COLD, &mut balancer);
}

fn own_lists(dice: &mut Dice, report: Report) {
    let mut balancer = cluster(10_000, 200_000, 3);
    give_lists(&mut balancer, 200_000, 8, 1, dice);
    report(COLD, &mut balancer);
    report("no edit", &mut balancer);
}

fn too_small(dice: &mut Dice, report: Report) {
    let mut balancer = ceph(&big_ceph(), 32_768);
    balancer.set_capacity(ALL_SERVERS, 80).unwrap();
    report(COLD, &mut balancer);
    balancer.set_weight(dice.below(1131), 0).unwrap();
    report("one leaves", &mut balancer);
    balancer.set_capacity(ALL_SERVERS, 70).unwrap();
    report("every capacity cut", &mut balancer);
}
