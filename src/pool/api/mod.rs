//! The public calls, which check their input, reserve memory and delegate.

mod arrivals;
mod changes;
mod groups;
mod handle;
mod lists;
mod reading;
mod room;
mod settings;
mod snapshot;

pub(crate) use self::arrivals::Arrivals;
pub use self::handle::Pool;
