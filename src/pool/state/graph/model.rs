//! The graph's parts, and reading them.

use super::bundles::Bundles;
use super::candidates::Candidates;
use super::clients::Clients;
use super::indices::{ClientIx, ListIx, ServerIx};
use super::labels::{Labels, Proof, Subject};
use super::named::Named;
use super::nameless::Nameless;
use super::ranks::{Ranks, Waiter};
use super::repeats::Repeats;
use super::rings::Server;
use super::spot::Spot;
use crate::Result;
use crate::collections::{Idx, IndexVec};
use crate::memory::{Grow, filled};

/// The units among a client's candidates from which reading all their residents is dear.
const WIDE: u128 = 32;

pub(crate) struct Graph {
    pub(crate) clients: Clients,
    pub(crate) servers: IndexVec<ServerIx, Server>,
    pub(crate) ranks: Ranks,
    pub(crate) named: Named,
    pub(crate) nameless: Nameless,
    pub(crate) bundles: Bundles,
    pub(crate) labels: Labels,
    /// By list: the kept clients that are on it.
    pub(super) users: IndexVec<ListIx, u32>,
    /// The clients that are on a list, and the candidates that they keep of their own.
    pub(super) listed: usize,
    pub(super) listed_edges: usize,
    pub(super) repeats: Repeats,
    /// The sum of the capacities.
    pub(super) units: u64,
    pub(super) placed: usize,
    pub(super) pinned: usize,
}

impl Graph {
    pub(crate) fn new(servers: usize, hash_key: u64) -> Result<Self> {
        let mut labels = Labels::default();
        labels.reserve_servers(servers)?;
        Ok(Self {
            clients: Clients::new(hash_key)?,
            servers: filled(servers, Server::new(1))?.into(),
            ranks: Ranks::new(),
            named: Named::default(),
            nameless: Nameless::default(),
            bundles: Bundles::default(),
            labels,
            users: IndexVec::default(),
            listed: 0,
            listed_edges: 0,
            repeats: Repeats::new(servers)?,
            units: servers as u64,
            placed: 0,
            pinned: 0,
        })
    }

    pub(crate) fn placed(&self) -> usize {
        self.placed
    }

    #[inline]
    pub(crate) fn server(&self, server: ServerIx) -> &Server {
        &self.servers[server]
    }

    #[inline]
    pub(crate) fn has_room(&self, server: ServerIx) -> bool {
        self.servers[server].has_room()
    }

    #[inline]
    pub(crate) fn spot(&self, client: ClientIx) -> Spot {
        self.clients.spot(client)
    }

    pub(crate) fn waiter(&self, client: ClientIx) -> Waiter {
        self.ranks.waiter(&self.clients, client)
    }

