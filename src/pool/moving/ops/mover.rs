//! The state of a moving pool beside its book, and the steps that its calls share.

use crate::Result;
use crate::pool::moving::policy::AnyPolicy;
use crate::pool::moving::search::{Change, NO_LIMIT, Route, Search, eviction};
use crate::pool::state::{Book, ClientIx, Graph, ServerIx, Size};
use crate::pool::types::Policy;

pub(crate) struct Mover {
    pub(super) search: Search,
    pub(super) policy: AnyPolicy,
    pub(crate) move_limit: u32,
}

impl Mover {
    /// `None` for an irrevocable policy. It has no servers until they are reserved.
    pub(crate) fn new(policy: Policy) -> Option<Self> {
        Some(Self { search: Search::new(), policy: AnyPolicy::new(policy)?, move_limit: NO_LIMIT })
    }

    /// The policy's route to room.
    #[inline]
    pub(super) fn route(&mut self, graph: &mut Graph, newcomer: ClientIx) -> Option<Route> {
        self.policy.route(&mut self.search, &mut graph.view(), newcomer, self.move_limit)
    }

    /// The policy's route to room, or else a route to a client of lower priority.
    #[inline]
    pub(super) fn route_or_evict(&mut self, graph: &mut Graph, newcomer: ClientIx) -> Option<Route> {
        self.route(graph, newcomer).or_else(|| eviction::by_client(&mut self.search, &mut graph.view(), newcomer))
    }

    /// Makes the route found last real, from its far end, so that every step finds room.
    #[inline]
    pub(super) fn augment(&mut self, book: &mut Book, route: Route) {
        route.victim.inspect(|&victim| book.evict(victim));
        let mut to = route.server;
        for &client in self.search.path.iter().rev() {
            match book.graph.spot(client).server() {
                Some(from) => book.move_to(client, std::mem::replace(&mut to, from)),
                None => book.place(client, to, 1.0),
            }
        }
        book.note_path(self.search.path.len() - 1);
        self.search.note(&book.graph, Change::Room(route.server));
        if let Some(victim) = route.victim.filter(|_| !book.waiting) {
            self.forget(&mut book.graph, victim);
        }
    }

    /// Tells the policy that a client is kept.
    #[inline]
    pub(super) fn join(&mut self, graph: &mut Graph, client: ClientIx) {
        self.policy.join(&mut self.search, &mut graph.view(), client);
    }

    /// Forgets a loose client whose id is registered.
    #[inline]
    pub(super) fn forget(&mut self, graph: &mut Graph, client: ClientIx) {
        graph.clients.unregister(client);
        self.remove(graph, client);
    }

    #[inline]
    pub(super) fn remove(&mut self, graph: &mut Graph, client: ClientIx) {
        self.policy.leave(&mut self.search, &mut graph.view(), client);
        self.search.reverse_index.remove(graph, client);
        graph.remove(client);
    }

    /// Drops the newest client, which is loose and was never registered.
    pub(crate) fn discard(&mut self, graph: &mut Graph, client: ClientIx) {
        self.remove(graph, client);
        if !self.search.reverse_index.has_entered(client) {
            graph.clients.pop_hole();
        }
    }

    pub(crate) fn uses_memos(&self) -> bool {
        self.policy.uses_memos()
    }

    /// If this fails, the servers that it did add are ones that nobody lists, and the next try finds them.
    pub(crate) fn reserve_servers(&mut self, servers: usize) -> Result<()> {
        self.search.reserve_servers(servers)?;
        self.policy.reserve_servers(servers)
    }

    pub(crate) fn note_server(&mut self, graph: &Graph, server: ServerIx) {
        self.search.note(graph, Change::Room(server));
    }

    pub(crate) fn reserve(&mut self, room: Size) -> Result<()> {
        self.search.reverse_index.reserve_edges(room.edges)
    }

    /// Call before the clients are renumbered.
    pub(crate) fn drop_indices(&mut self, graph: &Graph) {
        self.search.reverse_index.clear(graph);
    }

    pub(crate) fn scanned(&self) -> u64 {
        self.search.scanned
    }

    pub(crate) fn bytes(&self) -> usize {
        self.policy.bytes() + self.search.bytes()
    }
}
