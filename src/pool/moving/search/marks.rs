//! What searches remember about servers: who was visited, who is dead, and how far room is at least.
//!
//! Visits and dead marks are dropped by changing one number, so no call pays for the size of the pool.

use crate::Result;
use crate::collections::{Bits, Idx, IndexVec};
use crate::memory::Grow;
use crate::pool::limits::MAX_SERVERS;
use crate::pool::state::{Candidates, ClientIx, Graph, ListIx, ServerIx};

/// Every bound from here up is a dead mark of some era.
pub(crate) const OLDEST_DEAD: u32 = 1 << 31;

/// A move that a search is considering. For a server that was reached backward, `client` sits on it.
#[derive(Clone, Copy)]
pub(crate) struct Step {
    pub(crate) client: ClientIx,
    pub(crate) to: ServerIx,
}

impl Step {
    /// The server that was reached backward by this step.
    #[inline]
    pub(crate) fn visited_behind(&self, graph: &Graph) -> ServerIx {
        if self.client == ClientIx::NONE { self.to } else { graph.spot(self.client).server().unwrap_or(self.to) }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    /// Reached from the client that needs a place.
    Ahead,
    /// Reached from where the path may end.
    Behind,
}

#[derive(Clone, Copy)]
struct Mark {
    /// `first_stamp` plus twice the index of its step plus its side, if this search has visited it.
    stamp: u32,
    /// 0 exactly when the server has room. Else a dead mark, or a lower bound on the moves that free a unit on it.
    bound: u32,
}

/// The latest searches that went through a list.
#[derive(Clone, Copy, Default)]
struct ListMark {
    /// By side.
    passes: [u32; 2],
    /// At which it was entered going forward.
    depth: u32,
}

pub(crate) struct Marks {
    marks: IndexVec<ServerIx, Mark>,
    /// The servers whose bound is 0.
    room: Bits<ServerIx>,
    servers_with_room: usize,
    /// One for each server that this search has visited, in order.
    pub(crate) steps: Vec<Step>,
    first_stamp: u32,
    lists: IndexVec<ListIx, ListMark>,
    pass: u32,
    dead: u32,
    /// Counts the times that dead marks were dropped.
    era: u64,
}

impl Marks {
    pub(crate) fn new() -> Self {
        Self {
            marks: IndexVec::default(),
            room: Bits::default(),
            servers_with_room: 0,
            steps: Vec::new(),
            first_stamp: 2,
            lists: IndexVec::default(),
            pass: 1,
            dead: u32::MAX,
            era: 0,
        }
    }

    /// New servers count as having room.
    pub(crate) fn reserve_servers(&mut self, servers: usize) -> Result<()> {
        self.marks.make_room(servers)?;
        self.steps.make_room(servers)?;
        self.room.reserve(servers)?;
        (self.marks.len()..servers).for_each(|server| self.room.set(ServerIx::new(server), true));
        self.servers_with_room += servers - self.marks.len();
        self.marks.resize(servers, Mark { stamp: 0, bound: 0 });
        Ok(())
    }

    pub(crate) fn reserve_lists(&mut self, lists: usize) -> Result<()> {
        self.lists.extend_to(lists, ListMark::default())
    }

    /// Forgets which lists were entered.
    #[inline]
    pub(crate) fn reopen_lists(&mut self) {
        if self.pass == u32::MAX {
            self.lists.fill(ListMark::default());
            self.pass = 0;
        }
        self.pass += 1;
    }

    /// Says whether this side has not been through the list yet, at this depth or less.
    #[inline]
    pub(crate) fn enter(&mut self, list: ListIx, side: Side, depth: u32) -> bool {
        let mark = &mut self.lists[list];
        let is_new = std::mem::replace(&mut mark.passes[side as usize], self.pass) != self.pass;
        if side == Side::Ahead && (is_new || depth < mark.depth) {
            mark.depth = depth;
            return true;
        }
        is_new
    }

    #[inline]
    pub(crate) fn begin(&mut self) {
        self.reopen_lists();
        self.first_stamp += 2 * self.steps.len() as u32;
        self.steps.clear();
        if self.first_stamp > u32::MAX - 2 * MAX_SERVERS as u32 - 2 {
            self.marks.iter_mut().for_each(|mark| mark.stamp = 0);
            self.first_stamp = 2;
        }
    }

    #[inline]
    pub(crate) fn visit(&mut self, server: ServerIx, side: Side, step: Step) {
        self.marks[server].stamp = self.first_stamp + 2 * self.steps.len() as u32 + side as u32;
        self.steps.push(step);
    }

    #[inline]
    pub(crate) fn side(&self, server: ServerIx) -> Option<Side> {
        let stamp = self.marks[server].stamp;
        (stamp >= self.first_stamp).then_some(if stamp % 2 == 0 { Side::Ahead } else { Side::Behind })
    }

