//! PLAN, OCRS and RCRS: draw each arrival's plan from the LP's solution, and resolve contention for the servers.

use super::mix::Take;
use super::strategy::Strategy;
use crate::random::Random;
use crate::{Result, memory};

pub(super) struct Contention {
    strategy: Strategy,
    /// Whether one forecast stands for all arrivals.
    shared: bool,
    /// By arrival, then server.
    claims: Vec<Claim>,
    /// OCRS: for each server, the claims of this run's arrivals so far.
    claimed: Vec<f64>,
    /// RCRS: the latest arrival's time, from 0 to 1.
    time: f64,
}

/// The chance that an arrival, of whichever row, takes a server in the LP's solution.
struct Claim {
    arrival: u32,
    server: u32,
    chance: f64,
}

impl Contention {
    pub(super) fn new(
        strategy: Strategy,
        shared: bool,
        servers: usize,
        takes: impl Iterator<Item = Take>,
    ) -> Result<Self> {
        let mut claims =
            memory::collected(takes.map(|Take { arrival, server, chance, .. }| Claim { arrival, server, chance }))?;
        claims.sort_unstable_by_key(|claim| (claim.arrival, claim.server));
        claims.dedup_by(|later, first| {
            let same = (later.arrival, later.server) == (first.arrival, first.server);
            if same {
                first.chance += later.chance;
            }
            same
        });
        let claimed = memory::filled(if strategy == Strategy::Ocrs { servers } else { 0 }, 0.0)?;
        Ok(Self { strategy, shared, claims, claimed, time: 0.0 })
    }

    pub(super) fn restart(&mut self) {
        self.claimed.fill(0.0);
        self.time = 0.0;
    }

    /// Lets `arrival` come, after `earlier` of all `arrivals`. `begin` is told, for each server that the arrival has a
    /// claim on, the chance with which to make that offer.
    #[inline]
    pub(super) fn arrive(
        &mut self,
        arrival: u32,
        earlier: u64,
        arrivals: u32,
        random: &mut Random,
        begin: impl FnOnce(&mut Random, &dyn Fn(u32) -> f64),
    ) {
        let Self { strategy, shared, claims, claimed, time } = self;
        let claims = &claims[claims.partition_point(|claim| claim.arrival < arrival)..];
        let claims = &claims[..claims.partition_point(|claim| claim.arrival == arrival)];
        let claim_on = |server: u32| claims[claims.partition_point(|claim| claim.server < server)].chance;
        let earlier = earlier as f64;
        if *strategy == Strategy::Rcrs {
            // The earliest of the uniform times of those still to come.
            *time = 1.0 - (1.0 - *time) * libm::pow(random.unit(), 1.0 / (f64::from(arrivals) - earlier));
        }
        begin(random, &|server| match strategy {
            Strategy::Ocrs if *shared => 1.0 / (2.0 - earlier * claim_on(server)),
            Strategy::Ocrs => 1.0 / (2.0 - claimed[server as usize]),
            Strategy::Rcrs => libm::exp(-*time * claim_on(server)),
            _ => 1.0,
        });
        if *strategy == Strategy::Ocrs && !*shared {
            claims.iter().for_each(|claim| claimed[claim.server as usize] += claim.chance);
        }
    }
}
