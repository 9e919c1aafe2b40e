//! Handing many freed units to those who wait.
//!
//! The next to be placed is always the waiter of highest priority that reaches any unit, then the nearest, then the one
//! that has waited longest. Placing one never brings another nearer, so all that tie on the first two are taken in turn.
//! With few units they are found backward from the units, and with many by a sweep over the queue.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::transaction::Transaction;
use crate::Result;
use crate::memory::collected;
use crate::pool::moving::search::waiter::{self, Rivals};
use crate::pool::moving::search::{NO_LIMIT, Start, direct, eviction, shortest};
use crate::pool::state::{ClientIx, Graph, ServerIx, Ticket, Waiter};

/// What a claim costs in a sweep, in edges.
const CLAIM: usize = 16;
/// In place of a number of moves: it reaches no room, and must evict.
const EVICTS: u32 = u32::MAX;

/// A waiter, with a lower bound on the moves that it needs. The greatest is the next in line.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Claim {
    priority: i32,
    moves: Reverse<u32>,
    ticket: Reverse<Ticket>,
    client: ClientIx,
}

impl Claim {
    fn new(Waiter { priority, client, ticket }: Waiter, moves: u32) -> Self {
        Self { priority, moves: Reverse(moves), ticket: Reverse(ticket), client }
    }
}

/// What a pass over claims is for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Aim {
    /// Those of one priority that need no more moves than their claims say, until so many units are taken.
    Ties { priority: i32, units: u64 },
    /// Until so many units are taken, or with `may_stop` until few are left and moves are needed.
    Fill { units: u64, may_stop: bool },
    /// Until nobody reaches room or a lower priority.
    Settle,
}

/// Places waiters until `freed` are full or none reaches them. No waiter reaches room but through those, the marks know
/// which servers have room, and no server is in `freed` twice.
pub(super) fn run(transaction: &mut Transaction<'_>, mut freed: Vec<ServerIx>) -> Result<()> {
    let graph = &transaction.book.graph;
    let (waiters, edges) = (graph.ranks.waiters.len(), graph.residual_edges());
    let sweep_cost = waiters.saturating_mul(CLAIM + edges / graph.clients.kept().clients.max(1));
    let listers = freed.len().saturating_mul(1 + edges / graph.servers.len());
    if freed.len() > 1 && listers > sweep_cost / 8 && sweep(transaction, filling(graph_of(transaction), &freed, true))?
    {
        return Ok(());
    }
    let stop = transaction.mover.search.scanned.saturating_add(sweep_cost.saturating_add(edges / 2) as u64);
    loop {
        freed.retain(|&server| transaction.book.graph.has_room(server));
        if freed.is_empty() || !place_next_and_its_ties(transaction, &freed)? {
            return Ok(());
        }
        if transaction.mover.search.scanned > stop {
            return sweep(transaction, filling(graph_of(transaction), &freed, false)).map(drop);
        }
    }
}

/// Places every waiter that reaches room or a lower priority, wherever that is.
pub(super) fn settle(transaction: &mut Transaction<'_>) -> Result<()> {
    sweep(transaction, Aim::Settle).map(drop)
}

fn graph_of<'a>(transaction: &'a Transaction<'_>) -> &'a Graph {
    &transaction.book.graph
}

fn filling(graph: &Graph, freed: &[ServerIx], may_stop: bool) -> Aim {
    Aim::Fill { units: units_on(graph, freed), may_stop }
}

fn units_on(graph: &Graph, freed: &[ServerIx]) -> u64 {
    let room = |&server| u64::from(graph.server(server).capacity().saturating_sub(graph.server(server).load()));
    freed.iter().map(room).sum()
}

