//! Dropping repeated candidates while keeping their order.

use crate::Result;
use crate::memory::{Grow, filled};

/// So many random servers mostly differ in their low six bits.
const FEW: usize = 6;

#[inline]
fn differ_in_low_bits(servers: &[u32]) -> bool {
    let (any, sum) = servers.iter().fold((0, 0u64), |(any, sum), server| {
        let bit = 1 << (server % 64);
        (any | bit, sum.wrapping_add(bit))
    });
    any == sum
}

/// Without an early exit, this compiles to vector code.
#[inline]
fn rises(servers: &[u32]) -> bool {
    servers.iter().zip(&servers[1..]).fold(true, |rises, (left, right)| rises & (left < right))
}

/// A bit per server, all clear between calls. It is small enough to stay in cache.
pub(super) struct Repeats(Vec<u64>);

impl Repeats {
    pub(super) fn new(servers: usize) -> Result<Self> {
        filled(servers.div_ceil(64), 0).map(Self)
    }

    pub(super) fn reserve(&mut self, servers: usize) -> Result<()> {
        self.0.make_room(servers.div_ceil(64))?;
        self.0.resize(servers.div_ceil(64), 0);
        Ok(())
    }

    /// `edges` has room for all of `candidates`.
    #[inline(always)]
    pub(super) fn extend_distinct(&mut self, edges: &mut Vec<u32>, candidates: &[u32]) {
        edges.extend_from_slice(candidates);
        let is_distinct = match candidates.len() {
            ..=FEW => differ_in_low_bits(candidates),
            _ => rises(&candidates[..FEW]) && rises(candidates),
        };
        if !is_distinct {
            self.drop_repeats(edges, candidates);
        }
    }

    /// `edges` ends with `candidates`.
    #[inline(never)]
    fn drop_repeats(&mut self, edges: &mut Vec<u32>, candidates: &[u32]) {
        let start = edges.len() - candidates.len();
        let (added, mut distinct) = (&mut edges[start..], 0);
        for &server in candidates {
            let (word, bit) = (&mut self.0[server as usize / 64], 1 << (server % 64));
            added[distinct] = server;
            distinct += usize::from(*word & bit == 0);
            *word |= bit;
        }
        candidates.iter().for_each(|&server| self.0[server as usize / 64] = 0);
        edges.truncate(start + distinct);
    }

    pub(super) fn bytes(&self) -> usize {
        self.0.bytes()
    }
}
