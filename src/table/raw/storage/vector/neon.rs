//! For little-endian aarch64.

use std::arch::aarch64::{
    uint8x16_t, vaddvq_u16, vandq_u8, vceqq_u8, vcombine_u8, vcreate_u8, vdupq_n_u32, vld1q_u8, vreinterpretq_u8_u32,
    vreinterpretq_u16_u8, vzip1_u8, vzip2_u8,
};
use std::arch::asm;

// The compiler makes conditional selects of these unaided.
pub use super::portable::{by_half, modular_difference, opaque};

/// The sixteen tags of two buckets, interleaved: each 16 bits hold one lane of both.
#[derive(Clone, Copy)]
pub struct TagPair(uint8x16_t);

impl TagPair {
    #[inline(always)]
    pub fn new(first: u64, second: u64) -> Self {
        // SAFETY: this module is built only where NEON is there.
        unsafe {
            let (first, second) = (vcreate_u8(first), vcreate_u8(second));
            Self(vcombine_u8(vzip1_u8(first, second), vzip2_u8(first, second)))
        }
    }

    /// A bit for each tag that equals the byte repeated in `pattern`, the first bucket's in the low eight.
    #[inline(always)]
    pub fn matches(self, pattern: u32) -> u32 {
        // NEON cannot gather a bit from each byte. So each match keeps its lane's bit, and one sum joins them.
        const LANE_BITS: [u8; 16] = [1, 1, 2, 2, 4, 4, 8, 8, 16, 16, 32, 32, 64, 64, 128, 128];
        // SAFETY: NEON is there, and the load is of those sixteen bytes.
        unsafe {
            let equal = vceqq_u8(self.0, vreinterpretq_u8_u32(vdupq_n_u32(pattern)));
            vaddvq_u16(vreinterpretq_u16_u8(vandq_u8(equal, vld1q_u8(LANE_BITS.as_ptr())))).into()
        }
    }
}

#[inline(always)]
pub fn prefetch(address: *const u8) {
    // SAFETY: a prefetch never faults, whatever the address.
    unsafe { asm!("prfm pldl1keep, [{}]", in(reg) address, options(readonly, nostack, preserves_flags)) }
}

/// Only as far as the second-level cache.
#[inline(always)]
pub fn prefetch_far(address: *const u8) {
    // SAFETY: as above.
    unsafe { asm!("prfm pldl2keep, [{}]", in(reg) address, options(readonly, nostack, preserves_flags)) }
}
