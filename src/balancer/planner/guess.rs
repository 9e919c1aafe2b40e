//! The prices that each aim starts from: those of the round before, or of the plan before.

use crate::Result;
use crate::balancer::flow::{Aim, Node, Prices};
use crate::balancer::limits::MAX_GUESS;
use crate::memory::collected;

/// Between plans, the prices of these aims are kept: for each outer node in turn, one of each.
const KEPT: [fn(Aim) -> bool; 2] = [|aim| matches!(aim, Aim::Cost { .. }), |aim| aim == Aim::SpreadLists];

/// For each aim, the prices of the outer nodes.
pub(super) struct Guesses<'a> {
    aims: &'a [Aim],
    prices: [Vec<i64>; 5],
}

impl<'a> Guesses<'a> {
    pub(super) fn recall(aims: &'a [Aim], kept: &[i64]) -> Result<Self> {
        let mut guesses = Self { aims, prices: Default::default() };
        for (column, rank) in guesses.kept_ranks().into_iter().enumerate() {
            if let Some(rank) = rank {
                guesses.prices[rank] = collected(kept.iter().copied().skip(column).step_by(KEPT.len()))?;
            }
        }
        Ok(guesses)
    }

    pub(super) fn get(&self, rank: usize) -> &[i64] {
        &self.prices[rank]
    }

    pub(super) fn record(&mut self, rank: usize, prices: &Prices, outer_nodes: usize) -> Result<()> {
        // Those of the first aim are few and far apart, and evenness takes no guess.
        if matches!(self.aims[rank], Aim::Cover | Aim::Evenness) {
            return Ok(());
        }
        let relative = |price: &i64| (price - prices[Node::SINK]).clamp(-MAX_GUESS, MAX_GUESS);
        self.prices[rank] = collected(prices.iter().take(outer_nodes).map(relative))?;
        Ok(())
    }

    pub(super) fn keep(&self) -> Result<Vec<i64>> {
        let columns = self.kept_ranks().map(|rank| rank.map_or(&[][..], |rank| self.get(rank)));
        let nodes = columns.iter().map(|column| column.len()).max().unwrap_or(0);
        collected((0..nodes * KEPT.len()).map(|at| *columns[at % KEPT.len()].get(at / KEPT.len()).unwrap_or(&0)))
    }

    fn kept_ranks(&self) -> [Option<usize>; KEPT.len()] {
        KEPT.map(|is_it| self.aims.iter().position(|&aim| is_it(aim)))
    }
}
