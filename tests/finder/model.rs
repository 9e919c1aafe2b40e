//! A cuckoo table that checks every path it is given, and a naive search of it. The fuzz target uses them too.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use matchpool::Policy;
use matchpool::finder::{Buckets, Finder, Slot};

use crate::support::Dice;

pub const POLICIES: [Policy; 2] = [Policy::ShortestPath, Policy::BinaryBfs];

/// Ways to number buckets: plainly, down from 2^64, in the top bits alone, and as addresses.
pub const NUMBERINGS: [fn(u64) -> u64; 4] = [|n| n, |n| u64::MAX - n, u64::reverse_bits, |n| (1 << 46) + (n << 12)];

/// A key is the list of the buckets that it may move to, which is empty if it must stay.
type Resident = Vec<u64>;

pub struct Model {
    pub buckets: BTreeMap<u64, Vec<Option<Resident>>>,
    /// The buckets that were asked for a free slot, in order.
    pub asked: RefCell<Vec<u64>>,
}

impl Buckets for Model {
    fn free_slot(&self, bucket: u64) -> Option<u32> {
        self.asked.borrow_mut().push(bucket);
        self.buckets[&bucket].iter().position(Option::is_none).map(|index| index as u32)
    }

    fn resident_buckets(&self, slot: Slot, buckets: &mut [u64]) -> usize {
        let resident = self.buckets[&slot.bucket][slot.index as usize].as_ref().expect("only residents are asked");
        buckets[..resident.len()].copy_from_slice(resident);
        resident.len()
    }
}

impl Model {
    pub fn new(buckets: impl IntoIterator<Item = u64>, slots: u32) -> Self {
        let buckets = buckets.into_iter().map(|bucket| (bucket, vec![None; slots as usize])).collect();
        Self { buckets, asked: RefCell::default() }
    }

    pub fn slot(&mut self, slot: Slot) -> &mut Option<Resident> {
        &mut self.buckets.get_mut(&slot.bucket).unwrap()[slot.index as usize]
    }

    /// Widens the set of buckets in reach by one move at a time, until one has room or it stops growing.
    pub fn fewest_moves(&self, key: &[u64]) -> Option<usize> {
        let mut reach: BTreeSet<u64> = key.iter().copied().collect();
        for moves in 0.. {
            let slots = || reach.iter().flat_map(|bucket| &self.buckets[bucket]);
            if slots().any(Option::is_none) {
                return Some(moves);
            }
            let wider: BTreeSet<u64> = slots().flatten().flatten().chain(&reach).copied().collect();
            if wider == reach {
                break;
            }
            reach = wider;
        }
        None
    }

    /// Follows a path as the manual says to, and checks each step.
    pub fn apply(&mut self, path: &[Slot], key: &[u64], is_pinned: bool) {
        let distinct: BTreeSet<u64> = path.iter().map(|slot| slot.bucket).collect();
        assert_eq!(distinct.len(), path.len(), "a bucket is twice on {path:?}");
        for step in path.windows(2) {
            let resident = self.slot(step[1]).take().expect("a path moves residents");
            assert!(resident.contains(&step[0].bucket), "{resident:?} may not go to {:?}", step[0]);
            assert_eq!(self.slot(step[0]).replace(resident), None);
        }
        let last = path[path.len() - 1];
        assert!(key.contains(&last.bucket));
        assert_eq!(self.slot(last).replace(if is_pinned { Vec::new() } else { key.to_vec() }), None);
    }
}

/// What the searches of [`exercise`] came to.
#[derive(Default, Debug)]
pub struct Tally {
    pub full: usize,
    pub out_of_visits: usize,
    pub longest: usize,
    pub longer_than_needed: usize,
}

/// Makes a random table and finder, and inserts and removes until it has been full for a while.
pub fn exercise(dice: &mut Dice, policy: Policy, tally: &mut Tally) {
    let (slots, choices, count) = match dice.below(32) {
        0 => (64, 2, 1 + dice.below(4)),
        1 => (1, 64, 1 + dice.below(80)),
        2 => (1, 3, 130 + dice.below(60)),
        _ => (1 + dice.below(4), 2 + dice.below(3), 1 + dice.below(30)),
    };
    let number = NUMBERINGS[dice.below(4) as usize];
    let max_visits = choices.max(if dice.chance(0.7) { count } else { dice.below(count) }) as usize;
    let mut finder = Finder::new(policy, slots, choices, max_visits, dice.bits()).unwrap();
    let mut model = Model::new((0..count.into()).map(number), slots);
    for _ in 0..2 * slots * count {
        let any_bucket = |dice: &mut Dice| number(dice.below(count).into());
        if dice.chance(0.2) {
            *model.slot(Slot::new(any_bucket(dice), dice.below(slots))) = None;
            continue;
        }
        let key: Vec<u64> = match dice.below(12) {
            0 => vec![any_bucket(dice); choices as usize],
            1 => (0..dice.below(choices)).map(|_| any_bucket(dice)).collect(),
            _ => (0..choices).map(|_| any_bucket(dice)).collect(),
        };
        let fewest = model.fewest_moves(&key);
        let path = finder.find(&key, &model).unwrap().map(<[Slot]>::to_vec);
        let asked = model.asked.take();
        assert!(asked.len() <= max_visits);
        assert_eq!([asked.len(), asked.iter().collect::<BTreeSet<_>>().len()], [finder.visits(); 2]);
        match (path, fewest) {
            (Some(path), Some(fewest)) => {
                let moves = path.len() - 1;
                assert!(moves == fewest || (policy == Policy::BinaryBfs && fewest > 0), "{moves} for {fewest}");
                tally.longest = tally.longest.max(moves);
                tally.longer_than_needed += usize::from(moves > fewest);
                model.apply(&path, &key, dice.chance(0.1));
            }
            (None, Some(_)) => {
                assert!(asked.len() == max_visits && max_visits < count as usize, "room for {key:?} was missed");
                tally.out_of_visits += 1;
            }
            (None, None) => tally.full += 1,
            (Some(path), None) => panic!("{path:?} cannot exist"),
        }
    }
}
