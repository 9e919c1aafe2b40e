//! The C calls of the finder handle.
