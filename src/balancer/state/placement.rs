//! Where every copy is.

use std::ops::{Deref, DerefMut, Range};

use crate::Result;
use crate::balancer::ids::{ClientId, ServerId};
use crate::balancer::limits::MAX_COPIES;
use crate::collections::{Idx, IndexVec};
use crate::memory::{Grow, collected, with_capacity};

/// The servers of one client, on the stack.
pub(in crate::balancer) struct Copies {
    servers: [ServerId; MAX_COPIES],
    len: usize,
}

impl Copies {
    pub(in crate::balancer) fn new() -> Self {
        Self { servers: [ServerId::NONE; MAX_COPIES], len: 0 }
    }

    pub(in crate::balancer) fn push(&mut self, server: ServerId) {
        self.servers[self.len] = server;
        self.len += 1;
    }

    /// Keeps the order of the others.
    pub(in crate::balancer) fn remove(&mut self, at: usize) -> ServerId {
        self[at..].rotate_left(1);
        self.len -= 1;
        self.servers[self.len]
    }

    pub(in crate::balancer) fn assign(&mut self, servers: impl IntoIterator<Item = ServerId>) {
        self.len = 0;
        servers.into_iter().for_each(|server| self.push(server));
    }
}

impl Deref for Copies {
    type Target = [ServerId];

    fn deref(&self) -> &[ServerId] {
        &self.servers[..self.len]
    }
}

impl DerefMut for Copies {
    fn deref_mut(&mut self) -> &mut [ServerId] {
        &mut self.servers[..self.len]
    }
}

/// A client's part of the arena.
#[derive(Clone, Copy, Default)]
struct Span {
    start: u32,
    len: u8,
    room: u8,
}

impl Span {
    fn range(self) -> Range<usize> {
        self.start as usize..self.start as usize + usize::from(self.len)
    }
}

/// Only the calls that return a `Result` allocate. The others use the room that those made.
#[derive(Default)]
pub(in crate::balancer) struct Placement {
    spans: IndexVec<ClientId, Span>,
    /// Plain numbers, so that callers can borrow them.
    arena: Vec<u32>,
    loads: IndexVec<ServerId, u32>,
    placed: usize,
}

impl Placement {
    pub(in crate::balancer) fn try_clone(&self) -> Result<Self> {
        fn copied<T: Copy>(items: &[T]) -> Result<Vec<T>> {
            collected(items.iter().copied())
        }
        let (spans, loads) = (copied(&self.spans)?.into(), copied(&self.loads)?.into());
        Ok(Self { spans, arena: copied(&self.arena)?, loads, placed: self.placed })
    }

    #[inline]
    pub(in crate::balancer) fn numbers(&self, client: ClientId) -> &[u32] {
        &self.arena[self.spans[client].range()]
    }

    #[inline]
    pub(in crate::balancer) fn servers(&self, client: ClientId) -> impl ExactSizeIterator<Item = ServerId> + Clone {
        self.numbers(client).iter().map(|&number| ServerId::from_number(number))
    }

    #[inline]
    pub(in crate::balancer) fn count(&self, client: ClientId) -> usize {
        self.spans[client].len.into()
    }

    pub(in crate::balancer) fn loads(&self) -> &IndexVec<ServerId, u32> {
        &self.loads
    }

    pub(in crate::balancer) fn placed(&self) -> usize {
        self.placed
    }

    /// Takes one step of a plan.
    pub(in crate::balancer) fn shift(&mut self, client: ClientId, from: Option<u32>, to: Option<u32>) {
        let span = &mut self.spans[client];
        if let Some(from) = from {
            let servers = &mut self.arena[span.range()];
            let at = servers.iter().position(|&server| server == from).expect("a step leaves a server that holds");
            servers.swap(at, servers.len() - 1);
            span.len -= 1;
            self.loads[ServerId::from_number(from)] -= 1;
            self.placed -= 1;
        }
        if let Some(to) = to {
            debug_assert!(span.len < span.room);
            self.arena[span.range().end] = to;
            span.len += 1;
            self.loads[ServerId::from_number(to)] += 1;
            self.placed += 1;
        }
    }

    pub(super) fn assign(&mut self, client: ClientId, servers: &[ServerId]) {
        let span = &mut self.spans[client];
        self.arena[span.range()].iter().for_each(|&server| self.loads[ServerId::from_number(server)] -= 1);
        self.placed -= usize::from(std::mem::take(&mut span.len));
        self.widen(client, servers.len());
        servers.iter().for_each(|server| self.shift(client, None, Some(server.number())));
    }

    /// Gives a client room for this many copies, at the arena's end if need be.
    pub(super) fn widen(&mut self, client: ClientId, room: usize) {
        let (span, start) = (&mut self.spans[client], self.arena.len());
        if room > span.room.into() {
            self.arena.extend_from_within(span.range());
            self.arena.resize(start + room, 0);
            (span.start, span.room) = (start as u32, room as u8);
        }
    }

    pub(super) fn push_client(&mut self) {
        self.spans.push(Span::default());
    }

    pub(super) fn swap_remove(&mut self, client: ClientId) {
        self.assign(client, &[]);
        self.spans.swap_remove(client.index());
    }

    /// Makes room for `clients` more clients, and for widenings to `copies` in all. If most of the arena is waste, each
    /// client's room is first cut to the greater of its copies and `wanted`, which add up to `claimed`.
    pub(super) fn reserve(
        &mut self,
        clients: usize,
        copies: usize,
        claimed: usize,
        wanted: impl Iterator<Item = u8>,
    ) -> Result<()> {
        let total = self.spans.len() + clients;
        self.spans.make_room(total)?;
        if copies <= self.arena.capacity() - self.arena.len() || self.arena.len() / 2 <= claimed {
            return self.arena.make_room(self.arena.len() + copies);
        }
        let mut arena = with_capacity(claimed + copies)?;
        for (span, wanted) in self.spans.iter_mut().zip(wanted) {
            let start = arena.len();
            arena.extend_from_slice(&self.arena[span.range()]);
            (span.start, span.room) = (start as u32, span.len.max(wanted));
            arena.resize(start + usize::from(span.room), 0);
        }
        self.arena = arena;
        Ok(())
    }

    pub(super) fn reserve_servers(&mut self, total: usize) -> Result<()> {
        self.loads.make_room(total)
    }

    pub(super) fn set_servers(&mut self, total: usize) {
        self.loads.resize(total, 0);
    }

    pub(super) fn bytes(&self) -> usize {
        self.spans.bytes() + self.arena.bytes() + self.loads.bytes()
    }
}
