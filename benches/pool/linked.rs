//! The shared library and the peers, loaded as a C program would have them.

use std::ffi::{CStr, CString, c_void};
use std::sync::LazyLock;

use matchpool::{Counter, Policy};

use crate::support::graphs::Graph;

type Handle = *mut c_void;

/// The seconds after which a peer is stopped.
pub const PATIENCE: u32 = 4;

#[repr(C)]
struct Lists(usize, usize, *const usize, *const u32);

#[repr(C)]
#[derive(Clone, Copy)]
pub struct Solve {
    seconds: f64,
    matched: u64,
}

struct Calls {
    new: extern "C" fn(u32, u32, u64, &mut Handle) -> i32,
    free: extern "C" fn(Handle),
    insert: extern "C" fn(Handle, u64, *const u32, usize, i32, &mut u32) -> i32,
    plain_insert: extern "C" fn(Handle, u64, *const u32, usize, &mut u32) -> i32,
    release: extern "C" fn(Handle, u64) -> i32,
    count: extern "C" fn(Handle, u32, &mut u64) -> i32,
    set_waiting: extern "C" fn(Handle, bool) -> i32,
    set_capacity: extern "C" fn(Handle, u32, u32) -> i32,
    reserve: extern "C" fn(Handle, usize, usize) -> i32,
    solve: extern "C" fn(i32, &Lists, u32) -> Solve,
}

static CALLS: LazyLock<Calls> = LazyLock::new(|| {
    let path = CString::new(std::env::var("POOL_PEERS").expect("run `make bench-pool`")).unwrap();
    // SAFETY: the file is built from peers.c and needs libmatchpool.so. Each name has the type that it is given here.
    unsafe {
        unsafe fn find<F>(library: *mut c_void, name: &CStr) -> F {
            // SAFETY: by the caller's contract.
            unsafe {
                std::mem::transmute_copy(&libc::dlsym(library, name.as_ptr()).as_ref().expect("a symbol is missing"))
            }
        }
        let library = libc::dlopen(path.as_ptr(), libc::RTLD_NOW);
        assert!(!library.is_null(), "{:?}", CStr::from_ptr(libc::dlerror()));
        Calls {
            new: find(library, c"matchpool_new"),
            free: find(library, c"matchpool_free"),
            insert: find(library, c"matchpool_insert_with_priority"),
            plain_insert: find(library, c"matchpool_insert"),
            release: find(library, c"matchpool_release"),
            count: find(library, c"matchpool_count"),
            set_waiting: find(library, c"matchpool_set_waiting"),
            set_capacity: find(library, c"matchpool_set_capacity"),
            reserve: find(library, c"matchpool_reserve"),
            solve: find(library, c"peer_solve"),
        }
    }
});

/// A pool behind the C interface. Any error ends the benchmark.
pub struct Linked(Handle, &'static Calls);

impl Linked {
    pub fn new(policy: Policy, servers: u32) -> Self {
        let mut handle = std::ptr::null_mut();
        assert_eq!((CALLS.new)(policy as u32, servers, 1, &mut handle), 0);
        Self(handle, &CALLS)
    }

    pub fn insert(&mut self, id: u64, candidates: &[u32], priority: i32) {
        let (start, count) = (candidates.as_ptr(), candidates.len());
        let status = match priority {
            0 => (self.1.plain_insert)(self.0, id, start, count, &mut 0),
            _ => (self.1.insert)(self.0, id, start, count, priority, &mut 0),
        };
        assert!((0..=2).contains(&status), "insert gave {status}");
    }

    /// Says whether the client was kept.
    pub fn release(&mut self, id: u64) -> bool {
        (self.1.release)(self.0, id) == 0
    }

    pub fn count(&self, counter: Counter) -> u64 {
        let mut value = 0;
        assert_eq!((self.1.count)(self.0, counter as u32, &mut value), 0);
        value
    }

    pub fn set_waiting(&mut self, wait: bool) {
        assert_eq!((self.1.set_waiting)(self.0, wait), 0);
    }

    pub fn set_capacity(&mut self, server: u32, capacity: u32) {
        assert_eq!((self.1.set_capacity)(self.0, server, capacity), 0);
    }

    pub fn reserve(&mut self, clients: usize, edges: usize) {
        assert_eq!((self.1.reserve)(self.0, clients, edges), 0);
    }

    /// The memory held, as a share of 64 bytes a client, 12 an edge and 64 a server.
    pub fn share_of_yardstick(&self, edges: usize) -> f64 {
        let units = [Counter::Placed, Counter::Waiting, Counter::Servers].map(|counter| self.count(counter));
        self.count(Counter::Bytes) as f64 / (64 * units.iter().sum::<u64>() + 12 * edges as u64) as f64
    }
}

impl Drop for Linked {
    fn drop(&mut self) {
        (self.1.free)(self.0);
    }
}

#[derive(Clone, Copy)]
pub enum Peer {
    Igraph,
    Btf,
}

impl Peer {
    pub fn solve(self, graph: &Graph) -> Solve {
        let lists =
            Lists(graph.lists().len(), graph.servers as usize, graph.offsets.as_ptr(), graph.candidates.as_ptr());
        (CALLS.solve)(self as i32, &lists, PATIENCE)
    }
}

impl Solve {
    pub fn was_stopped(self) -> bool {
        self.seconds < 0.0
    }

    /// A lower bound, if it was stopped.
    pub fn seconds(self) -> f64 {
        if self.was_stopped() { PATIENCE.into() } else { self.seconds }
    }

    pub fn assert_matched(self, placed: u64) {
        assert!(
            self.was_stopped() || self.matched == placed,
            "{placed} are placed, and the peer matched {}",
            self.matched
        );
    }

    pub fn faster(self, other: Self) -> Self {
        if other.seconds() < self.seconds() { other } else { self }
    }
}
