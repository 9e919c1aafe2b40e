//! Any body under a good checksum is corrupt, or gives a balancer that plans as well as any.

#![no_main]
#![allow(dead_code)]

#[path = "../../tests/balancer"]
mod shared {
    pub mod driver;
    pub mod forgery;
    pub mod model;
    pub mod oracle;
    pub mod promises;
}

use matchpool::balancer::Balancer;
use matchpool_fuzz::forgery::load_frugally;
use matchpool_fuzz::support;
use shared::{driver, forgery, model, oracle, promises};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut snapshot = input.to_vec();
    if snapshot.len() >= 24 {
        forgery::reseal(&mut snapshot);
    }
    assert_eq!(load_frugally(&snapshot, Balancer::load).is_ok(), forgery::is_sound_or_corrupt(&snapshot));
});
