//! Clients, servers and who is where. Nothing here chooses, and nothing here is seen by the caller until the book
//! records it.

mod candidates;
mod clients;
mod indices;
mod placement;
mod ranks;
mod repeats;
mod spot;

pub(crate) use self::candidates::Candidates;
pub(crate) use self::clients::Size;
pub(crate) use self::indices::{ClientIx, EdgeIx, ServerIx};
pub(crate) use self::placement::Graph;
pub(crate) use self::ranks::{Entrance, Ticket, Waiter};
pub(crate) use self::spot::Spot;
