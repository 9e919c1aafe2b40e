//! Sparing the searches that would find nothing.
//!
//! To prove that there is no room in reach, nobody lower or no higher waiter, a search must read all that it reaches. The
//! graph's labels keep such proofs. Each kind is computed anew once searches have wasted about as much as that costs.

use super::distances;
use super::residual::{each_way_in, ways_on};
use super::state::{Account, Route, Search, Start};
use crate::collections::Idx;
use crate::pool::state::{Graph, LOWEST, Proof, SEALED, ServerIx, View, claim};

/// Labels that more than this contradicts will not hold again, and are not worth keeping up.
const MOST_VIOLATIONS: i64 = 32;
/// A search of this many edges is too cheap to be worth sparing.
const TRIFLE: u64 = 128;
/// The searches that labels must spare to have paid.
const ENOUGH_USES: u8 = 16;
pub(crate) const MOST_FAILURES: u8 = 8;

/// Runs a search for room, unless it is known to be in vain.
#[inline]
pub(crate) fn unless_sealed(
    search: &mut Search,
    graph: &mut View<'_>,
    start: Start,
    find: impl FnOnce(&mut Search, &mut View<'_>) -> Option<Route>,
) -> Option<Route> {
    if is_ready(search, graph, Proof::Seal) && least_label(graph, Proof::Seal, start) == SEALED {
        count_use(search, Proof::Seal);
        return None;
    }
    // While the bounds hold, dead marks spare as much, but for reading a list.
    let (before, has_dead_marks) = (search.scanned, search.bounds_hold && !graph.has_lists());
    let route = find(search, graph);
    if route.is_none() && !has_dead_marks {
        count_waste(search, Proof::Seal, before);
    }
    route
}

/// Whether a search for room is known to be in vain. Leaves no trace.
pub(crate) fn is_sealed(graph: &Graph, start: Start) -> bool {
    graph.labels.hold(Proof::Seal) && least_label(graph, Proof::Seal, start) == SEALED
}

/// No movable client that `start` reaches has a lower priority.
pub(super) fn floor(search: &mut Search, graph: &mut View<'_>, start: Start) -> i32 {
    if is_ready(search, graph, Proof::Floor) { least_label(graph, Proof::Floor, start) } else { LOWEST }
}

/// No waiter that reaches one of `servers` has a higher priority. `None` if no waiter does.
pub(super) fn ceiling(search: &mut Search, graph: &mut View<'_>, servers: &[ServerIx]) -> Option<i32> {
    if !is_ready(search, graph, Proof::Ceiling) {
        return Some(i32::MAX);
    }
    servers.iter().map(|&server| graph.labels.get(Proof::Ceiling, server)).max().filter(|&label| label > LOWEST)
}

pub(super) fn count_use(search: &mut Search, proof: Proof) {
    let account = &mut search.accounts[proof as usize];
    account.uses = account.uses.saturating_add(1);
}

/// Exact labels would have spared what was scanned since `before`.
pub(super) fn count_waste(search: &mut Search, proof: Proof, before: u64) {
    let account = &mut search.accounts[proof as usize];
    account.wasted = account.wasted.saturating_add((search.scanned - before).saturating_sub(TRIFLE));
}

fn least_label(graph: &Graph, proof: Proof, start: Start) -> i32 {
    match start.client().some() {
        Some(client) => graph.least_label(proof, client),
        None => graph.labels.least_among(proof, start.servers(graph)),
    }
}

/// Computes the labels if they are due, and says whether they hold.
#[inline]
fn is_ready(search: &mut Search, graph: &mut View<'_>, proof: Proof) -> bool {
    let Account { wasted, failures, .. } = search.accounts[proof as usize];
    let cost = graph.residual_edges() + graph.servers.len() + graph.ranks.waiters.len();
    if wasted >> failures > cost as u64 / 2 {
        relabel(search, graph, proof);
    } else if graph.labels.violations(proof) > MOST_VIOLATIONS {
        graph.drop_labels(proof);
    }
    graph.labels.hold(proof)
}

#[cold]
fn relabel(search: &mut Search, graph: &mut View<'_>, proof: Proof) {
    let account = &mut search.accounts[proof as usize];
    let failures = if account.uses >= ENOUGH_USES { 0 } else { (account.failures + 1).min(MOST_FAILURES) };
    *account = Account { wasted: 0, uses: 0, failures };
    graph.drop_labels(proof);
    match proof {
        Proof::Seal => seal(search, graph),
        Proof::Floor => lay_floors(search, graph),
        Proof::Ceiling => raise_ceilings(search, graph),
    }
    graph.activate_labels(proof);
}

fn seal(search: &mut Search, graph: &mut View<'_>) {
    distances::compute(search, graph);
    for server in graph.servers.indices() {
        graph.set_label(Proof::Seal, server, if search.reached.contains(server) { LOWEST } else { SEALED });
    }
}

/// Floods backward from each server's lowest resident, the lowest first.
fn lay_floors(search: &mut Search, graph: &mut View<'_>) {
    for server in graph.servers.indices() {
        let lowest = graph.movable(server).map(|client| graph.clients.priority(client)).min();
        graph.set_label(Proof::Floor, server, lowest.unwrap_or(i32::MAX));
    }
    search.reverse_index.catch_up(graph);
    flood(search, graph, Proof::Floor, |search, graph, server| {
        let Search { marks, reverse_index, reached, stack, .. } = search;
        each_way_in(reverse_index, marks, graph, server, |client| {
            if let Some(from) = graph.spot(client).movable_from().filter(|&from| !reached.contains(from)) {
                reached.set(from, true);
                stack.push(from);
            }
        });
    });
}

/// Floods forward from each waiter's candidates, the highest first.
fn raise_ceilings(search: &mut Search, graph: &mut View<'_>) {
    graph.servers.indices().for_each(|server| graph.set_label(Proof::Ceiling, server, LOWEST));
    for index in 0..graph.ranks.waiters.len() {
        let waiter = graph.ranks.waiters.unordered()[index];
        if graph.stands_first(waiter.client) {
            for position in 0..graph.candidates(waiter.client).len() {
                let server = graph.candidates(waiter.client).at(position);
                let label = graph.labels.get(Proof::Ceiling, server).max(claim(waiter.priority));
                graph.set_label(Proof::Ceiling, server, label);
            }
        }
    }
    flood(search, graph, Proof::Ceiling, |search, graph, server| {
        for client in graph.movable(server) {
            for to in ways_on(&mut search.marks, graph, client, 0).iter() {
                if !search.reached.contains(to) {
                    search.reached.set(to, true);
                    search.stack.push(to);
                }
            }
        }
    });
}

/// Gives each server the strongest label that leads to it. `spread` pushes the neighbours that are not reached yet.
fn flood(search: &mut Search, graph: &mut View<'_>, proof: Proof, spread: impl Fn(&mut Search, &Graph, ServerIx)) {
    let strength = |server| i64::from(graph.labels.get(proof, server)) * if proof == Proof::Floor { 1 } else { -1 };
    let blank = if proof == Proof::Floor { i32::MAX } else { LOWEST };
    search.spare.clear();
    search.spare.extend(graph.servers.indices().filter(|&server| graph.labels.get(proof, server) != blank));
    search.spare.sort_unstable_by_key(|&server| strength(server));
    search.reached.clear();
    search.marks.reopen_lists();
    search.stack.clear();
    for index in 0..search.spare.len() {
        let source = search.spare[index];
        if !search.reached.contains(source) {
            let label = graph.labels.get(proof, source);
            search.reached.set(source, true);
            search.stack.push(source);
            while let Some(server) = search.stack.pop() {
                graph.set_label(proof, server, label);
                spread(search, graph, server);
            }
        }
    }
    search.scanned += graph.residual_edges() as u64;
}
