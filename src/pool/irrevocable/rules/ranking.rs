//! RANKING, of Karp, Vazirani and Vazirani, and with a duration the Periodic Reranking of Delong, Farhadi, Niazadeh,
//! Sivan and Udwani. No order is stored: a rank is a function of the seed, the period and the server.

use crate::Result;
use crate::collections::Idx;
use crate::pool::irrevocable::rule::{Request, Rule, weight_of};
use crate::pool::state::ServerIx;
use crate::random::{keyed, unit_from};

/// How steeply a rank discounts a weight when ranks are drawn again. With one fixed order it is 1.
const RERANKING_SLOPE: f64 = 0.89;

/// Which draws the key that is made from the seed serves.
const RANKS: u64 = 1;

pub(crate) struct Ranking;

impl Rule for Ranking {
    #[inline]
    fn choose(&mut self, request: Request<'_>, mut units: impl FnMut(ServerIx) -> u32) -> Result<Option<ServerIx>> {
        let Request { book, candidates, weights, seed, .. } = request;
        let period = book.now.checked_div(book.duration);
        let key = keyed(keyed(seed, RANKS), period.unwrap_or(0));
        let ranked = candidates.iter().map(|server| (keyed(key, server.number().into()), server));
        if weights.is_empty() {
            // One number that sorts full servers last, so that no branch depends on which they are.
            let place = |(rank, server): (u64, ServerIx)| {
                u128::from(units(server) == 0) << 96 | u128::from(rank) << 32 | u128::from(server.number())
            };
            return Ok(ranked
                .map(place)
                .min()
                .filter(|first| first >> 96 == 0)
                .map(|first| ServerIx::from_number(first as u32)));
        }
        let ranked = ranked.filter(|&(_, server)| units(server) > 0);
        let slope = period.map_or(1.0, |_| RERANKING_SLOPE);
        let worth = |rank, server| weight_of(weights, server) * -libm::expm1(slope * (unit_from(rank) - 1.0));
        let scored = ranked.map(|(rank, server)| (worth(rank, server), rank, server));
        Ok(scored.max_by(|one, other| one.0.total_cmp(&other.0).then(other.1.cmp(&one.1))).map(|(.., server)| server))
    }
}
