//! The rules that go by the units left alone. Whether a candidate has any is hard to predict, and often waits for
//! memory, so those that read every candidate do not branch on it.

use crate::Result;
use crate::collections::Idx;
use crate::pool::irrevocable::rule::{Request, Rule};
use crate::pool::state::ServerIx;

pub(crate) struct FirstFit;

impl Rule for FirstFit {
    #[inline]
    fn choose(&mut self, request: Request<'_>, mut units: impl FnMut(ServerIx) -> u32) -> Result<Option<ServerIx>> {
        Ok(request.candidates.iter().find(|&server| units(server) > 0))
    }
}

pub(crate) struct Greedy;

impl Rule for Greedy {
    #[inline]
    fn choose(&mut self, request: Request<'_>, mut units: impl FnMut(ServerIx) -> u32) -> Result<Option<ServerIx>> {
        let mut is_open = |server| u64::from(units(server) > 0);
        let open: u64 = request.candidates.iter().map(&mut is_open).sum();
        let turn = if open > 1 { request.random.below(open) } else { 0 };
        let (mut open_so_far, mut position) = (0, 0);
        for server in request.candidates.iter() {
            open_so_far += is_open(server);
            position += usize::from(open_so_far <= turn);
        }
        Ok(request.candidates.get(position))
    }
}

pub(crate) struct Balance;

impl Rule for Balance {
    #[inline]
    fn choose(&mut self, request: Request<'_>, mut units: impl FnMut(ServerIx) -> u32) -> Result<Option<ServerIx>> {
        let best = request.candidates.iter().map(|server| u64::from(units(server)) << 32 | u64::from(!server.number()));
        Ok(best.max().filter(|best| best >> 32 > 0).map(|best| ServerIx::from_number(!(best as u32))))
    }
}

pub(crate) struct RelativeBalance;

impl Rule for RelativeBalance {
    /// Shares are compared by multiplying across, which is exact.
    #[inline]
    fn choose(&mut self, request: Request<'_>, mut units: impl FnMut(ServerIx) -> u32) -> Result<Option<ServerIx>> {
        let (mut best, mut best_units, mut best_capacity) = (0, 0, 1);
        for server in request.candidates.iter() {
            let (units, capacity) = (u64::from(units(server)), u64::from(request.book.graph.server(server).capacity()));
            let server = u64::from(server.number());
            let is_better = (units > 0) & (units * best_capacity + u64::from(server < best) > best_units * capacity);
            // The optimiser would turn a mask that it can see through back into a branch.
            let mask = std::hint::black_box(u64::from(is_better).wrapping_neg());
            best ^= (best ^ server) & mask;
            best_units ^= (best_units ^ units) & mask;
            best_capacity ^= (best_capacity ^ capacity) & mask;
        }
        Ok((best_units > 0).then_some(ServerIx::from_number(best as u32)))
    }
}
