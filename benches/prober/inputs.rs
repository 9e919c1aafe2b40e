//! Random arrivals.

use matchpool::Edge;

use crate::support::Dice;

/// Arrivals of `degree` edges to distinct servers, with probabilities from 0.05 to 0.95 and weights from 1 to 10.
pub fn arrivals(count: u32, degree: usize, servers: u32, seed: u64) -> Vec<Vec<Edge>> {
    let mut dice = Dice::new(seed);
    let mut arrival = || {
        let mut edges: Vec<Edge> = Vec::with_capacity(degree);
        while edges.len() < degree {
            let edge = Edge::new(dice.below(servers), 0.05 + 0.9 * dice.unit(), 1.0 + 9.0 * dice.unit());
            if edges.iter().all(|other| other.server != edge.server) {
                edges.push(edge);
            }
        }
        edges
    };
    (0..count).map(|_| arrival()).collect()
}
