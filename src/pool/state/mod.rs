//! What a pool knows. Only code in here can change a placement: an engine asks the [`Book`], or tries one out in a
//! [`Journal`], and a search gets a [`View`].

mod book;
mod commit;
mod graph;
mod journal;
mod leases;
mod view;

pub(super) use self::book::Book;
pub(super) use self::commit::Commit;
pub(super) use self::graph::{
    Candidates, ClientIx, EdgeIx, Edit, Entrance, Graph, LOWEST, ListIx, NAMELESS, Proof, SEALED, SIGHTINGS, ServerIx,
    Size, Spot, Ticket, Waiter, claim,
};
pub(super) use self::journal::Journal;
pub(super) use self::view::View;
