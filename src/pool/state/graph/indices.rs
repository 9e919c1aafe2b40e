//! The kinds of things in a pool.

use crate::collections::{Idx, index_type};

index_type! {
    /// A client's place in order of arrival. It changes when holes are closed; the caller knows only its id.
    ClientIx
}

index_type! {
    /// A server, by the number that the caller knows.
    ServerIx
}

index_type! {
    /// A place in an array that has an entry for each pair of client and candidate.
    EdgeIx
}

index_type! {
    /// A set of candidates that clients share. The first [`NAMELESS`] are the pool's own, and the rest are named.
    ListIx
}

pub(crate) const NAMELESS: usize = 256;

impl ListIx {
    #[inline]
    pub(crate) fn is_named(self) -> bool {
        self.index() >= NAMELESS
    }
}
