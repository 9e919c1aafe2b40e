//! The pool's settings, and its servers'.

use super::handle::{Engine, Pool};
use crate::collections::Idx;
use crate::pool::irrevocable::{Refill, no_budgets};
use crate::pool::limits::check_servers;
use crate::pool::moving::{NO_LIMIT, capacity};
use crate::pool::state::ServerIx;
use crate::pool::types::{Choice, Policy};
use crate::{Error, Result};

/// Settings that are fixed by the first insert.
impl Pool {
    /// Forgets each placed client `ticks` after it gained its place; a move does not restart that. With 0, the default,
    /// a client is held until it is released, as is one whose end lies beyond the clock's range.
    pub fn set_duration(&mut self, ticks: u64) -> Result<()> {
        self.begin();
        check_unstarted(self.started, "the duration must be set before the first insert")?;
        if ticks != 0 {
            self.book.graph.clients.open_leases()?;
        }
        self.book.duration = ticks;
        Ok(())
    }

    /// Makes units a budget: a placement spends one for good, and a release gives nothing back.
    ///
    /// Whenever the clock reaches a multiple of `period`, each server gains `amount` with probability `chance`, up to
    /// its capacity, which now caps units and not clients. A client is forgotten at the next tick, or after its
    /// duration if it has one. Irrevocable policies but [`Policy::Ocr`].
    pub fn set_refill(&mut self, period: u64, amount: u32, chance: f64) -> Result<()> {
        self.begin();
        let chooser = match &mut self.engine {
            Engine::Irrevocable(chooser) if self.policy != Policy::Ocr => chooser,
            _ => return Err(Error::unsupported("refills need an irrevocable policy other than OCR")),
        };
        check_unstarted(self.started, "refills must be set before the first insert")?;
        chooser.set_refill(&mut self.book, Refill::new(period, amount, chance)?)
    }

    /// Keeps clients that find no room or lose it, and places them once that is possible: highest priority first, then
    /// fewest moves, then longest wait. A wait never expires, and a lease starts on placement. Moving policies.
    pub fn set_waiting(&mut self, wait: bool) -> Result<()> {
        self.begin();
        let move_limit = self.engine.mover("an irrevocable policy has no waiting")?.move_limit;
        if wait && move_limit != NO_LIMIT {
            return Err(Error::unsupported("waiting cannot be used with a move limit, which is {}").with(move_limit));
        }
        check_unstarted(self.started, "waiting must be set before the first insert")?;
        if wait {
            self.book.graph.open_waiting()?;
        }
        self.book.waiting = wait;
        Ok(())
    }

    /// Whether [`Policy::Ocr`] takes the lowest free candidate when the one that it selected is busy. On by default.
    pub fn set_fallback(&mut self, fall_back: bool) -> Result<()> {
        self.begin();
        let chooser = match &mut self.engine {
            Engine::Irrevocable(chooser) if self.policy == Policy::Ocr => chooser,
            _ => return Err(Error::unsupported("only OCR has a fallback")),
        };
        check_unstarted(self.started, "the fallback must be set before the first insert")?;
        chooser.set_fallback(fall_back);
        Ok(())
    }
}

/// Settings that can change at any time. Those of a server also take [`ALL_SERVERS`](crate::ALL_SERVERS).
impl Pool {
    /// Sets how many clients a server holds, or under refills how many units. 0 drains it.
    ///
    /// Below the load, a moving policy moves clients away and evicts the fewest possible, lowest priority first, from
    /// any server that moves reach. Under an irrevocable policy the clients stay until they end.
    pub fn set_capacity(&mut self, server: u32, capacity: u32) -> Result<()> {
        self.begin();
        let servers = self.span(server)?;
        match &mut self.engine {
            Engine::Moving(mover) => capacity::set(mover, &mut self.book, servers, capacity),
            Engine::Irrevocable(chooser) => chooser.set_capacity(&mut self.book.graph, servers, capacity),
        }
    }

    /// Sets the units that a server has now, up to its capacity. Needs [`Pool::set_refill`]. Until they are set or
    /// spent, a server's units follow its capacity; after that, raising the capacity adds none.
    pub fn set_budget(&mut self, server: u32, units: u32) -> Result<()> {
        self.begin();
        let servers = self.span(server)?;
        let Engine::Irrevocable(chooser) = &mut self.engine else { return Err(no_budgets()) };
        chooser.set_budget(&self.book.graph, servers, units)
    }

    /// Sets what a placement on a server earns: finite, not negative, and 1 by default. [`Policy::Ocr`] and
    /// [`Policy::Ranking`].
    pub fn set_weight(&mut self, server: u32, weight: f64) -> Result<()> {
        self.begin();
        let servers = self.span(server);
        match &mut self.engine {
            Engine::Irrevocable(chooser) if matches!(self.policy, Policy::Ocr | Policy::Ranking) => {
                chooser.set_weight(&self.book.graph, servers?, weight)
            }
            _ => Err(Error::unsupported("only OCR and RANKING have weights")),
        }
    }

    /// Adds a server, and gives its number, which is the next in order.
    pub fn add_server(&mut self, capacity: u32) -> Result<u32> {
        self.begin();
        let (server, count) = (self.servers(), self.book.graph.servers.len() + 1);
        check_servers(count)?;
        if let Engine::Irrevocable(chooser) = &self.engine {
            chooser.check_new_server(capacity)?;
        }
        self.book.graph.reserve_server()?;
        self.reserve_moves(count)?;
        match &mut self.engine {
            Engine::Moving(mover) => mover.reserve_servers(count, self.book.graph.clients.room())?,
            Engine::Irrevocable(chooser) => chooser.add_server(capacity)?,
        }
        self.book.graph.add_server(capacity);
        if let Engine::Moving(mover) = &mut self.engine {
            mover.note_server(&self.book.graph, ServerIx::from_number(server));
        }
        Ok(server)
    }

    /// Sets which server a client takes when several of its candidates have room: a newcomer, a waiter, the last to move
    /// on a path, and in a drain as far as the fewest moves allow. [`Policy::ShortestPath`] and [`Policy::BinaryBfs`].
    pub fn set_choice(&mut self, choice: Choice) -> Result<()> {
        self.begin();
        match &mut self.engine {
            Engine::Moving(mover) if matches!(self.policy, Policy::ShortestPath | Policy::BinaryBfs) => {
                mover.choice = choice
            }
            _ => return Err(Error::unsupported("only SHORTEST_PATH and BINARY_BFS have a choice of server")),
        }
        Ok(())
    }

    /// Sets the most clients that placing one newcomer may move; lowering a capacity ignores it. `u32::MAX`, the
    /// default, is no limit. [`Policy::ShortestPath`], without waiting and with no priority other than 0.
    pub fn set_move_limit(&mut self, moves: u32) -> Result<()> {
        self.begin();
        let mover = match &mut self.engine {
            Engine::Moving(mover) if self.policy == Policy::ShortestPath => mover,
            _ => return Err(Error::unsupported("only SHORTEST_PATH has a move limit")),
        };
        if moves != NO_LIMIT && (self.book.waiting || self.book.graph.ranks.has_priorities()) {
            return Err(Error::unsupported("a move limit of {} cannot be used with waiting or priorities").with(moves));
        }
        mover.move_limit = moves;
        Ok(())
    }
}

fn check_unstarted(started: bool, refusal: &'static str) -> Result<()> {
    if started { Err(Error::invalid(refusal)) } else { Ok(()) }
}
