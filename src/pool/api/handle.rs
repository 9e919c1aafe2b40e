//! The pool's handle, and the checks that its calls share.

use crate::collections::{Idx, IndexRange};
use crate::pool::irrevocable::Chooser;
use crate::pool::limits;
use crate::pool::moving::{Mover, share};
use crate::pool::state::{Book, ClientIx, Graph, ListIx, ServerIx, Size};
use crate::pool::types::{ALL_SERVERS, Counter, Policy};
use crate::random::keyed;
use crate::{Error, Result};

/// Clients on servers, each placed as it arrives.
///
/// Under a moving [`Policy`], a newcomer is placed whenever moving others can make room. Under an irrevocable one,
/// nobody ever moves. After each call that takes `&mut self`, [`Pool::moves`] lists the placements that it changed.
///
/// ```
/// use matchpool::{Outcome, Policy, Pool};
///
/// let mut pool = Pool::new(Policy::ShortestPath, 2, 0)?;
/// assert_eq!(pool.insert(1, &[0, 1])?, Outcome::Placed(0));
/// // Client 2 can only use server 0, so client 1 moves over.
/// assert_eq!(pool.insert(2, &[0])?, Outcome::Placed(0));
/// assert_eq!(pool.query(1), Outcome::Placed(1));
/// assert_eq!(pool.moves().len(), 2);
/// assert_eq!(pool.insert(3, &[0, 1])?, Outcome::NoRoom);
/// # Ok::<(), matchpool::Error>(())
/// ```
///
/// No call aborts when memory runs out, and a call that fails leaves every client as it was, but for the part of a
/// batch that was done. The same seed and calls give the same decisions on every platform.
pub struct Pool {
    pub(super) book: Book,
    pub(super) engine: Engine,
    pub(super) policy: Policy,
    pub(super) seed: u64,
    /// Whether a client has arrived, after which some settings are fixed.
    pub(super) started: bool,
}

#[allow(clippy::large_enum_variant)] // A box would be an allocation that cannot fail gently.
pub(super) enum Engine {
    Moving(Mover),
    Irrevocable(Chooser),
}

impl Engine {
    /// `refusal` is the message for an irrevocable policy.
    #[inline]
    pub(super) fn mover(&mut self, refusal: &'static str) -> Result<&mut Mover> {
        if let Self::Moving(mover) = self { Ok(mover) } else { Err(Error::unsupported(refusal)) }
    }

    /// Puts a client that was just appended on its list: the named one, or one of the pool's own if it has such twins.
    /// Only one that `is_alone` may begin a list, since a group that is refused must leave no trace.
    #[inline]
    pub(super) fn enlist(
        &mut self,
        graph: &mut Graph,
        client: ClientIx,
        named: Option<ListIx>,
        is_alone: bool,
    ) -> Result<()> {
        let list = match self {
            Self::Moving(mover) if named.is_none() => share::list_for(mover, graph, client, is_alone)?,
            _ => named,
        };
        list.inspect(|&list| graph.join_list(client, list));
        Ok(())
    }

    /// Drops the newest client, which is loose and not registered.
    #[inline]
    pub(super) fn discard(&mut self, graph: &mut Graph, client: ClientIx) {
        match self {
            Self::Moving(mover) => mover.discard(graph, client),
            Self::Irrevocable(_) => {
                graph.remove(client);
                graph.clients.pop_hole();
            }
        }
    }
}

impl Pool {
    /// The most servers in a pool.
    pub const MAX_SERVERS: usize = limits::MAX_SERVERS;
    /// The most clients that a pool keeps at once.
    pub const MAX_CLIENTS: usize = limits::MAX_CLIENTS;
    /// The most candidates of one client, repeats included.
    pub const MAX_CANDIDATES: usize = limits::MAX_CANDIDATES;
    /// The most candidates of all kept clients together. A list's servers count once.
    pub const MAX_EDGES: usize = limits::MAX_EDGES;
    /// The most lists in a pool.
    pub const MAX_LISTS: usize = limits::MAX_LISTS;
    /// The largest capacity of one server under [`Policy::Ocr`].
    pub const MAX_OCR_CAPACITY: usize = limits::MAX_OCR_CAPACITY;
    /// The largest sum of capacities, and the most servers, under [`Policy::Ocr`].
    pub const MAX_OCR_UNITS: usize = limits::MAX_OCR_UNITS;

    /// A pool of the servers `0..servers`, each of capacity 1, with the clock at 0.
    ///
    /// The seed decides a randomised policy's draws, and how client ids are hashed: choose it at random if others
    /// choose your ids.
    pub fn new(policy: Policy, servers: u32, seed: u64) -> Result<Self> {
        let servers = servers as usize;
        limits::check_servers(servers)?;
        let mut engine = match Mover::new(policy) {
            Some(mover) => Engine::Moving(mover),
            None => Engine::Irrevocable(Chooser::new(policy, servers, seed)?),
        };
        let mut graph = Graph::new(servers, keyed(seed, 0))?;
        let uses_memos = match &mut engine {
            Engine::Moving(mover) => mover.reserve_servers(servers, Size::default()).map(|()| mover.uses_memos())?,
            Engine::Irrevocable(chooser) => chooser.uses_memos(),
        };
        if uses_memos {
            graph.clients.open_memos()?;
        }
        Ok(Self { book: Book::new(graph), engine, policy, seed, started: false })
    }

    /// Starts every call that may change something.
    #[inline]
    pub(crate) fn begin(&mut self) {
        self.book.moves.clear();
    }

    pub(super) fn servers(&self) -> u32 {
        self.book.graph.servers.len() as u32
    }

    pub(super) fn check_server(&self, server: u32) -> Result<ServerIx> {
        if server < self.servers() {
            return Ok(ServerIx::from_number(server));
        }
        Err(Error::invalid("server {} is out of range: the pool has {} servers").with(server).with(self.servers()))
    }

    /// One server, or all for [`ALL_SERVERS`].
    pub(super) fn span(&self, server: u32) -> Result<IndexRange<ServerIx>> {
        if server == ALL_SERVERS {
            Ok(self.book.graph.servers.indices())
        } else {
            self.check_server(server).map(IndexRange::one)
        }
    }

    #[inline]
    pub(super) fn check_candidates(&self, candidates: &[u32]) -> Result<()> {
        limits::check_candidates(candidates.len())?;
        let servers = self.servers();
        // Without an early exit, this compiles to vector code.
        if candidates.iter().fold(true, |in_range, &server| in_range & (server < servers)) {
            return Ok(());
        }
        let position = candidates.iter().position(|&server| server >= servers).unwrap_or(0);
        let error = Error::invalid("candidate {}, at position {}, is out of range: the pool has {} servers");
        Err(error.with(candidates[position]).with(position).with(servers))
    }
}

impl std::fmt::Debug for Pool {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Pool")
            .field("policy", &self.policy)
            .field("servers", &self.servers())
            .field("placed", &self.count(Counter::Placed))
            .field("waiting", &self.count(Counter::Waiting))
            .field("now", &self.book.now)
            .finish_non_exhaustive()
    }
}
