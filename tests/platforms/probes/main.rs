//! Each probe as a function of its own, so that count.sh can read its instructions.

#![allow(dead_code, unused_imports)]

#[path = "../../../src/table/raw/storage/vector/neon.rs"]
mod neon;
#[path = "../../../src/table/raw/storage/vector/portable.rs"]
mod portable;

#[unsafe(no_mangle)]
fn neon_probe(first: &u64, second: &u64, pattern: u32) -> u32 {
    neon::TagPair::new(*first, *second).matches(pattern)
}

#[unsafe(no_mangle)]
fn portable_probe(first: &u64, second: &u64, pattern: u32) -> u32 {
    portable::TagPair::new(*first, *second).matches(pattern)
}
