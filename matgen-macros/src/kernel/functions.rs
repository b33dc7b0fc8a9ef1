//! The functions of the kernel language.

use super::evaluate::{Evaluator, Outcome, fail};
use super::operators::{Form, Operand};
use super::signature::{describe, dimension};
use crate::algebra::{Matrix, Structure};
use crate::graph::{Operation, Value};
use crate::syntax::bare_expr;
use crate::tree::{Shape, Tree};
use syn::{Expr, ExprCall};

/// Each function with its parameters, as a message shows them.
pub const FUNCTIONS: [(&str, &[&str]); 17] = [
    ("det", &["m"]),
    ("cofactors", &["m"]),
    ("adjugate", &["m"]),
    ("inverse", &["m"]),
    ("solve", &["m", "b"]),
    ("try_inverse", &["m"]),
    ("try_solve", &["m", "b"]),
    ("minor", &["m", "row", "column"]),
    ("transpose", &["m"]),
    ("trace", &["m"]),
    ("dot", &["a", "b"]),
    ("cross", &["a", "b"]),
    ("identity", &["n"]),
    ("symmetric", &["m"]),
    ("affine", &["m"]),
    ("upper_triangular", &["m"]),
    ("lower_triangular", &["m"]),
];

/// The language's function that a call names, if it names one.
pub fn builtin(call: &ExprCall) -> Option<(&'static str, &'static [&'static str])> {
    let Expr::Path(path) = bare_expr(&call.func) else {
        return None;
    };
    FUNCTIONS.into_iter().find(|(name, _)| path.qself.is_none() && path.path.is_ident(name))
}

impl Evaluator<'_> {
    pub fn is_checked_call(&self, call: &ExprCall) -> bool {
        builtin(call).is_some_and(|(name, _)| name.starts_with("try_"))
    }

    /// `unwrapped` tells that a `None` from this call leaves the kernel.
    pub fn call(&mut self, call: &ExprCall, unwrapped: bool, expected: &Shape) -> Outcome {
        let Some((name, parameters)) = builtin(call) else {
            return self.function_call(call, expected);
        };
        let usage = format!("{name}({})", parameters.join(", "));
        if call.args.len() != parameters.len() {
            return fail(call, format!("wrong number of arguments; write `{usage}`"));
        }
        if self.is_checked_call(call) && !unwrapped {
            return fail(call, format!("`{name}` can fail; write `{usage}?` in a kernel that returns an `Option`"));
        }
        let args: Vec<&Expr> = call.args.iter().collect();
        match name {
            "identity" => Ok(Matrix::identity(dimension(self.number(args[0])?, args[0])?).to_tree()),
            "transpose" => Ok(self
                .operand(args[0], "a matrix or vector", |it| it.form != Form::Scalar)?
                .matrix
                .transpose()
                .to_tree()),
            "dot" | "cross" => self.vector_product(name, args[0], args[1]),
            "minor" => {
                let is_large = |it: &Operand| it.form == Form::Matrix && it.matrix.rows.min(it.matrix.columns) > 1;
                let m = self.operand(args[0], "a matrix of at least 2x2", is_large)?.matrix;
                let within = describe(&m.to_tree());
                let (row, column) = (self.index(args[1], m.rows, &within)?, self.index(args[2], m.columns, &within)?);
                Ok(m.without(row, column).to_tree())
            }
            _ => {
                let is_square = |it: &Operand| it.form == Form::Matrix && it.matrix.rows == it.matrix.columns;
                let m = self.operand(args[0], "a square matrix", is_square)?.matrix;
                self.square_function(name, m, call)
            }
        }
    }

    fn operand(&mut self, expr: &Expr, wanted: &str, accepts: impl Fn(&Operand) -> bool) -> Outcome<Operand> {
        let value = self.value(expr)?;
        match Operand::new(&value).filter(accepts) {
            Some(operand) => Ok(operand),
            None if self.is_foreign(expr) => fail(
                expr,
                format!(
                    "expected {wanted}, and a macro cannot see this shape; bind it first, like `let m: [[f32; 2]; 2] = ...;`"
                ),
            ),
            None => fail(expr, format!("expected {wanted}, found {}", describe(&value))),
        }
    }

    fn vector(&mut self, expr: &Expr, length: Option<usize>) -> Outcome<Vec<Value>> {
        let wanted = length.map_or("a vector".into(), |length| format!("a vector of {length}"));
        let fits = |it: &Operand| it.form == Form::Vector && length.is_none_or(|length| length == it.matrix.rows);
        Ok(self.operand(expr, &wanted, fits)?.matrix.column(0))
    }

    fn vector_product(&mut self, name: &str, a: &Expr, b: &Expr) -> Outcome {
        let a = self.vector(a, (name == "cross").then_some(3))?;
        let b = self.vector(b, Some(a.len()))?;
        if name == "dot" {
            return Ok(Tree::Leaf(self.graph.dot(&a, &b)));
        }
        let component = |(j, k): (usize, usize)| {
            let (first, second) = (self.graph.mul(a[j], b[k]), self.graph.mul(a[k], b[j]));
            self.graph.sub(first, second)
        };
        Ok(Tree::vector([(1, 2), (2, 0), (0, 1)].map(component)))
    }

    fn square_function(&mut self, name: &str, m: Matrix, call: &ExprCall) -> Outcome {
        if let Some(structure) = Structure::named(name) {
            return Ok(structure.view(&m).to_tree());
        }
        let operation = match name {
            "trace" => {
                let diagonal: Vec<Value> = (0..m.rows).map(|i| m[(i, i)]).collect();
                return Ok(Tree::Leaf(self.graph.sum(&diagonal)));
            }
            "det" => Operation::Determinant,
            "cofactors" | "adjugate" => Operation::Adjugate,
            "inverse" => Operation::Inverse,
            "solve" => Operation::Solve,
            "try_inverse" => Operation::TryInverse,
            _ => Operation::TrySolve,
        };
        self.require_supported(operation, &m, call)?;
        if operation.solves() {
            return self.solve(operation, m, call);
        }
        let result = self.apply(operation, &[m], call)?;
        Ok(match name {
            "det" => Form::Scalar.of(&result),
            "cofactors" => result.transpose().to_tree(),
            _ => result.to_tree(),
        })
    }

    fn require_supported(&self, operation: Operation, m: &Matrix, call: &ExprCall) -> Outcome<()> {
        let (scalar, name) = (&self.signature.scalar, operation.name());
        if operation.divides() && scalar.is_integer() {
            return fail(&call.func, scalar.cannot_divide(name));
        }
        if operation.is_checked() && self.signature.is_const {
            return fail(&call.func, format!("`{name}` cannot run in a `const fn`; remove `const`"));
        }
        if operation.divides() && !operation.is_checked() && m.is_singular_by_zeros() {
            return fail(&call.args[0], "this matrix's zeros make it singular whatever its other entries are");
        }
        Ok(())
    }

    fn solve(&mut self, operation: Operation, m: Matrix, call: &ExprCall) -> Outcome {
        let wanted = format!("a vector or matrix of {} rows", m.rows);
        let b = self.operand(&call.args[1], &wanted, |it| it.form != Form::Scalar && it.matrix.rows == m.rows)?;
        if operation == Operation::Solve {
            return Ok(b.form.of(&self.apply(operation, &[m, b.matrix], call)?));
        }
        // A checked solve goes column by column, so that each result is checked for overflow.
        let mut columns = Vec::new();
        for j in 0..b.matrix.columns {
            columns.push(self.apply(operation, &[m.clone(), Matrix::from_column(b.matrix.column(j))], call)?);
        }
        Ok(b.form.of(&Matrix::from_fn(m.rows, columns.len(), |i, j| columns[j][(i, 0)])))
    }
}
