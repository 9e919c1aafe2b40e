//! Snapshots: the committed samples, damage and forgery. The driver checks that a loaded balancer plans as the saved one.

use std::path::{Path, PathBuf};

use matchpool::balancer::{Balancer, EVERY_SERVER, Goal};
use matchpool::{ErrorKind, Policy, Pool};

use crate::forgery::{is_sound_or_corrupt, reseal};
use crate::heap;
use crate::inputs::cluster;
use crate::model::Model;
use crate::promises::settle;

const SAMPLES: [&str; 3] = ["empty", "told", "planned"];

fn path(name: &str, extension: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/snapshots/balancer-1-{name}.{extension}"))
}

fn sample(name: &str) -> Vec<u8> {
    std::fs::read(path(name, "bin")).unwrap()
}

/// Has something in every field that needs no plan.
fn told() -> Balancer {
    let mut balancer = Balancer::new(4, 0x0123_4567_89ab_cdef).unwrap();
    balancer.set_goal(Goal::Cheap, 3);
    balancer.set_per_zone(2).unwrap();
    balancer.set_spread_lists(true);
    balancer.set_weight(1, u32::MAX).unwrap();
    balancer.set_weight(2, 0).unwrap();
    balancer.set_capacity(3, 2).unwrap();
    balancer.set_zone(0, 77).unwrap();
    balancer.set_list_with_costs(1 << 40, [(3, 5), (0, u32::MAX), (1, 9)]).unwrap();
    balancer.set_list(6, &[]).unwrap();
    balancer.set_clients([(u64::MAX, EVERY_SERVER, 64), (1, 1 << 40, 1), (2, 1 << 40, 2), (3, 6, 1)]).unwrap();
    balancer.set_placements([(1, vec![2, 0]), (2, vec![3])]).unwrap();
    balancer
}

fn described(balancer: &Balancer) -> String {
    format!(
        "{:#?}\nsteps applied: {}\ncopies made: {}\n",
        Model::of(balancer),
        balancer.steps_applied(),
        balancer.copies_made()
    )
}

#[test]
#[ignore = "only for a new format, whose samples get new names: those that are there never change"]
fn write_samples() {
    let mut planned = told();
    planned.plan().unwrap();
    planned.apply(4).unwrap();
    planned.set_capacity(1, 1).unwrap();
    planned.plan().unwrap();
    for (name, balancer) in SAMPLES.into_iter().zip([cluster(0, 0, 1), told(), planned]) {
        assert!(!path(name, "bin").exists());
        std::fs::write(path(name, "bin"), balancer.save().unwrap()).unwrap();
        std::fs::write(path(name, "txt"), described(&balancer)).unwrap();
    }
}

#[test]
fn the_committed_samples_load_whole() {
    for name in SAMPLES {
        let mut balancer = Balancer::load(&sample(name)).unwrap();
        assert_eq!(described(&balancer), std::fs::read_to_string(path(name, "txt")).unwrap().replace('\r', ""));
        assert_eq!(balancer.save().unwrap(), sample(name));
        settle(&mut balancer);
    }
}

#[test]
fn every_platform_saves_the_same_bytes() {
    assert_eq!(told().save().unwrap(), sample("told"));
}

#[test]
fn damaged_snapshots_and_other_handles_are_corrupt() {
    let whole = sample("planned");
    let is_corrupt = |bytes: &[u8]| Balancer::load(bytes).unwrap_err().kind() == ErrorKind::Corrupt;
    for at in 0..whole.len() {
        let mut flipped = whole.clone();
        flipped[at] ^= 1 << (at % 8);
        assert!(is_corrupt(&flipped) && is_corrupt(&whole[..at]));
    }
    assert!(is_corrupt(&[&whole[..], &[0]].concat()));
    assert!(is_corrupt(&Pool::new(Policy::ShortestPath, 1, 0).unwrap().save().unwrap()));
    assert_eq!(Pool::load(&whole).unwrap_err().kind(), ErrorKind::Corrupt);
}

#[test]
fn forged_snapshots_are_corrupt_or_sound() {
    let (whole, mut outcomes) = (sample("planned"), [0; 2]);
    for at in 20..whole.len() - 4 {
        let cut = [&whole[..at], &[0; 4]].concat();
        let changed = [0, 1, 2, 0x0f, 0xff].map(|byte| [&whole[..at], &[byte], &whole[at + 1..]].concat());
        for mut forged in changed.into_iter().chain([cut]) {
            reseal(&mut forged);
            let peak = heap::during(|| drop(Balancer::load(&forged))).peak;
            assert!(peak as usize <= 32 * forged.len() + 4096);
            outcomes[usize::from(is_sound_or_corrupt(&forged))] += 1;
        }
    }
    assert!(outcomes.iter().all(|&count| count > 500), "{outcomes:?}");
}

#[test]
fn loading_takes_at_most_32_times_the_snapshot() {
    let mut greedy = cluster(64, 3000, 64);
    greedy.set_client(0, EVERY_SERVER, 1).unwrap();
    greedy.set_placement(0, &[0, 1]).unwrap();
    let mut listed = cluster(0, 0, 1);
    listed.set_lists((0..3000).map(|list| (list, []))).unwrap();
    for snapshot in [greedy, listed, cluster(3000, 0, 1)].map(|balancer| balancer.save().unwrap()) {
        let peak = heap::during(|| drop(Balancer::load(&snapshot).unwrap())).peak;
        assert!(peak as usize <= 32 * snapshot.len() + 4096, "{peak} for {}", snapshot.len());
    }
}
