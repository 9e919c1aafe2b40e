//! The C calls of the balancer handle.
