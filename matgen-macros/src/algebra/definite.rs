//! Operations on a positive definite matrix, by L D Lᵀ. That needs no pivoting, so it stays
//! straight-line and keeps its zeros at sizes where cofactors cannot.

use super::{Matrix, Policy, Structure};
use crate::graph::{Graph, Loops, Operation, Routine, TooLarge, Value};
use crate::tree::Tree;

/// The operation count past which loops are faster: a 16x16 solve is below it, and a 14x14 inverse above.
const ALLOWANCE: usize = 2200;

const MAX_IN_VECTORS: usize = 32;

const GROUP: usize = 2;

struct Factors {
    /// For each row of L, its entries before the diagonal.
    lower: Vec<Vec<Value>>,
    pivots: Vec<Value>,
}

/// `start`, less the products. The last to be known is waited for least, and the rest go in small
/// groups, since one long chain would keep the processor from overlapping them.
fn reduced(graph: &mut Graph, start: Value, pairs: impl Iterator<Item = (Value, Value)>) -> Value {
    let terms: Vec<Value> = pairs.map(|(a, b)| graph.mul(a, b)).filter(|term| !term.is_zero()).collect();
    let (earlier, last) = terms.split_at(terms.len().saturating_sub(1));
    earlier.chunks(GROUP).chain([last]).fold(start, |rest, group| {
        let sum = graph.sum(group);
        graph.sub(rest, sum)
    })
}

impl Factors {
    fn new(graph: &mut Graph, m: &Matrix) -> Result<Self, TooLarge> {
        let (mut factors, mut rows) = (Self { lower: Vec::new(), pivots: Vec::new() }, Vec::<Vec<Value>>::new());
        for i in 0..m.rows {
            let lower: Vec<Value> = (0..i).map(|k| factors.divided(graph, rows[k][i], k)).collect();
            let entry = |j: usize| match j < i {
                true => Value::ZERO,
                false => reduced(graph, m[(i, j)], (0..i).map(|k| (lower[k], rows[k][j]))),
            };
            rows.push((0..m.rows).map(entry).collect());
            graph.name(rows[i][i], || format!("pivot{i}"));
            factors.lower.push(lower);
            factors.pivots.push(rows[i][i]);
            graph.spend(m.rows)?;
        }
        Ok(factors)
    }

    fn divided(&self, graph: &mut Graph, value: Value, pivot: usize) -> Value {
        let reciprocal = graph.reciprocal(self.pivots[pivot]);
        graph.name(reciprocal, || format!("inv_pivot{pivot}"));
        graph.mul(value, reciprocal)
    }

    /// With `is_lower`, only that triangle of the solution is right.
    fn solve(&self, graph: &mut Graph, b: &Matrix, is_lower: bool) -> Result<Matrix, TooLarge> {
        let (size, mut x) = (b.rows, (0..b.rows).map(|i| b.row(i).to_vec()).collect::<Vec<_>>());
        for i in 0..size {
            for j in 0..b.columns {
                x[i][j] = reduced(graph, x[i][j], (0..i).map(|k| (self.lower[i][k], x[k][j])));
            }
            graph.spend(b.columns)?;
        }
        for i in (0..size).rev() {
            for j in 0..if is_lower { i + 1 } else { b.columns } {
                let start = self.divided(graph, x[i][j], i);
                x[i][j] = reduced(graph, start, (i + 1..size).rev().map(|k| (self.lower[k][i], x[k][j])));
            }
            graph.spend(b.columns)?;
        }
        Ok(Matrix::from_fn(size, b.columns, |i, j| x[i][j]))
    }

    /// For `Cholesky` it is L with D on its diagonal, as the graph has no square root.
    fn result(&self, graph: &mut Graph, operation: Operation, operands: &[Matrix]) -> Result<Matrix, TooLarge> {
        let size = self.pivots.len();
        Ok(match operation {
            Operation::Determinant => Matrix::from_column(vec![product(graph, &self.pivots)]),
            Operation::Cholesky => Matrix::from_fn(size, size, |i, j| match i == j {
                true => self.pivots[i],
                false => self.lower[i].get(j).copied().unwrap_or(Value::ZERO),
            }),
            _ if operation.solves() => self.solve(graph, &operands[1], false)?,
            _ => Structure::Symmetric.view(&self.solve(graph, &Matrix::identity(size), true)?.transpose()),
        })
    }

