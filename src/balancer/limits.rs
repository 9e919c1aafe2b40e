//! How large a balancer may be. Within these, indices and flows fit 32 bits, and prices 64.

use crate::{Error, Result};

/// A count that may not be passed, and what to say if it is.
#[derive(Clone, Copy)]
pub(crate) struct Limit {
    pub(crate) most: usize,
    message: &'static str,
}

pub(crate) const SERVERS: Limit = Limit { most: 1 << 24, message: "{} servers are too many; the limit is {}" };
pub(crate) const CLIENTS: Limit = Limit { most: 1 << 28, message: "{} clients are too many; the limit is {}" };
pub(crate) const LISTS: Limit = Limit { most: 1 << 28, message: "{} lists are too many; the limit is {}" };
pub(crate) const LIST_ENTRIES: Limit =
    Limit { most: 1 << 30, message: "{} servers on lists are too many; the limit is {}" };
pub(crate) const TOTAL_COPIES: Limit = Limit { most: 1 << 30, message: "{} copies are too many; the limit is {}" };
pub(super) const ARCS: Limit = Limit { most: 1 << 30, message: "a plan of {} arcs is too large; the limit is {}" };

/// Of one client.
pub(super) const MAX_COPIES: usize = 64;
/// How far from 0 a price that is kept between plans may lie.
pub(super) const MAX_GUESS: i64 = 1 << 44;

impl Limit {
    #[inline]
    pub(crate) fn check(self, count: usize) -> Result<()> {
        if count <= self.most { Ok(()) } else { Err(Error::limit(self.message).with(count).with(self.most)) }
    }
}
