//! For any processor.

/// The sixteen tags of two buckets.
#[derive(Clone, Copy)]
pub struct TagPair(u64, u64);

impl TagPair {
    #[inline(always)]
    pub fn new(first: u64, second: u64) -> Self {
        Self(first, second)
    }

    /// A bit for each tag that equals the byte repeated in `pattern`, the first bucket's in the low eight.
    #[inline(always)]
    pub fn matches(self, pattern: u32) -> u32 {
        let pattern = u64::from(pattern) << 32 | u64::from(pattern);
        zero_bytes(self.0 ^ pattern) | zero_bytes(self.1 ^ pattern) << 8
    }
}

/// Bit `i` says whether byte `i` is zero.
#[inline(always)]
fn zero_bytes(word: u64) -> u32 {
    const LOW_BITS: u64 = 0x7f7f_7f7f_7f7f_7f7f;
    let top_bits = !(((word & LOW_BITS) + LOW_BITS) | word | LOW_BITS);
    // The product lines the eight top bits up in its highest byte.
    (top_bits.wrapping_mul(0x0002_0408_1020_4081) >> 56) as u32
}

#[inline(always)]
pub fn modular_difference(left: usize, right: usize, modulus: usize) -> usize {
    left.wrapping_sub(right).wrapping_add(if left < right { modulus } else { 0 })
}

#[inline(always)]
pub fn by_half(lane: usize, first: usize, second: usize) -> usize {
    if lane & 8 == 0 { first } else { second }
}

/// Stable Rust has no portable prefetch.
#[inline(always)]
pub fn prefetch(_address: *const u8) {}

#[inline(always)]
pub fn prefetch_far(_address: *const u8) {}

#[inline(always)]
pub fn opaque(number: usize) -> usize {
    number
}
