//! The kinds of things in a pool.

use crate::collections::index_type;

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
