//! Bad settings, bad keys, and tables that answer out of range or panic.

use std::panic::{AssertUnwindSafe, catch_unwind};

use matchpool::finder::{Buckets, Finder, MAX_VISITS, Slot};
use matchpool::{ErrorKind, Policy};

use crate::model::POLICIES;

/// Bucket `n` leads to `n + 1`, and bucket 5 answers as told.
struct Liar {
    free: Option<u32>,
    count: usize,
}

impl Buckets for Liar {
    fn free_slot(&self, bucket: u64) -> Option<u32> {
        assert!(bucket <= 5, "the search went past bucket 5");
        self.free.filter(|_| bucket == 5)
    }

    fn resident_buckets(&self, slot: Slot, buckets: &mut [u64]) -> usize {
        assert_eq!(buckets.len(), 3);
        buckets.fill(slot.bucket + 1);
        if slot.bucket == 5 { self.count } else { 1 }
    }
}

#[test]
fn settings_out_of_range_are_refused() {
    for (slots, choices, visits, kind, text) in [
        (0, 2, 9, ErrorKind::Invalid, "0 slots"),
        (65, 2, 9, ErrorKind::Invalid, "65 slots"),
        (1, 1, 9, ErrorKind::Invalid, "1 choices"),
        (1, 65, 99, ErrorKind::Invalid, "65 choices"),
        (1, 3, 2, ErrorKind::Invalid, "2 visits"),
        (1, 2, MAX_VISITS + 1, ErrorKind::Limit, "67108865 visits"),
    ] {
        let error = Finder::new(Policy::ShortestPath, slots, choices, visits, 0).unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains(text), "{error:?}");
    }
    for policy in [Policy::Tiered, Policy::Forest, Policy::FirstFit, Policy::Ranking] {
        assert_eq!(Finder::new(policy, 1, 2, 9, 0).unwrap_err().kind(), ErrorKind::Unsupported);
    }
}

#[test]
fn a_bad_search_leaves_the_finder_usable() {
    for policy in POLICIES {
        let mut finder = Finder::new(policy, 4, 3, 99, 0).unwrap();
        let honest = Liar { free: Some(3), count: 0 };
        for (key, free, count, text) in [
            (&[0][..], Some(4), 0, "slot 4 of bucket 5"),
            (&[5], Some(u32::MAX), 0, "slot 4294967295 of bucket 5"),
            (&[0], None, 4, "a resident has 4 buckets"),
            (&[5], None, usize::MAX, "a resident has"),
            (&[5; 4], Some(0), 0, "a key has 4 buckets"),
        ] {
            let error = finder.find(key, &Liar { free, count }).unwrap_err();
            assert!(error.kind() == ErrorKind::Invalid && error.to_string().contains(text), "{error:?}");
            assert_eq!(finder.find(&[0], &honest).unwrap().unwrap().len(), 6);
        }
        let overrun = Liar { free: None, count: 1 };
        assert!(catch_unwind(AssertUnwindSafe(|| finder.find(&[0], &overrun).is_ok())).is_err());
        assert_eq!(finder.find(&[0], &honest as &dyn Buckets).unwrap().unwrap()[0], Slot::new(5, 3));
    }
}
