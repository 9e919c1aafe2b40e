//! Prices when one forecast stands for all arrivals.
//!
//! With `k` arrivals to come a server's price is `V(k)`, where `V(0) = 0` and `V(k + 1)` is `V(k)` plus the sum of
//! `x max(0, w - V(k))`. While the same weights lie above it, `V` closes in on their mean by a fixed share at each
//! step. So it has one geometric piece for each weight that it passes, however many arrivals there are.

use super::takes;
use crate::Result;
use crate::memory::{self, Grow};
use crate::prober::mix::Take;

pub(in crate::prober) struct SharedPrices {
    /// Where each server's pieces start.
    starts: Vec<u32>,
    /// By server, then by rising `from`.
    pieces: Vec<Piece>,
}

struct Piece {
    /// The arrivals to come at which it begins, and the price there.
    from: u32,
    price: f64,
    /// From that price to the mean of the weights above it.
    gap: f64,
    /// The logarithm of the share of the gap that one more arrival leaves.
    decay: f64,
}

impl Piece {
    #[inline]
    fn at(&self, to_come: u32) -> f64 {
        self.price - self.gap * libm::expm1(f64::from(to_come - self.from) * self.decay)
    }
}

impl SharedPrices {
    pub(in crate::prober) fn new(takes: impl Iterator<Item = Take>, servers: usize, arrivals: u32) -> Result<Self> {
        let takes = takes::sorted(takes, servers)?;
        let mut prices = Self { starts: memory::with_capacity(servers + 1)?, pieces: Vec::new() };
        for own in takes.chunk_by(|one, other| one.server == other.server) {
            prices.starts.resize(own[0].server as usize + 1, prices.pieces.len() as u32);
            prices.add_pieces(own, arrivals)?;
        }
        prices.starts.resize(servers + 1, prices.pieces.len() as u32);
        Ok(prices)
    }

    /// `takes` are one server's, by falling weight.
    fn add_pieces(&mut self, takes: &[Take], arrivals: u32) -> Result<()> {
        // Each weight, with the sums of `x` and of `x w` from the heaviest down to it.
        let sums = memory::collected(takes.iter().scan((0.0, 0.0), |(chance, worth), take| {
            *chance += take.chance;
            *worth += take.chance * take.weight;
            Some((take.weight, *chance, *worth))
        }))?;
        let (mut from, mut price) = (0, 0.0);
        for &(lightest, chance, worth) in sums.iter().rev() {
            if lightest <= price && lightest < takes[0].weight {
                continue;
            }
            let decay = libm::log1p(-chance.min(1.0 - f64::EPSILON));
            let piece = Piece { from, price, gap: worth / chance - price, decay };
            // NaN or infinite if the price never gets there.
            let steps = (libm::log1p((price - lightest) / piece.gap) / decay).ceil();
            let passes = lightest < takes[0].weight && steps <= f64::from(arrivals - from);
            if passes {
                from += steps as u32;
                price = piece.at(from);
            }
            self.pieces.try_push(piece)?;
            if !passes {
                break;
            }
        }
        Ok(())
    }

    #[inline]
    pub(in crate::prober) fn price(&self, server: u32, to_come: u32) -> f64 {
        let own = &self.pieces[self.starts[server as usize] as usize..self.starts[server as usize + 1] as usize];
        own[..own.partition_point(|piece| piece.from <= to_come)].last().map_or(0.0, |piece| piece.at(to_come))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn the_pieces_follow_the_recurrence() {
        let mut random = Random::new(1);
        for round in 0..2000 {
            let (arrivals, count) = (1 + random.below(if round % 2 == 0 { 4 } else { 300 }) as u32, 1 + round % 20);
            let mut take = |_| Take {
                arrival: 0,
                server: random.below(3) as u32,
                weight: if round % 3 == 0 { 1.0 + random.below(3) as f64 } else { libm::exp(9.0 * random.unit()) },
                chance: (2.0 * random.unit()).min(1.0) / f64::from(arrivals * count),
            };
            let takes: Vec<Take> = (0..count).map(&mut take).collect();
            let prices = SharedPrices::new(takes.iter().copied(), 4, arrivals).unwrap();
            for server in 0..4 {
                let mut expected = 0.0;
                for to_come in 0..=arrivals {
                    let found = prices.price(server, to_come);
                    assert!((found - expected).abs() <= 1e-7 * expected, "{found}, not {expected}, in round {round}");
                    let own = takes.iter().filter(|take| take.server == server);
                    expected += own.map(|take| take.chance * (take.weight - expected).max(0.0)).sum::<f64>();
                }
            }
        }
    }
}
