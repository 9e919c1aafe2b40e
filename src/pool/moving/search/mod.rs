//! Searches for augmenting paths.
//!
//! A search goes over the servers of the residual graph, in which a server leads to every other candidate of its
//! movable residents. Each move along a path frees a unit for the client before.

mod best_first;
pub(crate) mod bfs;
pub(crate) mod bidirectional;
mod bottleneck;
pub(crate) mod direct;
pub(crate) mod distances;
pub(crate) mod eviction;
mod guests;
mod marks;
mod min_cost;
mod nearby_waiter;
mod prefetch;
pub(crate) mod proofs;
mod residual;
mod reverse_index;
pub(crate) mod shortest;
mod state;
pub(crate) mod waiter;

pub(crate) use self::bottleneck::bottleneck;
pub(crate) use self::marks::{Marks, Side, Step};
pub(crate) use self::min_cost::MinCost;
pub(crate) use self::residual::{any_way_in, ways_on};
pub(crate) use self::shortest::NO_LIMIT;
pub(crate) use self::state::{Account, Change, Route, Search, Start};
