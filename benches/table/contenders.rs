//! The tables that are compared: those of contenders.cpp, and the same loops around two Rust tables.

use std::ffi::{CStr, CString, c_char, c_void};
use std::hash::{BuildHasherDefault, Hash, Hasher};
use std::slice;

use matchpool::table::Plain;

use crate::pages;

pub const OURS: &str = "matchpool";
pub const OURS_IN_RUST: &str = "matchpool, Rust";
pub const DENSE: &str = "matchpool, dense";
pub const BOOST: &str = "boost";
pub const BOOST_CALLED: &str = "boost, called";
pub const HASHBROWN: &str = "hashbrown";

/// Gives the calls that succeeded, or the sum of the values found.
pub type Loop = unsafe extern "C" fn(table: *mut c_void, keys: *const u8, values: *const u64, count: usize) -> u64;

type Resize = unsafe extern "C" fn(*mut u8, usize, usize, usize) -> *mut u8;

#[derive(Clone, Copy)]
#[repr(C)]
pub struct Contender {
    name: *const c_char,
    key_size: usize,
    value_size: usize,
    make: extern "C" fn(entries: usize) -> *mut c_void,
    destroy: unsafe extern "C" fn(table: *mut c_void),
    /// For a table that does not use the allocator of the peers.
    bytes: Option<unsafe extern "C" fn(table: *mut c_void) -> usize>,
    pub insert: Loop,
    pub count: Loop,
    pub get: Loop,
    pub chase: Loop,
    pub remove: Loop,
    pub churn: Loop,
    pub insert_batch: Option<Loop>,
    pub get_batch: Option<Loop>,
}

/// A contender's table.
pub struct Instance<'a>(&'a Contender, *mut c_void);

impl Contender {
    pub fn name(&self) -> &'static str {
        // SAFETY: names are literals, in a library that is never closed.
        unsafe { CStr::from_ptr(self.name) }.to_str().unwrap()
    }

    /// The bytes of a key and of a value.
    pub fn sizes(&self) -> (usize, usize) {
        (self.key_size, self.value_size)
    }

    pub fn sized(&self, entries: usize) -> Instance<'_> {
        Instance(self, (self.make)(entries))
    }
}

impl Instance<'_> {
    /// The memory that it holds apart from the allocator of the peers.
    pub fn own_bytes(&self) -> usize {
        // SAFETY: the same contender made it.
        self.0.bytes.map_or(0, |bytes| unsafe { bytes(self.1) })
    }

    /// Runs one of its contender's loops on packed keys. Only those that insert read `values`.
    pub fn run(&mut self, work: Loop, keys: &[u8], values: &[u64]) -> u64 {
        // SAFETY: the keys are whole and aligned, and callers that insert pass a value for each.
        unsafe { work(self.1, keys.as_ptr(), values.as_ptr(), keys.len() / self.0.key_size) }
    }
}

impl Drop for Instance<'_> {
    fn drop(&mut self) {
        // SAFETY: the same contender made it.
        unsafe { (self.0.destroy)(self.1) }
    }
}

/// Every contender for every key size. `library` is the path of contenders.cpp, built.
pub fn load(library: &str) -> Vec<Contender> {
    let path = CString::new(library).unwrap();
    // SAFETY: that library exports this function, which gives a static struct or NULL.
    let mut all: Vec<_> = unsafe {
        let handle = libc::dlopen(path.as_ptr(), libc::RTLD_NOW);
        assert!(!handle.is_null(), "{:?}", CStr::from_ptr(libc::dlerror()));
        let contender: extern "C" fn(usize, Resize) -> *const Contender =
            std::mem::transmute(libc::dlsym(handle, c"contender".as_ptr()));
        (0..).map_while(|number| contender(number, pages::resize).as_ref().copied()).collect()
    };
    all.extend([in_rust::<u64>(), in_rust::<u32>()].as_flattened());
    all
}

fn in_rust<K: Key>() -> [Contender; 2] {
    [contender::<K, Hashbrown<K>>(c"hashbrown"), contender::<K, matchpool::Table<K, K>>(c"matchpool, Rust")]
}

/// A key, and a value of the same type.
trait Key: Plain + Eq + Hash + Into<u64> {
    fn cut(word: u64) -> Self;
}

impl Key for u64 {
    fn cut(word: u64) -> Self {
        word
    }
}

impl Key for u32 {
    fn cut(word: u64) -> Self {
        word as u32
    }
}

