//! The values that say what a good placement is.

/// In place of a list: every server, those added later too, each at cost 0. Every other id is yours to use.
pub const EVERY_SERVER: u64 = u64::MAX;

/// Which of evenness and cost comes first. The other breaks its ties.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[repr(u32)]
pub enum Goal {
    /// The evenest loads, and of those the cheapest.
    #[default]
    Even = 1,
    /// The cheapest placement, and of those the evenest. Capacities then keep the loads in bounds.
    Cheap = 2,
}

impl Goal {
    pub(crate) fn from_number(number: u32) -> crate::Result<Self> {
        let known = [Self::Even, Self::Cheap].into_iter().find(|&goal| goal as u32 == number);
        known.ok_or(crate::Error::invalid("goal {} is unknown").with(number))
    }
}

/// What a balancer knows of a server.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Server {
    /// Its load should be in proportion to this. 0 drains it.
    pub weight: u32,
    /// The most copies that a plan leaves on it.
    pub capacity: u32,
    /// Servers with one number here fail together.
    pub zone: u32,
}

impl Server {
    pub(super) const NEW: Self = Self { weight: 1, capacity: u32::MAX, zone: 0 };
}

pub(in crate::balancer) struct Settings {
    pub(in crate::balancer) seed: u64,
    pub(in crate::balancer) goal: Goal,
    pub(in crate::balancer) move_cost: u32,
    pub(in crate::balancer) per_zone: u32,
    pub(in crate::balancer) spread_lists: bool,
}

impl Settings {
    pub(super) fn new(seed: u64) -> Self {
        Self { seed, goal: Goal::Even, move_cost: 0, per_zone: 1, spread_lists: false }
    }
}
