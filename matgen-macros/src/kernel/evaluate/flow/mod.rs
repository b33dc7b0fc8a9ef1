//! Which code runs: blocks, branches, loops and early returns.

mod branches;
mod conditions;
mod iterators;
mod merge;
mod statements;

pub use branches::Frame;
