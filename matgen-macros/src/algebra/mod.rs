//! Matrix algebra on the graph, and the choice between straight-line code and loops.

mod blocks;
mod definite;
mod formulas;
mod guard;
mod matrix;
mod minors;
pub mod packed;
mod structure;
mod vectors;
mod zeros;

pub use guard::guard;
pub use matrix::Matrix;
pub use structure::Structure;

use crate::graph::{Graph, Loops, MAX_OPERATIONS, Operation, PACKED_SIZE, Routine, TooLarge, Value};
use crate::tree::{Shape, Tree};
use std::rc::Rc;

/// The most rows or columns of a matrix on the graph.
pub const MAX_DIMENSION: usize = 64;

/// The largest checked operation that is expanded. The guard's limits hold up to this size.
pub const MAX_GUARDED: usize = 6;

/// The largest float matrix that is trusted to cofactors unasked.
const MAX_UNPIVOTED: usize = 6;

#[derive(Clone, Copy, PartialEq)]
pub enum Policy {
    /// Straight-line code where it is the faster.
    Cheapest,
    /// As `Cheapest`, but past 6x6 never a formula that cancels where elimination would pivot.
    Stable,
    /// As `Stable`, but the routines of `simd` where those are faster.
    Vectors,
    /// Straight-line code, or an error.
    Expand,
}

impl Policy {
    pub fn new(is_forced: bool, has_vectors: bool, is_float: bool) -> Self {
        match (is_forced, has_vectors, is_float) {
            (true, ..) => Self::Expand,
            (_, true, _) => Self::Vectors,
            (.., true) => Self::Stable,
            _ => Self::Cheapest,
        }
    }

    fn wants_pivots(self, m: &Matrix) -> bool {
        matches!(self, Self::Stable | Self::Vectors) && m.rows > MAX_UNPIVOTED
    }
}

impl Operation {
    /// The operation count past which loops are faster. Their cost grows as N³, so the allowance
    /// of a large sparse matrix does too, until compile time caps it.
    fn allowance(self, graph: &Graph, operands: &[Matrix]) -> usize {
        let small = match self {
            Self::Determinant => 800,
            Self::Product => 2048,
            _ => 1100,
        };
        let by_size = (operands[0].rows.pow(3) / 2).clamp(small, 4096);
        if self != Self::Product || graph.operations() > MAX_OPERATIONS / 3 {
            return by_size;
        }
        by_size.max(cost_of_looped_product(&operands[0], &operands[1]).min(8192))
    }

    /// The straight-line formula of an unchecked operation, if the policy allows its size.
    /// `operands` holds the matrix, then the right-hand side or factor if there is one.
    pub fn expand(self, graph: &mut Graph, policy: Policy, operands: &[Matrix]) -> Result<Matrix, TooLarge> {
        let m = &operands[0];
        // A triangle, in any order of its rows and columns, has only one choice of pivots.
        let pivots = match self != Self::Product && policy.wants_pivots(m) {
            true => Some(zeros::forced_pivots(m).ok_or(TooLarge)?),
            false => None,
        };
        let formula = |graph: &mut Graph| {
            let result = match (self, &pivots) {
                (Self::Determinant, _) => Matrix::from_column(vec![formulas::determinant(graph, m)?]),
                (Self::Adjugate, _) => formulas::adjugate(graph, m)?,
                (Self::Inverse, Some(pivots)) => formulas::substitute(graph, m, &Matrix::identity(m.rows), pivots)?,
                (Self::Inverse, None) => formulas::inverse(graph, m)?,
                (Self::Solve, Some(pivots)) => formulas::substitute(graph, m, &operands[1], pivots)?,
                (Self::Solve, None) => formulas::solve(graph, m, &operands[1])?,
                (Self::Product, _) => formulas::product(graph, m, &operands[1])?,
                (Self::TryInverse | Self::TrySolve | Self::Cholesky, _) => return Err(TooLarge),
            };
            graph.spend(0).map(|()| result)
        };
        let laws = if self == Self::Product { graph.laws } else { graph.laws.as_field() };
        graph.assuming(laws, |graph| match policy {
            Policy::Cheapest | Policy::Stable => graph.attempt(self.allowance(graph, operands), formula),
            Policy::Vectors => {
                let allowance = self.allowance(graph, operands).min(self.allowance_beside_vectors(graph, operands));
                graph.attempt(allowance, formula)
            }
            Policy::Expand => formula(graph),
        })
    }

