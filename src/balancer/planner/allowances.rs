//! How many sleepers may wake on each server in one round. Too few make many rounds, and too many make them slow.

use super::roster::Roster;
use crate::Result;
use crate::balancer::ids::ServerId;
use crate::balancer::state::{Goal, State};
use crate::collections::IndexVec;
use crate::memory::collected;

#[derive(Clone, Copy)]
struct Allowance {
    granted: u32,
    left: u32,
}

pub(super) struct Allowances(IndexVec<ServerId, Allowance>);

impl Allowances {
    /// Starts each server with half as many again as it has beyond its share by weight.
    pub(super) fn new(state: &State, roster: &Roster) -> Result<Self> {
        let share = state.fair_shares();
        let allowances = state.servers.iter().zip(roster.resting.iter()).map(|(server, &resting)| {
            let surplus = if state.settings.goal == Goal::Even { resting.saturating_sub(share(server)) } else { 0 };
            let granted = 1 + surplus + surplus / 2;
            Allowance { granted, left: granted }
        });
        Ok(Self(collected(allowances)?.into()))
    }

    pub(super) fn is_spent(&self, server: ServerId) -> bool {
        self.0[server].left == 0
    }

    pub(super) fn spend(&mut self, server: ServerId) {
        self.0[server].left -= 1;
    }

    /// Ends a round. An allowance that was spent doubles.
    pub(super) fn renew(&mut self) {
        for allowance in self.0.iter_mut() {
            allowance.granted = allowance.granted.saturating_mul(if allowance.left == 0 { 2 } else { 1 });
            allowance.left = allowance.granted;
        }
    }
}
