//! Refills: the law of the coins over short and huge ticks, and the steady states that they lead to.

use matchpool::{ALL_SERVERS, Counter, Outcome, Pool};

use crate::series::{BALANCE, GREEDY};
use crate::support::{Dice, affordable, assert_near, list, real, vectors, whole};

const SERVERS: u32 = 4000;

/// Empty servers that keep all that they are given.
fn collectors(servers: u32, period: u64, chance: f64) -> Pool {
    let mut pool = BALANCE.pool(servers, 0, 1);
    pool.set_refill(period, 1, chance).unwrap();
    pool.set_capacity(ALL_SERVERS, u32::MAX).unwrap();
    pool.set_budget(ALL_SERVERS, 0).unwrap();
    pool
}

fn budgets(pool: &Pool) -> Vec<u32> {
    (0..pool.count(Counter::Servers) as u32).map(|server| pool.units_left(server).unwrap()).collect()
}

/// How many deviations each of the counts lies above the mean of `coins` coins.
fn scores(counts: &[u32], coins: u64, chance: f64) -> Vec<f64> {
    let mean = coins as f64 * chance;
    counts.iter().map(|&count| (f64::from(count) - mean) / (mean * (1.0 - chance)).sqrt()).collect()
}

fn mean_product(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(left, right)| left * right).sum::<f64>() / left.len().min(right.len()) as f64
}

/// The counts have a binomial's mean and variance, and those of neighbouring servers are unrelated.
fn assert_binomial(counts: &[u32], coins: u64, chance: f64) {
    let (scores, what) = (scores(counts, coins, chance), format!("{coins} coins of {chance}"));
    let margin = 4.5 / (counts.len() as f64).sqrt();
    let kurtosis = 3.0 + (1.0 - 6.0 * chance * (1.0 - chance)) / (coins as f64 * chance * (1.0 - chance));
    assert_near(mean_product(&scores, &vec![1.0; scores.len()]), 0.0, margin, &format!("the mean of {what}"));
    assert_near(
        mean_product(&scores, &scores),
        1.0,
        margin * (kurtosis - 1.0).sqrt() + 1e-9,
        &format!("variance, {what}"),
    );
    assert_near(mean_product(&scores, &scores[1..]), 0.0, margin, &format!("neighbours, {what}"));
}

#[test]
fn a_few_refills_have_the_exact_law() {
    for (coins, chance) in [(1, 0.3), (1, 0.9), (5, 0.5), (7, 0.21), (12, 0.51), (40, 0.03f64)] {
        let mut pool = collectors(10 * SERVERS, 3, chance);
        pool.tick(3 * 11).unwrap();
        pool.set_budget(ALL_SERVERS, 0).unwrap();
        pool.tick(3 * u64::from(coins) + 2).unwrap();
        let (counts, mut exact) = (budgets(&pool), (1.0 - chance).powi(coins as i32));
        for heads in 0..=coins + 1 {
            let seen = counts.iter().filter(|&&count| count == heads).count() as f64;
            let expected = exact * counts.len() as f64;
            assert_near(seen, expected, 4.5 * expected.sqrt() + 0.5, &format!("{heads} of {coins} coins of {chance}"));
            exact *= f64::from(coins.saturating_sub(heads)) / f64::from(heads + 1) * chance / (1.0 - chance);
        }
    }
}

#[test]
fn successive_spans_of_any_length_are_binomial_and_unrelated() {
    let spans = [(3, 0.4), (250, 0.7), (300, 0.999), (5000, 0.1), (1 << 31, 0.6), (1 << 40, 1e-3), (1 << 40, 1e-12)];
    for (coins, chance) in spans.into_iter().chain([(u64::MAX / 2, 1e-19), (u64::MAX / 2, 1e-11)]) {
        let mut pool = collectors(SERVERS, 1, chance);
        let [first, second] = [(); 2].map(|()| {
            pool.set_budget(ALL_SERVERS, 0).unwrap();
            pool.tick(coins).unwrap();
            let counts = budgets(&pool);
            assert_binomial(&counts, coins, chance);
            scores(&counts, coins, chance)
        });
        assert_near(mean_product(&first, &second), 0.0, 0.07, &format!("two spans of {coins} coins of {chance}"));
    }
}

#[test]
fn what_a_far_span_adds_between_two_readings_is_binomial_too() {
    for (before, coins, chance) in [(100_000, 1, 0.3), (1 << 30, 9, 0.8), (1 << 40, 1 << 20, 1e-5), (250, 20, 0.9)] {
        let mut pool = collectors(SERVERS, 1, chance);
        pool.tick(before).unwrap();
        let earlier = budgets(&pool);
        pool.tick(coins).unwrap();
        let gains: Vec<u32> = budgets(&pool).iter().zip(&earlier).map(|(now, then)| now - then).collect();
        assert!(gains.iter().all(|&gain| u64::from(gain) <= coins));
        assert_binomial(&gains, coins, chance);
    }
}

