//! The balancer's calls.

mod arrays;
mod handle;

mod edits;

mod batches;

mod planning;

mod reading;

mod placements;
