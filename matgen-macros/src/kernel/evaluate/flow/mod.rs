//! Which code runs: blocks, branches, loops and early returns.

mod branches;
mod conditions;
mod iterators;
mod mapped;
mod matching;
mod merge;
mod panics;
mod results;
mod statements;
mod sums;

pub use branches::Frame;
