//! Any body under a good checksum is corrupt, or gives a pool that stays sound.

#![no_main]

use matchpool_fuzz::forgery::{POOL, body, check_pool, format, framed};

libfuzzer_sys::fuzz_target!(|snapshot: &[u8]| {
    if snapshot.len() < 24 {
        assert!(!check_pool(snapshot));
    } else {
        check_pool(&framed(POOL, format(snapshot), body(snapshot)));
    }
});
