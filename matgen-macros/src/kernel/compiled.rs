//! What the evaluator makes of a kernel.

use super::templates::Templates;
use crate::algebra::Policy;
use crate::graph::{External, Formula};
use crate::print::{Bound, Bounds, Input};
use crate::program::Program;

pub struct Compiled {
    pub formula: Formula,
    pub program: Program,
    pub policy: Policy,
    pub templates: Templates,
    pub inputs: Vec<Input>,
    /// Makes the function's result, and its writes, of the program's.
    pub finish: External,
    /// Whether it has a decimal literal, which an integer would truncate.
    pub has_fraction: bool,
    /// Whether it does something that no vector or matrix could do as the scalar.
    pub needs_entries: bool,
    pub differentiates: bool,
}

impl Compiled {
    pub fn bounds(&self) -> Bounds {
        let mut bounds = Bounds::of(&self.program);
        if self.has_fraction {
            bounds.add(Bound::Inv);
        }
        bounds
    }
}
