//! What a request costs: an insert with five random candidates, a tick, and the end of an earlier lease.

use std::env;
use std::hint::black_box;
use std::process::Command;

use matchpool::{ALL_SERVERS, Counter, Pool};

use crate::series::{FIRST_FIT, OCR, PURE_OCR, RULES, Rule};
use crate::support::Dice;
use crate::timing::race;

const CANDIDATES: usize = 5;
const STEPS: u32 = 250_000;

struct Traffic {
    pool: Pool,
    /// Candidates are drawn below this.
    in_use: u32,
    clients: u64,
    dice: Dice,
}

impl Traffic {
    /// Runs until leases have long been ending. They last long enough to fill `percent` of the units in use.
    fn new(rule: Rule, servers: u32, in_use: u32, capacity: u32, percent: u64) -> Self {
        let duration = u64::from(in_use * capacity) * percent / 100;
        let mut traffic = Self { pool: rule.pool(servers, duration, 1), in_use, clients: 0, dice: Dice::new(2) };
        traffic.pool.set_capacity(ALL_SERVERS, capacity).unwrap();
        (0..3 * duration).for_each(|_| traffic.request());
        traffic
    }

    fn request(&mut self) {
        let candidates: [u32; CANDIDATES] = std::array::from_fn(|_| self.dice.below(self.in_use));
        self.clients += 1;
        black_box(self.pool.insert(self.clients, &candidates).unwrap());
        self.pool.tick(1).unwrap();
    }
}

/// The nanoseconds for each step along a cycle in random order through the cache lines of `bytes` of memory.
fn random_read(bytes: u64) -> f64 {
    let mut order: Vec<u32> = (0..(bytes / 64) as u32).collect();
    Dice::new(3).shuffle(&mut order);
    let mut lines = vec![[0u32; 16]; order.len()];
    order.iter().zip(order.iter().cycle().skip(1)).for_each(|(&line, &next)| lines[line as usize][0] = next);
    race([0], STEPS, |at: &mut u32| *at = black_box(lines[*at as usize][0]))[0]
}

pub fn report_scale() {
    println!("| rule | 100k servers | 1M, 100k in use | 1M | one random read, 100k | 1M | growth in reads |");
    println!("|---|--:|--:|--:|--:|--:|--:|");
    for rule in RULES.into_iter().filter(|&rule| rule != PURE_OCR) {
        let sizes = [(100_000, 100_000), (1_000_000, 100_000), (1_000_000, 1_000_000)];
        let traffic = sizes.map(|(servers, in_use)| Traffic::new(rule, servers, in_use, 1, 50));
        let bytes = [&traffic[0], &traffic[2]].map(|traffic| traffic.pool.count(Counter::Bytes));
        let [small, sparse, large] = race(traffic, STEPS, Traffic::request);
        let [near, far] = bytes.map(random_read);
        let times = [small, sparse, large, near, far].map(|time| format!("{time:.0} ns")).join(" | ");
        let reads = (large - small) / (far - near);
        println!("| {} | {times} | {reads:.1} |", rule.name);
    }
}

/// Set for a copy of this program that only makes requests, as "the rule's index, the servers".
const COUNTED_RUN: &str = "MATCHPOOL_COUNTED_RUN";

/// Of a whole run from an empty pool, by Valgrind's count. Unlike a time, it owes nothing to the caches.
fn instructions_per_request(rule: usize, servers: u32) -> Option<f64> {
    let mut valgrind = Command::new("valgrind");
    valgrind.args(["--tool=cachegrind", "--cache-sim=no", "--cachegrind-out-file=/dev/null"]);
    valgrind.arg(env::current_exe().unwrap()).arg("instructions").env(COUNTED_RUN, format!("{rule},{servers}"));
    let output = valgrind.output().ok()?;
    let (requests, report) = (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
    let instructions = report.split("refs:").nth(1)?.lines().next()?.replace([',', ' '], "");
    Some(instructions.parse::<f64>().ok()? / requests.trim().parse::<f64>().ok()?)
}

pub fn report_instructions() {
    if let Some((rule, servers)) = env::var(COUNTED_RUN).unwrap_or_default().split_once(',') {
        let (rule, servers) = (RULES[rule.parse::<usize>().unwrap()], servers.parse().unwrap());
        return println!("{}", Traffic::new(rule, servers, servers, 1, 50).clients);
    }
    println!("| rule | instructions a request, 100k servers | 1M |\n|---|--:|--:|");
    for (index, rule) in RULES.into_iter().enumerate().filter(|&(_, rule)| rule != PURE_OCR) {
        let [Some(small), Some(large)] = [100_000, 1_000_000].map(|size| instructions_per_request(index, size)) else {
            return println!("skipped: counting instructions needs Valgrind");
        };
        println!("| {} | {small:.0} | {large:.0} |", rule.name);
    }
}

pub fn report_ocr() {
    println!("| servers | capacity | FIRST_FIT | OCR | ratio |\n|--:|--:|--:|--:|--:|");
    let hundreds = [1, 2, 4, 16, 50, 500, 2000, 10_000, Pool::MAX_OCR_CAPACITY as u32].map(|capacity| (100, capacity));
    for (servers, capacity) in hundreds.into_iter().chain([(100_000, 1), (10_000, 50)]) {
        let traffic = [FIRST_FIT, OCR].map(|rule| Traffic::new(rule, servers, servers, capacity, 90));
        let [plain, ocr] = race(traffic, STEPS, Traffic::request);
        println!("| {servers} | {capacity} | {plain:.0} ns | {ocr:.0} ns | {:.1} |", ocr / plain);
    }
}
