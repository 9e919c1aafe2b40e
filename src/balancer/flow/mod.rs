//! Flows in a network, made best for one aim after another. Nothing here knows of clients, lists or steps.
//!
//! Solving an aim gives prices (the dual solution, or node potentials). Every arc's range is then narrowed to the flows
//! that those prices allow, which leaves exactly that aim's ties for the next.

mod aim;
mod curve;
mod evenness;
mod level;
mod max_flow;
mod min_cost;
mod network;
mod residual;
mod shortest_paths;
mod water;

pub(super) use self::aim::{Aim, cost_of_lacking};
pub(super) use self::curve::UNBOUNDED;
pub(super) use self::level::Level;
use self::max_flow::MaxFlow;
pub(super) use self::network::{Network, Node, Prices, Role};
use self::residual::Residual;
use super::pace::{Pace, Planned};

/// Keeps the memory that one aim's searches leave to the next.
#[derive(Default)]
pub(super) struct Solver {
    residual: Residual,
    max_flow: MaxFlow,
}

impl Solver {
    /// Makes the flow the best for `aim` within the arcs' ranges, and narrows them. [`Aim::Cover`] must come first.
    ///
    /// `guess` holds prices for the first nodes. Any will do, and good ones leave little to be done.
    pub(super) fn solve(&mut self, network: &mut Network, aim: Aim, guess: &[i64], pace: &mut Pace) -> Planned<Prices> {
        let Self { residual, max_flow } = self;
        max_flow.fit(network.nodes())?;
        if aim == Aim::Evenness {
            return evenness::solve(network, residual, max_flow, pace);
        }
        let prices = min_cost::solve(network, aim, guess, residual, max_flow, pace)?;
        if aim == Aim::Cover {
            network.freeze_unplaced();
        }
        Ok(prices)
    }
}
