//! Copies of clients spread over servers as evenly as can be, with the fewest moves. Start at [`Balancer`].

// Each layer uses only those below it: api, planner, flow, state.
mod api;
mod flow;
mod ids;
pub(crate) mod limits;
mod pace;
mod planner;
mod state;

pub use self::api::{Balancer, Load, Outlook, Placements};
pub use self::state::{EVERY_SERVER, Goal, Server};
