//! The ways of choosing offers.

/// How a [`Prober`](crate::Prober) chooses its offers.
///
/// Each ratio is an expectation, against the best prober that knows all arrivals but no answers. All but `Greedy` need
/// the `lp` feature.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Strategy {
    /// Each arrival follows its best plan on the free servers. No forecast. It earns 1/2 in any order if a weight
    /// depends on the server alone; otherwise it has no guarantee, yet often earns much. Without a forecast,
    /// start here.
    Greedy,
    /// Makes no offer for the first `arrivals / e`, then solves an LP for each arrival. No forecast. In random order
    /// its ratio tends to 1/e, for any weights.
    Secretary,
    /// Draws each plan from the forecast's LP, and offers to whoever is free. It earns 1 - 1/e of the LP if one
    /// forecast stands for all arrivals, and has no guarantee otherwise.
    Plan,
    /// As `Plan`, with online contention resolution: exactly half of the LP, in any order fixed in advance.
    Ocrs,
    /// As `Plan`, with random-order contention resolution: at least 1 - 1/e of the LP, in random order.
    Rcrs,
    /// Each arrival follows its best plan on the free servers, with each weight lowered by the server's
    /// [price](crate::Prober::price). It earns at least 1 - 1/e of the LP if one forecast stands for all arrivals, and
    /// at least half of it otherwise, in any order. With a forecast, start here.
    Priced,
}

impl Strategy {
    pub(super) fn takes_forecast(self) -> bool {
        matches!(self, Self::Plan | Self::Ocrs | Self::Rcrs | Self::Priced)
    }
}
