//! Any body under a good checksum is corrupt, or gives a table that finds its entries.

#![no_main]

use matchpool_fuzz::forgery::{TABLE, body, check_table, format, framed};

libfuzzer_sys::fuzz_target!(|snapshot: &[u8]| {
    if snapshot.len() < 24 {
        assert!(!check_table(snapshot));
    } else {
        check_table(&framed(TABLE, format(snapshot), body(snapshot)));
    }
});
