//! Calls that may need several augmenting paths. They shift clients in a journal, and only the net result becomes real.
//! So such a call can fail at any point and leave everyone in place, and it never reports a detour.

use super::mover::Mover;
use crate::Result;
use crate::pool::moving::search::{Change, Route, Search};
use crate::pool::state::{Book, ClientIx, Commit, Journal, Spot, View};
use crate::pool::types::Reason;

pub(super) struct Transaction<'a> {
    pub(super) mover: &'a mut Mover,
    pub(super) book: &'a mut Book,
    /// The clients that may not stay on their servers, since they no longer list them. Sorted.
    pub(super) displaced: Vec<ClientIx>,
    journal: Journal,
    longest_path: usize,
}

impl<'a> Transaction<'a> {
    /// Runs `work`, and makes its shifts real if it says true. `departure` is why a client that lost its place did.
    pub(super) fn run(
        mover: &'a mut Mover,
        book: &'a mut Book,
        departure: Reason,
        work: impl FnOnce(&mut Self) -> Result<bool>,
    ) -> Result<bool> {
        mover.open_reverse_index(&book.graph)?;
        let mut this = Self { journal: Journal::new(book), mover, book, displaced: Vec::new(), longest_path: 0 };
        let commit =
            work(&mut this).and_then(|keep| keep.then(|| Commit::of(&this.journal, &this.book.graph)).transpose());
        this.journal.undo(this.book);
        let result = commit.and_then(|commit| commit.map_or(Ok(false), |commit| this.commit(commit, departure)));
        if result != Ok(true) {
            this.journal.servers().for_each(|server| this.mover.search.note(&this.book.graph, Change::Undone(server)));
        }
        if result.is_err() {
            this.note(Change::Edges);
        }
        result
    }

    /// What a search needs.
    pub(super) fn lend(&mut self) -> (&mut Search, View<'_>) {
        (&mut self.mover.search, self.book.graph.view())
    }

    pub(super) fn shift(&mut self, client: ClientIx, to: Spot) -> Result<()> {
        self.journal.shift(self.book, client, to)
    }

    /// Follows the route found last, to the server of the pool's choice.
    pub(super) fn augment(&mut self, route: Route) -> Result<()> {
        let route = self.mover.steer(&mut self.book.graph, route);
        self.follow(route)
    }

    /// A waiter's pin is left for the real placement, so later paths may still shift it.
    pub(super) fn follow(&mut self, route: Route) -> Result<()> {
        if let Some(victim) = route.victim {
            self.shift(victim, self.book.spot_of_evicted())?;
        }
        let mut to = route.server;
        for index in (0..self.mover.search.path.len()).rev() {
            let client = self.mover.search.path[index];
            let from = self.book.graph.spot(client).server();
            self.shift(client, Spot::on(to))?;
            match from {
                Some(from) => to = from,
                None => self.longest_path = self.longest_path.max(self.mover.search.path.len() - 1),
            }
        }
        self.note(Change::Room(route.server));
        Ok(())
    }

    pub(super) fn note(&mut self, change: Change) {
        self.mover.search.note(&self.book.graph, change);
    }

    fn commit(&mut self, mut commit: Commit, departure: Reason) -> Result<bool> {
        commit.reserve(self.book, self.displaced.len())?;
        let moves_before = self.book.totals.moves;
        let as_tried = commit.apply(self.book, departure, &self.displaced);
        self.book.note_path(self.longest_path.min((self.book.totals.moves - moves_before) as usize));
        if !as_tried {
            self.note(Change::Edges);
        }
        commit.forgotten().for_each(|client| self.mover.forget(&mut self.book.graph, client));
        Ok(true)
    }
}
