//! TIERED, of Bosek, Leniowski, Sankowski and Zych: paths keep to the servers that have changed client least.
//!
//! A server's rank is 0 while it has room, and else 1 more than its changes of client. A client's tier is the least,
//! over its paths to room, of the highest rank on the path. Every suffix of the path taken attains its tier. Tiers only
//! grow while clients arrive, so each server keeps a lower bound on the tier of its residents.

use super::bounds::{TierBounds, UNBLOCKED, rank};
use super::survey::survey;
use crate::Result;
use crate::collections::Bits;
use crate::memory::Grow;
use crate::pool::moving::policy::frame::Frame;
use crate::pool::moving::policy::interface::PathPolicy;
use crate::pool::moving::search::{Change, Route, Search, Side, Start, bfs, bidirectional, direct, proofs};
use crate::pool::state::{ClientIx, Graph, ServerIx, View};
use crate::snapshot::{Reader, Writer, ensure};

/// In edges.
const FIRST_BUDGET: u64 = 64;

enum Stop {
    /// The next tier to try.
    BlockedBy(u32),
    OutOfBudget,
}

/// A search among servers of equal bound. One that meets a lower bound settles that first, by an attempt of its own.
#[derive(Clone, Copy)]
struct Attempt {
    tier: u32,
    /// The least rank or bound that it could not pass.
    blocked_by: u32,
    first_member: u32,
    first_frame: u32,
}

#[derive(Default)]
pub(crate) struct Tiered {
    bounds: TierBounds,
    /// The members of all open groups.
    in_group: Bits<ServerIx>,
    attempts: Vec<Attempt>,
    frames: Vec<Frame>,
}

impl PathPolicy for Tiered {
    fn reserve_servers(&mut self, servers: usize) -> Result<()> {
        self.in_group.reserve(servers)?;
        self.attempts.make_room(servers + 1)?;
        self.frames.make_room(servers + 1)?;
        self.bounds.reserve_servers(servers)
    }

    fn bytes(&self) -> usize {
        self.bounds.bytes() + self.in_group.bytes() + self.attempts.bytes() + self.frames.bytes()
    }

    /// A survey passes over servers that nobody lists, so the floor does not hold for those that a new client brings in.
    fn join(&mut self, search: &mut Search, graph: &mut View<'_>, client: ClientIx) {
        if self.bounds.floor_in(search.marks.era()) > 0 {
            let is_new = |server: ServerIx| graph.has_room(server) || graph.spot(client).server() == Some(server);
            graph
                .candidates(client)
                .iter()
                .filter(|&server| is_new(server))
                .for_each(|server| self.bounds.set(server, 0));
        }
    }

    fn route(&mut self, search: &mut Search, graph: &mut View<'_>, newcomer: ClientIx, limit: u32) -> Option<Route> {
        let start = Start::Client(newcomer);
        if let Some(route) = direct::route(search, graph, start) {
            return Some(route);
        }
        // A hopeless newcomer would raise every bound that it reaches, rank by rank, for nothing.
        proofs::unless_sealed(search, graph, start, |search, graph| {
            direct::after_one_move(search, graph, start, limit)
                .or_else(|| bidirectional::find_and_mark(search, graph, start, limit))
        })?;
        search.note(graph, Change::Detour);
        search.marks.begin();
        self.bounds.enter(search.marks.era());
        // The search takes turns with a survey, each for twice as long as the time before.
        let (mut tier, mut budget) = (1, FIRST_BUDGET);
        while tier != UNBLOCKED {
            match self.attempt(search, graph, newcomer, tier, budget) {
                Ok(route) => return Some(route),
                Err(Stop::BlockedBy(least)) => tier = least,
                Err(Stop::OutOfBudget) => {
                    budget *= 2;
                    if bidirectional::open_servers(search, graph) as u64 <= budget {
                        survey(&mut self.bounds, search, graph, budget);
                    }
                }
            }
        }
        None
    }

