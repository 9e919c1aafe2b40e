//! The moving policies. Each layer uses only those after it.
//!
//! - `ops` has a file for each call. It decides which augmenting paths are needed, and applies them.
//! - `policy` picks the path of a newcomer. All else is common to the four policies.
//! - `search` finds paths in the residual graph, and keeps what speeds that up.

mod ops;
mod policy;
mod search;

pub(super) use self::ops::{
    Mover, capacity, expire, group, hints, insert, lists, release, replace, resume, share, unpin,
};
pub(super) use self::search::{NO_LIMIT, bottleneck};
