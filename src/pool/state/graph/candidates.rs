//! The servers that one client could use.

use super::indices::ServerIx;
use crate::collections::Idx;

/// They are stored as plain numbers, since callers read them in place.
#[derive(Clone, Copy, Default)]
pub(crate) struct Candidates<'a>(pub(crate) &'a [u32]);

impl<'a> Candidates<'a> {
    #[inline(always)]
    pub(crate) fn iter(self) -> impl DoubleEndedIterator<Item = ServerIx> + ExactSizeIterator + Clone + 'a {
        self.0.iter().map(|&number| ServerIx::from_number(number))
    }

    /// All of them, from a place that `turn` picks. The front of a list would run out of what a search looks for.
    pub(crate) fn rotated(self, turn: u64) -> impl Iterator<Item = ServerIx> + 'a {
        let (front, back) = self.0.split_at(self.place_for(turn));
        Self(back).iter().chain(Self(front).iter())
    }

    /// `count` samples that are spread evenly, however few are taken. Neighbours in a list tend to hold the same.
    pub(crate) fn sampled(self, turn: u64, count: usize) -> impl Iterator<Item = ServerIx> + 'a {
        (0..count as u64).map(move |sample| self.at(self.place_for(turn.wrapping_add(sample))))
    }

    fn place_for(self, turn: u64) -> usize {
        (((turn.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) * self.0.len() as u64) >> 32) as usize
    }

    #[inline(always)]
    pub(crate) fn len(self) -> usize {
        self.0.len()
    }

    #[inline(always)]
    pub(crate) fn get(self, position: usize) -> Option<ServerIx> {
        self.0.get(position).map(|&number| ServerIx::from_number(number))
    }

    #[inline(always)]
    pub(crate) fn at(self, position: usize) -> ServerIx {
        ServerIx::from_number(self.0[position])
    }

    #[inline]
    pub(crate) fn contains(self, server: ServerIx) -> bool {
        self.0.contains(&server.number())
    }
}
