//! Comparing the tags of two buckets at once, choosing without a branch, and prefetching.

#![allow(unsafe_code)]

pub(crate) use chosen::prefetch;
pub(super) use chosen::{TagPair, by_half, modular_difference, opaque, prefetch_far};

#[allow(dead_code)] // Beside another module, only the test uses all of it.
mod portable;

#[cfg(not(all(
    any(
        all(target_arch = "x86_64", target_feature = "sse2"),
        all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"),
    ),
    target_pointer_width = "64",
    not(feature = "portable-probe"),
)))]
use portable as chosen;

#[cfg(all(
    any(
        all(target_arch = "x86_64", target_feature = "sse2"),
        all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"),
    ),
    target_pointer_width = "64",
    not(feature = "portable-probe"),
))]
#[cfg_attr(target_arch = "x86_64", path = "sse2.rs")]
#[cfg_attr(target_arch = "aarch64", path = "neon.rs")]
mod chosen;

/// Reads a field anew. That is cheaper than keeping it, if a call would have to save a register for that.
#[inline(always)]
pub(super) fn reread<T: Copy>(field: &T) -> T {
    // SAFETY: a reference can be read.
    unsafe { std::ptr::read_volatile(field) }
}

#[cfg(test)]
mod tests {
    use super::{TagPair, portable};
    use crate::random::Random;

    #[test]
    fn this_processors_probe_and_the_portable_one_find_the_same_tags() {
        let mut random = Random::new(1);
        for round in 0..100_000 {
            // Most tags are a bit away from the wanted one or equal to it, which is where a carry would show.
            let wanted = round as u8;
            let tags = [(); 16].map(|()| match random.below(3) {
                0 => wanted,
                1 => wanted ^ (1 << random.below(8)),
                _ => random.bits() as u8,
            });
            let expected = (0..16).map(|lane| u32::from(tags[lane] == wanted) << lane).sum::<u32>();

            let (both, pattern) = (u128::from_le_bytes(tags), u32::from_ne_bytes([wanted; 4]));
            let (first, second) = (both as u64, (both >> 64) as u64);
            assert_eq!(TagPair::new(first, second).matches(pattern), expected, "{wanted} in {tags:?}");
            assert_eq!(portable::TagPair::new(first, second).matches(pattern), expected, "{wanted} in {tags:?}");
        }
    }
}
