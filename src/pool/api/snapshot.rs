//! Saving and loading a pool. docs/snapshots.md has the format.

use super::handle::{Engine, Pool};
use crate::collections::Idx;
use crate::memory::{Grow, collected};
use crate::pool::limits::{check_candidates, check_clients, check_edges};
use crate::pool::moving::{NO_LIMIT, hints, resume};
use crate::pool::state::{Candidates, ClientIx, Entrance, ServerIx, Size, Spot, Ticket};
use crate::pool::types::{Choice, Counter, NONE, Policy};
use crate::snapshot::{Reader, Save, Writer, ensure};
use crate::{Error, Result};

/// The format that has lists and the choice of server.
const WITH_LISTS: u32 = 2;

const LIST_BYTES: usize = 8 + 4;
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
    /// the original would have made. Any other bytes are [`Corrupt`](crate::ErrorKind::Corrupt).
    pub fn load(snapshot: &[u8]) -> Result<Self> {
        let mut input = Reader::open_up_to(snapshot, Self::MAGIC, WITH_LISTS)?;
        let pool = Self::read(&mut input).map_err(Error::blame_snapshot)?;
        input.finish().map(|()| pool)
    }

    /// A pool with the same contents and move list, which makes the same decisions. It has no room reserved.
    pub fn try_clone(&self) -> Result<Self> {
        let mut clone = Self::load(&self.save()?)?;
        clone.book.moves.make_room(self.book.moves.len())?;
        clone.book.moves.extend_from_slice(&self.book.moves);
        Ok(clone)
    }
}

impl Save for Pool {
    const MAGIC: [u8; 8] = *b"MPOOLPOL";

    fn format(&self) -> u32 {
        if self.book.graph.named.len() > 0 || self.choice() != Choice::Default { WITH_LISTS } else { 1 }
    }

    fn write_body(&self, out: &mut Writer<'_>) {
        let (book, graph, totals) = (&self.book, &self.book.graph, &self.book.totals);
        out.u32(self.policy as u32);
        out.u64(self.seed);
        out.u32(self.servers());
        for server in graph.servers.iter() {
            out.u32(server.capacity());
            out.u32(server.changes);
        }
        out.flag(self.started);
        out.flag(book.waiting);
        out.u32(if let Engine::Moving(mover) = &self.engine { mover.move_limit } else { NO_LIMIT });
        let counts = [totals.accepted, totals.refused, totals.moves, totals.evictions, totals.longest_path];
        let counts = counts.into_iter().chain([totals.most_changes, self.count(Counter::EdgesScanned)]);
        [book.duration, book.now, graph.ranks.tickets].into_iter().chain(counts).for_each(|number| out.u64(number));
        out.f64(totals.weight);
        if self.format() == WITH_LISTS {
            self.write_lists(out);
        }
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
        write_servers(out, graph.clients.candidates(client));
        graph.named_list(client).inspect(|&list| out.u64(graph.named.name(list)));
    }

    fn write_lists(&self, out: &mut Writer<'_>) {
        let named = &self.book.graph.named;
        out.u32(self.choice() as u32);
        out.u32(named.len() as u32);
        for (name, list) in named.iter() {
            out.u64(name);
            write_servers(out, named.servers(list));
        }
    }

    fn read_lists(&mut self, input: &mut Reader<'_>) -> Result<()> {
        match Choice::from_number(input.u32()?).ok_or(Error::corrupt("the snapshot's choice is unknown"))? {
            Choice::Default => {}
            choice => self.set_choice(choice)?,
        }
        let (count, mut servers, mut last) = (input.u32()?, Vec::new(), None);
        if count > 0 {
            self.reserve_lists(input.backed(count.into(), LIST_BYTES)?)?;
        }
        for _ in 0..count {
            let list = input.u64()?;
            ensure(last.replace(list) < Some(list), "the lists are not in rising order")?;
            read_servers(input, &mut servers)?;
            self.set_list(list, &servers)?;
            ensure(self.list_servers(list) == Some(&servers), "a list has a server twice")?;
        }
        Ok(())
    }

    fn read(input: &mut Reader<'_>) -> Result<Self> {
        let policy = Policy::from_number(input.u32()?).ok_or(Error::corrupt("the snapshot's policy is unknown"))?;
        let (seed, servers) = (input.u64()?, input.u32()?);
        input.backed(servers.into(), SERVER_BYTES)?;
        let mut pool = Self::new(policy, servers, seed)?;
        for server in pool.book.graph.servers.indices() {
            pool.book.graph.set_capacity(server, input.u32()?);
            pool.book.graph.servers[server].changes = input.u32()?;
        }
        let (started, waiting, move_limit) = (input.flag()?, input.flag()?, input.u32()?);
        if waiting {
            pool.set_waiting(true)?;
        }
        pool.set_duration(input.u64()?)?;
        pool.started = started;
        let scanned = pool.read_counters(input)?;
        if input.format() == WITH_LISTS {
            pool.read_lists(input)?;
        }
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
        self.set_room(size)?;
        self.make_room(size)?;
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
        let is_possible = count > 0 || input.format() == WITH_LISTS;
        ensure(is_possible && count <= edges - self.book.graph.clients.kept().edges, "a count of candidates is wrong")?;
        read_numbers(input, count, candidates)?;
        let list = (count == 0).then(|| self.known_list(input.u64()?)).transpose()?;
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
        list.inspect(|&list| book.graph.join_list(client, list));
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
            let is_server = (server as usize) < book.graph.servers.len();
            // Under an irrevocable policy a client stays on a server that has left its list.
            let may_stay = || list.is_some() && !self.policy.is_moving();
            let is_listed = is_server && (may_stay() || book.graph.is_candidate(client, ServerIx::from_number(server)));
            ensure(is_listed, "a client is on a server that it does not list")?;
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

fn write_servers(out: &mut Writer<'_>, servers: Candidates<'_>) {
    out.u32(servers.len() as u32);
    servers.0.iter().for_each(|&server| out.u32(server));
}

fn read_servers(input: &mut Reader<'_>, servers: &mut Vec<u32>) -> Result<()> {
    let count = input.u32()?;
    read_numbers(input, input.backed(count.into(), 4)?, servers)
}

fn read_numbers(input: &mut Reader<'_>, count: usize, numbers: &mut Vec<u32>) -> Result<()> {
    numbers.clear();
    numbers.make_room(count)?;
    (0..count).try_for_each(|_| input.u32().map(|number| numbers.push(number)))
}
