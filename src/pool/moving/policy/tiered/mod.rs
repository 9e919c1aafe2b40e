//! TIERED: the search for a path of the lowest tier, and the bounds on tiers that it keeps.

mod bounds;
mod policy;
mod survey;

pub(super) use self::policy::Tiered;
