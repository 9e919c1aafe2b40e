//! What was recorded, as the optimum and the bound read it.

use std::ops::Range;

#[derive(Default)]
pub(super) struct Recording {
    pub(super) servers: Vec<Server>,
    pub(super) requests: Vec<Request>,
    /// Those of all requests, each request's sorted and distinct.
    pub(super) candidates: Vec<u32>,
    pub(super) refills: Vec<Refill>,
}

#[derive(Clone, Copy)]
pub(super) struct Server {
    pub(super) capacity: u32,
    /// Its units at the start. Until set, its capacity.
    pub(super) budget: Option<u32>,
}

pub(super) struct Request {
    pub(super) time: u64,
    /// What every server was given before it, in all.
    pub(super) common_units: u64,
    pub(super) candidates: Range<u32>,
}

/// Units for one server.
pub(super) struct Refill {
    /// The first request that can use them.
    pub(super) request: u32,
    pub(super) server: u32,
    pub(super) units: u32,
}

impl Recording {
    pub(super) fn candidates_of(&self, request: &Request) -> &[u32] {
        &self.candidates[request.candidates.start as usize..request.candidates.end as usize]
    }
}
