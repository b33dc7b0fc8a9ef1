//! `+ - * /` on scalars, vectors and matrices.

use super::evaluate::{Evaluator, Outcome, fail};
use super::signature::describe;
use crate::algebra::Matrix;
use crate::graph::{Operation, Value};
use crate::syntax::text;
use crate::tree::Tree;
use syn::{BinOp, ExprBinary};

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Scalar,
    Vector,
    Matrix,
}

/// A value that arithmetic applies to.
pub struct Operand {
    pub form: Form,
    pub matrix: Matrix,
}

impl Operand {
    pub fn new(tree: &Tree<Value>) -> Option<Self> {
        let form = *[Form::Scalar, Form::Vector, Form::Matrix].get(tree.depth())?;
        Some(Self { form, matrix: Matrix::from_tree(tree)? })
    }
}

impl Form {
    pub fn of(self, matrix: &Matrix) -> Tree<Value> {
        match self {
            Self::Scalar => Tree::Leaf(matrix[(0, 0)]),
            Self::Vector => matrix.to_vector(),
            Self::Matrix => matrix.to_tree(),
        }
    }
}

impl Evaluator<'_> {
    pub fn binary(&mut self, binary: &ExprBinary) -> Outcome {
        let operator = &binary.op;
        if !matches!(operator, BinOp::Add(_) | BinOp::Sub(_) | BinOp::Mul(_) | BinOp::Div(_)) {
            return fail(
                operator,
                format!("a kernel's operators are `+ - * /`; apply `{}` outside it", text(operator)),
            );
        }
        let trees = self.values([&*binary.left, &*binary.right].into_iter())?;
        let (left, right) = (describe(&trees[0]), describe(&trees[1]));
        let (Some(a), Some(b)) = (Operand::new(&trees[0]), Operand::new(&trees[1])) else {
            return fail(operator, format!("cannot combine {left} and {right}; take tuples apart with `let`"));
        };
        let graph = &mut self.graph;
        match operator {
            BinOp::Add(_) | BinOp::Sub(_) if trees[0].shape() == trees[1].shape() => {
                let subtracts = matches!(operator, BinOp::Sub(_));
                let sum = |i, j| graph.add(a.matrix[(i, j)], b.matrix[(i, j)].negated_if(subtracts));
                Ok(a.form.of(&Matrix::from_fn(a.matrix.rows, a.matrix.columns, sum)))
            }
            BinOp::Add(_) => fail(operator, format!("cannot add {left} and {right}; their shapes must match")),
            BinOp::Sub(_) => fail(operator, format!("cannot subtract {right} from {left}; their shapes must match")),
            BinOp::Div(_) if b.form != Form::Scalar => {
                fail(operator, format!("cannot divide by {right}; use `inverse(m)` or `solve(m, b)`"))
            }
            BinOp::Div(_) if b.matrix[(0, 0)].is_zero() => fail(&binary.right, "this divisor is always zero"),
            BinOp::Div(_) => Ok(a.form.of(&a.matrix.map(|entry| graph.div(entry, b.matrix[(0, 0)])))),
            _ if a.form == Form::Scalar => Ok(b.form.of(&b.matrix.map(|entry| graph.mul(a.matrix[(0, 0)], entry)))),
            _ if b.form == Form::Scalar => Ok(a.form.of(&a.matrix.map(|entry| graph.mul(entry, b.matrix[(0, 0)])))),
            _ if a.form == Form::Vector && b.form == Form::Vector => fail(
                operator,
                format!("cannot multiply {left} by {right}; use `dot(a, b)`, `cross(a, b)` or `a * transpose(b)`"),
            ),
            _ if a.matrix.columns != b.matrix.rows => fail(
                operator,
                format!("cannot multiply {left} by {right}; the left needs as many columns as the right has rows"),
            ),
            _ => Ok(b.form.of(&self.apply(Operation::Product, &[a.matrix, b.matrix], operator)?)),
        }
    }

    pub fn apply(&mut self, operation: Operation, operands: &[Matrix], at: &dyn quote::ToTokens) -> Outcome<Matrix> {
        let result = operation.apply(&mut self.graph, self.policy, operands);
        self.within_limits(result, at)
    }
}