#[test]
fn one_long_tick_equals_many_short_ones_with_readings_between() {
    for chance in [0.02, 0.4, 0.75] {
        let (mut stepped, mut leapt) = (collectors(4, 2, chance), collectors(4, 2, chance));
        let (ticks, mut earlier) = ((1500.0 / chance) as u64, vec![0; 4]);
        for tick in 1..=ticks {
            stepped.tick(1).unwrap();
            if tick % (ticks / 2000) == 0 {
                let now = budgets(&stepped);
                assert!(now.iter().zip(&earlier).all(|(now, then)| now >= then), "a budget fell");
                earlier = now;
            }
        }
        leapt.tick(ticks).unwrap();
        assert_eq!(budgets(&stepped), budgets(&leapt));
        assert_eq!(stepped.save(), leapt.save());
    }
}

#[test]
fn within_256_blocks_the_coins_do_not_depend_on_when_a_server_is_used() {
    for (chance, block) in [(0.6, 1), (0.3, 3), (0.01, 100)] {
        let (mut used, mut idle) = (collectors(50, 1, chance), collectors(50, 1, chance));
        let (mut dice, mut spent) = (Dice::new(1), [0; 50]);
        for _ in 0..256 * block {
            if let Outcome::Placed(server) = used.insert(0, &dice.several(3, 50)).unwrap() {
                spent[server as usize] += 1;
            }
            used.tick(1).unwrap();
        }
        idle.tick(256 * block).unwrap();
        let given: Vec<u32> = budgets(&used).iter().zip(spent).map(|(left, spent)| left + spent).collect();
        assert_eq!(given, budgets(&idle));
    }
}

#[test]
fn what_is_read_after_a_huge_tick_is_what_can_be_spent() {
    let mut pool = collectors(3, 1, 1e-9);
    pool.tick(1 << 40).unwrap();
    for (server, units) in (0..).zip(budgets(&pool)) {
        let first = u64::from(server) << 32;
        let served = (first..).take_while(|&client| pool.insert(client, &[server]).unwrap().server().is_some());
        assert_eq!(served.count(), units as usize);
        assert!(units > 900);
    }
}

#[test]
fn extreme_refills_reach_the_end_of_the_clock() {
    let almost_sure = 1.0 - f64::EPSILON / 2.0;
    let cases = [
        (1, u32::MAX, 1.0, u32::MAX),
        (1, 1, almost_sure, u32::MAX),
        (1, u32::MAX - 1, 1e-15, u32::MAX),
        (1, 0, 0.5, 0),
        (1, 1, 0.0, 0),
        (1, 1, -0.0, 0),
        (1, 1, 1e-30, 0),
        (1, 1, 5e-324, 0),
        (u64::MAX, 7, 1.0, 7),
        (1 << 62, 7, almost_sure, 21),
    ];
    for (period, amount, chance, units) in cases {
        let mut pool = collectors(20, 1, 1.0);
        pool.set_refill(period, amount, chance).unwrap();
        pool.tick(u64::MAX).unwrap();
        assert_eq!(budgets(&pool), [units; 20], "{period}, {amount}, {chance}");
        assert_eq!(budgets(&Pool::load(&pool.save().unwrap()).unwrap()), [units; 20]);
    }
}

#[test]
fn a_new_refill_keeps_what_the_old_one_gave() {
    let mut pool = collectors(1, 10, 1.0);
    pool.tick(35).unwrap();
    pool.set_refill(4, 100, 1.0).unwrap();
    assert_eq!(budgets(&pool), [3]);
    pool.tick(1).unwrap();
    assert_eq!(budgets(&pool), [103]);
}

#[test]
fn a_pool_of_2000_has_the_match_rate_of_every_steady_state() {
    const SIZE: u32 = 2000;
    let reference = vectors("refill.json");
    assert_eq!(list(&reference["stationary"]).len(), 13);
    for row in &list(&reference["stationary"])[..affordable(13) as usize] {
        let (mut pool, mut dice) = (GREEDY.pool(SIZE, 0, 1), Dice::new(2));
        pool.set_refill(1, 1, real(&row["beta"]) / f64::from(SIZE)).unwrap();
        pool.set_capacity(ALL_SERVERS, whole(&row["K"])).unwrap();
        pool.set_budget(ALL_SERVERS, 0).unwrap();
        let degree = real(&row["a"]);
        let mut match_rate = |requests: u32| {
            let is_served = |_: &u32| {
                pool.tick(1).unwrap();
                pool.insert(0, &dice.subset(SIZE, degree)).unwrap().server().is_some()
            };
            (0..requests).filter(is_served).count() as f64 / f64::from(requests)
        };
        match_rate(20 * SIZE);
        assert_near(match_rate(150 * SIZE), real(&row["match_rate"]), 0.005, &row.to_string());
    }
}
