//! Tentative changes of placement that can be taken back exactly.

use super::book::Book;
use super::graph::{ClientIx, ServerIx, Spot, Ticket};
use crate::Result;
use crate::collections::Idx;
use crate::memory::Grow;

#[derive(Clone, Copy)]
enum Origin {
    Loose,
    Queue(Ticket),
    Ring { successor: ClientIx, head: ClientIx, changes: u32, bundle_before: ClientIx },
}

#[derive(Clone, Copy)]
struct Entry {
    client: ClientIx,
    from: Spot,
    to: Spot,
    origin: Origin,
    /// The start of the ring that it joined.
    joined_head: ClientIx,
}

pub(crate) struct Journal {
    entries: Vec<Entry>,
    tickets: u64,
}

impl Journal {
    pub(crate) fn new(book: &Book) -> Self {
        Self { entries: Vec::new(), tickets: book.graph.ranks.tickets }
    }

    /// Takes a client from where it is and puts it at `to`, unseen by the move list, the counters and the leases.
    pub(crate) fn shift(&mut self, book: &mut Book, client: ClientIx, to: Spot) -> Result<()> {
        let graph = &mut book.graph;
        if to.is_waiting() {
            graph.ranks.reserve(&graph.clients, 1, 0, true)?;
        }
        let from = graph.spot(client);
        let origin = match from.server().map(|server| graph.server(server)) {
            Some(server) => Origin::Ring {
                successor: graph.next_resident(client),
                head: server.head,
                changes: server.changes,
                bundle_before: graph.bundle_before(client).unwrap_or_default(),
            },
            None if from.is_waiting() => Origin::Queue(graph.waiter(client).ticket),
            None => Origin::Loose,
        };
        let joined_head = to.server().map_or(ClientIx::NONE, |server| graph.first_resident(server));
        self.entries.try_push(Entry { client, from, to, origin, joined_head })?;
        graph.shift(client, to);
        Ok(())
    }

    /// Each shift in order: the client and where it was.
    pub(crate) fn shifts(&self) -> impl ExactSizeIterator<Item = (ClientIx, Spot)> {
        self.entries.iter().map(|entry| (entry.client, entry.from))
    }

    /// Every server that a client left or joined, some more than once.
    pub(crate) fn servers(&self) -> impl Iterator<Item = ServerIx> {
        self.entries.iter().flat_map(|entry| [entry.from.server(), entry.to.server()]).flatten()
    }

    pub(crate) fn undo(&self, book: &mut Book) {
        let graph = &mut book.graph;
        graph.ranks.tickets = self.tickets;
        for &Entry { client, from, to, origin, joined_head } in self.entries.iter().rev() {
            graph.loosen(client);
            if let Some(server) = to.server() {
                graph.servers[server].head = joined_head;
            }
            match (origin, from.server()) {
                (Origin::Ring { successor, head, changes, bundle_before }, Some(server)) => {
                    graph.seat(client, from, successor);
                    graph.servers[server].head = head;
                    graph.servers[server].changes = changes;
                    if bundle_before != ClientIx::NONE {
                        graph.reorder_bundle(client, Some(bundle_before));
                    }
                }
                (Origin::Queue(ticket), _) => graph.queue(client, from, ticket),
                _ => graph.set_spot(client, from),
            }
        }
    }
}
