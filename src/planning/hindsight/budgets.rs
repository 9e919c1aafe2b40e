//! The optimum under known refills, as a flow from requests back in time to the units that serve them.
//!
//! A server gets a node for each stretch in which it is asked for and not refilled. The node holds the units given
//! since the stretch before. Units are alike, so a server that overflows may as well drop its old ones: what it can
//! carry over from the stretch before is its capacity less the new units.

use super::flow::Network;
use super::recording::{Recording, Server};
use crate::lp::Stop;
use crate::{Result, memory};

/// Where a server stands after the requests so far.
#[derive(Clone, Copy)]
struct Stretch {
    node: Option<u32>,
    /// Units of its own that are in no node yet.
    own_units: u32,
    /// The common units that are in its nodes.
    common_units: u64,
}

pub(super) fn optimum(recording: &Recording, stop: &mut Stop<'_>) -> Result<u64> {
    stop.ask()?;
    let first_stretch =
        |server: &Server| Stretch { node: None, own_units: server.budget.unwrap_or(server.capacity), common_units: 0 };
    let mut stretches = memory::collected(recording.servers.iter().map(first_stretch))?;
    let mut refills = recording.refills.iter().peekable();
    let mut network = Network::default();
    for (number, request) in recording.requests.iter().enumerate() {
        while let Some(refill) = refills.next_if(|refill| refill.request as usize == number) {
            let units = &mut stretches[refill.server as usize].own_units;
            *units = units.saturating_add(refill.units);
        }
        stop.spend(1 + request.candidates.len())?;
        let demand = network.add_node(1, 0)?;
        for &server in recording.candidates_of(request) {
            let (stretch, capacity) = (&mut stretches[server as usize], recording.servers[server as usize].capacity);
            let given = u64::from(stretch.own_units) + (request.common_units - stretch.common_units);
            let units = given.min(capacity.into()) as u32;
            if units > 0 {
                let node = network.add_node(0, units)?;
                if let Some(earlier) = stretch.node.filter(|_| units < capacity) {
                    network.add_arc(node, earlier, capacity - units)?;
                }
                *stretch = Stretch { node: Some(node), own_units: 0, common_units: request.common_units };
            }
            if let Some(node) = stretch.node {
                network.add_arc(demand, node, 1)?;
            }
        }
    }
    network.maximum_flow(stop)
}
