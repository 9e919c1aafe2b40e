//! What all searches share: their memory, and the caches that outlast each of them.

use super::marks::Marks;
use super::reverse_index::ReverseIndex;

use crate::Result;
use crate::collections::{Bits, Idx};
use crate::memory::Grow;
use crate::pool::state::{Candidates, ClientIx, Graph, ListIx, ServerIx};

/// What needs a unit.
#[derive(Clone, Copy)]
pub(crate) enum Start {
    /// A client without a place.
    Client(ClientIx),
    /// A server with a client too many.
    Server(u32),
}

impl Start {
    pub(crate) fn server(server: ServerIx) -> Self {
        Self::Server(server.number())
    }

    pub(crate) fn client(self) -> ClientIx {
        if let Self::Client(client) = self { client } else { ClientIx::NONE }
    }

    /// The named list that its servers are.
    #[inline]
    pub(crate) fn named_list(self, graph: &Graph) -> Option<ListIx> {
        self.client().some().and_then(|client| graph.named_list(client))
    }

    pub(crate) fn has(self, graph: &Graph, server: ServerIx) -> bool {
        match self {
            Self::Client(client) => graph.is_candidate(client, server),
            Self::Server(number) => number == server.number(),
        }
    }

    #[inline]
    pub(crate) fn servers<'a>(&'a self, graph: &'a Graph) -> Candidates<'a> {
        match self {
            Self::Client(client) => graph.candidates(*client),
            Self::Server(server) => Candidates(std::slice::from_ref(server)),
        }
    }
}

/// The end of [`Search::path`]: each client there takes the place of the next, and the last goes to `server`.
#[derive(Clone, Copy)]
pub(crate) struct Route {
    pub(crate) server: ServerIx,
    /// Who leaves `server` to make room.
    pub(crate) victim: Option<ClientIx>,
}

impl Route {
    pub(crate) fn to_room(server: ServerIx) -> Self {
        Self { server, victim: None }
    }
}

/// What has happened to the residual graph.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Change {
    /// A server's load or capacity is another.
    Room(ServerIx),
    /// The same, by taking back shifts, which brings back a state in which the caches were true.
    Undone(ServerIx),
    /// Clients followed an augmenting path that may not have been a shortest one.
    Detour,
    /// There may be any new edges.
    Edges,
}

/// What decides when the labels of one proof are computed.
#[derive(Clone, Copy, Default)]
pub(crate) struct Account {
    /// The edges that exact labels would have spared since then.
    pub(crate) wasted: u64,
    /// The searches that these labels have spared.
    pub(crate) uses: u8,
    /// How often in a row labels were of little use. Each time doubles the wait for the next.
    pub(crate) failures: u8,
}

/// Nothing here allocates once the room is reserved, so a release can search.
pub(crate) struct Search {
    pub(crate) marks: Marks,
    pub(crate) reverse_index: ReverseIndex,
    /// The clients of the path found last.
    pub(crate) path: Vec<ClientIx>,
    /// These two are free for any search to use.
    pub(crate) stack: Vec<ServerIx>,
    pub(crate) spare: Vec<ServerIx>,
    /// For computing the bounds: who is reached, and who may be at the next level.
    pub(crate) reached: Bits<ServerIx>,
    pub(crate) due: Bits<ServerIx>,
    /// Whether the bounds in `marks` are true, and fall by at most 1 along any edge that leads towards room.
    pub(crate) bounds_hold: bool,
    /// Edges scanned by searches for room, towards the budget at which the bounds are computed.
    pub(crate) work: i64,
    pub(crate) scanned: u64,
    /// By proof.
    pub(crate) accounts: [Account; 3],
}

impl Search {
    pub(crate) fn new() -> Self {
        let (marks, reverse_index, reached) = (Marks::new(), ReverseIndex::default(), Bits::default());
        Self {
            marks,
            reverse_index,
            reached,
            due: Bits::default(),
            path: Vec::new(),
            stack: Vec::new(),
            spare: Vec::new(),
            bounds_hold: true,
            work: 0,
            scanned: 0,
            accounts: Default::default(),
        }
    }

    pub(crate) fn reserve_servers(&mut self, servers: usize) -> Result<()> {
        self.stack.make_room(servers)?;
        self.spare.make_room(servers)?;
        self.reached.reserve(servers)?;
        self.due.reserve(servers)?;
        self.reverse_index.reserve_servers(servers)?;
        self.marks.reserve_servers(servers)
    }

    pub(crate) fn bytes(&self) -> usize {
        self.marks.bytes()
            + self.reverse_index.bytes()
            + self.path.bytes()
            + self.stack.bytes()
            + self.spare.bytes()
            + self.reached.bytes()
            + self.due.bytes()
    }

    /// The one way in which the caches hear of a change. They decide what it voids.
    #[inline]
    pub(crate) fn note(&mut self, graph: &Graph, change: Change) {
        let may_reach_more = match change {
            Change::Room(server) => self.copy_room(graph, server),
            Change::Undone(server) => {
                self.copy_room(graph, server);
                false
            }
            Change::Edges => true,
            Change::Detour => false,
        };
        if may_reach_more {
            self.marks.revive_all();
        }
        if may_reach_more || change == Change::Detour {
            (self.bounds_hold, self.work) = (false, 0);
        }
    }

    /// Says whether the server gained room.
    #[inline]
    fn copy_room(&mut self, graph: &Graph, server: ServerIx) -> bool {
        let (had_room, has_room) = (self.marks.has_room(server), graph.has_room(server));
        if had_room != has_room {
            self.marks.set_room(server, has_room);
        }
        self.reverse_index.note_room(server, has_room);
        has_room && !had_room
    }

    #[inline]
    pub(crate) fn without_moves(&mut self, client: ClientIx, server: ServerIx) -> Route {
        self.path.clear();
        self.path.push(client);
        Route::to_room(server)
    }
}
