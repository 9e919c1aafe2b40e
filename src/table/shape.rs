//! What the compiler knows about a table's entries. Each shape gets its own copy of the hot code.

use super::geometry::Geometry;
use super::hash::{self, KeyHasher, Salt};

/// The sizes, the hash and the equality of a table's keys.
pub(crate) trait Shape: Copy {
    /// The geometry, if both sizes are known.
    const GEOMETRY: Option<Geometry> = None;
    /// The key's size, if only that is known.
    const KEY_SIZE: Option<usize> = None;

    /// A copy of `stored` with constants wherever this shape has them.
    #[inline(always)]
    fn geometry(self, stored: &Geometry) -> Geometry {
        assert!(Self::KEY_SIZE.is_none_or(|size| size == stored.key_size()));
        Self::GEOMETRY.unwrap_or(*stored)
    }

    /// Whether the hash may be given bytes that are no key.
    #[inline(always)]
    fn hashes_any_bytes(self) -> bool {
        true
    }

    #[inline(always)]
    fn hash(self, key: &[u8], salt: &Salt) -> u64 {
        hash::of_bytes(key, salt)
    }

    #[inline(always)]
    fn equal(self, left: &[u8], right: &[u8]) -> bool {
        left == right
    }
}

/// Both sizes are known.
#[derive(Clone, Copy, Default)]
pub(crate) struct Exact<const KEY: usize, const VALUE: usize>;

impl<const KEY: usize, const VALUE: usize> Shape for Exact<KEY, VALUE> {
    const GEOMETRY: Option<Geometry> = Some(Geometry::new(KEY, VALUE));
}

/// The key's size is known.
#[derive(Clone, Copy, Default)]
pub(crate) struct KeyOf<const KEY: usize>;

impl<const KEY: usize> Shape for KeyOf<KEY> {
    const KEY_SIZE: Option<usize> = Some(KEY);
}

/// Nothing is known, and the hash may be the caller's.
#[derive(Clone, Copy)]
pub(crate) struct Any<'a>(pub(crate) Option<&'a dyn KeyHasher<[u8]>>);

impl Shape for Any<'_> {
    #[inline(always)]
    fn hashes_any_bytes(self) -> bool {
        self.0.is_none()
    }

    #[inline]
    fn hash(self, key: &[u8], salt: &Salt) -> u64 {
        match self.0 {
            Some(hasher) => hash::of_word(hasher.hash(key), salt),
            None => hash::of_bytes(key, salt),
        }
    }

    #[inline]
    fn equal(self, left: &[u8], right: &[u8]) -> bool {
        self.0.map_or_else(|| left == right, |hasher| hasher.equal(left, right))
    }
}

/// `to.copy_from_slice(from)`, without a call for the usual sizes.
#[inline(always)]
pub(crate) fn copy(to: &mut [u8], from: &[u8]) {
    #[inline(always)]
    fn ends<const N: usize>(to: &mut [u8], from: &[u8]) {
        let last = from.len() - N;
        let (mut head, mut tail) = ([0; N], [0; N]);
        head.copy_from_slice(&from[..N]);
        tail.copy_from_slice(&from[last..]);
        to[..N].copy_from_slice(&head);
        to[last..][..N].copy_from_slice(&tail);
    }

    let from = &from[..to.len()];
    match from.len() {
        8..=16 => ends::<8>(to, from),
        0 => {}
        4..8 => ends::<4>(to, from),
        _ => to.copy_from_slice(from),
    }
}
