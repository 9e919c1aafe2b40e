//! The ways to pick a newcomer's augmenting path.

mod any;
mod binary_bfs;
mod forest;
mod frame;
mod interface;
mod shortest_path;
mod tiered;

pub(super) use self::any::AnyPolicy;
