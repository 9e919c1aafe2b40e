//! OCR as one of the pool's rules.

use super::rental::Ocr;
use crate::Result;
use crate::collections::{Idx, IndexRange};
use crate::pool::irrevocable::rule::{Request, Rule};
use crate::pool::state::{Book, ClientIx, Graph, ServerIx};
use crate::snapshot::{Reader, Writer};

impl Rule for Ocr {
    #[inline]
    fn choose(&mut self, request: Request<'_>, _units: impl FnMut(ServerIx) -> u32) -> Result<Option<ServerIx>> {
        self.request(request.book, request.candidates, request.weights, request.random)
    }

    /// A client's memo is the unit that it holds.
    fn uses_memos(&self) -> bool {
        true
    }

    #[inline]
    fn on_place(&mut self, graph: &mut Graph, client: ClientIx, server: ServerIx, was_chosen: bool) {
        graph.clients.memos.set(client, self.occupy(server.number(), was_chosen));
    }

    #[inline]
    fn on_release(&mut self, graph: &Graph, client: ClientIx) {
        if let Some(server) = graph.spot(client).server() {
            self.vacate(server.number(), graph.clients.memos.get(client));
        }
    }

    #[inline]
    fn on_tick(&mut self, book: &Book) {
        self.advance(book.now, book.duration);
    }

    fn on_capacity(&mut self, graph: &Graph, servers: IndexRange<ServerIx>, capacity: u32) -> Result<()> {
        self.set_capacity(graph, servers, capacity)
    }

    fn check_new_server(&self, capacity: u32) -> Result<()> {
        self.check_units_of_new_server(capacity)
    }

    fn add_server(&mut self, capacity: u32) -> Result<()> {
        self.add_units_of_new_server(capacity)
    }

    fn save(&self, out: &mut Writer<'_>, book: &Book) {
        self.write(out, book);
    }

    fn load(&mut self, input: &mut Reader<'_>, book: &mut Book) -> Result<()> {
        self.read(input, book)
    }

    fn bytes(&self) -> usize {
        self.bytes_held()
    }
}
