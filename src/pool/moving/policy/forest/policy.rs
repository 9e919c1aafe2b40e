//! FOREST, of Chaudhuri, Daskalakis, Kleinberg and Lin, for graphs without cycles: take the smallest component that has
//! a path, and in it the path that stays farthest from the root.

use super::components::{Components, parent};
use crate::Result;
use crate::collections::IndexRange;
use crate::memory::Grow;
use crate::pool::moving::policy::frame::Frame;
use crate::pool::moving::policy::interface::PathPolicy;
use crate::pool::moving::search::{Change, Route, Search};
use crate::pool::state::{ClientIx, Graph, ServerIx, View};

/// Where an edge out of a server leads, in the order in which edges are tried.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    /// Through a client below the server.
    Down,
    /// Through the client above it, to another of that client's children.
    Across,
    /// Through the client above it, to that client's parent.
    Up,
}

#[derive(Default)]
pub(crate) struct Forest {
    components: Components,
    /// The positions of the newcomer's candidates, in the order in which they are tried.
    turns: Vec<u32>,
    frames: Vec<(Frame, Direction)>,
}

impl PathPolicy for Forest {
    fn reserve_servers(&mut self, servers: usize) -> Result<()> {
        self.frames.make_room(servers)?;
        self.turns.make_room(servers)?;
        self.components.reserve_servers(servers)
    }

    fn bytes(&self) -> usize {
        self.components.bytes() + self.frames.bytes() + self.turns.bytes()
    }

    fn route(&mut self, search: &mut Search, graph: &mut View<'_>, newcomer: ClientIx, _limit: u32) -> Option<Route> {
        let candidates = graph.candidates(newcomer);
        self.turns.clear();
        self.turns.extend(0..candidates.len() as u32);
        self.turns.sort_unstable_by_key(|&position| (self.components.size(candidates.at(position as usize)), position));
        let end = (0..candidates.len())
            .find_map(|turn| self.explore(search, graph, candidates.at(self.turns[turn] as usize)))?;
        if !self.frames.is_empty() {
            search.note(graph, Change::Detour);
        }
        let route = search.without_moves(newcomer, end);
        search.path.extend(self.frames.iter().map(|(frame, _)| frame.client));
        Some(route)
    }

    fn admit(&self, search: &mut Search, graph: &Graph, clients: IndexRange<ClientIx>) -> Result<()> {
        self.components.check(search, graph, clients)
    }

    fn join(&mut self, search: &mut Search, graph: &mut View<'_>, client: ClientIx) {
        self.components.join(search, graph, client);
    }

    fn leave(&mut self, search: &mut Search, graph: &mut View<'_>, client: ClientIx) {
        self.components.split(search, graph, client);
    }

    /// Two clients with the same two candidates would be a cycle.
    fn takes_lists(&self) -> bool {
        false
    }

    /// A client's memo names its parent.
    fn uses_memos(&self) -> bool {
        true
    }

    fn accepts_memo(&self, graph: &Graph, client: ClientIx, memo: u32) -> bool {
        graph.candidates(client).0.contains(&memo.wrapping_sub(1))
    }
}

impl Forest {
    /// Depth-first to a server with room, leaving the way there in `frames`. A tree needs no visited marks.
    fn explore(&mut self, search: &mut Search, graph: &Graph, first: ServerIx) -> Option<ServerIx> {
        self.frames.clear();
        let mut server = first;
        loop {
            search.scanned += 1;
            if search.marks.has_room(server) {
                return Some(server);
            }
            if !search.marks.is_dead(server) {
                self.frames.push((Frame::of_server(graph, server), Direction::Down));
            }
            server = self.next_server(search, graph)?;
        }
    }

    fn next_server(&mut self, search: &mut Search, graph: &Graph) -> Option<ServerIx> {
        loop {
            let (frame, wanted) = self.frames.last_mut()?;
            while let Some(to) = frame.peek(graph) {
                frame.pass();
                let direction = match parent(graph, frame.client) {
                    Some(parent) if parent == to => Direction::Up,
                    Some(parent) if parent != frame.server => Direction::Across,
                    _ => Direction::Down,
                };
                if direction == *wanted {
                    return Some(to);
                }
            }
            *frame = Frame::of_server(graph, frame.server);
            match wanted {
                Direction::Down => *wanted = Direction::Across,
                Direction::Across => *wanted = Direction::Up,
                Direction::Up => {
                    search.marks.mark_dead(frame.server);
                    self.frames.pop();
                }
            }
        }
    }
}
