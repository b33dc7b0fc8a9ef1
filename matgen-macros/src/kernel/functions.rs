//! The functions of the kernel language.

use super::evaluate::{Evaluator, Outcome, fail};
use super::operators::{Form, Operand};
use super::signature::{describe, dimension};
use crate::algebra::{Matrix, Structure};
use crate::graph::{Operation, Value};
use crate::syntax::bare_expr;
use crate::tree::{Shape, Tree};
use syn::{Expr, ExprCall};

pub struct Function {
    pub name: &'static str,
    /// As a message shows them.
    parameters: &'static [&'static str],
    rule: fn(&mut Evaluator, &ExprCall) -> Outcome,
}

const fn function(
    name: &'static str,
    parameters: &'static [&'static str],
    rule: fn(&mut Evaluator, &ExprCall) -> Outcome,
) -> Function {
    Function { name, parameters, rule }
}

pub static FUNCTIONS: [Function; 17] = [
    function("det", &["m"], |e, call| Ok(Form::Scalar.of(&e.on_square(Operation::Determinant, call)?))),
    function("cofactors", &["m"], |e, call| Ok(e.on_square(Operation::Adjugate, call)?.transpose().to_tree())),
    function("adjugate", &["m"], |e, call| Ok(e.on_square(Operation::Adjugate, call)?.to_tree())),
    function("inverse", &["m"], |e, call| Ok(e.on_square(Operation::Inverse, call)?.to_tree())),
    function("solve", &["m", "b"], |e, call| e.solve(Operation::Solve, call)),
    function("try_inverse", &["m"], |e, call| Ok(e.on_square(Operation::TryInverse, call)?.to_tree())),
    function("try_solve", &["m", "b"], |e, call| e.solve(Operation::TrySolve, call)),
    function("minor", &["m", "row", "column"], |e, call| e.minor(call)),
    function("transpose", &["m"], |e, call| {
        Ok(e.operand(&call.args[0], "a matrix or vector", |it| it.form != Form::Scalar)?.matrix.transpose().to_tree())
    }),
    function("trace", &["m"], |e, call| {
        let m = e.square(call)?;
        Ok(Tree::Leaf(e.graph.sum(&(0..m.rows).map(|i| m[(i, i)]).collect::<Vec<_>>())))
    }),
    function("dot", &["a", "b"], |e, call| e.vectors(call, None).map(|(a, b)| Tree::Leaf(e.graph.dot(&a, &b)))),
    function("cross", &["a", "b"], |e, call| e.cross(call)),
    function("identity", &["n"], |e, call| {
        Ok(Matrix::identity(dimension(e.number(&call.args[0])?, &call.args[0])?).to_tree())
    }),
    function("symmetric", &["m"], |e, call| e.view(Structure::Symmetric, call)),
    function("affine", &["m"], |e, call| e.view(Structure::Affine, call)),
    function("upper_triangular", &["m"], |e, call| e.view(Structure::UpperTriangular, call)),
    function("lower_triangular", &["m"], |e, call| e.view(Structure::LowerTriangular, call)),
];

impl Function {
    pub fn usage(&self) -> String {
        format!("{}({})", self.name, self.parameters.join(", "))
    }
}

/// The language's function that a call names, if it names one.
pub fn builtin(call: &ExprCall) -> Option<&'static Function> {
    let Expr::Path(path) = bare_expr(&call.func) else {
        return None;
    };
    FUNCTIONS.iter().find(|function| path.qself.is_none() && path.path.is_ident(function.name))
}

impl Evaluator<'_> {
    pub fn is_checked_call(&self, call: &ExprCall) -> bool {
        builtin(call).is_some_and(|function| function.name.starts_with("try_"))
    }

    /// `unwrapped` tells that a `None` from this call leaves the kernel.
    pub fn call(&mut self, call: &ExprCall, unwrapped: bool, expected: &Shape) -> Outcome {
        let Some(function) = builtin(call) else {
            return self.function_call(call, expected);
        };
        let (name, usage) = (function.name, function.usage());
        if call.args.len() != function.parameters.len() {
            return fail(call, format!("wrong number of arguments; write `{usage}`"));
        }
        if self.is_checked_call(call) && !unwrapped {
            return fail(call, format!("`{name}` can fail; write `{usage}?` in a kernel that returns an `Option`"));
        }
        (function.rule)(self, call)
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

    fn vectors(&mut self, call: &ExprCall, length: Option<usize>) -> Outcome<(Vec<Value>, Vec<Value>)> {
        let a = self.vector(&call.args[0], length)?;
        self.vector(&call.args[1], Some(a.len())).map(|b| (a, b))
    }

    fn square(&mut self, call: &ExprCall) -> Outcome<Matrix> {
        let is_square = |it: &Operand| it.form == Form::Matrix && it.matrix.rows == it.matrix.columns;
        Ok(self.operand(&call.args[0], "a square matrix", is_square)?.matrix)
    }

    fn cross(&mut self, call: &ExprCall) -> Outcome {
        let (a, b) = self.vectors(call, Some(3))?;
        let component = |(j, k): (usize, usize)| {
            let (first, second) = (self.graph.mul(a[j], b[k]), self.graph.mul(a[k], b[j]));
            self.graph.sub(first, second)
        };
        Ok(Tree::vector([(1, 2), (2, 0), (0, 1)].map(component)))
    }

    fn minor(&mut self, call: &ExprCall) -> Outcome {
        let is_large = |it: &Operand| it.form == Form::Matrix && it.matrix.rows.min(it.matrix.columns) > 1;
        let m = self.operand(&call.args[0], "a matrix of at least 2x2", is_large)?.matrix;
        let within = describe(&m.to_tree());
        let (row, column) =
            (self.index(&call.args[1], m.rows, &within)?, self.index(&call.args[2], m.columns, &within)?);
        Ok(m.without(row, column).to_tree())
    }

    fn view(&mut self, structure: Structure, call: &ExprCall) -> Outcome {
        Ok(structure.view(&self.square(call)?).to_tree())
    }

    fn on_square(&mut self, operation: Operation, call: &ExprCall) -> Outcome<Matrix> {
        let m = self.square(call)?;
        self.require_supported(operation, &m, call)?;
        self.apply(operation, &[m], call)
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

    fn solve(&mut self, operation: Operation, call: &ExprCall) -> Outcome {
        let m = self.square(call)?;
        self.require_supported(operation, &m, call)?;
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
