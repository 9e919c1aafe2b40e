//! Draining several clients with the fewest moves in all: a minimum-cost flow, by successive cheapest paths.
//!
//! Shortest paths alone are not enough, because moving a client a second time is free and moving it back is a gain. Each
//! search is Dijkstra's over servers and lists, on costs made positive by a lower bound that earlier searches left.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::direct::TRIES;
use super::guests::Guests;
use super::marks::Step;
use super::state::{Route, Search};
use crate::Result;
use crate::collections::{Idx, IndexMap, index_type};
use crate::memory::Grow;
use crate::pool::state::{ClientIx, Graph, ListIx, ServerIx};

/// The edges that one call may scan here. Shortest paths, which are far quicker in a full pool, drain the rest.
const EDGE_BUDGET: usize = 1 << 22;

/// Dearer than any number of moves within the budget, and rising with the priority.
fn eviction_price(priority: i32) -> i64 {
    (i64::from(priority) - i64::from(i32::MIN) + 1) << 24
}

index_type! {
    /// The servers, and after them the lists.
    NodeIx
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
    labels: IndexMap<NodeIx, Label>,
    /// The label of a node that no search has reached.
    fresh: Label,
    guests: Guests,
    /// Cost plus bound, then the latest found first, which goes straight along ways of equal cost.
    queue: BinaryHeap<(Reverse<i64>, usize, NodeIx)>,
    expanded: Vec<NodeIx>,
    lowest_guests: Vec<ClientIx>,
    best: Exit,
    searches: u32,
    scanned: usize,
}

impl MinCost {
    /// For a drain of `excess` clients. Without `room_in_reach`, a search can stop at the first client of the pool's
    /// lowest priority.
    pub(crate) fn new(graph: &Graph, excess: usize, room_in_reach: bool) -> Result<Self> {
        let lowest = graph.ranks.holders.first().map_or(0, |holder| holder.priority);
        let uses = excess.saturating_mul(1 + graph.clients.kept().edges / graph.clients.kept().clients.max(1));
        Ok(Self {
            labels: IndexMap::sized(graph.servers.len() + graph.named.index_limit(), uses)?,
            fresh: Label { bound: if room_in_reach { 0 } else { eviction_price(lowest) }, ..Label::default() },
            guests: Guests::new(graph, uses)?,
            queue: BinaryHeap::new(),
            expanded: Vec::new(),
            lowest_guests: Vec::new(),
            best: Exit { cost: i64::MAX, step: Step { client: ClientIx::NONE, to: ServerIx::NONE } },
            searches: 0,
            scanned: 0,
        })
    }

    /// The cheapest route off `server`, which the caller must follow. `None` once the budget is spent.
    pub(crate) fn route(&mut self, search: &mut Search, graph: &Graph, server: ServerIx) -> Result<Option<Route>> {
        let before = self.scanned;
        let is_found = self.scanned <= EDGE_BUDGET && self.find_exit(graph, server)?;
        search.scanned += (self.scanned - before) as u64;
        if !is_found {
            return Ok(None);
        }
        let Exit { cost, step } = self.best;
        for &node in &self.expanded {
            let label = self.labels.entry(node, self.fresh)?;
            label.bound = cost - label.cost;
        }
        search.path.clear();
        let mut client = step.client;
        while let Some(from) = client.some().and_then(|client| graph.spot(client).server()) {
            search.path.push(client);
            client = self.labels.get(NodeIx::new(from.index())).map_or(ClientIx::NONE, |label| label.entered_by);
        }
        search.path.reverse();
        let victim = if step.to == ServerIx::NONE { search.path.pop() } else { None };
        Ok(Some(Route { server: victim.and_then(|victim| graph.spot(victim).server()).unwrap_or(step.to), victim }))
    }

    /// Call before a route is followed.
    pub(crate) fn note_route(&mut self, graph: &Graph, path: &[ClientIx], route: Route) -> Result<()> {
        let mut to = route.server;
        for (&client, from) in path.iter().rev().filter_map(|client| Some((client, graph.spot(*client).server()?))) {
            self.guests.note_move(graph, client, from, std::mem::replace(&mut to, from))?;
        }
        Ok(())
    }

