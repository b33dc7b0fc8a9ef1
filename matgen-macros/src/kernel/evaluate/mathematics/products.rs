//! Matrix products, and chains of them.

use crate::algebra::Policy;
use crate::algebra::chain::{self, Order};
use crate::graph::{Graph, Operation};
use crate::kernel::evaluate::values::{Form, Operand, Term};
use crate::kernel::evaluate::{At, Evaluator, Outcome, fail};
use crate::scalar::Kind;
use syn::{BinOp, Expr, ExprBinary};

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

    /// Factors with no brackets between them. Float matrices are multiplied in the cheapest order.
    pub fn chain(&mut self, binary: &ExprBinary) -> Outcome {
        let (mut factors, mut first) = (vec![(&binary.op, &*binary.right)], &*binary.left);
        while let Expr::Binary(inner @ ExprBinary { op: BinOp::Mul(_), .. }) = first {
            factors.push((&inner.op, &inner.right));
            first = &inner.left;
        }
        factors.push((&binary.op, first));
        factors.reverse();
        let terms = self.each(&factors, |e, (_, factor)| e.value(factor))?;
        let (mut product, mut next) = (terms[0].clone(), 1);
        while next < terms.len() {
            let run = self.reorderable(&product, &terms[next..], binary)?;
            if run.len() > 2 {
                let matrices: Vec<_> =
                    run.iter().map(|it| Some(&it.matrix).filter(|_| it.form != Form::Scalar)).collect();
                product = self.in_order(&chain::order(&matrices), &run, factors[next].0)?;
                next += run.len() - 1;
            } else {
                let (operator, factor) = factors[next];
                product = self.combine(
                    operator,
                    [(&product, if next == 1 { first } else { &binary.left }), (&terms[next], factor)],
                )?;
                next += 1;
            }
        }
        Ok(product)
    }

    /// The longest run from `first` on that may be multiplied in any order.
    fn reorderable(&mut self, first: &Term, rest: &[Term], at: At) -> Outcome<Vec<Operand>> {
        let (mut run, mut last): (Vec<Operand>, Option<usize>) = (Vec::new(), None);
        let is_array = |term: &&Term| matches!(term, Term::Array(..));
        let terms = || [first].into_iter().chain(rest).take(chain::MAX_LENGTH);
        if self.kernel.signature.scalar.kind != Kind::Float || rest.len() < 2 || terms().filter(is_array).count() < 2 {
            return Ok(run);
        }
        for term in terms() {
            let Some(factor) = self
                .try_operand(term, at)?
                .filter(|it| it.form == Form::Scalar || last.is_none_or(|last| are_conformable(&run[last], it)))
            else {
                break;
            };
            last = if factor.form == Form::Scalar { last } else { Some(run.len()) };
            run.push(factor);
        }
        // Scalars alone keep the order in which they were written.
        Ok(if run.iter().filter(|it| it.form != Form::Scalar).count() < 2 { Vec::new() } else { run })
    }

    fn in_order(&mut self, order: &Order, factors: &[Operand], at: At) -> Outcome {
        match order {
            Order::Factor(index) => Ok(factors[*index].term()),
            Order::Product(left, right) => {
                let (left, right) = (self.in_order(left, factors, at)?, self.in_order(right, factors, at)?);
                let (left, right) = (self.operand(left, at)?, self.operand(right, at)?);
                self.product(&left, &right, at)
            }
        }
    }
}

/// Whether `a * b` is a matrix product.
fn are_conformable(a: &Operand, b: &Operand) -> bool {
    a.form != Form::Scalar && b.form != Form::Scalar && a.matrix.columns == b.matrix.rows
}
