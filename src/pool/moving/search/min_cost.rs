//! Draining several clients with the fewest moves in all: a minimum-cost flow, by successive cheapest paths.
//!
//! Shortest paths alone are not enough, because moving a client a second time is free and moving it back is a gain. Each
//! search is Dijkstra's, on costs made positive by a lower bound per server that the searches before it left.

use super::marks::Step;
use super::state::{Route, Search};

use crate::Result;
use crate::collections::{Idx, IndexMap};
use crate::memory::Grow;
use crate::pool::state::{ClientIx, Graph, ServerIx};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The edges that one call may scan here. Shortest paths, which are far quicker in a full pool, drain the rest.
const EDGE_BUDGET: usize = 1 << 22;

/// Dearer than any number of moves within the budget, and rising with the priority.
fn eviction_price(priority: i32) -> i64 {
    (i64::from(priority) - i64::from(i32::MIN) + 1) << 24
}

#[derive(Clone, Copy, Default)]
struct Label {
    /// No way from here to room or to a victim costs less.
    bound: i64,
    /// The search to which `cost` and `entered_by` belong.
    search: u32,
    cost: i64,
    entered_by: ClientIx,
}

/// The cheapest way out that a search has seen: `step.client` moves to room, or is evicted if `step.to` is `NONE`.
#[derive(Clone, Copy)]
struct Exit {
    cost: i64,
    step: Step,
}

pub(crate) struct MinCost {
    labels: IndexMap<ServerIx, Label>,
    /// The label of a server that no search has reached.
    fresh: Label,
    /// Where each client that was moved began.
    homes: IndexMap<ClientIx, ServerIx>,
    /// Cost plus bound, order of discovery, server.
    queue: BinaryHeap<Reverse<(i64, usize, ServerIx)>>,
    expanded: Vec<ServerIx>,
    searches: u32,
    scanned: usize,
}

impl MinCost {
    /// Without `room_in_reach`, a search can stop at the first client of the pool's lowest priority.
    pub(crate) fn new(graph: &Graph, room_in_reach: bool) -> Self {
        let lowest = graph.ranks.holders.first().map_or(0, |holder| holder.priority);
        let fresh = Label { bound: if room_in_reach { 0 } else { eviction_price(lowest) }, ..Label::default() };
        let (labels, homes) = (IndexMap::new(), IndexMap::new());
        Self { labels, fresh, homes, queue: BinaryHeap::new(), expanded: Vec::new(), searches: 0, scanned: 0 }
    }

    /// The cheapest route off `server`, which the caller must follow. `None` once the budget is spent.
    pub(crate) fn route(&mut self, search: &mut Search, graph: &Graph, server: ServerIx) -> Result<Option<Route>> {
        let before = self.scanned;
        let exit = self.find_exit(graph, server)?;
        search.scanned += (self.scanned - before) as u64;
        let Some(Exit { cost, step }) = exit else { return Ok(None) };
        for &server in &self.expanded {
            let label = self.labels.entry(server, self.fresh)?;
            label.bound = cost - label.cost;
        }
        search.path.clear();
        let mut client = step.client;
        while let Some(from) = client.some().and_then(|client| graph.spot(client).server()) {
            self.homes.entry(client, from)?;
            search.path.push(client);
            client = self.labels.get(from).map_or(ClientIx::NONE, |label| label.entered_by);
        }
        search.path.reverse();
        let victim = if step.to == ServerIx::NONE { search.path.pop() } else { None };
        Ok(Some(Route { server: victim.and_then(|victim| graph.spot(victim).server()).unwrap_or(step.to), victim }))
    }

    fn find_exit(&mut self, graph: &Graph, start: ServerIx) -> Result<Option<Exit>> {
        self.searches += 1;
        self.queue.clear();
        self.expanded.clear();
        self.reach(Step { client: ClientIx::NONE, to: start }, 0)?;
        let mut best = Exit { cost: i64::MAX, step: Step { client: ClientIx::NONE, to: ServerIx::NONE } };
        while let Some(Reverse((least, _, server))) = self.queue.pop().filter(|first| first.0.0 < best.cost) {
            let Some(label) = self.labels.get(server).filter(|label| label.cost + label.bound == least) else {
                continue;
            };
            self.expanded.try_push(server)?;
            for client in graph.movable(server) {
                self.scanned += graph.candidates(client).len();
                if self.scanned > EDGE_BUDGET {
                    return Ok(None);
                }
                self.try_client(graph, Step { client, to: server }, label.cost, &mut best)?;
                if best.cost == least {
                    break;
                }
            }
        }
        Ok((best.step.client != ClientIx::NONE).then_some(best))
    }

    /// Tries every way to take `resident.client` off `resident.to`, which was reached at `cost`.
    fn try_client(&mut self, graph: &Graph, resident: Step, cost: i64, best: &mut Exit) -> Result<()> {
        let Step { client, to: server } = resident;
        let home = self.homes.get(client).unwrap_or(server);
        let lifted = cost - i64::from(server != home);
        let mut offer = |cost, to| {
            if cost < best.cost {
                *best = Exit { cost, step: Step { client, to } };
            }
        };
        offer(lifted + eviction_price(graph.clients.priority(client)), ServerIx::NONE);
        for to in graph.candidates(client).iter() {
            let cost = lifted + i64::from(to != home);
            if graph.has_room(to) { offer(cost, to) } else { self.reach(Step { client, to }, cost)? }
        }
        Ok(())
    }

    fn reach(&mut self, step: Step, cost: i64) -> Result<()> {
        let label = self.labels.entry(step.to, self.fresh)?;
        if label.search != self.searches || cost < label.cost {
            *label = Label { search: self.searches, cost, entered_by: step.client, ..*label };
            self.queue.try_reserve(1)?;
            self.queue.push(Reverse((cost + label.bound, self.scanned, step.to)));
        }
        Ok(())
    }
}
