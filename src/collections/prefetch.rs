//! Starting a read from memory without waiting for it. The instruction is unsafe code, so the table's vector code has it.

/// Any index will do.
#[inline(always)]
pub(crate) fn prefetch_item<T>(items: &[T], index: usize) {
    crate::table::raw::prefetch(items.as_ptr().wrapping_add(index).cast());
}
