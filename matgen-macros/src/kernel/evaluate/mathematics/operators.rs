//! `+ - * /` on scalars, vectors and matrices, and arithmetic on counts.

use super::foreign::is_bitwise;
use crate::algebra::Matrix;
use crate::graph::{Function, Gives, Graph, Operation, Value};
use crate::integer::Integer;
use crate::kernel::evaluate::effects::Action;
use crate::kernel::evaluate::names::Meaning;
use crate::kernel::evaluate::values::{Form, Operand, Term, Whole};
use crate::kernel::evaluate::{At, Evaluator, Outcome, fail};
use crate::kernel::types::{Family, Stem, Ty};
use crate::syntax::text;
use crate::tree::Tree;
use quote::quote;
use syn::{BinOp, Expr, ExprBinary, ExprUnary};

/// The operator within `+=` and the like.
fn assigned_operator(operator: &BinOp) -> Option<BinOp> {
    let is_assignment = |symbol: &String| symbol.ends_with('=') && !["==", "!=", "<=", ">="].contains(&symbol.as_str());
    match operator {
        BinOp::Add(_) | BinOp::Sub(_) | BinOp::Mul(_) | BinOp::Div(_) => None,
        BinOp::AddAssign(it) => Some(BinOp::Add(syn::Token![+](it.spans[0]))),
        BinOp::SubAssign(it) => Some(BinOp::Sub(syn::Token![-](it.spans[0]))),
        BinOp::MulAssign(it) => Some(BinOp::Mul(syn::Token![*](it.spans[0]))),
        BinOp::DivAssign(it) => Some(BinOp::Div(syn::Token![/](it.spans[0]))),
        _ => syn::parse_str(Some(text(operator)).filter(is_assignment)?.strip_suffix('=')?).ok(),
    }
}

