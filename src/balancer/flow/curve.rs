//! The one shape of convex cost that every aim but evenness has.

/// More units than any arc carries.
pub(in crate::balancer) const UNBOUNDED: u32 = u32::MAX;

/// Unit x of an arc's flow, counting from 1, costs `base + slope * ceil(max(0, x - free) / step)`.
#[derive(Clone, Copy)]
pub(super) struct Curve {
    pub(super) base: i64,
    pub(super) slope: i64,
    pub(super) free: u32,
    pub(super) step: u32,
}

/// The units after `start` and up to `end`, which all have one cost.
pub(super) struct Piece {
    pub(super) cost: i64,
    pub(super) start: u32,
    pub(super) end: u32,
}

impl Curve {
    pub(super) const FLAT: Self = Self { base: 0, slope: 0, free: UNBOUNDED, step: UNBOUNDED };

    #[inline(always)]
    pub(super) fn piece_of(self, unit: u32) -> Piece {
        if self.slope == 0 {
            return Piece { cost: self.base, start: 0, end: UNBOUNDED };
        }
        if unit <= self.free {
            return Piece { cost: self.base, start: 0, end: self.free };
        }
        let beyond = unit - self.free - 1;
        let whole_steps = if beyond < self.step { 0 } else { beyond / self.step };
        let start = self.free + whole_steps * self.step;
        Piece {
            cost: self.base + self.slope * (i64::from(whole_steps) + 1),
            start,
            end: start.saturating_add(self.step),
        }
    }

    /// How many units cost at most `price`.
    #[inline(always)]
    pub(super) fn units_within(self, price: i64) -> u32 {
        let spare = price - self.base;
        if spare < 0 {
            0
        } else if spare < self.slope {
            self.free
        } else if self.slope == 0 || self.step == UNBOUNDED {
            UNBOUNDED
        } else {
            let steps = if spare < 2 * self.slope { 1 } else { u32::try_from(spare / self.slope).unwrap_or(UNBOUNDED) };
            self.free.saturating_add(steps.saturating_mul(self.step))
        }
    }
}
