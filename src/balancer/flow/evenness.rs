//! The evenest loads, by the decomposition method for a separable convex cost over a polymatroid.
//!
//! A simple cycle passes the sink once, so it trades one server's last copy for another's next. Only the order of the
//! levels matters, then, and their ranks can serve as prices.

use super::aim::Aim;
use super::level::Level;
use super::max_flow::MaxFlow;
use super::network::{Network, Node, Prices};
use super::residual::{EdgeId, Residual};
use super::water::Water;
use crate::Result;
use crate::balancer::ids::ServerId;
use crate::balancer::pace::{Pace, Planned};
use crate::collections::{IndexRange, IndexVec};
use crate::memory::{Grow, collected, filled, with_capacity};

pub(super) fn solve(
    network: &mut Network,
    residual: &mut Residual,
    max_flow: &mut MaxFlow,
    pace: &mut Pace,
) -> Planned<Prices> {
    residual.rebuild(network, network.inner_arcs(), Aim::Evenness)?;
    pace.spend(residual.len())?;
    let usual = level_out(network, residual, max_flow, pace)?;
    let ladder = Ladder::around(usual, network)?;
    let prices = ladder.prices(network, residual)?;
    ladder.narrow(network, &prices);
    pace.spend(network.arcs.len())?;
    Ok(prices)
}

/// Pushes toward the loads that water would take. Where a cut is in the way, its two sides are levelled apart.
/// Gives the level of the largest part.
fn level_out(
    network: &mut Network,
    residual: &mut Residual,
    max_flow: &mut MaxFlow,
    pace: &mut Pace,
) -> Planned<Level> {
    let mut nodes = collected(network.excess.indices())?;
    let mut spare = with_capacity(nodes.len())?;
    let mut parts = collected(std::iter::once(0..nodes.len()))?;
    let mut water = Water::default();
    let (mut most_servers, mut usual) = (0, Level::ZERO);
    while let Some(range) = parts.pop() {
        let part = &mut nodes[range.clone()];
        let servers = water.gather(network, part)?;
        if servers == 0 {
            continue;
        }
        let level = water.pour(network)?;
        pace.spend(8 * servers)?;
        if servers == 1 || max_flow.run(network, residual, part.iter().copied(), |_, _| true, pace)? {
            if servers > most_servers {
                (most_servers, usual) = (servers, level);
            }
            continue;
        }
        water.settle(network);
        spare.clear();
        spare.extend(part.iter().filter(|&&node| max_flow.is_blocked(node)));
        let cut = range.start + spare.len();
        spare.extend(part.iter().filter(|&&node| !max_flow.is_blocked(node)));
        part.copy_from_slice(&spare);
        parts.try_push(range.start..cut)?;
        parts.try_push(cut..range.end)?;
    }
    Ok(usual)
}

/// The level of a server's last copy, if it could give that up.
fn last_level(network: &Network, server: ServerId) -> Option<Level> {
    let arc = network.outlet(server);
    (arc.flow > arc.lower).then(|| Level { load: arc.flow, weight: network.weights[server] })
}

/// The level of its next copy, if it could take one.
fn next_level(network: &Network, server: ServerId) -> Option<Level> {
    let arc = network.outlet(server);
    (arc.flow < arc.upper).then(|| Level { load: arc.flow + 1, weight: network.weights[server] })
}

/// The levels that are prices. A node's price must lie between the highest last level that reaches it and the lowest
/// next level that it reaches. Of those, the nearest to the usual level makes the fewest idle clients look worth moving.
struct Ladder {
    usual: Level,
    /// The servers whose next copy lies below the usual level, nearest first. Step i has the price -1 - i.
    below: Vec<(Level, ServerId)>,
    /// Those whose last copy lies above it, nearest first. Step i has the price 1 + i.
    above: Vec<(Level, ServerId)>,
}

impl Ladder {
    fn around(usual: Level, network: &Network) -> Result<Self> {
        let steps = |level_of: fn(&Network, ServerId) -> Option<Level>, side| {
            let levels = network.weights.indices().filter_map(|server| Some((level_of(network, server)?, server)));
            collected(levels.filter(|(level, _)| level.cmp(&usual) == side))
        };
        let mut below = steps(next_level, std::cmp::Ordering::Less)?;
        let mut above = steps(last_level, std::cmp::Ordering::Greater)?;
        below.sort_unstable_by(|one, other| other.cmp(one));
        above.sort_unstable();
        Ok(Self { usual, below, above })
    }

    fn level_at(&self, price: i64) -> Level {
        let steps = if price < 0 { &self.below } else { &self.above };
        (price.unsigned_abs() as usize).checked_sub(1).map_or(self.usual, |step| steps[step].0)
    }

    /// Floods the graph from the outermost steps inward. Equal levels share the price of the outermost of them.
    fn prices(&self, network: &Network, residual: &Residual) -> Result<Prices> {
        let mut prices = IndexVec::from(filled(network.nodes(), 0)?);
        let mut stack = with_capacity(network.nodes())?;
        for (steps, sign) in [(&self.below, -1), (&self.above, 1)] {
            let mut rank = steps.len() as i64;
            for equals in steps.chunk_by(|one, next| one.0 == next.0).rev() {
                let mut reach = |node: Node, stack: &mut Vec<Node>| {
                    if prices[node] == 0 {
                        prices[node] = sign * rank;
                        stack.push(node);
                    }
                };
                equals.iter().for_each(|&(_, server)| reach(Node::of(server), &mut stack));
                while let Some(node) = stack.pop() {
                    for id in IndexRange::<EdgeId>::new(residual.span(node)) {
                        if (if sign < 0 { residual.reverse(id) } else { residual.edge(id) }).room > 0 {
                            reach(residual.edge(id).head, &mut stack);
                        }
                    }
                }
                rank -= equals.len() as i64;
            }
        }
        Ok(prices)
    }

    /// Freezes the arcs between unequal prices, and leaves a server one copy of play where that copy is at its price.
    fn narrow(&self, network: &mut Network, prices: &Prices) {
        for server in network.weights.indices() {
            let level = Some(self.level_at(prices[Node::of(server)]));
            let (may_give, may_take) = (last_level(network, server) == level, next_level(network, server) == level);
            let arc = network.outlet_mut(server);
            (arc.lower, arc.upper) = (arc.flow - u32::from(may_give), arc.flow + u32::from(may_take));
        }
        let inner = network.inner_arcs();
        for arc in network.arcs.as_mut_slice()[inner].iter_mut().filter(|arc| prices[arc.tail] != prices[arc.head]) {
            (arc.lower, arc.upper) = (arc.flow, arc.flow);
        }
    }
}
