//! Clients, servers and who is where. Nothing here chooses, and nothing here is seen by the caller until the book
//! records it.

mod bundles;
mod candidates;
mod clients;
mod indices;
mod labels;
mod membership;
mod model;
mod named;
mod nameless;
mod placement;
mod ranks;
mod repeats;
mod rings;
mod spot;

pub(crate) use self::candidates::Candidates;
pub(crate) use self::clients::Size;
pub(crate) use self::indices::{ClientIx, EdgeIx, ListIx, NAMELESS, ServerIx};
pub(crate) use self::labels::{LOWEST, Proof, SEALED, claim};
pub(crate) use self::model::Graph;
pub(crate) use self::named::Edit;
pub(crate) use self::nameless::SIGHTINGS;
pub(crate) use self::ranks::{Entrance, Ticket, Waiter};
pub(crate) use self::spot::Spot;
