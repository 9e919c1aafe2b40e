//! Containers that know nothing of matching. None allocates but through a call that can fail.

mod bitset;
mod column;
mod heap;
mod index;
mod index_map;
mod pairing;
mod prefetch;
mod renumbering;

pub(crate) use self::bitset::{BitSet, Bits};
pub(crate) use self::column::Column;
pub(crate) use self::heap::{Entry, Heap};
pub(crate) use self::index::{Idx, IndexRange, IndexVec, index_type};
pub(crate) use self::index_map::IndexMap;
pub(crate) use self::pairing::PairingHeaps;
pub(crate) use self::prefetch::prefetch_item;
pub(crate) use self::renumbering::Renumbering;
