//! The parts of the hints, in order. A release that searches in another way gives them another version, and skips the
//! versions that it does not know.

use super::orders::fits;
use super::{bounds, labels, orders};
use crate::Result;
use crate::pool::moving::ops::mover::Mover;
use crate::pool::moving::ops::share;
use crate::pool::state::Graph;
use crate::snapshot::{Reader, Writer};

const VERSION: u32 = 3;

pub(crate) fn write(mover: &Mover, out: &mut Writer<'_>, graph: &Graph) {
    out.u32(VERSION);
    out.section(|out| {
        orders::write_nameless(out, graph);
        orders::write_rings(out, graph);
        labels::write(&mover.search, out, graph);
        bounds::write(&mover.search, out, graph);
        mover.policy.write_hints(out, &mover.search, graph);
        if graph.clients.memos.is_open() {
            graph.clients.iter().for_each(|client| out.u32(graph.clients.memos.get(client)));
        }
        orders::write_entrances(out, graph);
    });
}

pub(crate) fn read(mover: &mut Mover, input: &mut Reader<'_>, graph: &mut Graph) -> Result<()> {
    let (version, mut input) = (input.u32()?, input.section()?);
    if version != VERSION {
        return gather_anew(mover, graph);
    }
    orders::read_nameless(mover, &mut input, graph)?;
    orders::read_rings(&mut input, graph)?;
    labels::read(&mut mover.search, &mut input, graph)?;
    bounds::read(&mut mover.search, &mut input, graph)?;
    mover.policy.read_hints(&mut input, &mover.search, graph)?;
    for client in graph.clients.indices().take_while(|_| mover.uses_memos()) {
        let memo = input.u32()?;
        fits(mover.policy.accepts_memo(graph, client, memo))?;
        graph.clients.memos.set(client, memo);
    }
    orders::read_entrances(&mut input, graph)?;
    input.finish()
}

fn gather_anew(mover: &mut Mover, graph: &mut Graph) -> Result<()> {
    for client in graph.clients.indices() {
        share::list_for(mover, graph, client, true)?.inspect(|&list| graph.rejoin(client, list));
    }
    Ok(())
}
