//! A depth-first search's place among the edges that leave one server.

use crate::collections::Idx;
use crate::pool::state::{ClientIx, Graph, ServerIx};

#[derive(Clone, Copy)]
pub(super) struct Frame {
    /// `NONE` for the newcomer's own frame.
    pub(super) server: ServerIx,
    /// The client whose candidates are being tried; `NONE` once all are.
    pub(super) client: ClientIx,
    position: u32,
}

impl Frame {
    pub(super) fn of_newcomer(client: ClientIx) -> Self {
        Self { server: ServerIx::NONE, client, position: 0 }
    }

    pub(super) fn of_server(graph: &Graph, server: ServerIx) -> Self {
        Self { server, client: graph.first_resident(server), position: 0 }
    }

    /// The next server that a movable resident could go to.
    #[inline]
    pub(super) fn peek(&mut self, graph: &Graph) -> Option<ServerIx> {
        while self.client != ClientIx::NONE {
            match graph.candidates(self.client).get(self.position as usize) {
                Some(to) if to == self.server => self.position += 1,
                Some(to) if self.server == ServerIx::NONE || !graph.is_pinned(self.client) => return Some(to),
                _ if self.server == ServerIx::NONE => self.client = ClientIx::NONE,
                _ => {
                    let next = graph.next_resident(self.client);
                    self.client = if next == graph.first_resident(self.server) { ClientIx::NONE } else { next };
                    self.position = 0;
                }
            }
        }
        None
    }

    /// Goes past the server that [`Frame::peek`] gave.
    #[inline]
    pub(super) fn pass(&mut self) {
        self.position += 1;
    }
}
