//! BINARY_BFS, of Chaudhuri, Daskalakis, Kleinberg and Lin: every client has a cursor into its candidates that only
//! goes forward, and tries two of them whenever a search reaches it.
//!
//! Three things are added to the paper's listing. The newcomer's cursor advances too, no server is visited twice, and
//! when the cursors run out a complete search decides.

use super::interface::PathPolicy;
use crate::pool::moving::search::{Change, Route, Search, Start, Step, bfs, shortest};
use crate::pool::state::{ClientIx, Graph, View};

#[derive(Default)]
pub(crate) struct BinaryBfs;

impl PathPolicy for BinaryBfs {
    fn route(&mut self, search: &mut Search, graph: &mut View<'_>, newcomer: ClientIx, limit: u32) -> Option<Route> {
        let Some(step) = follow_cursors(search, graph, newcomer) else {
            return shortest::to_room(search, graph, Start::Client(newcomer), limit);
        };
        if step.client != newcomer {
            search.note(graph, Change::Detour);
        }
        Some(bfs::trace(search, graph, step))
    }

    /// A client's memo is its cursor.
    fn uses_memos(&self) -> bool {
        true
    }

    fn accepts_memo(&self, graph: &Graph, client: ClientIx, cursor: u32) -> bool {
        // A named list may have shrunk under it.
        cursor as usize <= graph.candidates(client).len() || graph.named_list(client).is_some()
    }
}

fn follow_cursors(search: &mut Search, graph: &mut View<'_>, newcomer: ClientIx) -> Option<Step> {
    search.marks.begin();
    let mut found = try_next(search, graph, newcomer);
    let mut next = 0;
    while found.is_none() {
        let server = search.marks.steps.get(next)?.to;
        next += 1;
        // Two residents, and the ring turns so that the next visit takes others.
        for _ in 0..graph.server(server).load().min(2) {
            let client = graph.first_resident(server);
            graph.turn_ring(server);
            if found.is_none() && !graph.is_pinned(client) {
                found = try_next(search, graph, client).or_else(|| try_next(search, graph, client));
            }
        }
    }
    found
}

/// Advances a client's cursor past one candidate, and gives the step there if it has room.
#[inline]
fn try_next(search: &mut Search, graph: &mut View<'_>, client: ClientIx) -> Option<Step> {
    let cursor = graph.clients.memos.get(client);
    let step = Step { client, to: graph.candidates(client).get(cursor as usize)? };
    graph.set_memo(client, cursor + 1);
    search.scanned += 1;
    bfs::step_ahead::<true>(search, step).then_some(step)
}
