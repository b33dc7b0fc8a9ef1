//! What the evaluator makes of a kernel.

use super::options::Libraries;
use super::templates::Templates;
use super::totals::Total;
use crate::algebra::Policy;
use crate::graph::{External, Formula};
use crate::print::{Bound, Bounds, Input};
use crate::program::Program;
use proc_macro2::Ident;

pub struct Compiled {
    pub formula: Formula,
    pub program: Program,
    pub policy: Policy,
    pub templates: Templates,
    pub inputs: Vec<Input>,
    /// Makes the function's result, and its writes, of the program's.
    pub finish: External,
    /// For each argument of that, the parameter that it is written to, or `None` for the result.
    pub destinations: Vec<Option<Ident>>,
    pub needs: Needs,
    pub differentiates: bool,
    pub could_use_vectors: bool,
    /// If it was evaluated for a sum.
    pub total: Option<Total>,
}

/// What the body asks of its scalar, beyond the program's operators.
#[derive(Default)]
pub struct Needs {
    /// It has a decimal literal or a derivative's quotient, which an integer would truncate.
    pub fractions: bool,
    /// It does something that no vector or matrix could do as the scalar.
    pub entries: bool,
    /// It may change a field of the scalar.
    pub fields: bool,
    /// It writes a type of these.
    pub libraries: Libraries,
}

impl Compiled {
    pub fn bounds(&self) -> Bounds {
        let mut bounds = Bounds::of(&self.program);
        if self.needs.fractions {
            bounds.add(Bound::Inv);
        }
        bounds
    }
}
