//! Hints on the proofs. Any labels are safe to take, since what contradicts them is counted anew.

use super::orders::fits;
use crate::Result;
use crate::pool::moving::search::proofs::MOST_FAILURES;
use crate::pool::moving::search::{Account, Search};
use crate::pool::state::{Graph, Proof};
use crate::snapshot::{Reader, Writer};

pub(super) fn write(search: &Search, out: &mut Writer<'_>, graph: &Graph) {
    for (proof, account) in Proof::ALL.into_iter().zip(search.accounts) {
        out.u64(account.wasted);
        out.bytes(&[account.uses, account.failures]);
        out.flag(graph.labels.is_active(proof));
        if graph.labels.is_active(proof) {
            graph.servers.indices().for_each(|server| out.u32(graph.labels.get(proof, server) as u32));
        }
    }
}

pub(super) fn read(search: &mut Search, input: &mut Reader<'_>, graph: &mut Graph) -> Result<()> {
    for (proof, account) in Proof::ALL.into_iter().zip(&mut search.accounts) {
        let (wasted, [uses, failures]) = (input.u64()?, input.array()?);
        fits(failures <= MOST_FAILURES)?;
        *account = Account { wasted, uses, failures };
        if input.flag()? {
            graph.labels.open(proof, graph.servers.len())?;
            let mut graph = graph.view();
            for server in graph.servers.indices() {
                graph.set_label(proof, server, input.u32()? as i32);
            }
            graph.activate_labels(proof);
        }
    }
    graph.count_violations();
    Ok(())
}
