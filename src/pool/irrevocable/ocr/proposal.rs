//! The best unit or the best pair among a request's candidates, by their ledgers. Ties go to the lowest address.

use super::scores::{ABSENT, ALONE, IN_PAIR};
use super::unit::Address;
use super::units::{SMALL, Units};
use crate::collections::Idx;
use crate::pool::irrevocable::rule::weight_of;
use crate::pool::state::{Candidates, Graph, ServerIx};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Proposal {
    Single(Address),
    Pair([Address; 2]),
}

/// Stands for a large server's best unit, which is looked up only if it wins.
const ITS_BEST: u32 = u32::MAX;

/// A weighted score and an address, in one number that is larger for the better bid. Scores are not negative, and so
/// are ordered as their bits are.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Bid(u128);

impl Bid {
    const NONE: Self = Self(0);

    #[inline]
    fn new(score: f64, address: Address) -> Self {
        // A snapshot may hold -0.
        Self(u128::from(score.abs().to_bits()) << 64 | u128::from(!packed(address)))
    }

    #[inline]
    fn score(self) -> f64 {
        f64::from_bits((self.0 >> 64) as u64)
    }

    #[inline]
    fn address(self) -> Address {
        (!(self.0 >> 32) as u32, !self.0 as u32)
    }
}

/// Leaves the units as they were, and also their scores, but for those of the units proposed: proposing renews these.
#[inline]
pub(super) fn best(units: &mut Units, graph: &Graph, candidates: Candidates<'_>, weights: &[f64]) -> Option<Proposal> {
    let (mut single, mut first, mut second) = (Bid::NONE, Bid::NONE, Bid::NONE);
    for server in candidates.iter() {
        let (weight, capacity, server) = (weight_of(weights, server), graph.server(server).capacity(), server.number());
        let mut enter = |score: [f64; 2], unit: u32| {
            let [alone, half] = score.map(|score| Bid::new(weight * score, (server, unit)));
            (single, first, second) = (single.max(alone), first.max(half), second.max(first.min(half)));
        };
        if capacity > SMALL {
            enter(units.scores(server).top, ITS_BEST);
        } else {
            (0..capacity).for_each(|unit| enter(units.get((server, unit)).score(), unit));
        }
    }
    if single == Bid::NONE {
        return None;
    }

    let leader = locate::<IN_PAIR>(units, first, weights);
    let has_rivals_at_home = first.address().1 == ITS_BEST;
    if has_rivals_at_home {
        let scores = units.scores(leader.0);
        scores.set(leader.1, ABSENT);
        second = second.max(Bid::new(
            weight_of(weights, ServerIx::from_number(leader.0)) * scores.top[IN_PAIR],
            (leader.0, ITS_BEST),
        ));
    }
    if second != Bid::NONE && first.score() + second.score() > single.score() {
        let partner = locate::<IN_PAIR>(units, second, weights);
        let (pair, swapped) = ([leader, partner], usize::from(packed(partner) < packed(leader)));
        return Some(Proposal::Pair([pair[swapped], pair[1 - swapped]]));
    }
    if has_rivals_at_home {
        let score = units.get(leader).score();
        units.scores(leader.0).set(leader.1, score);
    }
    Some(Proposal::Single(locate::<ALONE>(units, single, weights)))
}

#[inline(always)]
fn locate<const KIND: usize>(units: &mut Units, bid: Bid, weights: &[f64]) -> Address {
    let (server, ITS_BEST) = bid.address() else { return bid.address() };
    (server, units.scores(server).first_best(KIND, weight_of(weights, ServerIx::from_number(server))))
}

/// Ordered as addresses are, and compared without a branch.
#[inline(always)]
fn packed((server, unit): Address) -> u64 {
    u64::from(server) << 32 | u64::from(unit)
}
