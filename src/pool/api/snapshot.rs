//! Saving and loading a pool. docs/snapshots.md has the format.

use super::handle::{Engine, Pool};
use crate::collections::Idx;
use crate::memory::{Grow, collected};
use crate::pool::limits::{check_candidates, check_clients, check_edges};
use crate::pool::moving::{NO_LIMIT, hints, resume};
use crate::pool::state::{ClientIx, Entrance, ServerIx, Size, Spot, Ticket};
use crate::pool::types::{Counter, NONE, Policy};
use crate::snapshot::{Reader, Save, Writer, ensure};
use crate::{Error, ErrorKind, Result};

const SERVER_BYTES: usize = 4 + 4;
/// Without its candidates.
const CLIENT_BYTES: usize = 8 + 4 + 1 + 4 + 8 + 8 + 4;
/// Leaves the counters that do not saturate room for centuries of work.
const MOST_COUNTED: u64 = 1 << 61;

/// Snapshots.
impl Pool {
    /// Everything but the move list, as bytes that every later release can load.
    pub fn save(&self) -> Result<Vec<u8>> {
        self.to_snapshot()
    }

    /// The pool that [`Pool::save`] gave exactly these bytes for. Within one release, it makes the very decisions that
    /// the original would have made. Any other bytes are [`ErrorKind::Corrupt`].
    pub fn load(snapshot: &[u8]) -> Result<Self> {
        let mut input = Reader::open(snapshot, Self::MAGIC)?;
        let pool = Self::read(&mut input).map_err(|error| match error.kind() {
            ErrorKind::NoMemory => error,
            _ => error.into_kind(ErrorKind::Corrupt),
        })?;
        input.finish().map(|()| pool)
    }
}

impl Save for Pool {
    const MAGIC: [u8; 8] = *b"MPOOLPOL";

    fn write_body(&self, out: &mut Writer<'_>) {
        let (book, graph, totals) = (&self.book, &self.book.graph, &self.book.totals);
        out.u32(self.policy as u32);
        out.u64(self.seed);
        out.u32(self.servers());
        for server in graph.servers.iter() {
            out.u32(server.capacity);
            out.u32(server.changes);
        }
        out.flag(self.started);
        out.flag(book.waiting);
        out.u32(if let Engine::Moving(mover) = &self.engine { mover.move_limit } else { NO_LIMIT });
        let counts = [totals.accepted, totals.refused, totals.moves, totals.evictions, totals.longest_path];
        let counts = counts.into_iter().chain([totals.most_changes, self.count(Counter::EdgesScanned)]);
        [book.duration, book.now, graph.ranks.tickets].into_iter().chain(counts).for_each(|number| out.u64(number));
        out.f64(totals.weight);
        out.u32(graph.clients.kept().clients as u32);
        out.u32(graph.clients.kept().edges as u32);
        graph.clients.iter().for_each(|client| self.write_client(out, client));
        match &self.engine {
            Engine::Moving(mover) => hints::write(mover, out, graph),
            Engine::Irrevocable(chooser) => chooser.write(out, book),
        }
    }
}

impl Pool {
    fn write_client(&self, out: &mut Writer<'_>, client: ClientIx) {
        let (graph, spot) = (&self.book.graph, self.book.graph.spot(client));
        out.u64(graph.clients.id(client));
        out.u32(spot.server().unwrap_or_default().number());
        out.flag(spot.is_pinned());
        out.u32(graph.clients.priority(client) as u32);
        out.u64(graph.clients.durations.get(client));
        out.u64(if spot.is_waiting() {
            graph.waiter(client).ticket.number()
        } else {
            graph.clients.lease_ends.get(client)
        });
        out.u32(graph.candidates(client).len() as u32);
        graph.candidates(client).0.iter().for_each(|&server| out.u32(server));
    }

    fn read(input: &mut Reader<'_>) -> Result<Self> {
        let policy = Policy::from_number(input.u32()?).ok_or(Error::corrupt("the snapshot's policy is unknown"))?;
        let (seed, servers) = (input.u64()?, input.u32()?);
        input.backed(servers.into(), SERVER_BYTES)?;
        let mut pool = Self::new(policy, servers, seed)?;
        for server in pool.book.graph.servers.iter_mut() {
            (server.capacity, server.changes) = (input.u32()?, input.u32()?);
        }
        let (started, waiting, move_limit) = (input.flag()?, input.flag()?, input.u32()?);
        if waiting {
            pool.set_waiting(true)?;
        }
        pool.set_duration(input.u64()?)?;
        pool.started = started;
        let scanned = pool.read_counters(input)?;
        pool.read_clients(input)?;
        if move_limit != NO_LIMIT {
            pool.set_move_limit(move_limit)?;
        }
        match &mut pool.engine {
            Engine::Moving(mover) => resume::finish(mover, input, &mut pool.book.graph, scanned)?,
            Engine::Irrevocable(chooser) => {
                ensure(scanned == 0, "an irrevocable policy scans no edges")?;
                chooser.read(input, &mut pool.book)?;
            }
        }
        pool.make_room(Size::default()).map(|()| pool)
    }