    /// What the run-time guard is given: a bound on the scaled inverse, the pivots' reciprocals, and the right-hand sides.
    fn evidence(
        &self,
        graph: &mut Graph,
        operation: Operation,
        operands: &[Matrix],
        result: &Matrix,
    ) -> [Tree<Value>; 3] {
        let diagonal = operands[0].diagonal();
        let reciprocals: Vec<Value> = (0..diagonal.len()).map(|i| self.divided(graph, Value::ONE, i)).collect();
        let growth = if operation == Operation::TryInverse {
            graph.dot(&diagonal, &result.diagonal())
        } else {
            let shares: Vec<Value> = (0..diagonal.len()).map(|i| self.divided(graph, diagonal[i], i)).collect();
            product(graph, &shares)
        };
        let sides = if operation.solves() { operands[1].transpose().to_tree() } else { Tree::array([]) };
        [Tree::Leaf(growth), Tree::vector(reciprocals), sides]
    }
}

fn product(graph: &mut Graph, factors: &[Value]) -> Value {
    factors.iter().fold(Value::ONE, |product, &factor| graph.mul(product, factor))
}

/// `lower`, with a zero wherever the factor of `m` has no fill.
pub fn with_zeros_of_factor(lower: &Matrix, m: &Matrix) -> Matrix {
    let mut rows = m.pattern();
    for i in 0..m.rows {
        rows[i] = (0..i).filter(|&k| rows[k] >> i & 1 == 1).fold(rows[i], |row, k| row | rows[k]);
    }
    Matrix::from_fn(m.rows, m.rows, |i, j| if j <= i && rows[j] >> i & 1 == 1 { lower[(i, j)] } else { Value::ZERO })
}

impl Operation {
    /// Whether it goes by the factors. The others treat the matrix as any symmetric one.
    pub fn has_definite_form(self) -> bool {
        !matches!(self, Self::Adjugate | Self::Product)
    }

    /// Whether its loops have a form in vectors.
    pub fn has_definite_vectors(self, size: usize) -> bool {
        self == Self::Inverse && size <= MAX_IN_VECTORS
    }

    fn definite_loops(self, policy: Policy, operands: &[Matrix]) -> Loops {
        let (size, columns) = (operands[0].rows, if self.solves() { operands[1].columns } else { 1 });
        Loops {
            columns,
            is_definite: true,
            ..Loops::square(self, size, policy == Policy::Vectors && self.has_definite_vectors(size))
        }
    }

    /// The straight-line form, if the policy allows its size. A checked one divides before it looks
    /// at the pivots, so it is only for a scalar that cannot panic.
    pub fn expand_definite(
        self,
        graph: &mut Graph,
        policy: Policy,
        operands: &[Matrix],
    ) -> Result<(Matrix, Option<Value>), TooLarge> {
        if self.is_checked() && graph.laws.can_panic {
            return Err(TooLarge);
        }
        let formula = |graph: &mut Graph| {
            let factors = Factors::new(graph, &operands[0])?;
            let result = factors.result(graph, self, operands)?;
            Ok((factors, result))
        };
        graph.assuming(graph.laws.as_field(), |graph| {
            let (factors, result) =
                if policy == Policy::Expand { formula(graph)? } else { graph.attempt(ALLOWANCE, formula)? };
            if !self.is_checked() {
                return Ok((result, None));
            }
            let tree = if self.solves() && result.columns == 1 { result.to_vector() } else { result.to_tree() };
            let rest = [tree].into_iter().chain(factors.evidence(graph, self, operands, &result)).collect();
            Ok(self.call(graph, Routine::Factored(self.definite_loops(policy, operands)), operands, rest))
        })
    }

    /// As `apply`. With `is_definite`, the matrix is symmetric and is taken for positive definite.
    pub fn apply_as(
        self,
        is_definite: bool,
        graph: &mut Graph,
        policy: Policy,
        operands: &[Matrix],
    ) -> Result<(Matrix, Option<Value>), TooLarge> {
        if !is_definite || !self.has_definite_form() {
            return self.apply(graph, policy, operands);
        }
        if let Some(call) = self.kept_for_derivative(true, graph, operands) {
            return Ok(call);
        }
        match self.expand_definite(graph, policy, operands) {
            Err(TooLarge) if policy != Policy::Expand || self.is_checked() => graph.spend(0)?,
            expanded => return expanded,
        }
        graph.could_use_vectors |= self.has_definite_vectors(operands[0].rows);
        Ok(self.call(graph, Routine::Loops(self.definite_loops(policy, operands)), operands, Vec::new()))
    }
}
