//! What each aim charges for an arc's flow.

use super::curve::{Curve, UNBOUNDED};
use super::network::Role;
use crate::balancer::limits::MAX_COPIES;

/// Outweighs all the crowding that one cycle of the network can change.
const FAIRNESS: i64 = 1 << 40;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(in crate::balancer) enum Aim {
    /// The most copies placed, first copies before second ones, and then the least crowding in zones.
    #[default]
    Cover,
    Evenness,
    Cost {
        move_cost: u32,
    },
    SpreadLists,
    Moves,
}

/// What [`Aim::Cover`] charges a client for going without its copy number `copy`, counting from 1.
pub(in crate::balancer) fn cost_of_lacking(copy: usize) -> i64 {
    (MAX_COPIES + 1 - copy) as i64 * FAIRNESS
}

impl Aim {
    #[inline(always)]
    pub(super) fn curve(self, role: Role) -> Curve {
        match (self, role) {
            (Self::Cover, Role::Zone { members, roomy }) => Curve { base: 0, slope: 1, free: roomy, step: members },
            (Self::Cover, Role::Lack { members, copies }) => {
                Curve { base: cost_of_lacking(copies as usize) - FAIRNESS, slope: FAIRNESS, free: 0, step: members }
            }
            (Self::Cost { move_cost }, Role::Copy { held, cost, .. }) => {
                Curve { base: cost.into(), slope: move_cost.into(), free: held, step: UNBOUNDED }
            }
            (Self::SpreadLists, Role::Copy { share, .. }) => Curve { base: 0, slope: 1, free: share, step: 1 },
            (Self::Moves, Role::Copy { held, .. }) => Curve { base: 0, slope: 1, free: held, step: UNBOUNDED },
            _ => Curve::FLAT,
        }
    }

    /// What this aim charges for one copy of a client that wants several, and so has no share of a list.
    pub(in crate::balancer) fn cost_of_copy(self, cost: u32, is_held: bool) -> i64 {
        self.curve(Role::Copy { held: is_held.into(), cost, share: UNBOUNDED }).piece_of(1).cost
    }
}
