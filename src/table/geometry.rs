//! Where keys and values lie in the array of entries.

use super::limits::{MAX_KEY_SIZE, MAX_VALUE_SIZE};
use crate::{Error, Result};

/// The most that a key or a value is aligned to.
pub(super) const MAX_ALIGN: usize = 16;

/// Keys and values are each aligned for any type of their size. Where that would take padding, every second entry is
/// stored back to front, so that 4-byte keys with 8-byte values lie as `V K K V` in 24 bytes, not 32.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Geometry {
    key_size: usize,
    value_size: usize,
    stride: usize,
    key: Offset,
    value: Offset,
}

/// A position within an entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Offset {
    even: usize,
    /// The bits that differ in an odd slot.
    flip: usize,
}

impl Offset {
    const fn new(even: usize, odd: usize) -> Self {
        Self { even, flip: even ^ odd }
    }

    #[inline(always)]
    fn in_slot(self, slot: usize) -> usize {
        self.even ^ (self.flip & (slot & 1).wrapping_neg())
    }
}

impl Geometry {
    pub(crate) fn checked(key_size: usize, value_size: usize) -> Result<Self> {
        if key_size == 0 {
            Err(Error::invalid("the key size is 0"))
        } else if key_size > MAX_KEY_SIZE {
            Err(Error::limit("a key size of {} is above the limit of {}").with(key_size).with(MAX_KEY_SIZE))
        } else if value_size > MAX_VALUE_SIZE {
            Err(Error::limit("a value size of {} is above the limit of {}").with(value_size).with(MAX_VALUE_SIZE))
        } else {
            Ok(Self::new(key_size, value_size))
        }
    }

    pub(super) const fn new(key_size: usize, value_size: usize) -> Self {
        assert!(key_size <= MAX_KEY_SIZE && value_size <= MAX_VALUE_SIZE, "the type is too large");
        let key_leads = alignment(key_size) >= alignment(value_size);
        let (lead_size, other_size) = if key_leads { (key_size, value_size) } else { (value_size, key_size) };
        let align = alignment(lead_size);
        let stride = (lead_size + other_size).next_multiple_of(align.div_ceil(2));
        let (lead, other) = if stride % align == 0 {
            (Offset::new(0, 0), Offset::new(lead_size, lead_size))
        } else {
            (Offset::new(0, stride - lead_size), Offset::new(lead_size, 0))
        };
        let (key, value) = if key_leads { (lead, other) } else { (other, lead) };
        Self { key_size, value_size, stride, key, value }
    }

    #[inline(always)]
    pub(crate) const fn key_size(&self) -> usize {
        self.key_size
    }

    #[inline(always)]
    pub(crate) const fn value_size(&self) -> usize {
        self.value_size
    }

    #[inline(always)]
    pub(super) const fn value_alignment(&self) -> usize {
        alignment(self.value_size)
    }

    /// The bytes from one entry to the next.
    #[inline(always)]
    pub(crate) const fn stride(&self) -> usize {
        self.stride
    }

    #[inline(always)]
    pub(super) fn key_at(&self, slot: usize) -> usize {
        slot * self.stride + self.key.in_slot(slot)
    }

    #[inline(always)]
    pub(super) fn value_at(&self, slot: usize) -> usize {
        slot * self.stride + self.value.in_slot(slot)
    }
}

/// The strictest alignment that a type of this size can have, up to [`MAX_ALIGN`].
const fn alignment(size: usize) -> usize {
    if size == 0 { 1 } else { 1 << (size | MAX_ALIGN).trailing_zeros() }
}
