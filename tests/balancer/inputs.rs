//! Balancers that are ready to plan, for the tests and the benchmarks.

use std::collections::BTreeMap;
use std::path::Path;

use matchpool::balancer::{Balancer, EVERY_SERVER};

/// The clients `0..clients`, each of which wants `copies` anywhere.
pub fn cluster(servers: u32, clients: u64, copies: u32) -> Balancer {
    let mut balancer = Balancer::new(servers, 1).unwrap();
    balancer.set_clients((0..clients).map(|client| (client, EVERY_SERVER, copies))).unwrap();
    balancer
}

/// The weight and the failure domain of each disk of a Ceph cluster.
pub fn disks(data: &Path, name: &str) -> Vec<(u32, u32)> {
    let text = std::fs::read_to_string(data.join("balance").join(name)).unwrap();
    let disk = |line: &str| match Vec::from_iter(line.split('\t').map(|cell| cell.parse().unwrap()))[..] {
        [_, weight, zone] => (weight, zone),
        _ => panic!("{line:?} has not three columns"),
    };
    text.lines().skip(1).map(disk).collect()
}

/// Clients of three copies on those disks.
pub fn ceph(disks: &[(u32, u32)], clients: u64) -> Balancer {
    let mut balancer = cluster(disks.len() as u32, clients, 3);
    for (server, &(weight, zone)) in (0..).zip(disks) {
        balancer.set_weight(server, weight).unwrap();
        balancer.set_zone(server, zone).unwrap();
    }
    balancer
}

/// The papers of AAMAS 2021, each of which wants three of the committee members that bid yes or, at a cost, maybe.
pub fn aamas(data: &Path) -> Balancer {
    let text = std::fs::read_to_string(data.join("balance/aamas2021-bids.csv")).unwrap();
    let (mut reviewers, mut papers) = (BTreeMap::new(), BTreeMap::<_, Vec<_>>::new());
    for line in text.lines().filter(|line| line.starts_with("pc-")) {
        let [reviewer, paper, bid] = Vec::from_iter(line.split(','))[..] else {
            panic!("{line:?} has not three columns")
        };
        if let Some(cost) = ["yes", "maybe"].iter().position(|&word| word == bid) {
            let next = reviewers.len() as u32;
            papers.entry(paper).or_default().push((*reviewers.entry(reviewer).or_insert(next), cost as u32));
        }
    }
    let mut balancer = Balancer::new(reviewers.len() as u32, 1).unwrap();
    let count = papers.len() as u64;
    balancer.set_lists((0..).zip(papers.into_values())).unwrap();
    balancer.set_clients((0..count).map(|paper| (paper, paper, 3))).unwrap();
    balancer
}
