//! Taking up a loaded pool. Every search relies on the placements being as good as they can be, so that is checked.

use super::hints;
use super::mover::Mover;
use crate::Result;
use crate::collections::IndexRange;
use crate::pool::moving::search::{Change, Step, bfs, ways_on};
use crate::pool::state::{ClientIx, Graph};
use crate::snapshot::{Reader, ensure};

/// Call for each loaded client, in order.
pub(crate) fn enter(mover: &mut Mover, graph: &mut Graph, client: ClientIx) -> Result<()> {
    mover.policy.admit(&mut mover.search, graph, IndexRange::one(client)).map(|()| mover.join(graph, client))
}

/// Call once all clients are entered.
pub(crate) fn finish(mover: &mut Mover, input: &mut Reader<'_>, graph: &mut Graph, scanned: u64) -> Result<()> {
    ensure(graph.servers.iter().all(|server| server.load() <= server.capacity()), "a server is over its capacity")?;
    graph.servers.indices().for_each(|server| mover.note_server(graph, server));
    mover.search.note(graph, Change::Edges);
    hints::read(mover, input, graph)?;
    check_waiters(mover, graph)?;
    mover.search.scanned = scanned;
    Ok(())
}

/// No waiter reaches room or a lower priority. What a higher waiter reached need not be seen again.
fn check_waiters(mover: &mut Mover, graph: &Graph) -> Result<()> {
    let search = &mut mover.search;
    search.marks.begin();
    for waiter in graph.ranks.waiters_in_turn()? {
        let first = search.marks.steps.len();
        for to in ways_on(&mut search.marks, graph, waiter.client, 0).iter() {
            bfs::step_ahead::<false>(search, Step { client: waiter.client, to });
        }
        let mut level = bfs::level_from(search, first);
        while !level.is_empty() {
            bfs::advance::<false>(search, graph, &mut level);
        }
        let is_closed = |step: &Step| {
            !graph.has_room(step.to)
                && graph.movable(step.to).all(|client| graph.clients.priority(client) >= waiter.priority)
        };
        ensure(search.marks.steps[first..].iter().all(is_closed), "a client waits that could be placed")?;
    }
    Ok(())
}
