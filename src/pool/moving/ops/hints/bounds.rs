//! Hints on each server's distance to room.

use super::orders::fits;
use crate::Result;
use crate::collections::{IndexMap, IndexVec};
use crate::memory::with_capacity;
use crate::pool::moving::search::{Search, distances};
use crate::pool::state::{ClientIx, Graph, ServerIx};
use crate::snapshot::{Reader, Writer};

const DEAD: u32 = u32::MAX;
/// Far above any true bound, and far below the dead marks.
const HIGHEST_BOUND: u32 = 1 << 30;

pub(super) fn write(search: &Search, out: &mut Writer<'_>, graph: &Graph) {
    out.flag(search.bounds_hold);
    out.u64(search.work as u64);
    let highest = if search.bounds_hold { HIGHEST_BOUND } else { 1 };
    for server in graph.servers.indices() {
        out.u32(if search.marks.is_dead(server) { DEAD } else { search.marks.bound(server).min(highest) });
    }
}

/// Accepts only bounds under which every search is still exact.
pub(super) fn read(search: &mut Search, input: &mut Reader<'_>, graph: &Graph) -> Result<()> {
    let (bounds_hold, work) = (input.flag()?, input.u64()? as i64);
    fits(work.unsigned_abs() < 1 << 62)?;
    let mut bounds = IndexVec::<ServerIx, u32>::from(with_capacity(graph.servers.len())?);
    graph.servers.indices().try_for_each(|_| input.u32().map(|bound| bounds.push(bound)))?;
    distances::compute(search, graph);
    let (marks, mut by_list) = (&mut search.marks, IndexMap::new());
    for server in graph.servers.indices() {
        let bound = bounds[server];
        fits(if bound == DEAD { marks.is_dead(server) } else { bound <= HIGHEST_BOUND })?;
        fits((bound == 0) == graph.has_room(server))?;
        let least_towards_room = |client: ClientIx| {
            graph.candidates(client).iter().filter(|&to| !marks.is_dead(to)).map(|to| bounds[to]).min().unwrap_or(DEAD)
        };
        for client in graph.movable(server).take_while(|_| bounds_hold && bound > 1) {
            let least = match graph.list(client) {
                Some(list) => *by_list.entry(list, None)?.get_or_insert_with(|| least_towards_room(client)),
                None => least_towards_room(client),
            };
            fits(bound - 1 <= least)?;
        }
    }
    for server in graph.servers.indices().filter(|&server| bounds[server] != DEAD) {
        marks.set_bound(server, bounds[server]);
    }
    (search.bounds_hold, search.work) = (bounds_hold, work);
    Ok(())
}
