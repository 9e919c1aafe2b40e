//! A pool whose clients come in kinds, and the time that their arrivals took.

use std::ops::Range;

use matchpool::{ALL_SERVERS, InsertOptions, Policy, Pool};

use crate::harness::timed;
use crate::support::Dice;

/// Calls are drawn this many at a time, outside the timing.
const BATCH: usize = 64;
/// A series of steps ends early once it has taken this many seconds.
const PATIENCE: f64 = 1.5;

/// How the clients of one zone list its servers.
#[derive(Clone, Copy, PartialEq)]
pub enum Listing {
    /// All of them, each from another start.
    Equal,
    /// All but three.
    Unalike,
    /// By a named list.
    Named,
}

#[derive(Clone, Copy)]
pub struct Setup {
    pub policy: Policy,
    pub listing: Listing,
    /// Each client has one of a million priorities, whatever its kind.
    pub random_priorities: bool,
    /// 1 or 10.
    pub scale: u32,
}

/// The clients that want one zone.
#[derive(Clone)]
pub struct Kind {
    servers: Range<u32>,
    /// So many at random, in place of the whole zone.
    degree: Option<u32>,
    priorities: Range<i32>,
    pub ids: Vec<u64>,
}

impl Kind {
    pub fn zone(servers: Range<u32>, priorities: Range<i32>) -> Self {
        Self { servers, degree: None, priorities, ids: Vec::new() }
    }

    pub fn sparse(servers: Range<u32>, degree: u32, priorities: Range<i32>) -> Self {
        Self { degree: Some(degree), ..Self::zone(servers, priorities) }
    }
}

pub struct Arrival(u64, Vec<u32>, InsertOptions);

impl Arrival {
    pub fn make(&self, pool: &mut Pool) {
        pool.insert_with(self.0, &self.1, self.2).unwrap();
    }
}

pub struct Cluster {
    pub pool: Pool,
    pub dice: Dice,
    pub kinds: Vec<Kind>,
    setup: Setup,
    arrivals: u32,
    pub seconds_to_build: f64,
}

impl Cluster {
    pub fn new(setup: Setup, servers: u32, capacity: u32, waiting: bool, kinds: Vec<Kind>) -> Self {
        let mut pool = Pool::new(setup.policy, servers, 1).unwrap();
        pool.set_waiting(waiting).and_then(|()| pool.set_capacity(ALL_SERVERS, capacity)).unwrap();
        pool.set_duration(1000).unwrap();
        for (list, kind) in
            (0..).zip(&kinds).filter(|(_, kind)| setup.listing == Listing::Named && kind.degree.is_none())
        {
            pool.set_list(list, &Vec::from_iter(kind.servers.clone())).unwrap();
        }
        Self { pool, dice: Dice::new(8), kinds, setup, arrivals: 0, seconds_to_build: 0.0 }
    }

    /// Adds `count` clients of each of these kinds, taking turns.
    pub fn fill(mut self, kinds: Range<usize>, count: u32) -> Self {
        let turns = Vec::from_iter((0..count).flat_map(|_| kinds.clone()));
        for turns in turns.chunks(BATCH) {
            let arrivals = Vec::from_iter(turns.iter().map(|&kind| self.arrival(kind)));
            self.seconds_to_build += timed(|| arrivals.iter().for_each(|arrival| arrival.make(&mut self.pool))).1;
        }
        self.arrivals += turns.len() as u32;
        self
    }

    pub fn seconds_per_arrival(&self) -> f64 {
        self.seconds_to_build / f64::from(self.arrivals)
    }

    /// A client to release, of those that came.
    pub fn leaver(&mut self, kind: usize) -> u64 {
        let ids = &mut self.kinds[kind].ids;
        ids.swap_remove(self.dice.below(ids.len() as u32) as usize)
    }

    pub fn arrival(&mut self, index: usize) -> Arrival {
        let (kind, dice) = (&mut self.kinds[index], &mut self.dice);
        let (id, size) = (dice.bits(), kind.servers.len() as u32);
        let priorities = if self.setup.random_priorities { 0..1_000_000 } else { kind.priorities.clone() };
        let options = InsertOptions::new().priority(priorities.start + dice.below(priorities.len() as u32) as i32);
        kind.ids.push(id);
        let mut candidates = match (kind.degree, self.setup.listing) {
            (Some(degree), _) => dice.several(degree, size).iter().map(|offset| kind.servers.start + offset).collect(),
            (None, Listing::Named) => return Arrival(id, Vec::new(), options.list(index as u64)),
            (None, _) => Vec::from_iter(kind.servers.clone()),
        };
        match self.setup.listing {
            _ if kind.degree.is_some() => {}
            Listing::Unalike => {
                (0..3).for_each(|_| _ = candidates.remove(dice.below(candidates.len() as u32) as usize))
            }
            _ => candidates.rotate_left(dice.below(size) as usize),
        }
        Arrival(id, candidates, options)
    }

    /// The mean seconds of a step, over as many steps as there were arrivals. Whatever the first ones set up is included.
    pub fn churn(&mut self, draw: impl Fn(&mut Self) -> (u64, Vec<Arrival>)) -> f64 {
        let (mut steps, mut seconds) = (0, 0.0);
        while steps < self.arrivals as usize && seconds < PATIENCE {
            let batch = Vec::from_iter((0..BATCH).map(|_| draw(self)));
            let step = |(leaver, arrivals): &(u64, Vec<Arrival>)| {
                self.pool.release(*leaver);
                arrivals.iter().for_each(|arrival| arrival.make(&mut self.pool));
            };
            seconds += timed(|| batch.iter().for_each(step)).1;
            steps += BATCH;
        }
        seconds / steps as f64
    }
}
