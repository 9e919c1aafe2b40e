//! The fast path: the sizes for which a [`ByteTable`](super::ByteTable) has code of their own, and the C layer's short
//! way into it.

use std::ptr::NonNull;

use super::raw::{Claim, Raw};
use super::shape::{Exact, KeyOf, Shape};

/// The commonest shape.
pub(crate) type Words = Exact<8, 8>;

/// A shape that has a [`Kind`].
pub(crate) trait Known: Shape + Default {
    const KIND: Kind;
}

/// Work that is compiled for each known shape.
pub(crate) trait ForShape {
    type Output;

    fn known<S: Known>(self) -> Self::Output;
    fn unknown(self) -> Self::Output;
}

/// Lists the known shapes once. `$d` is a dollar sign, for the macro that this defines.
macro_rules! kinds {
    ($d:tt $($kind:ident: $sizes:pat => $shape:ty,)*) => {
        /// Which shape serves a table.
        #[derive(Clone, Copy, PartialEq)]
        pub(crate) enum Kind {
            Any = 1,
            $($kind,)*
        }

        impl Kind {
            pub(crate) const fn of(key_size: usize, value_size: usize) -> Self {
                match (key_size, value_size) {
                    $($sizes => Self::$kind,)*
                    _ => Self::Any,
                }
            }

            /// The kind whose number a table is labelled with.
            #[inline(always)]
            pub(super) fn labelled(label: u8) -> Self {
                match label {
                    $(_ if label == Self::$kind as u8 => Self::$kind,)*
                    _ => Self::Any,
                }
            }

            #[inline(always)]
            pub(crate) fn select<W: ForShape>(self, work: W) -> W::Output {
                match self {
                    $(Self::$kind => work.known::<$shape>(),)*
                    Self::Any => work.unknown(),
                }
            }
        }

        $(impl Known for $shape {
            const KIND: Kind = Kind::$kind;
        })*

        /// Evaluates an expression with a table's shape.
        macro_rules! with_shape {
            ($d table:ident, |$d name:ident| $d body:expr) => {
                match Kind::labelled($d table.raw.label()) {
                    $(Kind::$kind => {
                        let $d name = <$shape>::default();
                        $d body
                    })*
                    Kind::Any => {
                        let $d name = Any($d table.hasher.as_ref().map(|hasher| hasher as _));
                        $d body
                    }
                }
            };
        }
        pub(super) use with_shape;
    };
}

kinds! { $
    Words: (8, 8) => Exact<8, 8>,
    WordSet: (8, 0) => Exact<8, 0>,
    Key8Value4: (8, 4) => Exact<8, 4>,
    Key4Value4: (4, 4) => Exact<4, 4>,
    Key4Value8: (4, 8) => Exact<4, 8>,
    Key16Value8: (16, 8) => Exact<16, 8>,
    Key4: (4, _) => KeyOf<4>,
    Key8: (8, _) => KeyOf<8>,
    Key16: (16, _) => KeyOf<16>,
    Key32: (32, _) => KeyOf<32>,
}

/// A table of a known shape with every key in its first two buckets. Its methods make no calls, so a function that only
/// uses them needs no stack frame. Those that add a key give `None`, and change nothing, if it takes an eviction.
pub(crate) struct Quick<R, S>(pub(super) R, pub(super) S);

impl<R: std::ops::Deref<Target = Raw>, S: Known> Quick<R, S> {
    #[inline(always)]
    pub(crate) fn key_size(&self) -> usize {
        self.1.geometry(self.0.geometry()).key_size
    }

    #[inline(always)]
    pub(crate) fn value_size(&self) -> usize {
        self.1.geometry(self.0.geometry()).value_size
    }

    #[inline(always)]
    pub(crate) fn locate(&self, key: &[u8]) -> Option<NonNull<[u8]>> {
        self.0.locate(self.1, key)
    }
}

impl<'a, S: Known> Quick<&'a mut Raw, S> {
    #[inline(always)]
    pub(crate) fn remove(self, key: &[u8]) -> Option<&'a [u8]> {
        self.0.remove(self.1, key)
    }

    #[inline(always)]
    pub(crate) fn find_or_insert(self, key: &[u8]) -> Option<(&'a mut [u8], bool)> {
        self.0.claim_at_once(self.1, key).map(Claim::zeroed)
    }

    /// A key's value, and whether the key is new. If it is, the caller must write the value.
    #[inline(always)]
    pub(crate) fn claim(self, key: &[u8]) -> Option<(NonNull<[u8]>, bool)> {
        self.0.claim_at_once(self.1, key).map(|Claim { value, is_new }| (value.into(), is_new))
    }
}
