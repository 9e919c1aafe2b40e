//! The concurrent handle.