impl Evaluator<'_> {
    /// The term as a scalar, vector or matrix, if it is one. An opaque part is taken for a scalar.
    pub fn try_operand(&mut self, term: &Term, at: At) -> Outcome<Option<Operand>> {
        if let Some(operand) = Operand::new(term) {
            return Ok(Some(operand));
        }
        Ok(self.settled(term, at)?.as_ref().and_then(Operand::new))
    }

    fn settled(&mut self, term: &Term, at: At) -> Outcome<Option<Term>> {
        Ok(Some(match term {
            Term::Opaque(opaque) if !matches!(opaque.ty, Ty::Any) => return Ok(None),
            Term::Integer(_) if !self.kernel.signature.scalar.is_integer() => return Ok(None),
            Term::Opaque(_) | Term::Integer(_) => {
                self.effects.has_guessed |= matches!(term, Term::Opaque(_));
                self.conform(term.clone(), &Ty::Scalar, at)?
            }
            Term::Mutable(_) => return self.referent(term.clone(), at).and_then(|it| self.settled(&it, at)),
            _ if term.is_wrapped_matrix() => term.parts()[0].clone(),
            Term::Struct(ty, _) => match &ty.matrix {
                Some(shaped) => self
                    .emit(term, at)
                    .and_then(|tokens| self.read(&tokens, &Ty::Shaped(shaped.clone()), Action::Read, at))?,
                None => return Ok(None),
            },
            Term::Array(items, _) => {
                let parts = items.iter().map(|item| self.settled(item, at)).collect::<Outcome<Option<_>>>()?;
                return Ok(parts.map(|parts| term.with_parts(parts)));
            }
            _ => term.clone(),
        }))
    }

    pub fn operand(&mut self, term: Term, at: At) -> Outcome<Operand> {
        if let Some(operand) = self.try_operand(&term, at)? {
            return Ok(operand);
        }
        let items = if matches!(term, Term::Array(..)) { term.parts() } else { &[] };
        let advice = match (items.iter().find(|item| item.describe() != items[0].describe()), term.ty()) {
            (Some(odd), _) => {
                return fail(
                    at,
                    format!("expected {} like the first item, found {}", items[0].describe(), odd.describe()),
                );
            }
            (_, Ty::Integer(_)) => format!("; convert it with `as {}`", text(&self.kernel.signature.scalar.ty)),
            (_, Ty::Tuple(_)) => "; take tuples apart with `let`".into(),
            (_, Ty::Option(_)) => "; write `?` after it, in a kernel that returns an `Option`".into(),
            _ => self.advice_for(&term),
        };
        fail(at, format!("expected a scalar, a vector or a matrix, found {}{advice}", term.describe()))
    }

    pub fn scalar(&mut self, term: Term, at: At) -> Outcome<Value> {
        let term = self.conform(term, &Ty::Scalar, at)?;
        self.operand(term, at).map(|operand| operand.matrix[(0, 0)])
    }

    pub fn negation(&mut self, unary: &ExprUnary, hint: &Ty) -> Outcome {
        match self.value_as(&unary.expr, hint)? {
            Term::Integer(it) => Ok(Term::Integer(Integer { value: it.value.saturating_neg(), ..it })),
            Term::Scalar(value, whole) => Ok(Term::Scalar(self.graph.neg(value), whole)),
            term @ Term::Opaque(_) => {
                self.emit_moved(term.clone(), unary).map(|tokens| self.plain_result(&quote!(-#tokens), term.ty()))
            }
            term => self.negated(term, unary),
        }
    }

    fn negated(&mut self, term: Term, at: At) -> Outcome {
        match &term {
            _ if self.is_library_struct(&term) => match self.library_operator("neg", vec![(term.clone(), at)], at)? {
                Some(negated) => Ok(negated),
                None => fail(
                    at,
                    format!(
                        "{} has no `-`; write `inverse()` for the opposite motion, or negate a field",
                        term.describe()
                    ),
                ),
            },
            Term::Tuple(items) => {
                items.iter().map(|item| self.negated(item.clone(), at)).collect::<Outcome<Vec<_>>>().map(Term::tuple)
            }
            Term::Array(items, _) if term.measure().1 > 2 || matches!(items[0], Term::Tuple(_)) => {
                items.iter().map(|item| self.negated(item.clone(), at)).collect::<Outcome<Vec<_>>>().map(Term::array)
            }
            _ => self.operand(term, at).map(|it| it.like(it.form, &it.matrix.map(|entry| self.graph.neg(entry)))),
        }
    }

    pub fn binary(&mut self, binary: &ExprBinary, hint: &Ty) -> Outcome {
        if let Some(operator) = assigned_operator(&binary.op) {
            return self.compound_assignment(binary, &operator);
        }
        match binary.op {
            BinOp::And(_) | BinOp::Or(_) => self.logical(binary),
            BinOp::Eq(_) | BinOp::Ne(_) | BinOp::Lt(_) | BinOp::Le(_) | BinOp::Gt(_) | BinOp::Ge(_) => {
                self.comparison(binary)
            }
            _ if matches!(hint, Ty::Integer(_))
                && self.is_independent(&binary.left)
                && self.is_independent(&binary.right) =>
            {
                self.pass_through(&Expr::Binary(binary.clone()), hint)
            }
            _ => {
                let (left, right) = (&*binary.left, &*binary.right);
                let mut terms = self.each([left, right], |e, side| e.operand_of(&binary.op, side))?;
                // Only a point and a vector add up to a point.
                let is_sum = matches!(binary.op, BinOp::Add(_) | BinOp::Sub(_));
                if is_sum && hint.key().is_some_and(|it| it.stem == Stem::Point) && self.is_unseen(&terms[0]) {
                    let point = self.unguessed(terms[0].clone());
                    terms[0] = self.conform(point, hint, left)?;
                }
                let a = self.beside(terms[0].clone(), left, (&terms[1], right));
                let b = self.beside(terms[1].clone(), right, (&terms[0], left));
                self.combine(&binary.op, [(&a, left), (&b, right)])
            }
        }
    }

    pub fn combine(&mut self, operator: &BinOp, [(a, left), (b, right)]: [(&Term, At); 2]) -> Outcome {
        if let Some(term) = self.library_arithmetic(operator, [(a, left), (b, right)])? {
            return Ok(term);
        }
        let is_count = [a, b].iter().any(|it| matches!(it, Term::Integer(_)))
            || !crate::kernel::whole_numbers::is_arithmetic(operator);
        if let (true, Some(first), Some(second)) = (is_count, self.typed_integer(a), self.typed_integer(b)) {
            let Some(result) = first.apply(operator, second) else {
                return fail(operator, "this divides by zero, or overflows");
            };
            let is_float =
                [a, b].iter().all(|it| matches!(it, Term::Scalar(_, Whole::No))) && self.kernel.signature.is_float();
            return Ok(if is_float { Term::scalar(self.graph.constant(result.value)) } else { Term::Integer(result) });
        }
        if is_bitwise(operator) {
            let (a, b) = (self.unguessed(a.clone()), self.unguessed(b.clone()));
            if let (Term::Bool(_), _) | (_, Term::Bool(_)) = (&a, &b) {
                let (a, b) = (self.emit(&a, left)?, self.emit(&b, right)?);
                return self.read(&quote!(#a #operator #b), &Ty::Bool, Action::Read, operator);
            }
            let (a, b) = (self.as_count(&a), self.as_count(&b));
            if let (Term::Opaque(_), Term::Opaque(_) | Term::Integer(_)) | (Term::Integer(_), Term::Opaque(_)) =
                (&a, &b)
            {
                return self.plain_operation(operator, [(&a, left), (&b, right)]);
            }
        }
        let (a, b) = (&self.beside_integer(a, b, left)?, &self.beside_integer(b, a, right)?);
        if [(a, b), (b, a)].iter().any(|(a, b)| self.is_other_float(&a.ty()) && matches!(b, Term::Scalar(..))) {
            let scalar = text(&self.kernel.signature.scalar.ty);
            return fail(
                operator,
                format!(
                    "only one side is the kernel's `{scalar}`; convert the other with `as {scalar}`, or bind this one with its type"
                ),
            );
        }
        if self.is_plain([a, b]) {
            return self.plain_operation(operator, [(a, left), (b, right)]);
        }
        let result = self.arithmetic(operator, [(a, left), (b, right)])?;
        Ok(self.whole_result(operator, [a, b], result))
    }

    fn arithmetic(&mut self, operator: &BinOp, [(a, left), (b, right)]: [(&Term, At); 2]) -> Outcome {
        // In a sum, what the macro cannot see has the shape of the other side.
        let like = |e: &mut Self, it: &Term, other: &Term, at: At| match (it, operator) {
            (Term::Opaque(opaque), BinOp::Add(_) | BinOp::Sub(_)) if matches!(opaque.ty, Ty::Any) => {
                e.conform_like(it.clone(), other, at)
            }
            _ => Ok(it.clone()),
        };
        let (a, b) = (like(self, a, b, left)?, like(self, b, a, right)?);
        let (a, b) = (self.operand(a, left)?, self.operand(b, right)?);
        if matches!(operator, BinOp::Mul(_) | BinOp::Div(_)) {
            self.note_folded(&a, &b, left).and_then(|()| self.note_folded(&b, &a, right))?;
        }
        let describe = |it: &Operand| it.term().describe();
        let is_glam = |it: &Operand| it.form == Form::Vector && it.is_from(Family::Glam);
        let is_glam_pair = (is_glam(&a) && b.form != Form::Matrix) || (is_glam(&b) && a.form != Form::Matrix);
        let is_usual = matches!(operator, BinOp::Add(_) | BinOp::Sub(_)) == (a.form == b.form);
        if let Some(shaped) =
            [&a, &b].iter().find_map(|it| it.origin.as_ref()?.shaped.clone()).filter(|_| is_glam_pair && !is_usual)
        {
            self.warn_of_own_type(&shaped, Meaning::Method, operator);
        }
        let are_alike = (a.matrix.rows, a.matrix.columns) == (b.matrix.rows, b.matrix.columns);
        let fits = are_alike || (is_glam_pair && (a.form == Form::Scalar || b.form == Form::Scalar));
        let advice = [&a, &b]
            .into_iter()
            .find(|it| !fits && it.form == Form::Scalar && !matches!(operator, BinOp::Mul(_) | BinOp::Div(_)));
        let advice = advice.map(|it| self.advice_for(&it.term())).unwrap_or_default();
        match operator {
            BinOp::Add(_) if fits => Ok(self.entrywise(&a, &b, Graph::add)),
            BinOp::Sub(_) if fits => Ok(self.entrywise(&a, &b, Graph::sub)),
            BinOp::Add(_) => fail(
                operator,
                format!("cannot add {} and {}; their shapes must match{advice}", describe(&a), describe(&b)),
            ),
            BinOp::Sub(_) => fail(
                operator,
                format!("cannot subtract {} from {}; their shapes must match{advice}", describe(&b), describe(&a)),
            ),
            BinOp::Div(_) if b.scalar().is_none() && !(is_glam_pair && fits) => {
                fail(operator, format!("cannot divide by {}; use `inverse(m)` or `solve(m, b)`", describe(&b)))
            }
            BinOp::Div(_) if b.matrix.has_zeros() => fail(right, "this divisor is always zero"),
            BinOp::Div(_) => Ok(self.entrywise(&a, &b, Graph::div)),
            BinOp::Mul(_) if is_glam_pair && are_alike => Ok(self.entrywise(&a, &b, Graph::mul)),
            BinOp::Mul(_) => self.product(&a, &b, operator),
            BinOp::Rem(_) if b.scalar().is_some() || (is_glam_pair && fits) => Ok(self.remainder(&a, &b, operator)),
            _ if self.kernel.signature.scalar.is_integer() => fail(
                operator,
                format!("a kernel's scalar has no `{}`; apply it in a function that the kernel calls", text(operator)),
            ),
            _ => fail(
                operator,
                format!(
                    "a scalar has no `{}`; if this is an integer, bind it with its type, like `let name: u32 = ...;`",
                    text(operator)
                ),
            ),
        }
    }

    /// Each entry's is left to the scalar's own `%`.
    fn remainder(&mut self, a: &Operand, b: &Operand, operator: &BinOp) -> Term {
        self.each_entry(a, b, &mut |e, a, b| {
            let [a, b] = [a, b].map(|value| e.hole(Tree::Leaf(value), &Ty::Scalar, operator));
            let tokens = quote!((#a #operator #b));
            match e.kernel.signature.is_float() {
                true => e.own_function(Function::Rem, &tokens),
                // An integer's may panic.
                false => e.perform(&tokens, Some(&Ty::Scalar), Action::Check, Gives::Scalar).leaves()[0],
            }
        })
    }

    /// Either side may have just one entry, which then goes with each of the other's.
    pub fn entrywise(&mut self, a: &Operand, b: &Operand, apply: fn(&mut Graph, Value, Value) -> Value) -> Term {
        self.each_entry(a, b, &mut |e, a, b| apply(&mut e.graph, a, b))
    }

    fn each_entry(
        &mut self,
        a: &Operand,
        b: &Operand,
        apply: &mut dyn FnMut(&mut Self, Value, Value) -> Value,
    ) -> Term {
        let like = if a.form == Form::Scalar || (a.scalar().is_some() && b.scalar().is_none()) { b } else { a };
        let entry = |it: &Operand, i, j| it.scalar().unwrap_or_else(|| it.matrix[(i, j)]);
        let matrix =
            Matrix::from_fn(like.matrix.rows, like.matrix.columns, |i, j| apply(self, entry(a, i, j), entry(b, i, j)));
        a.joined(b, like.form, &matrix)
    }

    /// The result, and for a checked operation the condition that it succeeded.
    pub fn apply(&mut self, operation: Operation, operands: &[Matrix], at: At) -> Outcome<(Matrix, Option<Value>)> {
        let result = operation.apply(&mut self.graph, self.kernel.policy, operands);
        self.within_limits(result, at)
    }

    /// The sum or product of some terms, in their order.
    pub fn total(&mut self, terms: &[Term], operator: &BinOp, at: At) -> Outcome {
        let Some((first, rest)) = terms.split_first() else {
            return Ok(Term::scalar(if matches!(operator, BinOp::Add(_)) { Value::ZERO } else { Value::ONE }));
        };
        rest.iter().try_fold(first.clone(), |total, term| self.combine(operator, [(&total, at), (term, at)]))
    }
}
