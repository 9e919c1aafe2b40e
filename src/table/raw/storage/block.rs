//! One zeroed allocation that can grow: a mapping of its own where that pays, and otherwise on the heap.

#![allow(unsafe_code)]

use std::alloc::{Layout, alloc_zeroed, dealloc, realloc};
use std::ptr::NonNull;

#[cfg(target_os = "linux")]
use super::mapping::{HUGE_PAGE, Mapping};
use crate::{Error, Result};

/// Two cache lines, which processors like to fetch together.
pub(super) const ALIGN: usize = 128;

pub(super) enum Block {
    Heap(Heap),
    #[cfg(target_os = "linux")]
    Mapped(Mapping),
}

impl Block {
    /// `len` zero bytes from [`Block::start`] on.
    pub(super) fn zeroed(len: u64) -> Result<Self> {
        let layout = padded(len)?;
        #[cfg(target_os = "linux")]
        if len >= HUGE_PAGE as u64 {
            return Mapping::new(len as usize).map(Self::Mapped).ok_or_else(Error::no_memory);
        }
        // SAFETY: the layout is not empty.
        let start = NonNull::new(unsafe { alloc_zeroed(layout) }).ok_or_else(Error::no_memory)?;
        Ok(Self::Heap(Heap { start, layout }))
    }

    /// Adds zeros up to `len` bytes, or changes nothing. The start may move.
    pub(super) fn extend(&mut self, len: u64) -> Result<()> {
        let layout = padded(len)?;
        match self {
            Self::Heap(heap) if layout.size() <= heap.layout.size() => Ok(()),
            #[cfg(target_os = "linux")]
            Self::Heap(heap) if len >= HUGE_PAGE as u64 => {
                let mapped = Self::zeroed(len)?;
                // SAFETY: these are separate blocks, and the new one is larger.
                unsafe { mapped.start().copy_from_nonoverlapping(heap.aligned(), heap.len()) };
                *self = mapped;
                Ok(())
            }
            Self::Heap(heap) => heap.extend(layout),
            #[cfg(target_os = "linux")]
            Self::Mapped(mapping) => mapping.extend(len as usize).ok_or_else(Error::no_memory),
        }
    }

    /// Aligned to [`ALIGN`].
    pub(super) fn start(&self) -> NonNull<u8> {
        match self {
            Self::Heap(heap) => heap.aligned(),
            #[cfg(target_os = "linux")]
            Self::Mapped(mapping) => mapping.start(),
        }
    }

    pub(super) fn bytes(&self) -> usize {
        match self {
            Self::Heap(heap) => heap.layout.size(),
            #[cfg(target_os = "linux")]
            Self::Mapped(mapping) => mapping.len(),
        }
    }
}

/// Room to align by hand. Asked for more than its default, the allocator would write every zero and never grow in place.
fn padded(len: u64) -> Result<Layout> {
    let size = usize::try_from(len).ok().and_then(|len| len.checked_add(ALIGN));
    let layout = size.and_then(|size| Layout::array::<u8>(size).ok());
    layout.ok_or_else(|| Error::limit("a table of {} bytes cannot exist").with(len))
}

pub(super) struct Heap {
    start: NonNull<u8>,
    layout: Layout,
}

impl Heap {
    fn len(&self) -> usize {
        self.layout.size() - ALIGN
    }

    fn skipped(&self) -> usize {
        self.start.addr().get().wrapping_neg() % ALIGN
    }

    fn aligned(&self) -> NonNull<u8> {
        // SAFETY: the allocation has `ALIGN` bytes to spare.
        unsafe { self.start.add(self.skipped()) }
    }

    fn extend(&mut self, layout: Layout) -> Result<()> {
        assert!(layout.size() > self.layout.size() && layout.align() == self.layout.align());
        let (skipped, len) = (self.skipped(), self.len());
        // SAFETY: it was allocated with `self.layout`, and the new size is a layout's.
        let start = unsafe { realloc(self.start.as_ptr(), self.layout, layout.size()) };
        (self.start, self.layout) = (NonNull::new(start).ok_or_else(Error::no_memory)?, layout);
        // SAFETY: the old bytes lie `skipped` into the new allocation, which has `self.len()` from its aligned start.
        unsafe {
            if skipped != self.skipped() {
                self.aligned().copy_from(self.start.add(skipped), len);
            }
            self.aligned().add(len).write_bytes(0, self.len() - len);
        }
        Ok(())
    }
}

impl Drop for Heap {
    fn drop(&mut self) {
        // SAFETY: it was allocated with this layout.
        unsafe { dealloc(self.start.as_ptr(), self.layout) }
    }
}
