//! What an irrevocable policy is.

use crate::Result;
use crate::collections::{Idx, IndexRange};
use crate::pool::state::{Book, Candidates, ClientIx, Graph, ServerIx};
use crate::random::Random;
use crate::snapshot::{Reader, Writer};

/// What a rule may go by, beside the units left.
pub(super) struct Request<'a> {
    pub(super) book: &'a Book,
    pub(super) candidates: Candidates<'a>,
    /// Empty while every weight is 1.
    pub(super) weights: &'a [f64],
    pub(super) seed: u64,
    pub(super) random: &'a mut Random,
}

/// Picks a server for each request. A rule without state needs only [`Rule::choose`].
#[allow(unused_variables)]
pub(super) trait Rule {
    /// A candidate for which `units` is not 0, or none.
    fn choose(&mut self, request: Request<'_>, units: impl FnMut(ServerIx) -> u32) -> Result<Option<ServerIx>>
    where
        Self: Sized;

    /// Whether it keeps a word of its own for each client.
    fn uses_memos(&self) -> bool {
        false
    }

    /// A client is about to take a unit of `server`, by the latest choice or else by adoption.
    #[inline]
    fn on_place(&mut self, graph: &mut Graph, client: ClientIx, server: ServerIx, was_chosen: bool) {}

    /// A client is about to leave its server.
    #[inline]
    fn on_release(&mut self, graph: &Graph, client: ClientIx) {}

    /// The clock has advanced.
    #[inline]
    fn on_tick(&mut self, book: &Book) {}

    /// The capacities are about to change, unless this fails.
    fn on_capacity(&mut self, graph: &Graph, servers: IndexRange<ServerIx>, capacity: u32) -> Result<()> {
        Ok(())
    }

    fn check_new_server(&self, capacity: u32) -> Result<()> {
        Ok(())
    }

    fn add_server(&mut self, capacity: u32) -> Result<()> {
        Ok(())
    }

    fn save(&self, out: &mut Writer<'_>, book: &Book) {}

    /// `self` is new, and `book` is loaded.
    fn load(&mut self, input: &mut Reader<'_>, book: &mut Book) -> Result<()> {
        Ok(())
    }

    fn bytes(&self) -> usize {
        0
    }
}

pub(super) fn weight_of(weights: &[f64], server: ServerIx) -> f64 {
    weights.get(server.index()).copied().unwrap_or(1.0)
}

#[inline]
pub(crate) fn free_units(graph: &Graph, server: ServerIx) -> u32 {
    graph.server(server).capacity().saturating_sub(graph.server(server).load())
}
