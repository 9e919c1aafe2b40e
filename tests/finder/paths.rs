//! Paths are sound, short and complete.

use std::collections::BTreeSet;

use matchpool::Policy;
use matchpool::finder::{Finder, Slot};

use crate::model::{Model, NUMBERINGS, POLICIES, Tally, exercise};
use crate::support::Dice;

#[test]
fn random_tables_agree_with_a_naive_search() {
    let tables = std::env::var("FINDER_TABLES").map_or(600, |tables| tables.parse().unwrap());
    for policy in POLICIES {
        let mut tally = Tally::default();
        (0..tables).for_each(|seed| exercise(&mut Dice::new(seed), policy, &mut tally));
        assert!(tally.full > 100 && tally.out_of_visits > 10 && tally.longest >= 6, "{policy:?}: {tally:?}");
        assert_eq!(tally.longer_than_needed > 0, policy == Policy::BinaryBfs);
    }
}

/// Each resident can only go to the next bucket, and the last is free.
fn chain(length: u64, number: fn(u64) -> u64) -> Model {
    let mut model = Model::new((0..length).map(number), 1);
    for bucket in 0..length - 1 {
        *model.slot(Slot::new(number(bucket), 0)) = Some(vec![number(bucket), number(bucket + 1)]);
    }
    model
}

#[test]
fn a_path_may_take_every_visit_and_no_more() {
    for (policy, number) in POLICIES.into_iter().flat_map(|policy| NUMBERINGS.map(|number| (policy, number))) {
        for length in [3, 128, 129, 130, 512, 513, 1025, 20_000] {
            let (mut model, key) = (chain(length as u64, number), [number(0)]);
            assert_eq!(Finder::new(policy, 1, 2, length - 1, 0).unwrap().find(&key, &model), Ok(None));
            let mut finder = Finder::new(policy, 1, 2, length, 0).unwrap();
            let path = finder.find(&key, &model).unwrap().unwrap();
            assert_eq!(path.len(), length);
            model.apply(path, &key, false);
            assert_eq!(finder.find(&[number(length as u64 - 1)], &model), Ok(None));
            assert_eq!(finder.visits(), length);
        }
    }
}

#[test]
fn the_earliest_bucket_with_room_takes_the_key() {
    let mut model = Model::new(0..4, 2);
    model.buckets.insert(3, vec![Some(vec![0]); 2]);
    *model.slot(Slot::new(2, 0)) = Some(vec![]);
    for policy in POLICIES {
        let mut finder = Finder::new(policy, 2, 4, 4, 0).unwrap();
        assert_eq!(finder.find(&[3, 3, 2, 1], &model), Ok(Some(&[Slot::new(2, 1)][..])));
        assert_eq!(finder.find(&[], &model), Ok(None));
    }
}

/// Bucket 0 has eight ways out, to 1 to 8. Each of those leads on to itself plus 8, where nobody can move.
fn star(slots: u32) -> Model {
    let mut model = Model::new(0..=16, slots);
    let ways: Vec<u64> = (1..=8).collect();
    model.buckets.insert(0, ways.chunks(8 / slots as usize).map(|ways| Some(ways.to_vec())).collect());
    for bucket in 1..=16 {
        let resident = if bucket <= 8 { vec![bucket + 8] } else { vec![] };
        model.buckets.insert(bucket, vec![Some(resident); slots as usize]);
    }
    model
}

#[test]
fn binary_search_follows_two_random_ways_and_the_others_last() {
    for slots in [1, 8] {
        let model = star(slots);
        let order = |seed| {
            assert_eq!(Finder::new(Policy::BinaryBfs, slots, 8, 17, seed).unwrap().find(&[0], &model), Ok(None));
            model.asked.take()
        };
        let mut firsts = BTreeSet::new();
        for seed in 0..100 {
            let asked = order(seed);
            assert_eq!(asked.len(), 17);
            assert_eq!(asked[3..5], [asked[1] + 8, asked[2] + 8]);
            assert_eq!(asked, order(seed));
            firsts.insert(asked[1]);
        }
        assert_eq!(firsts, (1..=8).collect());
    }
}
