//! The calls that a graph can make.

use super::Formula;
use std::rc::Rc;

/// What the run-time crate has a routine for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    Determinant,
    Adjugate,
    Inverse,
    Solve,
    TryInverse,
    TrySolve,
    Product,
}

impl Operation {
    /// The name of the run-time routine.
    pub fn name(self) -> &'static str {
        match self {
            Self::Determinant => "determinant",
            Self::Adjugate => "adjugate",
            Self::Inverse => "inverse",
            Self::Solve => "solve",
            Self::TryInverse => "try_inverse",
            Self::TrySolve => "try_solve",
            Self::Product => "product",
        }
    }

    pub fn is_checked(self) -> bool {
        matches!(self, Self::TryInverse | Self::TrySolve)
    }

    pub fn solves(self) -> bool {
        matches!(self, Self::Solve | Self::TrySolve)
    }

    pub fn divides(self) -> bool {
        self.is_checked() || matches!(self, Self::Inverse | Self::Solve)
    }
}

/// What the checked inverse measures before it trusts an expanded adjugate.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Guard {
    pub size: usize,
    /// From the magnitudes of the entries to their permanent, which bounds the determinant's
    /// rounding, and their total, which bounds every intermediate.
    pub bounds: Formula,
}

/// Work that is left to run time.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Routine {
    Loops(Operation),
    /// A product that skips literal zeros. It has each factor's pattern, a bit for each other entry.
    SparseProduct(Rc<[Vec<u64>; 2]>),
    /// A solve with several right-hand sides.
    SolveColumns,
    /// A checked operation on an expanded adjugate, with the guard that accepts it.
    Guarded(Operation, Rc<Guard>),
    /// An expression of the user's, by its number in the front end's table.
    External(usize),
}

impl Routine {
    pub fn operation(&self) -> Option<Operation> {
        match self {
            Self::Loops(operation) | Self::Guarded(operation, _) => Some(*operation),
            Self::SparseProduct(_) => Some(Operation::Product),
            Self::SolveColumns => Some(Operation::Solve),
            Self::External(_) => None,
        }
    }

    pub fn can_fail(&self) -> bool {
        self.operation().is_some_and(Operation::is_checked)
    }
}