    fn write_hints(&self, out: &mut Writer<'_>, search: &Search, graph: &Graph) {
        let era = search.marks.era();
        out.u32(self.bounds.floor_in(era));
        graph.servers.indices().for_each(|server| out.u32(self.bounds.get_in(era, server)));
    }

    fn read_hints(&mut self, input: &mut Reader<'_>, search: &Search, graph: &Graph) -> Result<()> {
        let mut tier =
            || input.u32().and_then(|tier| ensure(tier < UNBLOCKED, "a tier is impossibly high").map(|()| tier));
        self.bounds.enter(search.marks.era());
        self.bounds.raise_floor(tier()?, std::iter::empty());
        graph.servers.indices().try_for_each(|server| tier().map(|tier| self.bounds.set(server, tier)))
    }
}

impl Tiered {
    /// Looks for a path of one tier. `search.spare` holds the members of all open groups.
    fn attempt(
        &mut self,
        search: &mut Search,
        graph: &Graph,
        newcomer: ClientIx,
        tier: u32,
        budget: u64,
    ) -> Result<Route, Stop> {
        let stop = search.scanned.saturating_add(budget);
        search.spare.clear();
        self.frames.clear();
        self.attempts.clear();
        self.frames.push(Frame::of_newcomer(newcomer));
        let mut attempt = Attempt { tier, blocked_by: UNBLOCKED, first_member: 0, first_frame: 0 };
        loop {
            let top = self.frames.len() - 1;
            let Some(server) = self.frames[top].peek(graph) else {
                self.frames.pop();
                if top == attempt.first_frame as usize {
                    self.fail_group(search, attempt);
                    attempt = self.attempts.pop().ok_or(Stop::BlockedBy(attempt.blocked_by))?;
                }
                continue;
            };
            search.scanned += 1;
            if search.scanned > stop {
                self.close_groups(search);
                return Err(Stop::OutOfBudget);
            }
            if search.marks.has_room(server) {
                return Ok(self.succeed(search, server));
            }
            if search.marks.is_dead(server) {
                self.frames[top].pass();
                continue;
            }
            let bound = self.bounds.get(server);
            let least = bound.max(rank(graph, server));
            if least > attempt.tier {
                attempt.blocked_by = attempt.blocked_by.min(least);
                self.frames[top].pass();
                continue;
            }
            if search.marks.side(server) == Some(Side::Behind) {
                return Ok(self.succeed(search, server));
            }
            if bound < attempt.tier {
                // The edge is not passed: if this attempt fails, the server comes up again with a higher bound.
                self.attempts.push(attempt);
                let (first_member, first_frame) = (search.spare.len() as u32, self.frames.len() as u32);
                attempt = Attempt { tier: bound, blocked_by: UNBLOCKED, first_member, first_frame };
            } else {
                self.frames[top].pass();
                if self.in_group.contains(server) {
                    continue;
                }
            }
            self.in_group.set(server, true);
            search.spare.push(server);
            self.frames.push(Frame::of_server(graph, server));
        }
    }

    fn fail_group(&mut self, search: &mut Search, attempt: Attempt) {
        for index in attempt.first_member as usize..search.spare.len() {
            let member = search.spare[index];
            self.in_group.set(member, false);
            if attempt.blocked_by == UNBLOCKED {
                search.marks.mark_dead(member);
            } else {
                self.bounds.set(member, attempt.blocked_by);
            }
        }
        search.spare.truncate(attempt.first_member as usize);
    }

    fn close_groups(&mut self, search: &Search) {
        search.spare.iter().for_each(|&member| self.in_group.set(member, false));
    }

    /// `server` has room, or the survey knows the way on from it.
    fn succeed(&mut self, search: &mut Search, server: ServerIx) -> Route {
        self.close_groups(search);
        search.path.clear();
        search.path.extend(self.frames.iter().map(|frame| frame.client));
        bfs::trace_on(search, server)
    }
}
