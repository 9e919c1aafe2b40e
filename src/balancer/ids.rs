//! The index types of a balancer.

use crate::collections::index_type;

index_type!(
    /// A server's number.
    ServerId
);
index_type!(
    /// Where a client is kept. Releasing another may change it.
    ClientId
);
index_type!(
    /// Where a list is kept, until it is dropped.
    ListId
);
