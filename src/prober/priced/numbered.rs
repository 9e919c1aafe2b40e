//! Prices when each arrival has rows of its own, and they come in any order.
//!
//! A server's price `p` is the sum of `x max(0, w - p)` over the arrivals to come. Over the takes that weigh more than
//! `p`, which are said to count, that is `p = Σ x w / (1 + Σ x)`. A price only falls in a run, so takes start to count
//! in order of falling weight, and stop when their arrival comes: each is touched twice at most.
//!
//! The sums are kept as integers, so that taking out a large term leaves no rounding error to swamp the small ones.

use super::takes;
use crate::prober::mix::Take;
use crate::{Result, memory};

/// A chance of 1, and all that a server's takes are worth.
const WHOLE: f64 = (1u64 << 61) as f64;

pub(in crate::prober) struct NumberedPrices {
    servers: Vec<Server>,
    /// As a run starts.
    fresh_servers: Vec<Server>,
    /// By server, then by falling weight.
    terms: Vec<Term>,
    /// The same by arrival, so that an arrival finds its own side by side.
    claims: Vec<Claim>,
    /// Where each arrival's claims start.
    starts: Vec<u32>,
}

#[derive(Clone, Copy, Default)]
struct Sums {
    /// Of `x`.
    chance: i64,
    /// Of `x w`.
    worth: i64,
}

struct Term {
    weight: f64,
    sums: Sums,
    arrival: u32,
}

struct Claim {
    server: u32,
    term: u32,
    sums: Sums,
}

#[derive(Clone, Copy, Default)]
struct Server {
    /// Over its terms before `next` whose arrivals are to come.
    counted: Sums,
    /// What all of its terms are worth.
    total: f64,
    /// The weight of term `next`, or 0 if there is none. A price as high as this is settled.
    next_weight: f64,
    first: u32,
    next: u32,
    end: u32,
}

impl Server {
    #[inline]
    fn settle(&mut self, terms: &[Term], came: &[bool]) -> f64 {
        loop {
            let price = self.total * (self.counted.worth as f64 / (WHOLE + self.counted.chance as f64));
            if price >= self.next_weight {
                return price;
            }
            let term = &terms[self.next as usize];
            if !came[term.arrival as usize] {
                self.counted.chance += term.sums.chance;
                self.counted.worth += term.sums.worth;
            }
            self.move_to(self.next + 1, terms);
        }
    }

    #[inline]
    fn move_to(&mut self, next: u32, terms: &[Term]) {
        self.next = next;
        self.next_weight = if next < self.end { terms[next as usize].weight } else { 0.0 };
    }
}

impl NumberedPrices {
    /// `came` says of each arrival whether it has come, here and in every other call. So far none has.
    pub(in crate::prober) fn new(takes: impl Iterator<Item = Take>, servers: usize, came: &[bool]) -> Result<Self> {
        let takes = takes::sorted(takes, servers)?;
        let mut servers = memory::filled(servers, Server::default())?;
        let mut terms = memory::with_capacity(takes.len())?;
        for own in takes.chunk_by(|one, other| one.server == other.server) {
            let (first, total) = (terms.len() as u32, own.iter().map(|take| take.chance * take.weight).sum::<f64>());
            terms.extend(own.iter().map(|&Take { arrival, weight, chance, .. }| {
                let sums = Sums { chance: (chance * WHOLE) as i64, worth: (chance * weight / total * WHOLE) as i64 };
                Term { weight, sums, arrival }
            }));
            let server = &mut servers[own[0].server as usize];
            *server = Server { total, first, end: terms.len() as u32, ..Server::default() };
            server.move_to(first, &terms);
            server.settle(&terms, came);
        }
        let claim = |(term, take): (u32, &Take)| Claim { server: take.server, term, sums: terms[term as usize].sums };
        let mut claims = memory::collected((0..).zip(&takes).map(claim))?;
        claims.sort_unstable_by_key(|claim| terms[claim.term as usize].arrival);
        let mut starts = memory::filled(came.len() + 1, 0)?;
        takes.iter().for_each(|take| starts[take.arrival as usize + 1] += 1);
        (0..came.len()).for_each(|arrival| starts[arrival + 1] += starts[arrival]);
        Ok(Self { fresh_servers: memory::collected(servers.iter().copied())?, servers, terms, claims, starts })
    }

    pub(in crate::prober) fn restart(&mut self) {
        self.servers.copy_from_slice(&self.fresh_servers);
    }

    /// Takes an arrival that has just come out of the prices.
    #[inline]
    pub(in crate::prober) fn withdraw(&mut self, arrival: u32) {
        for claim in &self.claims[self.claims_of(arrival)] {
            let server = &mut self.servers[claim.server as usize];
            let counts = i64::from(claim.term < server.next);
            server.counted.chance -= counts * claim.sums.chance;
            server.counted.worth -= counts * claim.sums.worth;
        }
    }

    /// Undoes [`Self::withdraw`]. Its servers' prices rise again, so they are worked out anew when next asked for.
    pub(in crate::prober) fn reinstate(&mut self, arrival: u32) {
        for claim in &self.claims[self.claims_of(arrival)] {
            let server = &mut self.servers[claim.server as usize];
            server.counted = Sums::default();
            server.move_to(server.first, &self.terms);
        }
    }

    #[inline]
    fn claims_of(&self, arrival: u32) -> std::ops::Range<usize> {
        self.starts[arrival as usize] as usize..self.starts[arrival as usize + 1] as usize
    }

    pub(in crate::prober) fn price(&self, server: u32, came: &[bool]) -> f64 {
        let mut server = self.servers[server as usize];
        server.settle(&self.terms, came)
    }

    /// As [`Self::price`], and spares the next look that work.
    #[inline]
    pub(in crate::prober) fn settle(&mut self, server: u32, came: &[bool]) -> f64 {
        self.servers[server as usize].settle(&self.terms, came)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    const ARRIVALS: usize = 12;

    #[test]
    fn every_price_solves_its_equation_as_arrivals_come_and_are_refused() {
        let mut random = Random::new(2);
        for round in 0..500 {
            let mut take = |_| Take {
                arrival: random.below(ARRIVALS as u64) as u32,
                server: random.below(3) as u32,
                weight: if round % 3 == 0 { 1.0 + random.below(3) as f64 } else { libm::exp(9.0 * random.unit()) },
                chance: random.unit() / 30.0,
            };
            let (takes, mut came): (Vec<Take>, _) = ((0..30).map(&mut take).collect(), [false; ARRIVALS]);
            let mut prices = NumberedPrices::new(takes.iter().copied(), 4, &came).unwrap();
            while came.contains(&false) {
                let arrival = random.below(ARRIVALS as u64) as usize;
                if std::mem::replace(&mut came[arrival], true) {
                    continue;
                }
                prices.withdraw(arrival as u32);
                prices.settle(random.below(4) as u32, &came);
                if random.unit() < 0.3 {
                    came[arrival] = false;
                    prices.reinstate(arrival as u32);
                }
                for server in 0..4 {
                    let price = prices.price(server, &came);
                    let own = takes.iter().filter(|take| take.server == server && !came[take.arrival as usize]);
                    let expected: f64 = own.map(|take| take.chance * (take.weight - price).max(0.0)).sum();
                    assert!((price - expected).abs() <= 1e-7 * expected, "{price}, not {expected}, in round {round}");
                }
            }
        }
    }
}
