//! The rates at which requests are served and units are spent.

#[derive(Clone, Copy, Debug)]
pub(super) struct Model {
    pub(super) degree: f64,
    pub(super) refills: f64,
}

impl Model {
    /// The share of requests that are served when the share `stocked` of the servers has a unit.
    pub(super) fn match_rate(self, stocked: f64) -> f64 {
        -libm::expm1(-self.degree * stocked)
    }

    /// How fast each of those servers loses a unit.
    pub(super) fn drain(self, stocked: f64) -> f64 {
        let stocked_candidates = self.degree * stocked;
        if stocked_candidates < f64::EPSILON { self.degree } else { self.match_rate(stocked) / stocked }
    }
}

/// A lower bound on the ratio to an optimum of at most `possible`.
pub(super) fn ratio(served: f64, possible: f64) -> f64 {
    if served < possible { served / possible } else { 1.0 }
}
