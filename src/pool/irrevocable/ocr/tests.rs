//! The ledger, the proposals and the selector, against exact reference values.

#[path = "../../../../tests/support/mod.rs"]
mod support;

use std::collections::BTreeMap;

use serde_json::Value;

use self::support::{list, real, vectors, whole, wholes};
use super::proposal::{self, Proposal};
use super::rental::Ocr;
use crate::pool::state::{Candidates, Graph};

/// More than any reference input has.
const RESOURCES: usize = 8;

fn proposal_of(resources: &Value) -> Option<Proposal> {
    match wholes(resources)[..] {
        [single] => Some(Proposal::Single((single, 0))),
        [first, second] => Some(Proposal::Pair([(first, 0), (second, 0)])),
        _ => None,
    }
}

fn reals(values: &Value) -> Vec<f64> {
    list(values).iter().map(real).collect()
}

fn sequences() -> Vec<Value> {
    let sequences = list(&vectors("ocr_sequences.json")).to_vec();
    assert_eq!(sequences.len(), 40);
    sequences
}

/// Makes the proposal, and gives the chance that the ledger lends for each of its units.
fn lend(ocr: &mut Ocr, proposal: Proposal, now: u64) -> Vec<f64> {
    let before = ocr.loans.len();
    ocr.pick(proposal, Some(now), || 0);
    ocr.loans.range(before..).map(|loan| loan.chance).collect()
}

#[test]
fn the_ledger_has_the_reference_values_exactly() {
    for sequence in sequences() {
        let mut ocr = Ocr::new(RESOURCES).unwrap();
        for round in list(&sequence["rounds"]) {
            let (now, name) = (whole(&round["time"]).into(), &sequence["name"]);
            ocr.advance(now, whole(&sequence["d"]).into());
            let ledgers = wholes(&round["proposal"]).into_iter().map(|resource| ocr.units.get((resource, 0)).ledger);
            let (free, returned): (Vec<_>, Vec<_>) = ledgers.map(|ledger| (ledger.free(), ledger.returned)).unzip();
            assert_eq!((free, returned), (reals(&round["ledger_p"]), reals(&round["ledger_r"])), "{name}");
            let lent = lend(&mut ocr, proposal_of(&round["proposal"]).unwrap(), now);
            assert_eq!(lent, reals(&round["ledger_dmu"]), "{name}");
        }
    }
}

#[test]
fn the_proposals_and_their_total_are_the_reference_ones() {
    let (reference, graph) = (vectors("reusable_instances.json"), Graph::new(RESOURCES, 0).unwrap());
    assert_eq!(list(&reference).len(), 20);
    for instance in list(&reference) {
        let (mut ocr, mut total, name) = (Ocr::new(RESOURCES).unwrap(), 0.0, &instance["name"]);
        for (arrival, expected) in list(&instance["arrivals"]).iter().zip(list(&instance["proposals"])) {
            let (now, mut candidates) = (whole(&arrival["time"]).into(), wholes(&arrival["neighbours"]));
            ocr.advance(now, whole(&instance["d"]).into());
            for _ in 0..2 {
                assert_eq!(
                    proposal::best(&mut ocr.units, &graph, Candidates(&candidates), &[]),
                    proposal_of(expected),
                    "{name}"
                );
                candidates.reverse();
            }
            total += proposal_of(expected).map_or(0.0, |proposal| lend(&mut ocr, proposal, now).iter().sum());
        }
        assert_eq!(total, real(&instance["ledger_total"]), "{name}");
        assert!(total >= 50.0 / 99.0 * real(&instance["opt"]), "{name}");
    }
}

/// One way that the coins may have fallen so far.
struct World {
    ocr: Ocr,
    free_from: [u64; RESOURCES],
    chance: f64,
}

/// Plays a round in every world with all eight falls of the coins. Gives the chance that each resource is matched.
fn play(worlds: &mut Vec<World>, proposal: Proposal, now: u64, duration: u64) -> [f64; RESOURCES] {
    let (mut matched, mut next) = ([0.0; RESOURCES], BTreeMap::new());
    for (before, coins) in worlds.iter().flat_map(|world| (0..8).map(move |coins| (world, coins))) {
        let mut world =
            World { ocr: Ocr::new(RESOURCES).unwrap(), free_from: before.free_from, chance: before.chance / 8.0 };
        world.ocr.units.firsts.clone_from(&before.ocr.units.firsts);
        world.ocr.loans.clone_from(&before.ocr.loans);
        world.ocr.advance(now, duration);
        let pick = world.ocr.pick(proposal, Some(now), || coins).0 as usize;
        if world.free_from[pick] <= now {
            world.free_from[pick] = now + duration;
            matched[pick] += world.chance;
        }
        // The coins touch nothing else, so worlds that agree in this are one.
        let tags: Vec<_> = (0..RESOURCES as u32).map(|resource| world.ocr.units.get((resource, 0)).tag).collect();
        let chance = world.chance;
        next.entry((tags, world.free_from)).or_insert(World { chance: 0.0, ..world }).chance += chance;
    }
    *worlds = next.into_values().collect();
    matched
}

#[test]
fn with_its_coins_enumerated_the_selector_has_the_exact_chances() {
    for sequence in sequences() {
        let mut worlds = vec![World { ocr: Ocr::new(RESOURCES).unwrap(), free_from: [0; RESOURCES], chance: 1.0 }];
        for round in list(&sequence["rounds"]) {
            let proposal = proposal_of(&round["proposal"]).unwrap();
            let matched = play(&mut worlds, proposal, whole(&round["time"]).into(), whole(&sequence["d"]).into());
            let found: Vec<f64> = wholes(&round["proposal"]).iter().map(|&at| matched[at as usize]).collect();
            assert_eq!(found, reals(&round["exact_dmu"]), "{}", sequence["name"]);
        }
    }
}
