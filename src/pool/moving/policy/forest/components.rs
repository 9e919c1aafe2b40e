//! The rooted trees of a FOREST pool, as clients join them and split them.
//!
//! Servers and clients alternate in a tree, and its root is a server. A client's memo holds its parent, which is all
//! the shape there is to keep. Joining and splitting cost the size of all parts but the largest.

use std::cmp::Reverse;

use crate::Error;
use crate::Result;
use crate::collections::{Idx, IndexRange, IndexVec};
use crate::memory::Grow;
use crate::pool::moving::search::{Marks, Search, Side, Step};
use crate::pool::state::{Candidates, ClientIx, Graph, ServerIx, View};

/// `None` for a client that is in no tree.
pub(super) fn parent(graph: &Graph, client: ClientIx) -> Option<ServerIx> {
    graph.clients.memos.get(client).checked_sub(1).map(ServerIx::from_number)
}

#[derive(Default)]
pub(super) struct Components {
    /// A tree is labelled with a number that a server has too, since there are never more trees than servers.
    labels: IndexVec<ServerIx, ServerIx>,
    /// Servers, by label.
    sizes: IndexVec<ServerIx, u32>,
    unused_labels: Vec<ServerIx>,
}

impl Components {
    /// Each new server is a tree of its own.
    pub(super) fn reserve_servers(&mut self, servers: usize) -> Result<()> {
        self.labels.make_room(servers)?;
        self.sizes.make_room(servers)?;
        self.unused_labels.make_room(servers)?;
        let added = IndexRange::<ServerIx>::new(self.labels.len()..servers);
        self.labels.extend(added);
        self.sizes.resize(servers, 1);
        Ok(())
    }

    pub(super) fn bytes(&self) -> usize {
        self.labels.bytes() + self.sizes.bytes() + self.unused_labels.bytes()
    }

    pub(super) fn size(&self, server: ServerIx) -> u32 {
        self.sizes[self.label(server)]
    }

    /// Refuses clients that would close a cycle if they joined one after another.
    pub(super) fn check(&self, search: &mut Search, graph: &Graph, clients: IndexRange<ClientIx>) -> Result<()> {
        // A union-find over labels, kept in the marks. A label's step leads to the label that absorbed it, and names the
        // latest client that led there.
        let marks = &mut search.marks;
        marks.begin();
        for client in clients {
            let candidates = graph.candidates(client);
            search.spare.clear();
            for server in candidates.iter() {
                let root = find_root(marks, self.label(server));
                let index = marks.index(root);
                if std::mem::replace(&mut marks.steps[index].client, client) == client {
                    let other = candidates.at(search.spare.iter().position(|&other| other == root).unwrap_or(0));
                    let error =
                        Error::invalid("servers {} and {} are already connected: client {} would close a cycle");
                    return Err(error.with(other.number()).with(server.number()).with(graph.clients.id(client)));
                }
                search.spare.push(root);
            }
            for &root in &search.spare {
                let index = marks.index(root);
                marks.steps[index].to = search.spare[0];
            }
        }
        Ok(())
    }

    /// The largest tree keeps its root. The client hangs below that tree, and the others below the client.
    pub(super) fn join(&mut self, search: &mut Search, graph: &mut View<'_>, client: ClientIx) {
        let candidates = graph.candidates(client);
        let Some(largest) = candidates.iter().min_by_key(|&server| Reverse(self.size(server))) else { return };
        let label = self.label(largest);
        for position in 0..candidates.len() {
            let server = graph.candidates(client).at(position);
            if server != largest {
                self.sizes[label] += self.size(server);
                self.unused_labels.push(self.label(server));
                collect(search, graph, server, usize::MAX);
                self.relabel(search, label);
                hang(search, graph);
            }
        }
        graph.set_memo(client, largest.number() + 1);
    }

    /// Takes a client out of its tree. Each of its children becomes a root.
    pub(super) fn split(&mut self, search: &mut Search, graph: &mut View<'_>, client: ClientIx) {
        let Some(parent) = parent(graph, client) else { return };
        graph.set_memo(client, 0);
        let (old, candidates) = (self.label(parent), graph.candidates(client));
        // Explore all parts with a doubling allowance. The last one left keeps the label and is never seen whole.
        let (mut left, mut allowance) = (candidates.len(), 8);
        while left > 1 {
            for server in candidates.iter() {
                if left > 1 && self.label(server) == old && collect(search, graph, server, allowance) {
                    let (new, size) = (self.unused_labels.pop().unwrap_or(old), search.marks.steps.len() as u32);
                    self.sizes[old] -= size;
                    self.sizes[new] = size;
                    self.relabel(search, new);
                    left -= 1;
                }
            }
            allowance = allowance.saturating_mul(2);
        }
    }

    fn label(&self, server: ServerIx) -> ServerIx {
        self.labels[server]
    }

    fn relabel(&mut self, search: &Search, label: ServerIx) {
        search.marks.steps.iter().for_each(|step| self.labels[step.to] = label);
    }
}

fn find_root(marks: &mut Marks, mut label: ServerIx) -> ServerIx {
    if marks.side(label).is_none() {
        marks.visit(label, Side::Ahead, Step { client: ClientIx::NONE, to: label });
    }
    while marks.step(label).to != label {
        let (index, grandparent) = (marks.index(label), marks.step(marks.step(label).to).to);
        marks.steps[index].to = grandparent;
        label = grandparent;
    }
    label
}

/// Lists the tree of `root` in `search.marks.steps`: each server with the client above it. Gives up, and says false,
/// after `allowance` edges.
fn collect(search: &mut Search, graph: &Graph, root: ServerIx, mut allowance: usize) -> bool {
    search.reverse_index.catch_up(graph);
    search.marks.begin();
    let steps = &mut search.marks.steps;
    steps.push(Step { client: ClientIx::NONE, to: root });
    let mut next = 0;
    while let Some(&Step { client: above, to: server }) = steps.get(next) {
        next += 1;
        for client in search.reverse_index.of(server) {
            let below = if client != above && parent(graph, client).is_some() {
                graph.candidates(client)
            } else {
                Candidates::default()
            };
            let Some(rest) = allowance.checked_sub(below.len() + 1) else { return false };
            allowance = rest;
            steps.extend(below.iter().filter(|&to| to != server).map(|to| Step { client, to }));
        }
    }
    true
}

/// Makes the first server that was collected the root of its tree.
fn hang(search: &Search, graph: &mut View<'_>) {
    for &Step { client: above, to: server } in &search.marks.steps {
        for client in search.reverse_index.of(server) {
            if client != above && parent(graph, client).is_some() {
                graph.set_memo(client, server.number() + 1);
            }
        }
    }
}
