//! The calls that a graph can make.

use super::{Formula, Function, Value};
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
    Cholesky,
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
            Self::Cholesky => "cholesky",
        }
    }

    pub fn is_checked(self) -> bool {
        matches!(self, Self::TryInverse | Self::TrySolve | Self::Cholesky)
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
    /// Whether the matrix has no literal zero.
    pub is_dense: bool,
    /// From the magnitudes of the entries to their permanent, which bounds the determinant's
    /// rounding, and their total, which bounds every intermediate.
    pub bounds: Formula,
}

impl Guard {
    /// Whether a float's operation is left to the packed formula, where there are vectors.
    pub fn is_packed(&self, operation: Operation) -> bool {
        operation == Operation::TryInverse && self.is_dense && self.size == PACKED_SIZE
    }

    /// The name of the run-time function.
    pub fn function(&self, operation: Operation) -> String {
        format!("{}_{}", if self.is_packed(operation) { "dense" } else { "guarded" }, operation.name())
    }
}

/// A polynomial whose exact sign is wanted.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Polynomial {
    /// Its value, from one array of inputs.
    pub formula: Formula,
    pub input_count: usize,
    /// Values of that formula, and whether each is known not to be negative.
    pub bases: Vec<(Value, bool)>,
    /// From the absolute values of the bases, and a tiny number, to the sum of the terms' sizes.
    pub magnitude: Formula,
    /// The error is at most this many roundings of the magnitude.
    pub roundings: u32,
    pub degree: u32,
}

/// The size whose routines in vectors are formulas, and not loops.
pub const PACKED_SIZE: usize = 4;

/// An operation in loops, on a matrix of `rows` by `inner` and a second operand of `columns`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Loops {
    pub operation: Operation,
    pub rows: usize,
    pub inner: usize,
    pub columns: usize,
    /// For a product that skips literal zeros, a bit for each other entry of each factor.
    pub patterns: Option<Rc<[Vec<u64>; 2]>>,
    /// Whether it is the routine of `simd`.
    pub in_vectors: bool,
    /// Whether such a product is given the transpose of its first factor.
    pub is_transposed: bool,
    /// Whether the matrix is positive definite, and so is factored as L D Lᵀ.
    pub is_definite: bool,
}

impl Loops {
    pub fn square(operation: Operation, size: usize, in_vectors: bool) -> Self {
        Self {
            operation,
            rows: size,
            inner: size,
            columns: 1,
            patterns: None,
            in_vectors,
            is_transposed: false,
            is_definite: false,
        }
    }

    pub fn is_product_in_vectors(&self) -> bool {
        self.in_vectors && self.operation == Operation::Product
    }

    pub fn is_packed(&self) -> bool {
        self.in_vectors
            && !self.is_definite
            && self.rows == PACKED_SIZE
            && self.columns == 1
            && self.operation != Operation::Product
    }

    /// The name of the run-time function.
    pub fn function(&self) -> &'static str {
        match self {
            Self { patterns: Some(_), .. } => "sparse_product",
            Self { is_transposed: true, .. } => "transposed_product",
            Self { operation: Operation::Solve, columns: 2.., .. } => "solve_columns",
            Self { operation: Operation::TrySolve, columns: 2.., .. } => "try_solve_columns",
            _ => self.operation.name(),
        }
    }

    /// How many times it multiplies and adds, for a field. Elimination's count is its leading terms.
    pub fn terms(&self) -> usize {
        let (square, cube) = (self.rows * self.inner, self.rows.saturating_pow(3));
        match (self.operation, self.patterns.as_deref()) {
            (_, Some([left, right])) => {
                let uses = |k: usize| left.iter().filter(|&row| row >> k & 1 == 1).count();
                (0..self.inner).map(|k| uses(k) * right[k].count_ones() as usize).sum()
            }
            (Operation::Inverse | Operation::TryInverse, _) if self.is_definite => {
                cube / (2 - usize::from(self.in_vectors))
            }
            (operation, _) if self.is_definite => cube / 6 + square * self.columns * usize::from(operation.solves()),
            (Operation::Product, _) => square * self.columns,
            (Operation::Determinant, _) => cube / 3,
            (Operation::Solve, _) => cube / 3 + square * self.columns,
            (Operation::TrySolve, _) => cube + 2 * square,
            _ => cube,
        }
    }
}

/// How far an expression of the user's may be moved, merged or left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Order {
    /// It depends on its arguments alone.
    Free,
    /// It reads something that may change, so it stays where it stands, if anything uses it.
    Read,
    /// It may panic too, so it stays even if nothing does.
    Checked,
    /// It may do anything.
    Effect,
}

/// What an expression of the user's, or a choice, gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Gives {
    Scalar,
    /// Any other value that is only read: a condition, an array, a reference.
    Plain,
    /// A value that may be moved, changed or dropped.
    Owner,
    /// A scalar if anything uses it as one, and otherwise an owner. No program has it.
    Guess,
    Nothing,
}

/// An expression of the user's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct External {
    /// Its number in the front end's table.
    pub id: usize,
    pub gives: Gives,
    pub order: Order,
    /// Tells apart two that are written alike.
    pub identity: (usize, usize),
    /// Whether it calls a function, and does not just read or convert a value.
    pub is_call: bool,
    /// The scalar's own function that it is, where a batch or a derivative needs to know.
    pub function: Option<Function>,
    /// Whether a batch has that function for lanes. Every argument is then a scalar.
    pub is_in_lanes: bool,
}

impl External {
    /// One that only reads, converts or assembles values.
    pub fn plain(id: usize) -> Self {
        Self {
            id,
            gives: Gives::Plain,
            order: Order::Free,
            identity: (0, 0),
            is_call: false,
            function: None,
            is_in_lanes: false,
        }
    }
}

/// Work that is left to run time. A checked operation gives whether it succeeded, and its result.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Routine {
    Loops(Loops),
    /// A checked operation on an expanded adjugate, with the guard that accepts it.
    Guarded(Operation, Rc<Guard>),
    /// A checked operation on expanded factors. After the operands come its result, and the guard's three
    /// arguments. These loops take over if the guard is in doubt.
    Factored(Loops),
    /// Gives whether every input is finite, and an `Ordering`.
    Sign(Rc<Polynomial>),
    External(External),
}

impl Routine {
    pub fn operation(&self) -> Option<Operation> {
        match self {
            Self::Loops(loops) | Self::Factored(loops) => Some(loops.operation),
            Self::Guarded(operation, _) => Some(*operation),
            Self::Sign(_) | Self::External(_) => None,
        }
    }

    pub fn is_definite(&self) -> bool {
        matches!(self, Self::Loops(loops) | Self::Factored(loops) if loops.is_definite)
    }
}
