//! All of a finder's memory is taken when it is made.

use matchpool::finder::{Buckets, Finder, Slot};

use crate::faults::{expect_faults, is_made};
use crate::heap;
use crate::model::POLICIES;

/// An endless chain, with room in one bucket.
struct RoomAt(u64);

impl Buckets for RoomAt {
    fn free_slot(&self, bucket: u64) -> Option<u32> {
        (bucket == self.0).then_some(0)
    }

    fn resident_buckets(&self, slot: Slot, buckets: &mut [u64]) -> usize {
        buckets[0] = slot.bucket + 1;
        1
    }
}

#[test]
fn making_a_finder_survives_each_failed_allocation() {
    let length = |finder: &mut Finder| finder.find(&[0], &RoomAt(9)).unwrap().map(<[Slot]>::len);
    expect_faults(is_made(|| Finder::new(POLICIES[0], 1, 2, 100, 0), length), 6);
}

#[test]
fn a_search_never_allocates() {
    for (policy, visits) in POLICIES.into_iter().flat_map(|policy| [2, 513, 4097, 70_000].map(|it| (policy, it))) {
        let held = heap::held();
        let mut finder = Finder::new(policy, 1, 2, visits, 0).unwrap();
        assert_eq!(heap::held() - held, finder.bytes() as isize);
        assert!(finder.bytes() <= 48 * visits + 4096);
        let searches = heap::during(|| {
            assert_eq!(finder.find(&[0], &RoomAt(visits as u64 - 1)).unwrap().unwrap().len(), visits);
            assert_eq!(finder.find(&[0], &RoomAt(visits as u64)), Ok(None));
            assert!(finder.find(&[0; 3], &RoomAt(0)).is_err());
        });
        assert_eq!(searches.count, 0);
    }
}
