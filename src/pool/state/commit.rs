//! The net result of a transaction, in an order in which every step finds room: departures, then moves, then placements.

use std::cmp::Reverse;

use super::book::Book;
use super::graph::{ClientIx, Graph, ServerIx, Spot, Ticket};
use super::journal::Journal;
use crate::Result;
use crate::collections::IndexMap;
use crate::memory::{Grow, with_capacity};
use crate::pool::types::{NONE, Reason};

#[derive(Clone, Copy)]
struct Transfer {
    from: ServerIx,
    client: ClientIx,
    to: ServerIx,
    /// In the first transfer off each server: how many of that server's were begun.
    begun: u32,
    /// In the first transfer off each server: where on the stack one of them waits, or `NONE`.
    waits_at: u32,
}

/// A waiter's place in line.
type Turn = (Reverse<i32>, Ticket);

#[derive(Default)]
pub(crate) struct Commit {
    /// Each with the spot where it ends up.
    departures: Vec<(ClientIx, Spot)>,
    /// Sorted by the server that they leave.
    transfers: Vec<Transfer>,
    placements: Vec<(Option<Turn>, ClientIx, ServerIx)>,
    /// Transfers that wait for room, each for the next. With each is the first transfer off its server.
    stack: Vec<(Transfer, usize)>,
    had_detours: bool,
}

impl Commit {
    /// `graph` is as the transaction left it.
    pub(crate) fn of(journal: &Journal, graph: &Graph) -> Result<Self> {
        let mut seen = IndexMap::sized(graph.clients.used().clients, journal.shifts().len())?;
        let mut commit = Self::default();
        for (client, origin) in journal.shifts() {
            if std::mem::replace(seen.entry(client, false)?, true) {
                commit.had_detours = true;
                continue;
            }
            let end = graph.spot(client);
            match (origin.movable_from(), end.server()) {
                (Some(from), Some(to)) if from == to => {}
                (Some(from), Some(to)) => {
                    commit.transfers.try_push(Transfer { from, client, to, begun: 0, waits_at: NONE })?
                }
                // A pinned client never moves: it loses its place, and may then gain another.
                (_, to) => {
                    origin.server().map_or(Ok(()), |_| commit.departures.try_push((client, end)))?;
                    to.map_or(Ok(()), |to| commit.placements.try_push((None, client, to)))?;
                }
            }
        }
        commit.transfers.sort_unstable_by_key(|transfer| (transfer.from, transfer.client));
        commit.stack = with_capacity(commit.transfers.len())?;
        Ok(commit)
    }

    /// Each of the `displaced` clients may need a second entry, and one a lease.
    pub(crate) fn reserve(&self, book: &mut Book, displaced: usize) -> Result<()> {
        let turnover = self.departures.len() + self.placements.len() + 1;
        book.moves.make_room(book.moves.len() + turnover + self.transfers.len() + displaced)?;
        book.reserve_turnover(turnover)
    }

    /// The transaction is undone. `displaced` is sorted, and has the clients that may not stay where they are. Says
    /// whether each client took the very steps that it did in the transaction.
    pub(crate) fn apply(&mut self, book: &mut Book, departure: Reason, displaced: &[ClientIx]) -> bool {
        for &(client, _) in &self.departures {
            if departure == Reason::Evicted { book.evict(client) } else { book.dismiss(client, departure) }
        }
        self.sort_placements(&book.graph);
        let mut first = 0;
        for index in 0..self.transfers.len() {
            first = if self.transfers[index].from == self.transfers[first].from { first } else { index };
            if first + self.transfers[first].begun as usize == index {
                self.transfer_one_off(book, first, displaced);
            }
        }
        self.placements.iter().for_each(|&(_, client, server)| book.place(client, server, 1.0));
        !self.had_detours
    }

    /// Puts the placements in order of turn.
    fn sort_placements(&mut self, graph: &Graph) {
        for (turn, client, _) in &mut self.placements {
            *turn = graph.spot(*client).is_waiting().then(|| graph.waiter(*client).turn());
        }
        self.placements.sort_unstable();
    }

    pub(crate) fn forgotten(&self) -> impl Iterator<Item = ClientIx> {
        self.departures.iter().filter(|&&(_, end)| end == Spot::LOOSE).map(|&(client, _)| client)
    }

    fn first_off(&self, server: ServerIx) -> usize {
        self.transfers.partition_point(|transfer| transfer.from < server)
    }

    /// Makes the next transfer off a server, after those that must make room for it.
    fn transfer_one_off(&mut self, book: &mut Book, first: usize, displaced: &[ClientIx]) {
        self.begin(first);
        while let Some(&(Transfer { client, to, .. }, _)) = self.stack.last() {
            if book.graph.has_room(to) {
                self.end_from(self.stack.len() - 1);
                book.move_to(client, to);
                continue;
            }
            let first = self.first_off(to);
            match self.transfers[first].waits_at {
                NONE => self.begin(first),
                depth => self.end_circle(book, depth as usize, displaced),
            }
        }
    }

    /// Clients that would only go round in a circle stay where they are, unless one of them is displaced. That one then
    /// steps aside for the others.
    fn end_circle(&mut self, book: &mut Book, depth: usize, displaced: &[ClientIx]) {
        let circle = &self.stack[depth..];
        match circle.iter().position(|(transfer, _)| displaced.binary_search(&transfer.client).is_ok()) {
            Some(at) => {
                let (lifted, others) = (circle[at].0, circle[at + 1..].iter().chain(&circle[..at]));
                book.lift(lifted.client);
                others.rev().for_each(|(transfer, _)| book.move_to(transfer.client, transfer.to));
                book.set_down(lifted.client, lifted.to);
            }
            None => self.had_detours = true,
        }
        self.end_from(depth);
    }

    fn begin(&mut self, first: usize) {
        let transfer = self.transfers[first + self.transfers[first].begun as usize];
        self.transfers[first].begun += 1;
        self.transfers[first].waits_at = self.stack.len() as u32;
        self.stack.push((transfer, first));
    }

    fn end_from(&mut self, depth: usize) {
        self.stack.drain(depth..).for_each(|(_, first)| self.transfers[first].waits_at = NONE);
    }
}
