//! Why some candidates have no room. This only reads the pool, so it keeps its own visited set.

use crate::Result;
use crate::collections::{Idx, IndexMap};
use crate::memory::Grow;
use crate::pool::state::{Candidates, Graph, ServerIx};

/// The servers that moves reach from `candidates`, nearest first, or none if one of them has room.
pub(crate) fn bottleneck(graph: &Graph, candidates: Candidates<'_>) -> Result<Vec<u32>> {
    let (mut reached, mut seen) = (Vec::new(), IndexMap::new());
    let mut seen_lists = IndexMap::new();
    // Says whether room was found.
    let mut reach = |servers: Candidates<'_>, reached: &mut Vec<u32>| -> Result<bool> {
        for server in servers.iter() {
            if graph.has_room(server) {
                return Ok(true);
            }
            if !std::mem::replace(seen.entry(server, false)?, true) {
                reached.try_push(server.number())?;
            }
        }
        Ok(false)
    };
    if reach(candidates, &mut reached)? {
        return Ok(Vec::new());
    }
    let mut next = 0;
    while let Some(&server) = reached.get(next).filter(|_| reached.len() < graph.servers.len()) {
        next += 1;
        for client in graph.movable(ServerIx::from_number(server)) {
            let is_seen = graph.list(client).map(|list| seen_lists.entry(list, false)).transpose()?;
            let is_new = is_seen.is_none_or(|is_seen| !std::mem::replace(is_seen, true));
            if is_new && reach(graph.candidates(client), &mut reached)? {
                return Ok(Vec::new());
            }
        }
    }
    Ok(reached)
}
