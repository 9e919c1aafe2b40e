//! The C calls of the concurrent handle.
