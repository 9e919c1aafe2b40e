//! The finder handle.
