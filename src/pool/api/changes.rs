//! What happens to clients that the pool already keeps, and the clock.

use super::handle::{Engine, Pool};
use crate::pool::moving::{expire, release, replace, unpin};
use crate::pool::state::Size;
use crate::pool::types::{Outcome, Policy, Reason};
use crate::{Error, Result};

pub(super) const NO_PINS: &str = "an irrevocable policy has no pins: it never moves anyone";

impl Pool {
    /// Forgets a placed or waiting client, and says whether there was one. With waiting on, the next in line gets its
    /// unit. Never allocates.
    #[inline]
    pub fn release(&mut self, client: u64) -> bool {
        self.begin();
        let Some(client) = self.book.graph.clients.find(client) else { return false };
        match &mut self.engine {
            Engine::Moving(mover) => release::run(mover, &mut self.book, client, Reason::Released),
            Engine::Irrevocable(chooser) => chooser.release(&mut self.book, client, Reason::Released),
        }
        true
    }

    /// Advances the clock, whole or not at all. Leases end in time order and refills arrive; then those who wait are
    /// placed, at the new time. Apart from that work, the cost does not depend on `ticks` or on the number of servers.
    pub fn tick(&mut self, ticks: u64) -> Result<()> {
        self.begin();
        let (before, book) = (self.book.now, &mut self.book);
        let wraps = || Error::limit("the clock is at {} and cannot advance by {}").with(before).with(ticks);
        let now = before.checked_add(ticks).ok_or_else(wraps)?;
        let result = book.leases.take_due(&book.graph, now).and_then(|due| {
            book.now = now;
            match &mut self.engine {
                Engine::Moving(mover) => expire::run(mover, book, due),
                Engine::Irrevocable(chooser) => chooser.expire(book, due),
            }
        });
        if result.is_ok() {
            book.leases.drop_due();
        } else {
            book.leases.put_back();
            book.now = before;
        }
        result
    }

    /// Makes a placed client's lease end `ticks` from now, whether that is later or sooner than before. With 0 it gets
    /// the pool's duration. A waiting client has no lease, and is left as it is. Every policy but [`Policy::Ocr`].
    pub fn renew(&mut self, client: u64, ticks: u64) -> Result<Outcome> {
        self.begin();
        if self.policy == Policy::Ocr {
            return Err(Error::unsupported("OCR needs one common duration, so a lease cannot be renewed"));
        }
        let Some(client) = self.book.graph.clients.find(client) else { return Ok(Outcome::NotFound) };
        let outcome = self.book.graph.spot(client).outcome();
        if outcome != Outcome::Waiting {
            if ticks != 0 {
                self.book.graph.clients.open_leases()?;
            }
            self.book.reserve_turnover(1)?;
            self.book.start_lease(client, ticks);
        }
        Ok(outcome)
    }

    /// Keeps a client on its server: it is neither moved nor evicted for a priority. If its server shrinks too far, it
    /// is evicted. A pin ends with its place; a waiting client's takes hold once it is placed. Moving policies.
    pub fn pin(&mut self, client: u64) -> Result<Outcome> {
        self.begin();
        self.engine.mover(NO_PINS)?;
        let Some(client) = self.book.graph.clients.find(client) else { return Ok(Outcome::NotFound) };
        self.book.set_pin(client, true);
        Ok(self.book.graph.spot(client).outcome())
    }

    /// Ends a pin. If that lets a waiting client in, the client may at once be moved, or requeued for a higher
    /// priority. The outcome is how it stands afterwards. Moving policies.
    pub fn unpin(&mut self, client: u64) -> Result<Outcome> {
        self.begin();
        let (mover, book) = (self.engine.mover(NO_PINS)?, &mut self.book);
        let Some(client) = book.graph.clients.find(client) else { return Ok(Outcome::NotFound) };
        let spot = book.graph.spot(client);
        book.reserve_turnover(1)?;
        book.set_pin(client, false);
        if let Some(server) = spot.server().filter(|_| spot.is_pinned()) {
            unpin::reconsider(mover, book, server);
        }
        Ok(book.graph.spot(client).outcome())
    }

    /// Gives a client other candidates. Moving policies.
    ///
    /// A placed client stays on its server if that is among them, unless moving it places someone who waits. Otherwise
    /// it loses any pin and is placed as a newcomer of its priority would be. Failing that, it is requeued if waiting is
    /// on, which counts as an eviction; else the outcome is [`Outcome::NoRoom`] and nothing changes, as it is without
    /// candidates. A lease runs on. A waiting client keeps its turn and its pin. A client of a list is taken off it.
    pub fn replace_candidates(&mut self, client: u64, candidates: &[u32]) -> Result<Outcome> {
        const REFUSAL: &str = "an irrevocable policy cannot replace candidates";
        self.begin();
        self.engine.mover(REFUSAL)?;
        self.check_candidates(candidates)?;
        if self.book.graph.clients.find(client).is_some() && !candidates.is_empty() {
            self.make_room(Size { clients: 1, edges: candidates.len() })?;
            self.book.reserve_turnover(2)?;
        }
        let graph = &mut self.book.graph;
        let Some(old) = graph.clients.find(client) else { return Ok(Outcome::NotFound) };
        if candidates.is_empty() {
            return Ok(Outcome::NoRoom);
        }
        let new = graph.append(client, candidates);
        graph.describe(new, graph.clients.priority(old), graph.clients.durations.get(old));
        self.engine.enlist(graph, new, None, true).inspect_err(|_| self.engine.discard(graph, new))?;
        replace::run(self.engine.mover(REFUSAL)?, &mut self.book, old, new)
    }
}
