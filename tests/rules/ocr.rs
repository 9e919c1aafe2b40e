//! OCR's large servers, fallback, memory and limits.

use matchpool::ErrorKind::Limit;
use matchpool::{ALL_SERVERS, Counter, Outcome, Policy, Pool};

use crate::misuse::refuses;
use crate::model::{Call, Model, Setup};
use crate::refusals::assert_refused;
use crate::series::{OCR, PURE_OCR, Series};
use crate::support::Dice;

/// Any call that bears on OCR's choices, on three servers of up to `most` units.
fn draw_call(client: u64, most: u32, dice: &mut Dice) -> Call {
    match dice.below(200) {
        0..130 => {
            let count = 1 + dice.below(3);
            Call::Insert { client, candidates: dice.several(count, 3), adopted: None, ticks: 0 }
        }
        130..140 => Call::Release(client.saturating_sub(dice.below(3 * most).into())),
        140 | 141 => Call::SetCapacity(dice.below(3), dice.below(most + 1)),
        142 => Call::SetWeight(dice.below(3), [0.0, 0.3, 1.0, 1.05, 2.0][dice.below(5) as usize]),
        _ => Call::Tick(1),
    }
}

#[test]
fn large_servers_choose_as_the_naive_rule_does() {
    for seed in 0..16 {
        let (mut dice, most) = (Dice::new(!seed), [9, 20, 70, 150][seed as usize % 4]);
        let (rule, duration) = ([OCR, PURE_OCR][seed as usize / 4 % 2], u64::from(dice.below(most)));
        let mut model = Model::new(Setup { rule, servers: 3, duration, refill: None, seed });
        let mut pool = rule.pool(3, duration, seed);
        for client in 0..1500 {
            let call =
                if client == 0 { Call::SetCapacity(ALL_SERVERS, most) } else { draw_call(client, most, &mut dice) };
            let expected = model.answer(&call, None).outcome;
            match call {
                Call::Insert { candidates, .. } => {
                    assert_eq!(pool.insert(client, &candidates).ok(), expected, "call {client} of seed {seed}");
                }
                Call::Release(client) => assert_eq!(pool.release(client), expected.is_none()),
                Call::SetCapacity(server, capacity) => pool.set_capacity(server, capacity).unwrap(),
                Call::SetWeight(server, weight) => pool.set_weight(server, weight).unwrap(),
                _ => pool.tick(1).unwrap(),
            }
            if dice.chance(0.003) {
                pool = Pool::load(&pool.save().unwrap()).unwrap();
            }
        }
    }
}

#[test]
fn with_the_same_coins_falling_back_uses_each_server_at_least_as_often() {
    let mut dice = Dice::new(1);
    for seed in 0..200 {
        let series = Series::random(6, 1 + dice.below(3), dice.below(20).into(), 100, &mut dice);
        let [pure, helped] = [PURE_OCR, OCR].map(|rule| series.replay(&mut series.pool(rule, seed)));
        for server in 0..6 {
            let uses = |choices: &[Option<u32>]| choices.iter().filter(|&&choice| choice == Some(server)).count();
            assert!(uses(&helped) >= uses(&pure), "server {server}, seed {seed}");
        }
    }
}

#[test]
fn a_unit_of_capacity_acts_as_a_server_of_its_own() {
    let merged = Series::random(5, 3, 12, 500, &mut Dice::new(2));
    let split = merged.requests.iter().map(|(_, servers)| servers.iter().flat_map(|at| 3 * at..3 * at + 3).collect());
    let split = Series::steady(15, 1, 12, split);
    for rule in [OCR, PURE_OCR] {
        let units = split.replay(&mut split.pool(rule, 3));
        let owners: Vec<_> = units.iter().map(|unit| unit.map(|unit| unit / 3)).collect();
        assert_eq!(merged.replay(&mut merged.pool(rule, 3)), owners);
    }
}

#[test]
fn memory_stops_growing_in_a_pool_that_runs_for_ever() {
    for (duration, ticks) in [(50, 1), (0, 1), (0, 0)] {
        let (mut pool, mut dice) = (OCR.pool(8, duration, 0), Dice::new(3));
        pool.set_capacity(ALL_SERVERS, 2).unwrap();
        let mut bytes_after = |requests: u32| {
            for _ in 0..requests {
                let client = dice.below(40).into();
                pool.release(client);
                pool.insert(client, &dice.several(3, 8)).unwrap();
                pool.tick(ticks).unwrap();
            }
            // The ledger's sums must also stay within what a snapshot accepts.
            assert_eq!(Pool::load(&pool.save().unwrap()).unwrap().save(), pool.save());
            pool.count(Counter::Bytes)
        };
        let early = bytes_after(5000);
        assert_eq!(bytes_after(200_000), early, "with a duration of {duration}");
        assert!(early < 16_000);
    }
}

#[test]
fn a_burst_does_not_hold_its_memory_for_good() {
    let mut pool = OCR.pool(2, 10, 0);
    let mut bytes_after = |requests: u64, ticks: u64| {
        for client in 0..requests {
            pool.insert(client % 100, &[0, 1]).unwrap();
            pool.tick(ticks).unwrap();
        }
        pool.count(Counter::Bytes)
    };
    let calm = bytes_after(100, 1);
    assert!(bytes_after(100_000, 0) > 100 * calm);
    assert!(bytes_after(100, 1) < 5 * calm);
}

#[test]
fn one_server_holds_up_to_its_limit() {
    let (pool, most) = (&mut OCR.pool(2, 5, 0), Pool::MAX_OCR_CAPACITY as u32);
    refuses(pool, |pool| pool.set_capacity(0, most + 1), Limit, "65537");
    refuses(pool, |pool| pool.set_capacity(ALL_SERVERS, u32::MAX), Limit, "65536");
    refuses(pool, |pool| pool.add_server(most + 1), Limit, "65537");
    pool.set_capacity(0, most).unwrap();
    assert_eq!(pool.insert(0, &[0]), Ok(Outcome::Placed(0)));
    pool.set_capacity(1, 1024).unwrap();
    assert_eq!((1..=1100).filter(|&client| pool.insert(client, &[1]).unwrap().server().is_some()).count(), 1024);
}

#[test]
fn the_pool_holds_2_to_the_24_units_and_refuses_more_than_its_limit() {
    assert_refused(Pool::new(Policy::Ocr, Pool::MAX_OCR_UNITS as u32 + 1, 0), Limit, "67108865");
    let pool = &mut OCR.pool(1 << 14, 5, 0);
    refuses(pool, |pool| pool.set_capacity(ALL_SERVERS, (1 << 12) + 1), Limit, "67108864");
    pool.set_capacity(ALL_SERVERS, 1024).unwrap();
    assert!(pool.insert(0, &[7, (1 << 14) - 1]).unwrap().server().is_some());
}
