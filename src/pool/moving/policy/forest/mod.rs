//! FOREST: the search within one tree, and the trees.

mod components;
mod policy;

pub(super) use self::policy::Forest;
