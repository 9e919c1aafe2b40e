//! The fast path: the sizes for which a [`ByteTable`](super::ByteTable) has code of their own, and the C layer's short
//! way into it.

use std::ops::Deref;
use std::ptr::NonNull;

use super::raw::{Direct, Raw};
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
            $($kind,)*
            Any,
        }

        impl Kind {
            pub(crate) const fn of(key_size: usize, value_size: usize) -> Self {
                match (key_size, value_size) {
                    $($sizes => Self::$kind,)*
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
                match $d table.kind {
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
/// uses them needs no stack frame.
pub(crate) struct Quick<R, S>(pub(super) R, pub(super) S);

impl<R: Deref<Target = Raw>, S: Known> Quick<R, S> {
    #[inline(always)]
    pub(crate) fn key_size(&self) -> usize {
        self.0.geometry_as(self.1).key_size()
    }

    #[inline(always)]
    pub(crate) fn value_size(&self) -> usize {
        self.0.geometry_as(self.1).value_size()
    }

    #[inline(always)]
    pub(crate) fn locate(&self, key: &[u8]) -> Direct<Option<NonNull<[u8]>>> {
        self.0.locate_directly(self.1, key)
    }
}

impl<S: Known> Quick<&mut Raw, S> {
    #[inline(always)]
    pub(crate) fn remove(self, key: &[u8]) -> Direct<Option<NonNull<[u8]>>> {
        self.0.remove_directly(self.1, key)
    }

    /// A key's value, and whether the key is new. If it is, the caller must write the value.
    ///
    /// If it `EVICTS` it makes calls, and gives up if the key or the value to come lies in the table, where it might move.
    #[inline(always)]
    pub(crate) fn claim<const EVICTS: bool>(self, key: &[u8], value: *const u8) -> Direct<(NonNull<[u8]>, bool)> {
        if !EVICTS {
            self.0.claim_directly(self.1, key)
        } else if self.0.surrounds(key.as_ptr()) || self.0.surrounds(value) {
            None
        } else {
            self.0.claim_within_capacity(self.1, key)
        }
    }
}
