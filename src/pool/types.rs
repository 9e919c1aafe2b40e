//! The values that a pool takes and gives.

/// Stands for every server in [`Pool::set_capacity`](crate::Pool::set_capacity) and the other setters.
pub const ALL_SERVERS: u32 = u32::MAX - 1;

/// No client, or no server.
pub(crate) const NONE: u32 = u32::MAX;

/// How a pool chooses. The first four move other clients whenever that makes room, and so, without pins, accept the same clients.
/// The rest are irrevocable: they never move anyone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[repr(u32)]
pub enum Policy {
    /// Each arrival moves the fewest clients possible.
    ShortestPath = 1,
    /// Each client tries each of its candidates once, two at a time. For hashed candidates.
    BinaryBfs = 2,
    /// Steers paths around the servers that have changed client most often.
    Tiered = 3,
    /// For graphs without cycles: moves clients in the smallest component that has room.
    Forest = 4,
    /// The first candidate with room, as listed.
    FirstFit = 16,
    /// A uniformly random candidate with room.
    Greedy = 17,
    /// The candidate with the most units left; ties go to the lowest server.
    Balance = 18,
    /// The first candidate with room in a random order of the servers, which is drawn again once per duration.
    Ranking = 19,
    /// Online correlated rental, for leases of one common duration.
    Ocr = 20,
    /// The candidate with the largest share of its capacity left; ties go to the lowest server.
    RelativeBalance = 21,
}

impl Policy {
    /// Whether it moves clients to make room.
    pub fn is_moving(self) -> bool {
        matches!(self, Self::ShortestPath | Self::BinaryBfs | Self::Tiered | Self::Forest)
    }

    pub(crate) fn from_number(number: u32) -> Option<Self> {
        use Policy::*;
        [ShortestPath, BinaryBfs, Tiered, Forest, FirstFit, Greedy, Balance, Ranking, Ocr, RelativeBalance]
            .into_iter()
            .find(|&policy| policy as u32 == number)
    }
}

/// Which server a client takes when several of its candidates have room. It never moves anyone by itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[repr(u32)]
pub enum Choice {
    /// As the policy chooses.
    #[default]
    Default = 1,
    /// One with the least (load + 1) / capacity.
    Spread = 2,
    /// One with the greatest (load + 1) / capacity.
    Pack = 3,
}

impl Choice {
    pub(crate) fn from_number(number: u32) -> Option<Self> {
        [Self::Default, Self::Spread, Self::Pack].into_iter().find(|&choice| choice as u32 == number)
    }
}

/// How a client stands after a call about it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Outcome {
    /// It is on this server.
    Placed(u32),
    /// It is kept, but not placed.
    Waiting,
    /// It could not be placed, and nothing changed.
    NoRoom,
    /// The pool already has a client with this id, and nothing changed.
    Exists,
    /// The pool has no client with this id.
    NotFound,
}

impl Outcome {
    /// The server, if the client is placed.
    pub fn server(self) -> Option<u32> {
        if let Self::Placed(server) = self { Some(server) } else { None }
    }
}

/// What became of a group.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum GroupOutcome {
    /// Every member is placed. [`Pool::moves`](crate::Pool::moves) says where.
    Placed,
    /// They do not all fit, and nothing changed.
    NoRoom,
    /// An id is known or repeated, and nothing changed.
    Exists,
}

/// What [`Pool::insert_with`](crate::Pool::insert_with) takes beside the candidates. The default is a plain insert.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct InsertOptions {
    pub(crate) priority: i32,
    pub(crate) pinned: bool,
    pub(crate) server: Option<u32>,
    pub(crate) duration: u64,
    pub(crate) list: Option<u64>,
}

impl InsertOptions {
    /// The options of a plain insert.
    pub fn new() -> Self {
        Self::default()
    }

    /// Lets the client evict one of strictly lower priority. Moving policies.
    pub fn priority(self, priority: i32) -> Self {
        Self { priority, ..self }
    }

    /// Pins the client as soon as it is placed. Moving policies.
    pub fn pinned(self, pinned: bool) -> Self {
        Self { pinned, ..self }
    }

    /// Puts the client on `server`, one of its candidates, where it already runs. Nobody moves, waits or is evicted.
    pub fn adopt(self, server: u32) -> Self {
        Self { server: Some(server), ..self }
    }

    /// Gives the client the servers of a [list](crate::Pool::set_list), in place of candidates of its own.
    pub fn list(self, list: u64) -> Self {
        Self { list: Some(list), ..self }
    }

    /// Gives the client a lease of its own length; 0 means the pool's. Every policy but [`Policy::Ocr`].
    pub fn duration(self, ticks: u64) -> Self {
        Self { duration: ticks, ..self }
    }
}

/// Why a placement changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[repr(u32)]
pub enum Reason {
    /// It gained a place.
    Placed = 1,
    /// It went from one server to another.
    Moved = 2,
    /// The caller released it.
    Released = 3,
    /// Its lease ended.
    Expired = 4,
    /// It lost its place and is forgotten.
    Evicted = 5,
    /// It lost its place and now waits.
    Requeued = 6,
    /// Its server is no longer a candidate, and it steps off its server until a later entry places it.
    Lifted = 7,
}

/// One entry of the move list.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(C)] // The C interface hands out the list without copying it.
pub struct Move {
    client: u64,
    from: u32,
    to: u32,
    reason: Reason,
    reserved: u32,
}

impl Move {
    pub(crate) fn new(client: u64, from: Option<u32>, to: Option<u32>, reason: Reason) -> Self {
        Self { client, from: from.unwrap_or(NONE), to: to.unwrap_or(NONE), reason, reserved: 0 }
    }

    /// The client whose placement changed.
    pub fn client(&self) -> u64 {
        self.client
    }

    /// The server that it left, if it had one.
    pub fn from_server(&self) -> Option<u32> {
        (self.from != NONE).then_some(self.from)
    }

    /// The server that it went to, if any.
    pub fn to_server(&self) -> Option<u32> {
        (self.to != NONE).then_some(self.to)
    }

    /// Why.
    pub fn reason(&self) -> Reason {
        self.reason
    }
}

impl std::fmt::Debug for Move {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:?}({}: {:?} -> {:?})", self.reason, self.client, self.from_server(), self.to_server())
    }
}

/// A number that [`Pool::count`](crate::Pool::count) reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[repr(u32)]
pub enum Counter {
    /// Clients on a server now.
    Placed = 1,
    /// Clients waiting now.
    Waiting = 2,
    /// Inserts that placed their client at once.
    Accepted = 3,
    /// Inserts that found no room and did not wait.
    Refused = 4,
    /// Moves from one server to another.
    Moves = 5,
    /// The clock.
    Now = 6,
    /// Servers.
    Servers = 7,
    /// Bytes of memory held.
    Bytes = 8,
    /// Clients that lost their place to a priority, a lowered capacity or new candidates, whether forgotten or requeued.
    Evictions = 9,
    /// Pairs of client and candidate that the searches of a moving policy have looked at.
    EdgesScanned = 10,
    /// The most clients that were moved to place one client.
    LongestPath = 11,
    /// The most clients that were moved or evicted off one server.
    MostChanges = 12,
}

impl Counter {
    pub(crate) fn from_number(number: u32) -> Option<Self> {
        use Counter::*;
        [
            Placed,
            Waiting,
            Accepted,
            Refused,
            Moves,
            Now,
            Servers,
            Bytes,
            Evictions,
            EdgesScanned,
            LongestPath,
            MostChanges,
        ]
        .into_iter()
        .find(|&counter| counter as u32 == number)
    }
}
