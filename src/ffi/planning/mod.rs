//! The optimum in hindsight, and the planner.

mod hindsight;
mod planner;
