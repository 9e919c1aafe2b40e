//! What tests and benchmarks share: seeded draws, reference values and the real inputs.

#![allow(dead_code)] // Each test program uses a part.

pub mod graphs;

use std::io::Write;
use std::path::{Path, PathBuf};

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::Value;

pub struct Dice {
    random: Xoshiro256PlusPlus,
    /// The top bytes of the next draws, last first.
    loaded: Vec<u8>,
}

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self { random: Xoshiro256PlusPlus::seed_from_u64(seed), loaded: Vec::new() }
    }

    /// Dice whose first draws a fuzzer decides, one byte each.
    pub fn loaded(bytes: &[u8]) -> Self {
        Self { loaded: bytes.iter().rev().copied().collect(), ..Self::new(0) }
    }

    pub fn bits(&mut self) -> u64 {
        let bits = self.random.next_u64();
        self.loaded.pop().map_or(bits, |byte| u64::from(byte) << 56 | bits >> 8)
    }

    pub fn below(&mut self, bound: u32) -> u32 {
        (((self.bits() >> 32) * u64::from(bound)) >> 32) as u32
    }

    pub fn unit(&mut self) -> f64 {
        (self.bits() >> 11) as f64 / (1u64 << 53) as f64
    }

    pub fn chance(&mut self, probability: f64) -> bool {
        self.unit() < probability
    }

    /// `count` draws below `bound`, which may repeat.
    pub fn several(&mut self, count: u32, bound: u32) -> Vec<u32> {
        (0..count).map(|_| self.below(bound)).collect()
    }

    /// Each number below `bound` by a coin of its own, `mean` of them on average. The gaps between them are geometric.
    pub fn subset(&mut self, bound: u32, mean: f64) -> Vec<u32> {
        let (log_tails, mut at) = ((-mean / f64::from(bound)).ln_1p(), -1.0);
        let next = || {
            at += 1.0 + ((-self.unit()).ln_1p() / log_tails).floor();
            (at < f64::from(bound)).then_some(at as u32)
        };
        std::iter::from_fn(next).collect()
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last as u32 + 1) as usize);
        }
    }
}

/// So many runs, or a tenth of them under an emulator.
pub fn affordable(runs: u32) -> u32 {
    if std::env::var_os("EMULATED").is_some() { runs.div_ceil(10) } else { runs }
}

/// A file of exact reference values from tests/vectors.
pub fn vectors(name: &str) -> Value {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/vectors").join(name);
    serde_json::from_str(&std::fs::read_to_string(path).unwrap()).unwrap()
}

/// A JSON number, or a fraction in a string.
pub fn real(value: &Value) -> f64 {
    let Some(text) = value.as_str() else { return value.as_f64().unwrap() };
    let (numerator, denominator) = text.split_once('/').unwrap_or((text, "1"));
    numerator.parse::<f64>().unwrap() / denominator.parse::<f64>().unwrap()
}

pub fn whole(value: &Value) -> u32 {
    value.as_u64().unwrap().try_into().unwrap()
}

pub fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

pub fn wholes(value: &Value) -> Vec<u32> {
    list(value).iter().map(whole).collect()
}

/// The folder of real inputs. Without it a test is skipped and says so, except under CI, where it fails.
pub fn shared_data(test: &str) -> Option<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data");
    if folder.is_dir() {
        return Some(folder);
    }
    assert!(std::env::var_os("CI").is_none_or(|ci| ci.is_empty()), "../shared/data is missing");
    // Past the test runner, which would swallow `eprintln!`.
    #[allow(clippy::explicit_write)]
    writeln!(std::io::stderr(), "skipped: {test} needs ../shared/data, which is not there").unwrap();
    None
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, tolerance: f64, what: &str) {
    assert!((found - expected).abs() <= tolerance, "{what}: {found}, expected {expected} within {tolerance}");
}
