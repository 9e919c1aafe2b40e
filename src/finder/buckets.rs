//! How a finder sees the caller's table.

/// A place in your table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(C)] // A path goes to C as it is.
pub struct Slot {
    /// Any number of your choice.
    pub bucket: u64,
    /// The slot within that bucket.
    pub index: u32,
    reserved: u32,
}

impl Slot {
    /// The slot `index` of `bucket`.
    #[inline]
    pub const fn new(bucket: u64, index: u32) -> Self {
        Self { bucket, index, reserved: 0 }
    }
}

/// Your table, as a [`Finder`](super::Finder) reads it. It must not change between a search and its moves.
pub trait Buckets {
    /// The index of a free slot in the bucket, if it has one.
    fn free_slot(&self, bucket: u64) -> Option<u32>;

    /// Writes the buckets that the resident of a slot may use, and gives their number. Its present bucket may be among
    /// them. Give 0 for a resident that must not move.
    ///
    /// `buckets` has one place for each choice. Only buckets without a free slot are asked about.
    fn resident_buckets(&self, slot: Slot, buckets: &mut [u64]) -> usize;
}