    fn find_exit(&mut self, graph: &Graph, start: ServerIx) -> Result<bool> {
        self.searches += 1;
        self.queue.clear();
        self.expanded.clear();
        self.best.cost = i64::MAX;
        self.reach(NodeIx::new(start.index()), ClientIx::NONE, 0)?;
        while let Some((Reverse(least), _, node)) = self.queue.pop().filter(|first| first.0.0 < self.best.cost) {
            let Some(label) = self.labels.get(node).filter(|label| label.cost + label.bound == least) else { continue };
            self.expanded.try_push(node)?;
            if node.index() < graph.servers.len() {
                self.leave_server(graph, ServerIx::new(node.index()), label)?;
            } else {
                self.go_through_list(graph, label)?;
            }
            if self.scanned > EDGE_BUDGET {
                return Ok(false);
            }
        }
        Ok(self.best.cost < i64::MAX)
    }

    fn leave_server(&mut self, graph: &Graph, server: ServerIx, label: Label) -> Result<()> {
        let mut guests = std::mem::take(&mut self.lowest_guests);
        guests.clear();
        self.guests.list_lowest(graph, server, &mut guests)?;
        for client in guests.iter().copied().chain(graph.movable(server)) {
            self.try_client(graph, Step { client, to: server }, label)?;
            if self.best.cost == label.cost + label.bound || self.scanned > EDGE_BUDGET {
                break;
            }
        }
        self.lowest_guests = guests;
        Ok(())
    }

    /// Tries every way to take `resident.client` off `resident.to`, whose label this is.
    fn try_client(&mut self, graph: &Graph, resident: Step, label: Label) -> Result<()> {
        let (Step { client, to: server }, cost, least) = (resident, label.cost, label.cost + label.bound);
        let home = self.guests.home(client).unwrap_or(server);
        let lifted = cost - i64::from(server != home);
        self.offer(lifted + eviction_price(graph.clients.priority(client)), Step { client, to: ServerIx::NONE });
        if self.best.cost == least {
            return Ok(());
        }
        let Some(list) = graph.list(client) else {
            return graph.candidates(client).iter().try_for_each(|to| {
                let (cost, queued) = (lifted + i64::from(to != home), self.queue.len());
                self.try_step(graph, Step { client, to }, cost)?;
                if self.queue.len() > queued && self.fresh.bound > 0 {
                    self.look_for_victim(graph, to, cost, TRIES);
                }
                Ok(())
            });
        };
        if server != home {
            self.try_step(graph, Step { client, to: home }, lifted)?;
        }
        self.reach(list_node(graph, list), client, lifted + 1)
    }

    /// Stops at the first way out that costs what the list's bound says.
    fn go_through_list(&mut self, graph: &Graph, label: Label) -> Result<()> {
        let client = label.entered_by;
        for to in graph.candidates(client).rotated(self.scanned as u64) {
            self.try_step(graph, Step { client, to }, label.cost)?;
            // A look at one resident often spares queueing the rest of the list.
            let is_entered = self
                .labels
                .get(NodeIx::new(to.index()))
                .is_some_and(|its| (its.search, its.cost) == (self.searches, label.cost));
            if is_entered && !graph.has_room(to) {
                self.look_for_victim(graph, to, label.cost, 1);
            }
            if self.best.cost == label.cost + label.bound {
                break;
            }
        }
        Ok(())
    }

    /// Among the first residents of a full server that was just reached at `cost`. One that is found spares reading the
    /// candidates of all the servers that are as near.
    fn look_for_victim(&mut self, graph: &Graph, server: ServerIx, cost: i64, residents: usize) {
        for victim in graph.movable(server).take(residents) {
            self.scanned += 1;
            self.offer(
                cost + eviction_price(graph.clients.priority(victim)),
                Step { client: victim, to: ServerIx::NONE },
            );
        }
    }

    #[inline]
    fn try_step(&mut self, graph: &Graph, step: Step, cost: i64) -> Result<()> {
        if graph.has_room(step.to) {
            self.scanned += 1;
            self.offer(cost, step);
            return Ok(());
        }
        self.reach(NodeIx::new(step.to.index()), step.client, cost)
    }

    #[inline]
    fn offer(&mut self, cost: i64, step: Step) {
        if cost < self.best.cost {
            self.best = Exit { cost, step };
        }
    }

    #[inline]
    fn reach(&mut self, node: NodeIx, client: ClientIx, cost: i64) -> Result<()> {
        self.scanned += 1;
        let label = self.labels.entry(node, self.fresh)?;
        if label.search != self.searches || cost < label.cost {
            *label = Label { search: self.searches, cost, entered_by: client, ..*label };
            if cost + label.bound < self.best.cost {
                self.queue.try_reserve(1)?;
                self.queue.push((Reverse(cost + label.bound), self.scanned, node));
            }
        }
        Ok(())
    }
}

fn list_node(graph: &Graph, list: ListIx) -> NodeIx {
    NodeIx::new(graph.servers.len() + list.index())
}
