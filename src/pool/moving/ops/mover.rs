//! The state of a moving pool beside its book, and the steps that its calls share.

use crate::Result;
use crate::memory::Grow;
use crate::pool::moving::policy::AnyPolicy;
use crate::pool::moving::search::{Change, NO_LIMIT, Route, Search, Start, direct, eviction};
use crate::pool::state::{Book, ClientIx, Graph, ServerIx, Size};
use crate::pool::types::{Choice, Policy};

pub(crate) struct Mover {
    pub(super) search: Search,
    pub(super) policy: AnyPolicy,
    pub(crate) move_limit: u32,
    pub(crate) choice: Choice,
}

impl Mover {
    /// `None` for an irrevocable policy. It has no servers until they are reserved.
    pub(crate) fn new(policy: Policy) -> Option<Self> {
        Some(Self {
            search: Search::new(),
            policy: AnyPolicy::new(policy)?,
            move_limit: NO_LIMIT,
            choice: Choice::Default,
        })
    }

    /// The policy's route to room.
    #[inline]
    fn route(&mut self, graph: &mut Graph, newcomer: ClientIx) -> Option<Route> {
        let (search, graph) = (&mut self.search, &mut graph.view());
        let direct = (self.choice != Choice::Default).then(|| direct::route(search, graph, Start::Client(newcomer)));
        direct.flatten().or_else(|| self.policy.route(search, graph, newcomer, self.move_limit))
    }

    /// Ends the route found last on the server that the pool's choice gives its last client.
    #[inline]
    pub(super) fn steer(&self, graph: &mut Graph, route: Route) -> Route {
        if self.choice == Choice::Default || route.victim.is_some() {
            return route;
        }
        let chosen =
            self.search.path.last().and_then(|&last| direct::chosen_server(&mut graph.view(), last, self.choice));
        chosen.map_or(route, Route::to_room)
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
    pub(crate) fn reserve_servers(&mut self, servers: usize, room: Size) -> Result<()> {
        self.search.path.make_room(servers.min(room.clients) + 1)?;
        self.search.reserve_servers(servers)?;
        self.policy.reserve_servers(servers)
    }

    pub(crate) fn note_server(&mut self, graph: &Graph, server: ServerIx) {
        self.search.note(graph, Change::Room(server));
    }

    pub(crate) fn reserve_lists(&mut self, lists: usize) -> Result<()> {
        self.search.marks.reserve_lists(lists)
    }

    /// The indices are dropped if this lowers the room.
    pub(crate) fn set_room(&mut self, servers: usize, room: Size) -> Result<()> {
        self.search.path.clear();
        self.search.path.set_room(servers.min(room.clients) + 1)?;
        self.search.reverse_index.set_room(room.edges)
    }

    /// Call before the clients are renumbered.
    pub(crate) fn drop_indices(&mut self, graph: &Graph) {
        self.search.reverse_index.clear(graph);
    }

    /// Frees what the reverse index holds for each server. It is dropped, and there is no room for another client, so no
    /// search runs before the room is set or a transaction begins.
    pub(crate) fn close_reverse_index(&mut self) {
        self.search.reverse_index.close();
    }

    pub(crate) fn open_reverse_index(&mut self, graph: &Graph) -> Result<()> {
        self.search.reverse_index.reserve_servers(graph.servers.len())
    }

    pub(crate) fn scanned(&self) -> u64 {
        self.search.scanned
    }

    pub(crate) fn bytes(&self) -> usize {
        self.policy.bytes() + self.search.bytes()
    }
}
