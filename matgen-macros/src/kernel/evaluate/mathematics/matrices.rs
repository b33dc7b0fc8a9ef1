//! The rules of the functions on vectors and matrices.

use super::Arguments;
use crate::algebra::{Matrix, Structure};
use crate::graph::{Function, Graph, Operation, Value};
use crate::integer::Integer;
use crate::kernel::evaluate::effects::Action;
use crate::kernel::evaluate::places::Selector;
use crate::kernel::evaluate::values::{Form, Operand, Term};
use crate::kernel::evaluate::{At, Evaluator, Outcome, fail};
use crate::kernel::types::{Family, Ty, dimension};
use crate::scalar::{Kind, RealFor};
use quote::quote;
use std::rc::Rc;

impl Evaluator<'_> {
    pub fn argument_where(
        &mut self,
        args: &Arguments,
        index: usize,
        wanted: &str,
        accepts: impl Fn(&Operand) -> bool,
    ) -> Outcome<Operand> {
        let (term, at) = (&args.terms[index], args.exprs[index]);
        if matches!(term, Term::Array(..)) && term.measure().1 <= 2 {
            self.operand(term.clone(), at)?;
        }
        match self.try_operand(term, at)?.filter(accepts) {
            Some(operand) => Ok(operand),
            None => fail(at, format!("expected {wanted}, found {}{}", self.describe(term), self.advice_for(term))),
        }
    }

    pub fn array_argument(&mut self, args: &Arguments, index: usize) -> Outcome<Operand> {
        self.argument_where(args, index, "a matrix or vector", |it| it.form != Form::Scalar)
    }

    fn vector(&mut self, args: &Arguments, index: usize, length: Option<usize>) -> Outcome<Operand> {
        let wanted = length.map_or("a vector".into(), |length| format!("a vector of {length}"));
        let is_column = |it: &Operand| it.form != Form::Scalar && it.matrix.columns == 1;
        self.argument_where(args, index, &wanted, |it| {
            is_column(it) && length.is_none_or(|length| length == it.matrix.rows)
        })
    }

    pub fn vectors(&mut self, args: &Arguments, length: Option<usize>) -> Outcome<[Operand; 2]> {
        let a = self.vector(args, 0, length)?;
        // What the macro cannot see has the first one's type, unless it may be one of nalgebra's views.
        if matches!(&args.terms[1], Term::Opaque(it) if matches!(it.ty, Ty::Any)) && !a.is_from(Family::Nalgebra) {
            let b = self.conform_like(args.terms[1].clone(), &a.term(), args.exprs[1])?;
            return self.operand(b, args.exprs[1]).map(|b| [a, b]);
        }
        self.vector(args, 1, Some(a.matrix.rows)).map(|b| [a, b])
    }

    pub fn square(&mut self, args: &Arguments) -> Outcome<Operand> {
        self.argument_where(args, 0, "a square matrix", Operand::is_square)
    }

    pub fn transposed(&mut self, term: Term, at: At) -> Outcome {
        self.operand(term, at).map(|m| m.like(Form::Matrix, &m.matrix.transpose()))
    }

    pub fn view(&mut self, structure: Structure, args: &Arguments) -> Outcome {
        self.square(args).map(|m| m.like(Form::Matrix, &structure.view(&m.matrix)))
    }

    pub fn cross(&mut self, args: &Arguments) -> Outcome {
        let [left, right] = self.vectors(args, Some(3))?;
        let (a, b) = (left.matrix.entries(), right.matrix.entries());
        let component = |(j, k): (usize, usize)| {
            let (first, second) = (self.graph.mul(a[j], b[k]), self.graph.mul(a[k], b[j]));
            self.graph.sub(first, second)
        };
        Ok(left.joined(&right, Form::Vector, &Matrix::from_column([(1, 2), (2, 0), (0, 1)].map(component).into())))
    }

    pub fn skew(&mut self, args: &Arguments) -> Outcome {
        let v = self.vector(args, 0, Some(3))?;
        let entry = |i: usize, j: usize| {
            if i == j { Value::ZERO } else { v.matrix[(3 - i - j, 0)].negated_if((i + 1) % 3 == j) }
        };
        Ok(v.like(Form::Matrix, &Matrix::from_fn(3, 3, entry)))
    }

    pub fn minor(&mut self, args: &Arguments) -> Outcome {
        let is_large = |it: &Operand| it.form == Form::Matrix && it.matrix.rows.min(it.matrix.columns) > 1;
        let m = self.argument_where(args, 0, "a matrix of at least 2x2", is_large)?;
        let row = self.position(&args.terms[1], m.matrix.rows, &m.term(), args.exprs[1])?;
        let column = self.position(&args.terms[2], m.matrix.columns, &m.term(), args.exprs[2])?;
        Ok(m.like(Form::Matrix, &m.matrix.without(row, column)))
    }

    /// A row or a column, as a vector. nalgebra's rows are matrices.
    pub fn line(&mut self, args: &Arguments, is_row: bool) -> Outcome {
        let m = self.array_argument(args, 0)?;
        let lines = if is_row { m.matrix.transpose() } else { m.matrix.clone() };
        let line = Matrix::from_column(lines.column(self.position(
            &args.terms[1],
            lines.columns,
            &m.term(),
            args.exprs[1],
        )?));
        Ok(if is_row && m.is_from(Family::Nalgebra) {
            m.like(Form::Matrix, &line.transpose())
        } else {
            m.like(Form::Vector, &line)
        })
    }

    pub fn block_of(&mut self, args: &Arguments) -> Outcome {
        let whole = self.array_argument(args, 0)?.term();
        let selector: Selector =
            self.block_selector(&whole, [(&args.terms[1], args.exprs[1]), (&args.terms[2], args.exprs[2])])?;
        self.select(&whole, &[selector], args.call)
    }

    pub fn diagonal(&mut self, args: &Arguments) -> Outcome {
        let it = self
            .argument_where(args, 0, "a vector or a square matrix", |it| it.form == Form::Vector || it.is_square())?;
        Ok(match (it.form, it.matrix.entries()) {
            (Form::Vector, v) => it
                .like(Form::Matrix, &Matrix::from_fn(v.len(), v.len(), |i, j| if i == j { v[i] } else { Value::ZERO })),
            _ => it.like(Form::Vector, &Matrix::from_column(it.matrix.diagonal())),
        })
    }

    /// The first entries of a vector: `length` of them, or all but one.
    pub fn head(&mut self, args: &Arguments, length: Option<usize>) -> Outcome {
        let least = length.unwrap_or(2);
        let v = self.argument_where(args, 0, &format!("a vector of at least {least}"), |it| {
            it.form == Form::Vector && it.matrix.rows >= least
        })?;
        Ok(v.like(
            Form::Vector,
            &Matrix::from_column(v.matrix.entries()[..length.unwrap_or(v.matrix.rows - 1)].to_vec()),
        ))
    }

    pub fn concat(&mut self, args: &Arguments) -> Outcome {
        let mut entries = Vec::new();
        for index in 0..args.terms.len() {
            entries.extend(
                self.argument_where(args, index, "a vector or a scalar", |it| it.matrix.columns == 1)?.matrix.entries(),
            );
        }
        dimension(Some(entries.len() as i128), args.call)?;
        Ok(Term::from_tree(&Matrix::from_column(entries).to_vector()))
    }

    /// A `0` is a block of whatever size its row and column have.
    pub fn blocks(&mut self, args: &Arguments) -> Outcome {
        let (rows, at) = (args.terms[0].parts(), args.exprs[0]);
        let width = rows.first().map_or(0, |row| row.parts().len());
        if width == 0 || rows.iter().any(|row| !matches!(row, Term::Array(_, None)) || row.parts().len() != width) {
            return fail(at, "write the blocks in rows of one length, like `blocks([[a, b], [0, d]])`");
        }
        let grid = self.each(rows.iter().flat_map(Term::parts), |e, block| e.operand(block.clone(), at))?;
        let (mut heights, mut widths) = (vec![None; rows.len()], vec![None; width]);
        for (index, block) in
            grid.iter().enumerate().filter(|(_, it)| it.form != Form::Scalar || !it.matrix.has_zeros())
        {
            let (i, j, Matrix { rows, columns, .. }) = (index / width, index % width, &block.matrix);
            let expected = (*heights[i].get_or_insert(*rows), *widths[j].get_or_insert(*columns));
            if expected != (*rows, *columns) {
                let (found, (rows, columns)) = (block.term().describe(), expected);
                return fail(
                    at,
                    format!("block ({i}, {j}) is {found}, and its row and column leave room for {rows}x{columns}"),
                );
            }
        }
        // For each row or column of the whole: its block, and its place in that.
        let places = |sizes: &[Option<usize>]| -> Option<Vec<(usize, usize)>> {
            let runs =
                sizes.iter().enumerate().map(|(block, size)| Some((0..(*size)?).map(move |place| (block, place))));
            Some(runs.collect::<Option<Vec<_>>>()?.into_iter().flatten().collect())
        };
        let (Some(rows), Some(columns)) = (places(&heights), places(&widths)) else {
            return fail(
                at,
                "a whole row or column of `0` has no size; write one of its blocks out, like `[[0; 3]; 3]`",
            );
        };
        dimension(Some(rows.len().max(columns.len()) as i128), args.call)?;
        let matrix = Matrix::from_fn(rows.len(), columns.len(), |i, j| {
            let block = &grid[rows[i].0 * width + columns[j].0];
            block.scalar().unwrap_or_else(|| block.matrix[(rows[i].1, columns[j].1)])
        });
        Ok(Term::from_tree(&matrix.to_tree()))
    }

    pub fn norm_squared(&mut self, args: &Arguments) -> Outcome {
        self.require_real(RealFor::Norm, args.name);
        self.array_argument(args, 0).map(|v| Term::scalar(self.graph.dot(v.matrix.entries(), v.matrix.entries())))
    }

    pub fn norm(&mut self, args: &Arguments) -> Outcome<(Operand, Value)> {
        let (v, scalar) = (self.array_argument(args, 0)?, &self.kernel.signature.scalar);
        if scalar.is_integer() || self.kernel.signature.is_const {
            return fail(args.name, "a square root needs a float, and a function that is not `const`; use `dot(v, v)`");
        }
        let squared = self.norm_squared(args)?;
        let (squared, private, ty) = (self.emit(&squared, args.call)?, &self.kernel.private, &scalar.ty);
        let root = if scalar.kind == Kind::Float {
            quote!(#private::Float::<#ty>::sqrt(#squared))
        } else {
            quote!(#squared.sqrt())
        };
        Ok((v, self.own_function(Function::Sqrt, &root)))
    }

    pub fn normalize(&mut self, args: &Arguments) -> Outcome {
        let (v, norm) = self.norm(args)?;
        let scale = Operand {
            form: Form::Scalar,
            matrix: Matrix::from_column(vec![self.graph.div(Value::ONE, norm)]),
            origin: None,
        };
        Ok(self.entrywise(&v, &scale, Graph::mul))
    }

    pub fn of_counts(&mut self, args: &Arguments, apply: fn(i128, i128) -> i128) -> Outcome {
        let counts = self.typed_integer(&args.terms[0]).zip(self.typed_integer(&args.terms[1]));
        counts.map_or_else(
            || fail(args.exprs[1], "write a constant whole number"),
            |(i, j)| Ok(Term::Integer(Integer { value: apply(i.value, j.value), ty: i.ty.or(j.ty) })),
        )
    }

    pub fn order_of_counts(&mut self, args: &Arguments) -> Outcome {
        let ty = Ty::Opaque(Rc::new(syn::parse_quote!(::core::cmp::Ordering)));
        let Some((i, j)) = self.as_integer(&args.terms[0]).zip(self.as_integer(&args.terms[1])) else {
            let (i, j) =
                (self.emit_typed(&args.terms[0], args.exprs[0])?, self.emit_referent(&args.terms[1], args.exprs[1])?);
            return self.read(&quote!(#i.cmp(&#j)), &ty, Action::KnownCall, args.call);
        };
        let order = quote::format_ident!("{}", format!("{:?}", i.cmp(&j)));
        Ok(Term::opaque(quote!(::core::cmp::Ordering::#order), ty))
    }

    fn supported(&mut self, operation: Operation, args: &Arguments) -> Outcome<Operand> {
        let (m, scalar, name) = (self.square(args)?, &self.kernel.signature.scalar, operation.name());
        let is_factored = self.is_definite(&args.terms[0]) && operation.has_definite_form();
        if operation.divides() && scalar.is_integer() {
            return fail(args.name, scalar.cannot_divide(name));
        }
        if is_factored && scalar.is_integer() {
            return fail(args.exprs[0], scalar.cannot_factor());
        }
        if is_factored {
            self.require_real(RealFor::Definite, args.name);
        }
        if is_factored && m.matrix.diagonal().contains(&Value::ZERO) {
            return fail(
                args.exprs[0],
                "a zero on its diagonal keeps this matrix from being positive definite; use `symmetric`",
            );
        }
        if operation.is_checked() && self.kernel.signature.is_const {
            return fail(args.name, format!("`{name}` cannot run in a `const fn`; remove `const`"));
        }
        if operation.divides() && !operation.is_checked() && m.matrix.is_singular_by_zeros() {
            return fail(args.exprs[0], "this matrix's zeros make it singular whatever its other entries are");
        }
        Ok(m)
    }

    /// The operation on a function's first argument, in the form that its view asks for.
    fn apply_to(
        &mut self,
        operation: Operation,
        operands: &[Matrix],
        args: &Arguments,
    ) -> Outcome<(Matrix, Option<Value>)> {
        let result =
            operation.apply_as(self.is_definite(&args.terms[0]), &mut self.graph, self.kernel.policy, operands);
        self.within_limits(result, args.call)
    }

    pub fn on_square(&mut self, operation: Operation, args: &Arguments) -> Outcome {
        let m = self.supported(operation, args)?;
        let (result, success) = self.apply_to(operation, std::slice::from_ref(&m.matrix), args)?;
        Ok(checked(
            m.like(if operation == Operation::Determinant { Form::Scalar } else { Form::Matrix }, &result),
            success,
        ))
    }

    /// The second argument of a solve.
    pub fn right_side(&mut self, args: &Arguments) -> Outcome<Operand> {
        let rows = self.square(args)?.matrix.rows;
        self.argument_where(args, 1, &format!("a vector or matrix of {rows} rows"), |it| {
            it.form != Form::Scalar && it.matrix.rows == rows
        })
    }

    pub fn solve(&mut self, operation: Operation, args: &Arguments) -> Outcome {
        let m = self.supported(operation, args)?;
        let b = self.right_side(args)?;
        if operation == Operation::Solve || self.is_definite(&args.terms[0]) {
            let (x, success) = self.apply_to(operation, &[m.matrix.clone(), b.matrix.clone()], args)?;
            return Ok(checked(b.joined(&m, b.form, &x), success));
        }
        // A checked solve goes column by column, so that each result is checked for overflow.
        let (mut columns, mut all) = (Vec::new(), self.graph.truth(true));
        for j in 0..b.matrix.columns {
            let (x, success) =
                self.apply(operation, &[m.matrix.clone(), Matrix::from_column(b.matrix.column(j))], args.call)?;
            all = success.map_or(all, |success| self.graph.and(all, success));
            columns.push(x);
        }
        Ok(checked(
            b.joined(&m, b.form, &Matrix::from_fn(m.matrix.rows, columns.len(), |i, j| columns[j][(i, 0)])),
            Some(all),
        ))
    }
}

fn checked(result: Term, success: Option<Value>) -> Term {
    success.map_or(result.clone(), |success| Term::Option(success, Some(Rc::new(result))))
}
