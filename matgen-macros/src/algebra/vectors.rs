//! Where a routine in vectors takes the place of straight-line code.

use super::Matrix;
use crate::graph::{Graph, Node, Operation, PACKED_SIZE, Value};

/// The shortest row of a product that fills a vector.
const MIN_ROW: usize = 4;

/// The fewest terms of a product that pay for going through memory.
const MIN_TERMS: usize = 64;

/// How many steps are looked through for a stored row.
const MAX_STEPS: usize = 3;

impl Operation {
    /// Whether `simd` has a routine for these operands.
    pub fn has_vectors(self, operands: &[Matrix]) -> bool {
        let m = &operands[0];
        match self {
            Self::Product => m.rows.max(operands[1].columns) >= MIN_ROW && !operands.iter().any(Matrix::has_zeros),
            Self::Adjugate => m.rows == PACKED_SIZE,
            Self::Determinant | Self::Inverse | Self::Solve => m.rows >= PACKED_SIZE,
            Self::TryInverse | Self::TrySolve | Self::Cholesky => false,
        }
    }

    pub(super) fn may_gain_from_vectors(self, operands: &[Matrix]) -> bool {
        self.has_vectors(operands)
            && (self != Self::Product || operands[0].entries().len() * operands[1].columns >= MIN_TERMS)
    }

    /// The operation count past which that routine is faster. Dense formulas are above it, and most
    /// that have a structure are below.
    pub(super) fn allowance_beside_vectors(self, graph: &Graph, operands: &[Matrix]) -> usize {
        let m = &operands[0];
        match (self, m.rows) {
            _ if !self.has_vectors(operands) => usize::MAX,
            // A formula's derivative has its zeros and shared terms.
            _ if operands.iter().any(|it| graph.has_variables(it.entries())) => usize::MAX,
            (Self::Product, _) => {
                let (columns, terms) = (operands[1].columns, m.entries().len() * operands[1].columns);
                // Beside a vector, a matrix is not worth rearranging.
                let must_move = (m.rows == 1 && scattered(graph, &operands[1]) > 0)
                    || (columns == 1 && scattered(graph, &m.transpose()) > 0);
                if terms < MIN_TERMS || must_move { usize::MAX } else { terms / 2 }
            }
            (Self::Determinant, PACKED_SIZE) => 40,
            (_, PACKED_SIZE) => 80,
            _ => usize::MAX,
        }
    }

    /// The operands of the same operation on transposes, if more of their rows are then in memory.
    pub(super) fn better_transposed(self, graph: &Graph, operands: &[Matrix]) -> Option<Vec<Matrix>> {
        let transposed: Vec<Matrix> = operands.iter().rev().map(Matrix::transpose).collect();
        let cost = |operands: &[Matrix]| match self {
            Self::Product if operands[1].columns < MIN_ROW => usize::MAX,
            Self::Product if is_stored_transposed(graph, &operands[0]) => scattered(graph, &operands[1]),
            _ => operands.iter().map(|m| scattered(graph, m)).sum(),
        };
        // Elimination is left as it is, because its pivots would change.
        let commutes = self == Self::Product || (self != Self::Solve && operands[0].rows == PACKED_SIZE);
        (commutes && cost(&transposed) < cost(operands)).then_some(transposed)
    }
}

pub fn is_stored_transposed(graph: &Graph, m: &Matrix) -> bool {
    scattered(graph, &m.transpose()) < scattered(graph, m)
}

/// What it costs to put the entries into rows. One that is found entry by entry from a stored row can be found in vectors.
fn scattered(graph: &Graph, m: &Matrix) -> usize {
    let cost = |row: &[Value]| match () {
        _ if graph.is_stored(row) => 0,
        _ if graph.is_stored(&Vec::from_iter(row.iter().map(|&entry| source(graph, entry)))) => row.len().div_ceil(4),
        _ => row.len(),
    };
    (0..m.rows).map(|i| cost(m.row(i))).sum()
}

/// The latest value that an entry is a sum or a multiple of.
fn source(graph: &Graph, mut entry: Value) -> Value {
    for _ in 0..MAX_STEPS {
        let Some((_, a, b)) = graph.node(entry.node).as_binary() else { break };
        let is_element = |it: &Value| matches!(graph.node(it.node), Node::Element(..));
        entry = [a, b].into_iter().max_by_key(|it| (is_element(it), it.node)).unwrap_or(a);
    }
    Value::of(entry.node)
}