    /// Gives the edges scanned, which the engine keeps.
    fn read_counters(&mut self, input: &mut Reader<'_>) -> Result<u64> {
        let (book, mut scanned) = (&mut self.book, 0);
        (book.now, book.graph.ranks.tickets) = (input.u64()?, input.u64()?);
        let totals = &mut book.totals;
        let counts = [&mut totals.accepted, &mut totals.refused, &mut totals.moves, &mut totals.evictions];
        for count in counts.into_iter().chain([&mut totals.longest_path, &mut totals.most_changes, &mut scanned]) {
            *count = input.u64()?;
        }
        totals.weight = input.f64()?;
        ensure(totals.weight >= 0.0, "the weight earned is negative or not a number")?;
        ensure(book.graph.ranks.tickets.max(scanned) <= MOST_COUNTED, "a counter is impossibly high").map(|()| scanned)
    }

    fn read_clients(&mut self, input: &mut Reader<'_>) -> Result<()> {
        let (clients, edges) = (input.u32()?, input.u32()?);
        let size = Size { clients: input.backed(clients.into(), CLIENT_BYTES)?, edges: input.backed(edges.into(), 4)? };
        check_clients(size.clients)?;
        check_edges(size.edges)?;
        ensure(self.started || clients == 0, "a pool that never started has clients")?;
        self.reserve(size.clients, size.edges)?;
        let mut candidates = Vec::new();
        (0..clients).try_for_each(|_| self.read_client(input, size.edges, &mut candidates))?;
        let graph = &self.book.graph;
        ensure(graph.clients.kept().edges == size.edges, "the clients have fewer candidates than is stated")?;
        let mut tickets = collected(graph.ranks.waiters.unordered().iter().map(|waiter| waiter.ticket))?;
        tickets.sort_unstable();
        ensure(tickets.is_sorted_by(|earlier, later| earlier < later), "two waiting clients have the same turn")
    }

    /// `edges` is the stated total, and `candidates` is scratch.
    fn read_client(&mut self, input: &mut Reader<'_>, edges: usize, candidates: &mut Vec<u32>) -> Result<()> {
        let (id, server, pinned) = (input.u64()?, input.u32()?, input.flag()?);
        let (priority, duration, end_or_turn) = (input.u32()? as i32, input.u64()?, input.u64()?);
        let count = input.u32()? as usize;
        check_candidates(count)?;
        ensure(count > 0 && count <= edges - self.book.graph.clients.kept().edges, "a count of candidates is wrong")?;
        candidates.clear();
        candidates.make_room(count)?;
        (0..count).try_for_each(|_| input.u32().map(|server| candidates.push(server)))?;
        self.check_candidates(candidates)?;
        ensure(self.policy.is_moving() || !pinned && priority == 0, "this policy has no pins or priorities")?;
        ensure(self.policy != Policy::Ocr || duration == 0, "under OCR no client has its own duration")?;

        let book = &mut self.book;
        ensure(book.graph.clients.find(id).is_none(), "two clients have the same id")?;
        book.graph.open_columns(priority, duration)?;
        if server != NONE && end_or_turn != 0 {
            book.graph.clients.open_leases()?;
        }
        book.reserve_turnover(1)?;
        let client = book.graph.append(id, candidates);
        ensure(book.graph.candidates(client).len() == count, "a client lists a server twice")?;
        book.graph.clients.register(client);
        book.graph.describe(client, priority, duration);
        if server == NONE {
            ensure(
                book.waiting && (1..=book.graph.ranks.tickets).contains(&end_or_turn),
                "a client waits out of turn",
            )?;
            // This entrance assumes nothing. The hints may know better.
            book.restore_waiting(client, pinned, Ticket::new(end_or_turn, Entrance::Rewritten));
        } else {
            ensure(candidates.contains(&server), "a client is on a server that it does not list")?;
            ensure(end_or_turn == 0 || end_or_turn > book.now, "a lease has ended already")?;
            book.restore_placed(client, Spot::on(ServerIx::from_number(server)).with_pin(pinned), end_or_turn);
        }
        if let Engine::Moving(mover) = &mut self.engine {
            resume::enter(mover, &mut book.graph, client)
        } else {
            Ok(())
        }
    }
}
