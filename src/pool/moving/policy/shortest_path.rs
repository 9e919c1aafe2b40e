//! SHORTEST_PATH: an augmenting path with the fewest moves.

use super::interface::PathPolicy;
use crate::pool::moving::search::{Route, Search, Start, shortest};
use crate::pool::state::{ClientIx, View};

#[derive(Default)]
pub(crate) struct ShortestPath;

impl PathPolicy for ShortestPath {
    #[inline]
    fn route(&mut self, search: &mut Search, graph: &mut View<'_>, newcomer: ClientIx, limit: u32) -> Option<Route> {
        shortest::to_room(search, graph, Start::Client(newcomer), limit)
    }
}
