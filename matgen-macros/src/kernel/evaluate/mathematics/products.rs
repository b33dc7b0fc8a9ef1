//! Matrix products. A chain of them keeps its written order.

use crate::algebra::Policy;
use crate::graph::{Graph, Operation};
use crate::kernel::evaluate::values::{Form, Operand};
use crate::kernel::evaluate::{At, Evaluator, Outcome, fail};

impl Evaluator<'_> {
    pub fn product(&mut self, a: &Operand, b: &Operand, at: At) -> Outcome {
        if are_conformable(a, b) {
            // Other crates' types store columns, so where either way costs the same, vectors should give those.
            let product = if self.kernel.policy == Policy::Vectors && (a.origin.is_some() || b.origin.is_some()) {
                self.apply(Operation::Product, &[b.matrix.transpose(), a.matrix.transpose()], at)?.0.transpose()
            } else {
                self.apply(Operation::Product, &[a.matrix.clone(), b.matrix.clone()], at)?.0
            };
            return Ok(a.joined(b, b.form, &product));
        }
        let (left, right) = (|| a.term().describe(), || b.term().describe());
        match (a.form, b.form) {
            _ if a.scalar().is_some() || b.scalar().is_some() => Ok(self.entrywise(a, b, Graph::mul)),
            (Form::Vector, Form::Vector) => fail(
                at,
                format!(
                    "cannot multiply {} by {}; use `dot(a, b)`, `cross(a, b)` or `a * transpose(b)`",
                    left(),
                    right()
                ),
            ),
            _ => fail(
                at,
                format!(
                    "cannot multiply {} by {}; the left needs as many columns as the right has rows",
                    left(),
                    right()
                ),
            ),
        }
    }
}

/// Whether `a * b` is a matrix product.
fn are_conformable(a: &Operand, b: &Operand) -> bool {
    a.form != Form::Scalar && b.form != Form::Scalar && a.matrix.columns == b.matrix.rows
}