    /// Its own, or those of its named list.
    #[inline]
    pub(crate) fn candidates(&self, client: ClientIx) -> Candidates<'_> {
        let own = self.clients.candidates(client);
        if own.len() > 0 { own } else { self.named_list(client).map_or(own, |list| self.named.servers(list)) }
    }

    /// Whether any client is on a list, named or not.
    #[inline]
    pub(crate) fn has_lists(&self) -> bool {
        self.listed > 0
    }

    #[inline]
    pub(crate) fn list(&self, client: ClientIx) -> Option<ListIx> {
        if self.has_lists() { self.clients.lists.get(client).some() } else { None }
    }

    #[inline]
    pub(crate) fn named_list(&self, client: ClientIx) -> Option<ListIx> {
        self.list(client).filter(|list| list.is_named())
    }

    pub(crate) fn users(&self, list: ListIx) -> u32 {
        self.users[list]
    }

    /// The lists that have this server.
    #[inline]
    pub(crate) fn lists_of(&self, server: ServerIx) -> impl Iterator<Item = ListIx> {
        self.nameless.of(server).chain(self.named.of(server))
    }

    #[inline]
    pub(crate) fn is_candidate(&self, client: ClientIx, server: ServerIx) -> bool {
        match self.list(client) {
            Some(list) if list.is_named() => self.named.contains(list, server),
            Some(list) => self.nameless.contains(list, server),
            None => self.clients.candidates(client).contains(server),
        }
    }

    /// The candidates of the clients that are on no list.
    pub(crate) fn unlisted_edges(&self) -> usize {
        self.clients.kept().edges - self.listed_edges
    }

    /// What a search through everything reads.
    pub(crate) fn residual_edges(&self) -> usize {
        self.unlisted_edges() + self.named.entries() + self.nameless.entries() + self.bundles.len()
    }

    /// Whether so many servers of the mean capacity hold many clients.
    #[inline]
    pub(crate) fn is_wide(&self, candidates: usize) -> bool {
        candidates as u128 * u128::from(self.units) >= WIDE * self.servers.len() as u128
    }

    /// Whether the servers have outgrown the cache.
    #[inline]
    pub(crate) fn has_many_servers(&self) -> bool {
        self.servers.len() >= 30_000
    }

    /// Starts to fetch the servers that a newcomer most likely gets.
    #[inline]
    pub(crate) fn prefetch_likeliest(&self, candidates: &[u32]) {
        if self.has_many_servers() {
            let prefetch = |servers| Candidates(servers).iter().for_each(|server| self.servers.prefetch(server));
            // With a known length the loop is unrolled.
            candidates.first_chunk::<4>().map_or_else(|| prefetch(candidates), |first| prefetch(first));
        }
    }

    pub(crate) fn has_pins(&self) -> bool {
        self.pinned > 0
    }

    /// Spares the look at the client while nobody is pinned.
    #[inline]
    pub(crate) fn is_pinned(&self, client: ClientIx) -> bool {
        self.has_pins() && self.spot(client).is_pinned()
    }

    /// The start of the ring; `NONE` for an empty server.
    #[inline]
    pub(crate) fn first_resident(&self, server: ServerIx) -> ClientIx {
        self.server(server).head
    }

    /// The next in the ring. After the last comes the first again.
    #[inline]
    pub(crate) fn next_resident(&self, client: ClientIx) -> ClientIx {
        self.clients.records[client].next
    }

    /// A server's residents, but for those that follow a leader.
    #[inline]
    pub(crate) fn ring(&self, server: ServerIx) -> impl Iterator<Item = ClientIx> {
        let (head, mut next) = (self.first_resident(server), self.first_resident(server));
        std::iter::from_fn(move || {
            let client = next.some()?;
            next = Some(self.next_resident(client)).filter(|&next| next != head).unwrap_or_default();
            Some(client)
        })
    }

    /// The ways out of a server in the residual graph: each resident that is not pinned, and of a bundle its leader.
    #[inline]
    pub(crate) fn movable(&self, server: ServerIx) -> impl Iterator<Item = ClientIx> {
        self.ring(server).filter(|&client| !self.is_pinned(client))
    }

    /// All of them.
    pub(crate) fn residents(&self, server: ServerIx) -> impl ExactSizeIterator<Item = ClientIx> {
        let mut all = self.ring(server).flat_map(move |leader| {
            let is_bundle = self.bundle_list(leader, self.spot(leader)).is_some();
            std::iter::successors(Some(leader), move |&client| is_bundle.then(|| self.bundles.member_after(client))?)
        });
        (0..self.server(server).load).map(move |_| all.next().unwrap_or_default())
    }

    /// Whether no other waiter of its list is ahead of this one.
    #[inline]
    pub(crate) fn stands_first(&self, waiter: ClientIx) -> bool {
        self.list(waiter).is_none_or(|list| self.bundles.first_waiter(list) == Some(waiter))
    }

    /// Whether the waiters of this one's priority that come after it among a server's listers have all waited less.
    #[inline]
    pub(crate) fn leads_later_listers(&self, waiter: Waiter) -> bool {
        self.list(waiter.client).is_none() && self.ranks.leads_newer_records(waiter)
    }

    /// The least label among a client's candidates. The proof is active.
    pub(crate) fn least_label(&self, proof: Proof, client: ClientIx) -> i32 {
        self.labels.least(proof, &subject(&self.clients, &self.named, client))
    }

    pub(crate) fn bytes(&self) -> usize {
        let lists = self.named.bytes() + self.nameless.bytes() + self.bundles.bytes() + self.users.bytes();
        let servers = self.servers.bytes() + self.labels.bytes() + self.repeats.bytes();
        self.clients.bytes() + self.ranks.bytes() + servers + lists
    }

    /// The list whose bundle a client belongs to when it is at `spot`, on a server.
    #[inline]
    pub(super) fn bundle_list(&self, client: ClientIx, spot: Spot) -> Option<ListIx> {
        self.list(client).filter(|_| self.bundles.is_open() && !spot.is_pinned())
    }
}

pub(super) fn subject<'a>(clients: &'a Clients, named: &'a Named, client: ClientIx) -> Subject<'a> {
    let list = clients.lists.get(client).some().filter(|list| list.is_named());
    let least_labels = list.map(|list| named.least_labels(list));
    Subject { priority: clients.priority(client), candidates: clients.candidates(client), least_labels }
}
