//! An allocator that keeps a record and fails on request, for each thread, so that tests can run side by side.
//!
//! It is not part of `support`, since benchmarks keep the system's allocator. A test program names this file itself.

#![allow(dead_code)] // Each test program uses a part.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

/// What some work did with the heap.
#[derive(Clone, Copy, Debug)]
pub struct Record {
    /// Allocations asked for, granted or not.
    pub count: usize,
    pub refused: usize,
    /// All the bytes asked for, whether freed or not.
    pub requested: usize,
    /// The largest single allocation.
    pub largest: usize,
    /// The most bytes held at once, beyond those held at the start.
    pub peak: isize,
    held: isize,
    /// The most bytes held at once since the largest allocation was freed, beyond those held then.
    pub peak_after_largest: isize,
    held_after_largest: isize,
}

/// Which allocations fail, counting from 0.
#[derive(Clone, Copy, Debug)]
pub enum Fault {
    None,
    Only(usize),
    From(usize),
    /// Those of more bytes than this.
    Above(usize),
}

const BLANK: Record = Record {
    count: 0,
    refused: 0,
    requested: 0,
    largest: 0,
    peak: 0,
    held: 0,
    peak_after_largest: 0,
    held_after_largest: 0,
};

thread_local! {
    static HELD: Cell<isize> = const { Cell::new(0) };
    static RECORD: Cell<Record> = const { Cell::new(BLANK) };
    static FAULT: Cell<Fault> = const { Cell::new(Fault::None) };
}

struct Watched;

#[global_allocator]
static ALLOCATOR: Watched = Watched;

// SAFETY: the system's allocator does the work, and NULL is always a valid answer.
unsafe impl GlobalAlloc for Watched {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let (mut record, size) = (RECORD.get(), layout.size());
        let is_due = match FAULT.get() {
            Fault::None => false,
            Fault::Only(number) => record.count == number,
            Fault::From(number) => record.count >= number,
            Fault::Above(bytes) => size > bytes,
        };
        // A failed assertion needs memory to say what it was.
        let refuse = is_due && !std::thread::panicking();
        // SAFETY: by the caller's contract.
        let start = if refuse { std::ptr::null_mut() } else { unsafe { System.alloc(layout) } };
        record.count += 1;
        record.requested = record.requested.saturating_add(size);
        record.largest = record.largest.max(size);
        if start.is_null() {
            record.refused += 1;
        } else {
            HELD.set(HELD.get() + size as isize);
            record.held += size as isize;
            record.peak = record.peak.max(record.held);
            record.held_after_largest += size as isize;
            record.peak_after_largest = record.peak_after_largest.max(record.held_after_largest);
        }
        RECORD.set(record);
        start
    }

    unsafe fn dealloc(&self, start: *mut u8, layout: Layout) {
        let (mut record, size) = (RECORD.get(), layout.size());
        HELD.set(HELD.get() - size as isize);
        record.held -= size as isize;
        record.held_after_largest -= size as isize;
        if size == record.largest {
            (record.held_after_largest, record.peak_after_largest) = (0, 0);
        }
        RECORD.set(record);
        // SAFETY: by the caller's contract.
        unsafe { System.dealloc(start, layout) }
    }
}

/// The bytes that this thread has allocated and not freed.
pub fn held() -> isize {
    HELD.get()
}

/// Runs `work` with some of this thread's allocations failing.
pub fn failing<T>(fault: Fault, work: impl FnOnce() -> T) -> (T, Record) {
    struct Mend;
    impl Drop for Mend {
        fn drop(&mut self) {
            FAULT.set(Fault::None);
        }
    }

    let _even_after_a_panic = Mend;
    RECORD.set(BLANK);
    FAULT.set(fault);
    (work(), RECORD.get())
}

/// What this thread allocates during `work`.
pub fn during(work: impl FnOnce()) -> Record {
    failing(Fault::None, work).1
}

/// All the bytes that `work` asks for, whether it frees them or not.
pub fn requested_by(work: impl FnOnce()) -> usize {
    during(work).requested
}
