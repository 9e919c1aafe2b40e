//! The least convex cost, by the primal-dual method. Every arc's flow stays the best at the present prices, while
//! excesses go to deficits along shortest paths.

use super::aim::Aim;
use super::max_flow::MaxFlow;
use super::network::{Arc, Network, Node, Prices};
use super::residual::{Edge, Residual};
use super::shortest_paths::{FROM_DEFICIT, FROM_EXCESS, ShortestPaths};
use crate::Result;
use crate::balancer::pace::{Pace, Planned};
use crate::collections::{IndexRange, IndexVec};
use crate::memory::filled;

pub(super) fn solve(
    network: &mut Network,
    aim: Aim,
    guess: &[i64],
    residual: &mut Residual,
    max_flow: &mut MaxFlow,
    pace: &mut Pace,
) -> Planned<Prices> {
    let mut prices = start(network, aim, guess)?;
    pace.spend(network.arcs.len())?;
    if surplus(network) > 0 {
        residual.rebuild(network, 0..network.arcs.len(), aim)?;
        pace.spend(residual.len())?;
        route(network, residual, max_flow, &mut prices, pace)?;
    }
    for arc in network.arcs.iter_mut().filter(|arc| !arc.is_frozen()) {
        (arc.lower, arc.upper) = best_flows(arc, aim, &prices);
        debug_assert!((arc.lower..=arc.upper).contains(&arc.flow));
    }
    Ok(prices)
}

/// The least and the greatest flow that are best for an arc at these prices.
#[inline(always)]
fn best_flows(arc: &Arc, aim: Aim, prices: &Prices) -> (u32, u32) {
    let (curve, gain) = (aim.curve(arc.role), prices[arc.tail] - prices[arc.head]);
    let within = |price| curve.units_within(price).max(arc.lower).min(arc.upper);
    (within(gain - 1), within(gain))
}

/// Prices every node so that as much as possible of the present flow can stay, and changes the rest.
fn start(network: &mut Network, aim: Aim, guess: &[i64]) -> Result<Prices> {
    let mut prices = IndexVec::from(filled(network.nodes(), 0)?);
    prices.iter_mut().take(network.outer_nodes()).zip(guess).for_each(|(price, &guess)| *price = guess);
    let first_inner = network.inner_arcs().start;
    let (outer, inner) = network.arcs.split_at_mut(first_inner);
    // Takes an arc's flow as near to `wanted` as the prices allow.
    let conform = |arc: &mut Arc, wanted: i64, prices: &Prices, excess: &mut IndexVec<Node, i64>| {
        let (least, greatest) = best_flows(arc, aim, prices);
        let change = wanted.max(least.into()).min(greatest.into()) - i64::from(arc.flow);
        if change != 0 {
            excess[arc.tail] -= change;
            excess[arc.head] += change;
            arc.flow = (i64::from(arc.flow) + change) as u32;
        }
    };
    // A price above the sink's would fill a server to its capacity, however far off that is.
    for arc in outer.iter().filter(|arc| arc.upper - arc.flow > 1) {
        prices[arc.tail] = prices[arc.tail].min(prices[Node::SINK]);
    }
    for arcs in inner.chunk_by_mut(|one, next| one.tail == next.tail).rev() {
        prices[arcs[0].tail] = going_price(arcs, aim, &prices);
        for arc in arcs.iter_mut().filter(|arc| !arc.is_frozen()) {
            conform(arc, arc.flow.into(), &prices, &mut network.excess);
        }
    }
    for arc in outer {
        conform(arc, i64::from(arc.flow) + network.excess[arc.tail], &prices, &mut network.excess);
    }
    Ok(prices)
}

/// The price of the dearest unit that these arcs of one tail carry, or of the cheapest that they could add if that is less.
fn going_price(arcs: &[Arc], aim: Aim, prices: &Prices) -> i64 {
    let (mut dearest, mut cheapest) = (i64::MIN, i64::MAX);
    for arc in arcs {
        let price_of = |unit| aim.curve(arc.role).piece_of(unit).cost + prices[arc.head];
        if arc.flow > arc.lower {
            dearest = dearest.max(price_of(arc.flow));
        }
        if arc.flow < arc.upper {
            cheapest = cheapest.min(price_of(arc.flow + 1));
        }
    }
    match (dearest, cheapest) {
        (i64::MIN, i64::MAX) => 0,
        (i64::MIN, _) => cheapest,
        _ => dearest.min(cheapest),
    }
}

fn surplus(network: &Network) -> u64 {
    network.excess.iter().map(|&excess| excess.max(0) as u64).sum()
}

/// Ends every excess. Single shortest paths are quick where costs differ, and phases of the whole graph where many are
/// equal. So paths go on for as long as a unit takes them less work than it took the last phase.
fn route(
    network: &mut Network,
    residual: &mut Residual,
    max_flow: &mut MaxFlow,
    prices: &mut Prices,
    pace: &mut Pace,
) -> Planned {
    let mut paths = ShortestPaths::new(network.nodes())?;
    let mut sources = network.excess.indices().peekable();
    let (mut phase_work, mut phase_units) = (2 * residual.len() as u64, surplus(network));
    let mut patience = 1_u64;
    for phase in 0_u64.. {
        let (wage, most_credit) = ((phase_work / phase_units.max(1)) as i64, phase_work as i64);
        let (mut credit, deadline) = (most_credit / 8, pace.work().saturating_add(phase_work.saturating_mul(patience)));
        while credit >= 0 && pace.work() <= deadline {
            // No node gains an excess, so one pass over them is enough.
            while sources.next_if(|&node| network.excess[node] <= 0).is_some() {}
            let Some(&source) = sources.peek() else { return Ok(()) };
            let before = pace.work();
            let units = paths.augment_from(source, network, residual, prices, pace)?;
            credit = most_credit.min(credit + units * wage - (pace.work() - before) as i64);
        }
        // One poor phase does not prove the next one poor, so phases are tried again, ever more seldom.
        patience = if credit >= 0 { patience.saturating_mul(2) } else { 1 };
        let (work_before, surplus_before) = (pace.work(), surplus(network));
        if surplus_before == 0 {
            break;
        }
        // A search from one side gives each node of the other a path, so the sides take turns.
        if phase % 2 == 0 {
            paths.reprice::<FROM_EXCESS>(network, residual, prices, pace)?;
        } else {
            paths.reprice::<FROM_DEFICIT>(network, residual, prices, pace)?;
        }
        let is_tight = |tail, edge: &Edge| edge.cost + prices[edge.head] == prices[tail];
        max_flow.run(network, residual, IndexRange::<Node>::new(0..network.nodes()), is_tight, pace)?;
        (phase_work, phase_units) = (pace.work() - work_before, surplus_before - surplus(network));
    }
    Ok(())
}
