//! Where a client is, in one word.

use super::indices::ServerIx;
use crate::collections::Idx;
use crate::pool::types::Outcome;

const PIN: u32 = 1 << 31;
const UNPLACED: u32 = 1 << 30;

/// A server or a state without one, and whether the client is pinned. A pin on a waiting client takes hold once it
/// is placed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Spot(u32);

impl Spot {
    pub(crate) const WAITING: Self = Self(UNPLACED);
    /// Only during a call: about to be placed or forgotten.
    pub(crate) const LOOSE: Self = Self(UNPLACED + 1);
    /// Forgotten. Its record stays until the next compaction.
    pub(crate) const GONE: Self = Self(UNPLACED + 2);

    pub(crate) fn on(server: ServerIx) -> Self {
        Self(server.number())
    }

    pub(crate) fn with_pin(self, pinned: bool) -> Self {
        Self(if pinned { self.0 | PIN } else { self.0 & !PIN })
    }

    pub(crate) fn is_pinned(self) -> bool {
        self.0 & PIN != 0
    }

    pub(crate) fn is_waiting(self) -> bool {
        self.with_pin(false) == Self::WAITING
    }

    pub(crate) fn server(self) -> Option<ServerIx> {
        self.with_pin(false).movable_from()
    }

    /// The server, unless the client is pinned to it.
    pub(crate) fn movable_from(self) -> Option<ServerIx> {
        (self.0 < UNPLACED).then_some(ServerIx::from_number(self.0))
    }

    pub(crate) fn outcome(self) -> Outcome {
        self.server().map_or(Outcome::Waiting, |server| Outcome::Placed(server.number()))
    }
}
