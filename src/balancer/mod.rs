//! The balancer handle.
