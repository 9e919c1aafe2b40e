//! The public calls. They check their input and reserve memory before they change anything.

mod clients;
mod handle;
mod lists;
mod placements;
mod planning;
mod servers;
mod snapshot;

pub use self::handle::Balancer;
pub use self::placements::{Load, Outlook, Placements};
