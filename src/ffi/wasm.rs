//! Memory for the arguments of a WebAssembly host, which has no `malloc` in the module. See docs/platforms.md.

use std::alloc::{Layout, alloc_zeroed, dealloc};
use std::ffi::c_void;
use std::ptr;

/// Enough for any argument. As many bytes before each block hold its layout, so that the host need not remember it.
const ALIGN: usize = 16;
const _: () = assert!(size_of::<Layout>() <= ALIGN);

/// Gives `size` zero bytes, aligned to 16, or NULL without memory.
#[unsafe(no_mangle)]
pub extern "C" fn matchpool_wasm_alloc(size: usize) -> *mut c_void {
    let Ok(layout) = Layout::from_size_align(size.saturating_add(ALIGN), ALIGN) else { return ptr::null_mut() };
    // SAFETY: the layout is not empty, and its first `ALIGN` bytes have the size and alignment for a copy of it.
    unsafe {
        let start = alloc_zeroed(layout);
        if start.is_null() {
            return ptr::null_mut();
        }
        start.cast::<Layout>().write(layout);
        start.add(ALIGN).cast()
    }
}

/// Frees what `matchpool_wasm_alloc` gave. NULL is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn matchpool_wasm_free(block: *mut c_void) {
    if !block.is_null() {
        // SAFETY: by the caller's contract, the block was allocated above and has its layout before it.
        unsafe {
            let start = block.cast::<u8>().sub(ALIGN);
            dealloc(start, start.cast::<Layout>().read());
        }
    }
}
