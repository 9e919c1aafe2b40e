//! The part of a snapshot that only steers ties and saves work.

mod bounds;
mod labels;
mod layout;
mod orders;

pub(super) use self::layout::read;
pub(crate) use self::layout::write;
