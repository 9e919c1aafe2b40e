//! What a moving policy is.

use crate::Result;
use crate::collections::IndexRange;
use crate::pool::moving::search::{Route, Search};
use crate::pool::state::{ClientIx, Graph, View};
use crate::snapshot::{Reader, Writer};

/// Picks the augmenting path of each newcomer. A policy without state needs only [`PathPolicy::route`].
#[allow(unused_variables)]
pub(crate) trait PathPolicy {
    /// A route to room, whenever one exists. If it may not be a shortest, the search must hear of a
    /// [`Detour`](crate::pool::moving::search::Change::Detour). Only SHORTEST_PATH is ever given a `limit` on moves.
    fn route(&mut self, search: &mut Search, graph: &mut View<'_>, newcomer: ClientIx, limit: u32) -> Option<Route>;

    /// Refuses clients that the policy could not take, one after another.
    #[inline]
    fn admit(&self, search: &mut Search, graph: &Graph, clients: IndexRange<ClientIx>) -> Result<()> {
        Ok(())
    }

    /// The client is now kept.
    #[inline]
    fn join(&mut self, search: &mut Search, graph: &mut View<'_>, client: ClientIx) {}

    /// The client is about to be forgotten. It may never have joined.
    #[inline]
    fn leave(&mut self, search: &mut Search, graph: &mut View<'_>, client: ClientIx) {}

    /// Whether clients with the same candidates may be gathered in lists.
    fn takes_lists(&self) -> bool {
        true
    }

    /// Whether it keeps a word of its own for each client.
    fn uses_memos(&self) -> bool {
        false
    }

    /// Whether a snapshot may give a client this word.
    fn accepts_memo(&self, graph: &Graph, client: ClientIx, memo: u32) -> bool {
        true
    }

    /// Writes what steers its ties, apart from the memos.
    fn write_hints(&self, out: &mut Writer<'_>, search: &Search, graph: &Graph) {}

    fn read_hints(&mut self, input: &mut Reader<'_>, search: &Search, graph: &Graph) -> Result<()> {
        Ok(())
    }

    /// If this fails, the servers that it did add are ones that nobody lists, and the next try finds them.
    fn reserve_servers(&mut self, servers: usize) -> Result<()> {
        Ok(())
    }

    fn bytes(&self) -> usize {
        0
    }
}
