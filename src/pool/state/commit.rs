//! The net result of a transaction, in an order in which every step finds room: departures, then moves, then placements.

use super::book::Book;
use super::graph::{ClientIx, Graph, ServerIx, Spot};
use super::journal::Journal;
use crate::Result;
use crate::memory::{Grow, collected, with_capacity};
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

#[derive(Default)]
pub(crate) struct Commit {
    /// Each with the spot where it ends up.
    departures: Vec<(ClientIx, Spot)>,
    /// Sorted by the server that they leave.
    transfers: Vec<Transfer>,
    placements: Vec<(ClientIx, ServerIx)>,
    /// Transfers that wait for room, each for the next. With each is the first transfer off its server.
    stack: Vec<(Transfer, usize)>,
    had_detours: bool,
}

impl Commit {
    /// `graph` is as the transaction left it.
    pub(crate) fn of(journal: &Journal, graph: &Graph) -> Result<Self> {
        let mut origins = collected(journal.shifts().enumerate().map(|(turn, (client, from))| (client, turn, from)))?;
        origins.sort_unstable_by_key(|&(client, turn, _)| (client, turn));
        origins.dedup_by_key(|&mut (client, ..)| client);
        origins.sort_unstable_by_key(|&(_, turn, _)| turn);
        let mut commit = Self { had_detours: origins.len() < journal.shifts().len(), ..Self::default() };
        for (client, _, origin) in origins {
            let end = graph.spot(client);
            match (origin.movable_from(), end.server()) {
                (Some(from), Some(to)) if from == to => {}
                (Some(from), Some(to)) => {
                    commit.transfers.try_push(Transfer { from, client, to, begun: 0, waits_at: NONE })?
                }
                // A pinned client never moves: it loses its place, and may then gain another.
                (_, to) => {
                    origin.server().map_or(Ok(()), |_| commit.departures.try_push((client, end)))?;
                    to.map_or(Ok(()), |to| commit.placements.try_push((client, to)))?;
                }
            }
        }
        commit.transfers.sort_unstable_by_key(|transfer| (transfer.from, transfer.client));
        commit.stack = with_capacity(commit.transfers.len())?;
        Ok(commit)
    }

    /// One more than is needed, for the entry or the lease of a displaced client.
    pub(crate) fn reserve(&self, book: &mut Book) -> Result<()> {
        let turnover = self.departures.len() + self.placements.len() + 1;
        book.moves.make_room(book.moves.len() + turnover + self.transfers.len())?;
        book.reserve_turnover(turnover)
    }

    /// The transaction is undone. Says whether each client took the very steps that it did there.
    pub(crate) fn apply(&mut self, book: &mut Book, departure: Reason, displaced: Option<ClientIx>) -> bool {
        for &(client, _) in &self.departures {
            if departure == Reason::Evicted { book.evict(client) } else { book.dismiss(client, departure) }
        }
        if let Some(index) = self.transfers.iter().position(|transfer| Some(transfer.client) == displaced) {
            let first = self.first_off(self.transfers[index].from);
            self.transfers.swap(first, index);
            self.transfer_one_off(book, first, displaced);
        }
        for index in 0..self.transfers.len() {
            let first = self.first_off(self.transfers[index].from);
            if first + self.transfers[first].begun as usize == index {
                self.transfer_one_off(book, first, displaced);
            }
        }
        let graph = &book.graph;
        let turn = |client| graph.spot(client).is_waiting().then(|| graph.waiter(client).turn());
        self.placements.sort_unstable_by_key(|&(client, _)| (turn(client), client));
        self.placements.iter().for_each(|&(client, server)| book.place(client, server, 1.0));
        !self.had_detours
    }

    pub(crate) fn forgotten(&self) -> impl Iterator<Item = ClientIx> {
        self.departures.iter().filter(|&&(_, end)| end == Spot::LOOSE).map(|&(client, _)| client)
    }

    fn first_off(&self, server: ServerIx) -> usize {
        self.transfers.partition_point(|transfer| transfer.from < server)
    }

    /// Makes the next transfer off a server, after those that must make room for it. Clients that would only go round
    /// in a circle stay where they are, unless one of them is displaced.
    fn transfer_one_off(&mut self, book: &mut Book, first: usize, displaced: Option<ClientIx>) {
        self.begin(first);
        while let Some(&(Transfer { client, to, .. }, _)) = self.stack.last() {
            if book.graph.has_room(to) {
                self.end_from(self.stack.len() - 1);
                if book.graph.spot(client) == Spot::LOOSE {
                    book.set_down(client, to)
                } else {
                    book.move_to(client, to)
                }
                continue;
            }
            let first = self.first_off(to);
            match self.stack.get(self.transfers[first].waits_at as usize) {
                None => self.begin(first),
                Some(&(waiting, _)) if Some(waiting.client) == displaced => book.lift(waiting.client),
                Some(_) => {
                    self.end_from(self.transfers[first].waits_at as usize);
                    self.had_detours = true;
                }
            }
        }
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