/// The hash of contenders.cpp.
#[derive(Default)]
struct Folding(u64);

impl Hasher for Folding {
    fn write(&mut self, _: &[u8]) {
        unreachable!("keys are hashed as integers");
    }

    fn write_u32(&mut self, key: u32) {
        self.write_u64(key.into());
    }

    fn write_u64(&mut self, key: u64) {
        let product = u128::from(key) * 0x9e37_79b9_7f4a_7c15;
        self.0 = product as u64 ^ (product >> 64) as u64;
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

type Hashbrown<K> = hashbrown::HashMap<K, K, BuildHasherDefault<Folding>>;

trait Map<K> {
    fn sized(entries: usize) -> Self;
    fn add(&mut self, key: K, value: u64) -> bool;
    fn value(&self, key: &K) -> Option<u64>;
    fn discard(&mut self, key: &K) -> bool;
    fn counter(&mut self, key: K) -> &mut K;
}

macro_rules! map {
    ($type:ty, $sized:expr, $unwrap:expr) => {
        impl<K: Key> Map<K> for $type {
            fn sized(entries: usize) -> Self {
                $sized(entries)
            }

            #[inline(always)]
            fn add(&mut self, key: K, value: u64) -> bool {
                $unwrap(self.insert(key, K::cut(value))).is_none()
            }

            #[inline(always)]
            fn value(&self, key: &K) -> Option<u64> {
                self.get(key).map(|&value| value.into())
            }

            #[inline(always)]
            fn discard(&mut self, key: &K) -> bool {
                self.remove(key).is_some()
            }

            #[inline(always)]
            fn counter(&mut self, key: K) -> &mut K {
                $unwrap(self.entry(key).or_insert(K::cut(0)))
            }
        }
    };
}
map!(Hashbrown<K>, |entries| Self::with_capacity_and_hasher(entries, Default::default()), std::convert::identity);
map!(matchpool::Table<K, K>, |entries| Self::with_seed(entries, 1).unwrap(), Result::unwrap);

fn contender<K: Key, M: Map<K>>(name: &'static CStr) -> Contender {
    extern "C" fn make<K, M: Map<K>>(entries: usize) -> *mut c_void {
        Box::into_raw(Box::new(M::sized(entries))).cast()
    }

    unsafe extern "C" fn destroy<M>(table: *mut c_void) {
        // SAFETY: `make` boxed it.
        drop(unsafe { Box::from_raw(table.cast::<M>()) });
    }

    macro_rules! timed_loop {
        (|$map:ident, $keys:ident, $values:pat_param| $body:expr) => {{
            unsafe extern "C" fn run<K: Key, M: Map<K>>(
                map: *mut c_void,
                keys: *const u8,
                values: *const u64,
                count: usize,
            ) -> u64 {
                // SAFETY: by the contract of `Instance::run`. The values are only borrowed by loops that have them.
                let ($map, $keys, $values) = unsafe {
                    (&mut *map.cast::<M>(), slice::from_raw_parts(keys.cast::<K>(), count), || {
                        slice::from_raw_parts(values, count)
                    })
                };
                $body
            }
            run::<K, M>
        }};
    }

    Contender {
        name: name.as_ptr(),
        key_size: size_of::<K>(),
        value_size: size_of::<K>(),
        make: make::<K, M>,
        destroy: destroy::<M>,
        bytes: None,
        count: timed_loop!(|map, keys, _| {
            let is_first = |key: &&K| {
                let counter = map.counter(**key);
                *counter = K::cut((*counter).into() + 1);
                (*counter).into() == 1
            };
            keys.iter().filter(is_first).count() as u64
        }),
        insert: timed_loop!(|map, keys, values| {
            keys.iter().zip(values()).map(|(key, value)| u64::from(map.add(*key, *value))).sum()
        }),
        get: timed_loop!(|map, keys, _| keys.iter().filter_map(|key| map.value(key)).fold(0, u64::wrapping_add)),
        chase: timed_loop!(|map, keys, _| {
            keys.iter().try_fold(keys[0].into(), |key, _| map.value(&K::cut(key))).unwrap_or(0)
        }),
        remove: timed_loop!(|map, keys, _| keys.iter().map(|key| u64::from(map.discard(key))).sum()),
        churn: timed_loop!(|map, keys, _| {
            keys.chunks_exact(2).map(|pair| u64::from(map.discard(&pair[0])) + u64::from(map.add(pair[1], 0))).sum()
        }),
        insert_batch: None,
        get_batch: None,
    }
}