    /// The operation as straight-line code or as a call, whichever the policy picks. The second
    /// value is the condition that it succeeded.
    pub fn apply(
        self,
        graph: &mut Graph,
        policy: Policy,
        operands: &[Matrix],
    ) -> Result<(Matrix, Option<Value>), TooLarge> {
        let m = &operands[0];
        if self.is_checked() && m.rows <= MAX_GUARDED {
            let adjugate = Self::Adjugate.expand(graph, Policy::Expand, operands)?;
            let routine = Routine::Guarded(self, Rc::new(guard(m)?));
            return Ok(self.call(graph, routine, operands, vec![adjugate.to_tree()]));
        }
        if let Some(call) = self.kept_for_derivative(false, graph, operands) {
            return Ok(call);
        }
        graph.could_use_vectors |= self.may_gain_from_vectors(operands);
        // Several right-hand sides share the cofactors, by way of the inverse.
        let by_inverse = self == Self::Solve && operands[1].columns > 1 && !policy.wants_pivots(m);
        if by_inverse && policy == Policy::Vectors && m.rows == PACKED_SIZE {
            let (inverse, _) = Self::Inverse.apply(graph, policy, &operands[..1])?;
            return Self::Product.apply(graph, policy, &[inverse, operands[1].clone()]);
        }
        match (if by_inverse { Self::Inverse } else { self }).expand(graph, policy, operands) {
            Ok(inverse) if by_inverse => return Self::Product.apply(graph, policy, &[inverse, operands[1].clone()]),
            Err(TooLarge) if policy != Policy::Expand || self.is_checked() => graph.spend(0)?,
            expanded => return Ok((expanded?, None)),
        }
        if self == Self::Determinant && m.is_singular_by_zeros() {
            return Ok((Matrix::from_column(vec![Value::ZERO]), None));
        }
        let skips_zeros = self == Self::Product && operands.iter().any(Matrix::has_zeros);
        let in_vectors = policy == Policy::Vectors && self.has_vectors(operands);
        if in_vectors && let Some(transposed) = self.better_transposed(graph, operands) {
            return self.apply(graph, policy, &transposed).map(|(result, _)| (result.transpose(), None));
        }
        let routine = Routine::Loops(Loops {
            operation: self,
            rows: m.rows,
            inner: m.columns,
            columns: operands.get(1).map_or(1, |second| second.columns),
            patterns: skips_zeros.then(|| Rc::new([m.pattern(), operands[1].pattern()])),
            in_vectors,
            is_definite: false,
            is_transposed: in_vectors && self == Self::Product && vectors::is_stored_transposed(graph, m),
        });
        if self.prefers_upper() && Structure::LowerTriangular.holds(m) {
            return Ok((self.call(graph, routine, &[m.transpose()], Vec::new()).0.transpose(), None));
        }
        Ok(self.call(graph, routine, operands, Vec::new()))
    }

    /// An inverse or a solve that depends on a variable stays a call until the point is put in. Its derivative then comes
    /// from its identity, where the formula's would square the determinant. Substitution is its own identity.
    fn kept_for_derivative(
        self,
        is_definite: bool,
        graph: &mut Graph,
        operands: &[Matrix],
    ) -> Option<(Matrix, Option<Value>)> {
        let (m, varies) = (&operands[0], operands.iter().any(|it| graph.has_variables(it.entries())));
        let is_kept = matches!(self, Self::Inverse | Self::Solve) && varies && zeros::forced_pivots(m).is_none();
        let columns = operands.get(1).map_or(1, |second| second.columns);
        let loops = Loops { columns, is_definite, ..Loops::square(self, m.rows, false) };
        is_kept.then(|| self.call(graph, Routine::Loops(loops), operands, Vec::new()))
    }

    /// Whether a lower triangle is transposed for the loops. They then find it already
    /// eliminated, where pivoting would have filled in its zeros.
    pub fn prefers_upper(self) -> bool {
        matches!(self, Self::Determinant | Self::Inverse)
    }

    fn call(
        self,
        graph: &mut Graph,
        routine: Routine,
        operands: &[Matrix],
        rest: Vec<Tree<Value>>,
    ) -> (Matrix, Option<Value>) {
        let m = &operands[0];
        let (second, shape) = match self {
            Self::Determinant => (None, Tree::Leaf(())),
            Self::Solve | Self::TrySolve if operands[1].columns == 1 => {
                (Some(operands[1].to_vector()), Shape::list(m.rows))
            }
            Self::Solve | Self::TrySolve | Self::Product => {
                (Some(operands[1].to_tree()), Shape::matrix(m.rows, operands[1].columns))
            }
            _ => (None, Shape::matrix(m.rows, m.rows)),
        };
        let is_transposed = matches!(routine, Routine::Loops(Loops { is_transposed: true, .. }));
        let args = [Some(if is_transposed { m.transpose().to_tree() } else { m.to_tree() }), second]
            .into_iter()
            .flatten()
            .chain(rest)
            .collect();
        let shape = if self.is_checked() { Tree::tuple([Tree::Leaf(()), shape]) } else { shape };
        let mut entries = graph.call(routine, args, &shape).leaves();
        let success = self.is_checked().then(|| entries.remove(0));
        let rows = if self == Self::Determinant { 1 } else { m.rows };
        let columns = entries.len() / rows;
        let result = Matrix::from_fn(rows, columns, |i, j| entries[i * columns + j]);
        let result = match self {
            Self::Adjugate | Self::Inverse | Self::TryInverse => {
                Structure::inherit(zeros::of_solution(result, m, &Matrix::identity(m.rows)), m, self.divides())
            }
            Self::Solve | Self::TrySolve => zeros::of_solution(result, m, &operands[1]),
            Self::Product => zeros::of_product(&result, &m.pattern(), &operands[1]),
            Self::Cholesky => definite::with_zeros_of_factor(&result, m),
            Self::Determinant => result,
        };
        (result, success)
    }
}

/// In straight-line operations. Loops do a term in about one if its row of `b` is whole and so
/// goes in vectors, and in three if not. Each entry also has to be stored and loaded.
fn cost_of_looped_product(a: &Matrix, b: &Matrix) -> usize {
    let (uses, rows) = (a.transpose().pattern(), b.pattern());
    let of_row = |(uses, row): (u64, u64)| {
        let entries = row.count_ones() as usize;
        uses.count_ones() as usize * if entries == b.columns { entries } else { 3 * entries }
    };
    uses.into_iter().zip(rows).map(of_row).sum::<usize>()
        + 2 * (a.entries().len() + b.entries().len() + a.rows * b.columns)
}
