//! For x86-64.

use std::arch::asm;
use std::arch::x86_64::{
    __m128i, _MM_HINT_T0, _MM_HINT_T1, _mm_cmpeq_epi8, _mm_movemask_epi8, _mm_prefetch, _mm_set_epi64x, _mm_set1_epi32,
};

/// The sixteen tags of two buckets.
#[derive(Clone, Copy)]
pub struct TagPair(__m128i);

impl TagPair {
    #[inline(always)]
    pub fn new(first: u64, second: u64) -> Self {
        // SAFETY: this module is built only where SSE2 is there.
        Self(unsafe { _mm_set_epi64x(second as i64, first as i64) })
    }

    /// A bit for each tag that equals the byte repeated in `pattern`, the first bucket's in the low eight.
    #[inline(always)]
    pub fn matches(self, pattern: u32) -> u32 {
        // SAFETY: this module is built only where SSE2 is there.
        unsafe { _mm_movemask_epi8(_mm_cmpeq_epi8(self.0, _mm_set1_epi32(pattern as i32))) as u32 }
    }
}

/// `left - right` modulo `modulus`. In a loop the compiler would make it a branch, which cannot be predicted.
#[inline(always)]
pub fn modular_difference(mut left: usize, right: usize, modulus: usize) -> usize {
    // SAFETY: arithmetic on registers.
    unsafe {
        asm!(
            "sub {left}, {right}",
            "lea {wrapped}, [{left} + {modulus}]",
            "cmovb {left}, {wrapped}",
            left = inout(reg) left,
            right = in(reg) right,
            modulus = in(reg) modulus,
            wrapped = lateout(reg) _,
            options(pure, nomem, nostack),
        );
    }
    left
}

/// `first` for a lane of the first bucket and otherwise `second`, likewise without a branch.
#[inline(always)]
pub fn by_half(lane: usize, mut first: usize, second: usize) -> usize {
    // SAFETY: as above.
    unsafe {
        asm!(
            "test {lane:l}, 8",
            "cmovnz {first}, {second}",
            lane = in(reg) lane,
            first = inout(reg) first,
            second = in(reg) second,
            options(pure, nomem, nostack),
        );
    }
    first
}

/// Hides where a number came from, so that the compiler keeps it rather than work it out again in more steps.
#[inline(always)]
pub fn opaque(mut number: usize) -> usize {
    // SAFETY: there are no instructions.
    unsafe { asm!("/* {} */", inout(reg) number, options(pure, nomem, nostack, preserves_flags)) };
    number
}

#[inline(always)]
pub fn prefetch(address: *const u8) {
    // SAFETY: a prefetch never faults, whatever the address.
    unsafe { _mm_prefetch::<_MM_HINT_T0>(address.cast()) }
}

/// Only as far as the second-level cache, which can wait for many more lines at once than the first.
#[inline(always)]
pub fn prefetch_far(address: *const u8) {
    // SAFETY: as above.
    unsafe { _mm_prefetch::<_MM_HINT_T1>(address.cast()) }
}
