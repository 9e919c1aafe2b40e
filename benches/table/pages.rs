//! The allocator of every peer. It does what matchpool does for itself: a block of 2 MiB or more gets an aligned mapping
//! that asks for huge pages and grows without copying, and smaller ones come from `malloc`.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr::null_mut;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

const HUGE_PAGE: usize = 2 << 20;

static HELD: AtomicUsize = AtomicUsize::new(0);

/// The bytes that are allocated now.
pub fn held() -> usize {
    HELD.load(Relaxed)
}

struct Pages;

#[global_allocator]
static PAGES: Pages = Pages;

fn mapped(size: usize) -> *mut u8 {
    let (size, kind) = (size.next_multiple_of(4096), libc::MAP_PRIVATE | libc::MAP_ANONYMOUS);
    // SAFETY: it maps fresh pages, and unmaps the spare ones at either end.
    unsafe {
        let wide = libc::mmap(null_mut(), size + HUGE_PAGE, libc::PROT_READ | libc::PROT_WRITE, kind, -1, 0);
        if wide == libc::MAP_FAILED {
            libc::abort();
        }
        let before = wide.align_offset(HUGE_PAGE);
        libc::munmap(wide, before);
        libc::munmap(wide.add(before + size), HUGE_PAGE - before);
        libc::madvise(wide.add(before), size, libc::MADV_HUGEPAGE);
        wide.add(before).cast()
    }
}

// SAFETY: a block's size tells where it came from. Each body rests on the contract of its method.
#[allow(unsafe_op_in_unsafe_fn)]
unsafe impl GlobalAlloc for Pages {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        HELD.fetch_add(layout.size(), Relaxed);
        if layout.size() < HUGE_PAGE { System.alloc(layout) } else { mapped(layout.size()) }
    }

    unsafe fn dealloc(&self, start: *mut u8, layout: Layout) {
        HELD.fetch_sub(layout.size(), Relaxed);
        if layout.size() < HUGE_PAGE {
            System.dealloc(start, layout);
        } else {
            libc::munmap(start.cast(), layout.size());
        }
    }

    unsafe fn realloc(&self, start: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        HELD.fetch_sub(layout.size(), Relaxed);
        if layout.size().max(size) < HUGE_PAGE {
            HELD.fetch_add(size, Relaxed);
            return System.realloc(start, layout, size);
        }
        let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
        if layout.size().min(size) >= HUGE_PAGE {
            return libc::mremap(start.cast(), layout.size(), size, libc::MREMAP_MAYMOVE | libc::MREMAP_FIXED, moved)
                .cast();
        }
        moved.copy_from_nonoverlapping(start, layout.size().min(size));
        HELD.fetch_add(layout.size(), Relaxed);
        self.dealloc(start, layout);
        moved
    }
}

/// For contenders.cpp: allocates if `start` is NULL, frees if `size` is 0, and otherwise resizes.
pub unsafe extern "C" fn resize(start: *mut u8, old_size: usize, size: usize, align: usize) -> *mut u8 {
    let layout = |size| Layout::from_size_align(size, align).unwrap();
    // SAFETY: a block comes back with the size and the alignment that it was given.
    unsafe {
        match (start.is_null(), size) {
            (true, 0) => null_mut(),
            (true, _) => PAGES.alloc(layout(size)),
            (false, 0) => {
                PAGES.dealloc(start, layout(old_size));
                null_mut()
            }
            (false, _) => PAGES.realloc(start, layout(old_size), size),
        }
    }
}
