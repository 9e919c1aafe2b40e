//! Gathering clients that list the same servers, which the caller need not know of.

use super::mover::Mover;
use crate::Result;
use crate::pool::state::{ClientIx, Graph, ListIx, NAMELESS};

/// The nameless list that a client belongs on, which it must then join. Without `may_begin` this changes nothing.
#[inline]
pub(crate) fn list_for(
    mover: &mut Mover,
    graph: &mut Graph,
    client: ClientIx,
    may_begin: bool,
) -> Result<Option<ListIx>> {
    let candidates = graph.clients.candidates(client);
    if !graph.is_wide(candidates.len()) || candidates.len() == 0 || !mover.policy.takes_lists() {
        return Ok(None);
    }
    match graph.nameless.find(candidates) {
        Ok(list) => Ok(Some(list)),
        Err(_) if !may_begin => Ok(None),
        Err(hash) => graph.nameless.sight(hash)?.map(|list| begin(mover, graph, list, client)).transpose(),
    }
}

/// Makes a vacant list stand for a client's candidates. The client must then join it.
pub(super) fn begin(mover: &mut Mover, graph: &mut Graph, list: ListIx, client: ClientIx) -> Result<ListIx> {
    mover.reserve_lists(NAMELESS)?;
    graph.begin_nameless(list, client).map(|()| list)
}

/// Gets all the memory that gathering may need, if clients with so many candidates would be gathered.
pub(crate) fn reserve(mover: &mut Mover, graph: &mut Graph, candidates: usize) -> Result<()> {
    if !graph.is_wide(candidates) || !mover.policy.takes_lists() {
        return Ok(());
    }
    mover.reserve_lists(NAMELESS)?;
    graph.nameless.open_sightings()?;
    graph.open_nameless()
}
