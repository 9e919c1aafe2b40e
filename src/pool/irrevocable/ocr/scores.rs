//! The scores of a server's units, in a tree whose every node has the highest of each kind below it.
//!
//! Scores are stored without the server's weight. A product's rounding can make a tie of two scores but never swaps
//! them, so the first unit with a weighted score is found by weighing the nodes on the way down.

use crate::Result;
use crate::memory::{Grow, filled};

/// A unit's worth [`ALONE`] and [`IN_PAIR`].
pub(super) type Score = [f64; 2];
pub(super) const ALONE: usize = 0;
pub(super) const IN_PAIR: usize = 1;

/// The score of a unit that cannot be proposed. With any weight it reaches no score of another.
pub(super) const ABSENT: Score = [f64::NEG_INFINITY; 2];

const WIDTH: usize = 4;
/// Enough for the largest capacity.
const MAX_LEVELS: usize = 8;

#[inline(always)]
fn higher(one: Score, other: Score) -> Score {
    [ALONE, IN_PAIR].map(|kind| if one[kind] > other[kind] { one[kind] } else { other[kind] })
}

/// Siblings, in one cache line.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Group([Score; WIDTH]);

impl Group {
    #[inline(always)]
    fn highest(&self) -> Score {
        higher(higher(self.0[0], self.0[1]), higher(self.0[2], self.0[3]))
    }
}

pub(super) struct Scores {
    pub(super) top: Score,
    /// Level after level, from the units up.
    groups: Vec<Group>,
    starts: [u16; MAX_LEVELS],
    levels: usize,
}

impl Scores {
    /// For at least so many units, all absent.
    pub(super) fn new(units: u32) -> Result<Self> {
        let (mut starts, mut levels) = ([0; MAX_LEVELS], 0);
        let (mut nodes, mut total) = (units as usize, 0);
        while nodes > 1 {
            starts[levels] = total as u16;
            nodes = nodes.div_ceil(WIDTH);
            (levels, total) = (levels + 1, total + nodes);
        }
        Ok(Self { top: ABSENT, groups: filled(total, Group([ABSENT; WIDTH]))?, starts, levels })
    }

    #[inline]
    pub(super) fn set(&mut self, unit: u32, mut score: Score) {
        let mut node = unit as usize;
        for &start in &self.starts[..self.levels] {
            let group = &mut self.groups[usize::from(start) + node / WIDTH];
            group.0[node % WIDTH] = score;
            (score, node) = (group.highest(), node / WIDTH);
        }
        self.top = score;
    }

    /// As [`Self::set`], and quicker if neither score falls, since no level then waits for the one below.
    #[inline]
    pub(super) fn raise(&mut self, unit: u32, score: Score) {
        let mut node = unit as usize;
        let old = self.groups[node / WIDTH].0[node % WIDTH];
        if (old[ALONE] > score[ALONE]) | (old[IN_PAIR] > score[IN_PAIR]) {
            return self.set(unit, score);
        }
        for &start in &self.starts[..self.levels] {
            let entry = &mut self.groups[usize::from(start) + node / WIDTH].0[node % WIDTH];
            (*entry, node) = (higher(*entry, score), node / WIDTH);
        }
        self.top = higher(self.top, score);
    }

    /// The first unit whose score of this `kind`, times `weight`, is the highest. Some unit is not absent.
    #[inline(always)]
    pub(super) fn first_best(&self, kind: usize, weight: f64) -> u32 {
        let best = weight * self.top[kind];
        let descend = |node: usize, &start: &u16| {
            let Group(children) = &self.groups[usize::from(start) + node];
            let reaches = |child: usize| u32::from(weight * children[child][kind] >= best) << child;
            WIDTH * node + (reaches(0) | reaches(1) | reaches(2) | 1 << 3).trailing_zeros() as usize
        };
        self.starts[..self.levels].iter().rfold(0, descend) as u32
    }

    pub(super) fn bytes(&self) -> usize {
        self.groups.bytes()
    }
}

const _: () = assert!(WIDTH.pow(MAX_LEVELS as u32) >= crate::pool::limits::MAX_OCR_CAPACITY);

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn finds_the_first_of_the_units_that_a_weight_rounds_to_a_tie() {
        let mut random = Random::new(1);
        for units in [5, 16, 17, 300, 1 << 16] {
            let (mut scores, mut plain) = (Scores::new(units).unwrap(), std::collections::BTreeMap::new());
            for _ in 0..200 {
                let (unit, score) = (random.below(units.into()) as u32, [random.unit(), random.unit()]);
                [Scores::set, Scores::raise][random.below(2) as usize](&mut scores, unit, score);
                plain.insert(unit, score);
                for (kind, weight) in [(ALONE, 1.0), (IN_PAIR, 0.3), (ALONE, 0.0), (IN_PAIR, 2e-323), (ALONE, f64::MAX)]
                {
                    let first = plain.iter().min_by_key(|(_, score)| !(weight * score[kind]).to_bits());
                    assert_eq!(scores.first_best(kind, weight), *first.unwrap().0);
                }
            }
        }
    }
}