    /// Where a visited server is in `steps`.
    #[inline]
    pub(crate) fn index(&self, server: ServerIx) -> usize {
        (self.marks[server].stamp - self.first_stamp) as usize / 2
    }

    #[inline]
    pub(crate) fn step(&self, server: ServerIx) -> Step {
        self.steps[self.index(server)]
    }

    #[inline]
    pub(crate) fn bound(&self, server: ServerIx) -> u32 {
        self.marks[server].bound
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self, server: ServerIx) {
        self.marks.prefetch(server);
    }

    #[inline]
    pub(crate) fn set_bound(&mut self, server: ServerIx, bound: u32) {
        self.marks[server].bound = bound;
    }

    #[inline]
    pub(crate) fn has_room(&self, server: ServerIx) -> bool {
        self.room.contains(server)
    }

    /// The position of the first of `servers` that has room.
    #[inline(always)]
    pub(crate) fn first_with_room(&self, servers: Candidates<'_>) -> Option<usize> {
        servers.iter().position(|server| self.has_room(server))
    }

    pub(crate) fn room(&self) -> &Bits<ServerIx> {
        &self.room
    }

    pub(crate) fn servers_with_room(&self) -> usize {
        self.servers_with_room
    }

    /// For a server that has gained or lost its room.
    #[inline]
    pub(crate) fn set_room(&mut self, server: ServerIx, has_room: bool) {
        self.servers_with_room = if has_room { self.servers_with_room + 1 } else { self.servers_with_room - 1 };
        self.room.set(server, has_room);
        self.set_bound(server, u32::from(!has_room));
    }

    /// A dead server is full, and no moves lead from it to room.
    #[inline]
    pub(crate) fn is_dead(&self, server: ServerIx) -> bool {
        self.bound(server) == self.dead
    }

    #[inline]
    pub(crate) fn mark_dead(&mut self, server: ServerIx) {
        self.set_bound(server, self.dead);
    }

    pub(crate) fn bounds(&self) -> impl Iterator<Item = u32> {
        self.marks.iter().map(|mark| mark.bound)
    }

    /// Unless the bounds `hold`, keeps only the dead marks. Gives the number of servers that are full and not dead.
    pub(crate) fn keep_true_bounds(&mut self, hold: bool) -> usize {
        let dead = self.dead;
        if !hold {
            self.marks
                .iter_mut()
                .for_each(|mark| mark.bound = if mark.bound == dead { dead } else { mark.bound.min(1) });
        }
        self.bounds().filter(|&bound| bound != 0 && bound != dead).count()
    }

    pub(crate) fn mark_dead_unless(&mut self, alive: &Bits<ServerIx>) {
        let servers = self.marks.indices();
        for (server, mark) in servers.zip(self.marks.iter_mut()) {
            mark.bound = if alive.contains(server) { mark.bound } else { self.dead };
        }
    }

    /// Marks every server that this search reached going forward.
    pub(crate) fn mark_ahead_dead(&mut self) {
        for index in 0..self.steps.len() {
            let server = self.steps[index].to;
            if self.side(server) == Some(Side::Ahead) {
                self.mark_dead(server);
            }
        }
    }

    pub(crate) fn era(&self) -> u64 {
        self.era
    }

    #[inline]
    pub(crate) fn revive_all(&mut self) {
        self.era += 1;
        self.dead -= 1;
        if self.dead < OLDEST_DEAD {
            self.marks.iter_mut().for_each(|mark| mark.bound = mark.bound.min(1));
            self.dead = u32::MAX;
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        self.marks.bytes() + self.room.bytes() + self.steps.bytes() + self.lists.bytes()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn old_marks_do_not_return_when_the_numbers_wrap() {
        let (mut marks, servers) = (Marks::new(), [0, 1, 2].map(ServerIx::new));
        marks.reserve_servers(3).unwrap();
        servers[..2].iter().for_each(|&server| marks.set_room(server, false));
        marks.mark_dead(servers[0]);
        marks.dead = OLDEST_DEAD;
        marks.mark_dead(servers[1]);
        marks.revive_all();
        assert_eq!(servers.map(|server| marks.is_dead(server)), [false; 3]);
        assert_eq!(servers.map(|server| marks.bound(server)), [1, 1, 0]);

        marks.first_stamp = u32::MAX - 2 * MAX_SERVERS as u32 - 3;
        marks.visit(servers[1], Side::Behind, Step { client: ClientIx::new(0), to: servers[1] });
        assert!(marks.side(servers[1]) == Some(Side::Behind));
        marks.begin();
        assert_eq!(marks.first_stamp, 2);
        assert!(marks.side(servers[1]).is_none());
    }
}