/// Says whether anyone was placed.
fn place_next_and_its_ties(transaction: &mut Transaction<'_>, freed: &[ServerIx]) -> Result<bool> {
    let mut rivals = Rivals(Ok(Vec::new()));
    let (search, mut graph) = transaction.lend();
    let units = units_on(&graph, freed);
    let route = waiter::next_in_line(search, &mut graph, freed, (units > 1).then_some(&mut rivals));
    let rivals = rivals.0?;
    let Some(route) = route else { return Ok(false) };
    let (next, moves) = (graph.waiter(search.path[0]), search.path.len() as u32 - 1);
    transaction.augment(route)?;
    if !rivals.is_empty() {
        let others = rivals.into_iter().filter(|rival| rival.client != next.client);
        let others = others.chain(successor(graph_of(transaction), next.client));
        let claims = collected(others.map(|rival| Claim::new(rival, moves)))?;
        serve(transaction, claims, Aim::Ties { priority: next.priority, units: units - 1 })?;
    }
    Ok(true)
}

fn sweep(transaction: &mut Transaction<'_>, aim: Aim) -> Result<bool> {
    let graph = graph_of(transaction);
    let firsts = graph.ranks.waiters.unordered().iter().filter(|waiter| graph.stands_first(waiter.client));
    serve(transaction, collected(firsts.map(|&waiter| Claim::new(waiter, 0)))?, aim)
}

/// Takes the claims in order. One that needs more moves than it says goes back. Says false if it stopped early.
fn serve(transaction: &mut Transaction<'_>, mut claims: Vec<Claim>, mut aim: Aim) -> Result<bool> {
    claims.sort_unstable();
    claims.dedup();
    // Each claim that is taken puts back at most one.
    let mut put_back = BinaryHeap::new();
    put_back.try_reserve_exact(claims.len())?;
    while let Some(claim) = if claims.last() > put_back.peek() { claims.pop() } else { put_back.pop() } {
        let (Claim { client, moves: Reverse(moves), .. }, left) = (claim, claims.len() + put_back.len());
        let limit = match aim {
            Aim::Ties { units: 0, .. } | Aim::Fill { units: 0, .. } => break,
            Aim::Ties { priority, .. } if claim.priority != priority => continue,
            Aim::Ties { .. } => moves,
            Aim::Fill { units, may_stop: true } if moves > 0 && units < left as u64 / 16 => return Ok(false),
            _ => NO_LIMIT,
        };
        match try_claim(transaction, client, moves, limit)? {
            Some(needed) if needed == moves => {
                put_back.extend(successor(graph_of(transaction), client).map(|next| match next.priority {
                    priority if priority == claim.priority => Claim::new(next, moves),
                    _ => Claim::new(next, 0),
                }));
                if let Aim::Fill { units, .. } | Aim::Ties { units, .. } = &mut aim {
                    *units -= 1;
                }
            }
            Some(needed) if needed <= limit => put_back.push(Claim { moves: Reverse(needed), ..claim }),
            None if aim == Aim::Settle && moves != EVICTS => put_back.push(Claim { moves: Reverse(EVICTS), ..claim }),
            _ => {}
        }
    }
    Ok(true)
}

/// Places a waiter if `moves` are enough. Gives a lower bound on the moves that it needs, which is `moves` just if it was
/// placed, or `None` if it needs more than `limit`.
fn try_claim(transaction: &mut Transaction<'_>, client: ClientIx, moves: u32, limit: u32) -> Result<Option<u32>> {
    let ((search, mut graph), start) = (transaction.lend(), Start::Client(client));
    let route = match moves {
        0 => direct::route(search, &mut graph, start),
        EVICTS => eviction::by_client(search, &mut graph, client),
        _ => match shortest::least_moves(search, &graph, client) {
            least if least > moves => return Ok(Some(least)),
            _ => shortest::with_moves(search, &mut graph, start, limit),
        },
    };
    let Some(route) = route else { return Ok((moves == 0).then_some(1)) };
    let needed = if moves == EVICTS { moves } else { search.path.len() as u32 - 1 };
    if needed == moves {
        transaction.augment(route)?;
    }
    Ok(Some(needed))
}

/// The next waiter of the list of a client that was just placed.
fn successor(graph: &Graph, placed: ClientIx) -> Option<Waiter> {
    graph.bundles.first_waiter(graph.list(placed)?).map(|next| graph.waiter(next))
}
