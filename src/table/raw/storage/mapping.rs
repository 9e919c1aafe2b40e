//! Pages straight from Linux, which can add to them without copying. Only these are advised to be huge, since advice on
//! the heap would outlive the table.

#![allow(unsafe_code)]

use std::ptr::{self, NonNull};

pub(super) const HUGE_PAGE: usize = 2 << 20;

pub(super) struct Mapping {
    start: NonNull<u8>,
    len: usize,
}

impl Mapping {
    /// At least `len` zero bytes, which start where a huge page can.
    pub(super) fn new(len: usize) -> Option<Self> {
        let len = whole_pages(len)?;
        // SAFETY: asks for fresh pages, wherever there is room.
        let found = checked(unsafe {
            let (access, kind) = (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANONYMOUS);
            libc::mmap(ptr::null_mut(), len + HUGE_PAGE, access, kind, -1, 0)
        })?;
        let skipped = found.addr().get().wrapping_neg() % HUGE_PAGE;
        // SAFETY: all three ranges are whole pages of that mapping. The advice changes no contents, and may be refused.
        unsafe {
            let start = found.add(skipped);
            if skipped > 0 {
                libc::munmap(found.as_ptr().cast(), skipped);
            }
            libc::munmap(start.add(len).as_ptr().cast(), HUGE_PAGE - skipped);
            libc::madvise(start.as_ptr().cast(), len, libc::MADV_HUGEPAGE);
            Some(Self { start, len })
        }
    }

    pub(super) fn start(&self) -> NonNull<u8> {
        self.start
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// Parts with the whole pages that hold the first `len` bytes, if it has them.
    pub(super) fn split_front(&mut self, len: usize) -> Option<Self> {
        let front = whole_pages(len).filter(|&len| 0 < len && len <= self.len)?;
        let start = self.start;
        // SAFETY: it has that many bytes. Any pages of a mapping can be moved or unmapped apart from the others.
        (self.start, self.len) = (unsafe { start.add(front) }, self.len - front);
        Some(Self { start, len: front })
    }

    /// Adds zeros up to `len` bytes at least, or changes nothing. The start may move.
    pub(super) fn extend(&mut self, len: usize) -> Option<()> {
        let len = whole_pages(len)?.max(self.len);
        let old = self.start.as_ptr().cast();
        // Left to choose, the system may pick an address at which it has to break the huge pages up.
        let aligned = Self::new(len).and_then(|target| {
            // A move that fails may have unmapped its target, which may be another thread's by then. So it is never freed.
            let target = std::mem::ManuallyDrop::new(target).start.as_ptr();
            // SAFETY: both ranges are our own, and the old one is not used again if this succeeds.
            checked(unsafe { libc::mremap(old, self.len, len, libc::MREMAP_MAYMOVE | libc::MREMAP_FIXED, target) })
        });
        // SAFETY: as above. This way needs no address space for both sizes at once.
        self.start = aligned.or_else(|| checked(unsafe { libc::mremap(old, self.len, len, libc::MREMAP_MAYMOVE) }))?;
        self.len = len;
        Some(())
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        if self.len > 0 {
            // SAFETY: the range is our own.
            unsafe { libc::munmap(self.start.as_ptr().cast(), self.len) };
        }
    }
}

pub(super) fn whole_pages(len: usize) -> Option<usize> {
    // SAFETY: it only reads a constant of the system.
    let page = usize::try_from(unsafe { libc::sysconf(libc::_SC_PAGESIZE) }).ok()?;
    len.checked_next_multiple_of(page).filter(|&len| len <= isize::MAX as usize - HUGE_PAGE)
}

fn checked(start: *mut libc::c_void) -> Option<NonNull<u8>> {
    NonNull::new(start.cast()).filter(|_| start != libc::MAP_FAILED)
}
