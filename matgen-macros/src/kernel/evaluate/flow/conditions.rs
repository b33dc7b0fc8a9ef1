//! `if`, `?`, `return`, comparisons, and the forms that take an `Option` apart.

use super::matching::CANNOT_BIND;
use crate::graph::{Comparison, Value};
use crate::integer::literal_value;
use crate::kernel::evaluate::effects::Action;
use crate::kernel::evaluate::names::{Contents, Meaning, implied_type, variant_pattern};
use crate::kernel::evaluate::places::Selector;
use crate::kernel::evaluate::values::Term;
use crate::kernel::evaluate::{At, Evaluator, Outcome, Stop, fail};
use crate::kernel::types::Ty;
use crate::syntax::bare_expr;
use quote::{ToTokens, quote};
use std::rc::Rc;
use syn::{BinOp, Expr, ExprBinary, ExprIf, ExprTry, Pat};

impl Evaluator<'_> {
    pub fn condition(&mut self, expr: &Expr) -> Outcome<Value> {
        match self.typed(expr, &Ty::Bool)? {
            Term::Bool(condition) => Ok(condition),
            _ => Err(Stop::Reported),
        }
    }

    /// A condition whose temporaries are dropped once it is known.
    pub(super) fn tested(&mut self, expr: &Expr) -> Outcome<Value> {
        match self.dropping(expr, |e| e.condition(expr).map(Term::Bool))? {
            Term::Bool(condition) => Ok(condition),
            _ => Err(Stop::Reported),
        }
    }

    pub fn if_else(&mut self, it: &ExprIf, hint: &Ty) -> Outcome {
        self.dropping(&it.if_token, |e| e.if_sides(it, hint))
    }

    fn if_sides(&mut self, it: &ExprIf, hint: &Ty) -> Outcome {
        let (condition, binding) = match bare_expr(&it.cond) {
            Expr::Let(syn::ExprLet { pat, expr, .. })
                if Contents::of(pat).binding.is_none()
                    && variant_pattern(pat).is_none_or(|(_, inner)| Contents::of(inner).has_test) =>
            {
                (self.fits_pattern(pat, expr)?, None)
            }
            Expr::Let(test) => {
                let Some((variant, inner)) = variant_pattern(&test.pat) else {
                    return fail(&test.pat, CANNOT_BIND);
                };
                self.require_new_names(inner)?;
                let option = self
                    .expr(&test.expr, &implied_type(&test.pat))
                    .and_then(|it| self.as_variant(it, variant, &test.expr))?;
                let (is_some, contents) = self.as_option(option, &implied_type(inner), &test.expr)?;
                (is_some, contents.map(|contents| (inner, contents)))
            }
            _ => (self.tested(&it.cond)?, None),
        };
        let hint = if it.else_branch.is_none() && matches!(hint, Ty::Any) { &Ty::unit() } else { hint };
        self.choose(condition, &it.if_token, |e, truth| match (truth, &it.else_branch) {
            (true, _) => e.with_binding(binding.clone(), |e| e.block(&it.then_branch, hint)),
            (false, Some((_, otherwise))) => e.expr(otherwise, hint),
            (false, None) => Ok(Term::unit()),
        })
    }

    pub(super) fn with_binding(
        &mut self,
        binding: Option<(&Pat, Term)>,
        run: impl FnOnce(&mut Self) -> Outcome,
    ) -> Outcome {
        let mark = self.names.scope.mark();
        let outcome = match binding {
            Some((pattern, term)) => self.dropping(pattern, |e| {
                let term = e.moved(term, pattern)?;
                let term = e.checked_for(pattern, term)?;
                e.bind(pattern, term).and_then(|()| run(e))
            }),
            None => run(self),
        };
        self.names.scope.restore(mark);
        outcome
    }

    pub fn as_option(&mut self, term: Term, hint: &Ty, at: At) -> Outcome<(Value, Option<Term>)> {
        if let Term::Mutable(place) = &term {
            let referent = self.referent(term.clone(), at)?;
            if let Term::Option(is_some, contents) = &referent {
                return Ok((*is_some, contents.as_ref().map(|_| Term::mutable(place.joined(vec![Selector::Item(0)])))));
            }
            let contents = self.lend(place, at)?;
            let contents = self.untyped(&quote!(#contents.as_mut()), Action::Build);
            return self.as_option(contents, &Ty::Opaque(Rc::new(syn::parse_quote!(_))), at);
        }
        let term = self.unguessed(term);
        let term = if matches!(term, Term::Opaque(_)) {
            self.conform(term, &Ty::Option(Rc::new(hint.clone())), at)?
        } else {
            term
        };
        match term {
            Term::Option(is_some, contents) => Ok((is_some, contents.as_deref().cloned())),
            _ if term.is_result() => fail(at, "expected an `Option`, found a `Result`; write `.ok()` after it"),
            other => {
                fail(at, format!("expected an `Option`, such as `try_inverse(m)` gives, found {}", other.describe()))
            }
        }
    }

    pub fn none(&mut self) -> Term {
        Term::Option(self.graph.truth(false), None)
    }

    pub fn some(&mut self, contents: Term) -> Term {
        Term::Option(self.graph.truth(true), Some(Rc::new(contents)))
    }

    pub fn attempt(&mut self, attempt: &ExprTry, hint: &Ty) -> Outcome {
        if hint.is_unit() {
            // What is thrown away may be a guard, so it gets an owner that ends here.
            return self.dropping(attempt, |e| {
                let contents = e.attempt(attempt, &Ty::Any).map(|it| e.unguessed(it))?;
                if matches!(contents, Term::Opaque(_)) {
                    e.emit(&contents, attempt).map(|tokens| e.hold(&tokens, Action::Move))?;
                }
                Ok(Term::unit())
            });
        }
        let is_of_result = matches!(self.frame.result, Ty::Opaque(_));
        let term = match is_of_result {
            true => self.attempted(&attempt.expr)?,
            false => self.expr(&attempt.expr, &Ty::Option(Rc::new(hint.clone())))?,
        };
        if is_of_result || (term.is_result() && matches!(self.frame.result, Ty::Any)) {
            return self.attempt_result(term, attempt, hint);
        }
        let (is_some, contents) = self.as_option(term, hint, &attempt.expr)?;
        if !matches!(self.frame.result, Ty::Option(_) | Ty::Any) {
            return fail(
                attempt.question_token,
                "`?` needs a kernel that returns an `Option` or a `Result`; change the return type",
            );
        }
        let (is_none, none) = (self.graph.not(is_some), self.none());
        self.return_if(is_none, none, &attempt.question_token)?;
        contents.map(|contents| self.settled_at(contents, Some(&attempt.question_token))).ok_or(Stop::Reported)
    }

    /// `let Some(x) = option else { otherwise };`
    pub fn unwrap_or_leave(&mut self, option: &Term, otherwise: &Expr, at: At) -> Outcome {
        let (is_some, contents) = self.as_option(option.clone(), &Ty::Any, at)?;
        self.choose(is_some, at, |e, truth| match truth {
            true => Ok(Term::unit()),
            false => {
                e.expr(otherwise, &Ty::unit()).and_then(|_| fail(otherwise, "this block has to `return` or panic"))
            }
        })?;
        contents.ok_or(Stop::Reported)
    }

    pub fn jump(&mut self, expr: &Expr) -> Outcome {
        match expr {
            Expr::Return(it) => {
                let ty = self.frame.result.clone();
                Err(Stop::Return(match &it.expr {
                    Some(result) => self.returned(result, &ty)?,
                    None => self.conform(Term::unit(), &ty, it)?,
                }))
            }
            Expr::Break(syn::ExprBreak { label: None, expr: None, .. })
            | Expr::Continue(syn::ExprContinue { label: None, .. }) => {
                Err(Stop::Jump { leaves: matches!(expr, Expr::Break(_)), at: expr.to_token_stream() })
            }
            _ => fail(expr, "a kernel's `break` and `continue` take no label or value"),
        }
    }

    /// `&&` and `||`, whose right side is computed only if it decides.
    pub fn logical(&mut self, binary: &ExprBinary) -> Outcome {
        let (left, is_and) = (self.tested(&binary.left)?, matches!(binary.op, BinOp::And(_)));
        self.choose(left, &binary.op, |e, truth| {
            Ok(Term::Bool(if truth == is_and { e.tested(&binary.right)? } else { e.graph.truth(truth) }))
        })
    }

    pub fn comparison(&mut self, binary: &ExprBinary) -> Outcome {
        let ExprBinary { left, op, right, .. } = binary;
        let is_literal = |expr: &Expr| literal_value(expr).is_some();
        // A side that owes nothing to the kernel has the type of the other.
        let is_early = self.has_effects(left) && self.has_effects(right) && !self.is_independent(right);
        let sides =
            self.each([left, right].into_iter().enumerate(), |e, (index, side)| match e.is_independent(side) {
                true if index == 0 && is_early && e.is_foreign(side) => Ok(Some(e.plain_operand(side, &Ty::Any))),
                true if index > 0 || !is_early => Ok(None),
                _ => e.value(side).map(Some),
            })?;
        // What is compared with an `Option` is no scalar.
        let is_option = |side: &Option<Term>| matches!(side, Some(Term::Option(..)));
        let sides = match sides.iter().any(is_option) {
            true => sides.into_iter().map(|side| side.map(|term| self.unguessed(term))).collect(),
            false => sides,
        };
        let is_scalar = |side: &Option<Term>| matches!(side, Some(Term::Scalar(..) | Term::Array(..)));
        let is_known = |(side, expr): (&Option<Term>, &Expr)| {
            matches!(side, Some(Term::Integer(_))) || (side.is_none() && is_literal(expr))
        };
        let is_constant = is_known((&sides[0], left)) && is_known((&sides[1], right));
        if !sides.iter().any(is_scalar) && !is_constant {
            let has_effects =
                [left, right].iter().zip(&sides).any(|(expr, side)| side.is_none() && self.has_effects(expr));
            let mut side = |expr: &Expr, term: &Option<Term>| match (term, bare_expr(expr)) {
                (Some(term @ (Term::Opaque(_) | Term::Scalar(..))), _) => self.emit(term, expr),
                (Some(term @ Term::Integer(_)), _) => self.emit(&self.as_count(term), expr),
                (term, _) => self.argument(expr, term.as_ref()),
            };
            let [left, right] = [side(left, &sides[0])?, side(right, &sides[1])?];
            return self.read(
                &quote!(#left #op #right),
                &Ty::Bool,
                if has_effects { Action::Call } else { Action::Read },
                binary,
            );
        }
        let mut terms = Vec::new();
        for (side, expr) in sides.into_iter().zip([left, right]) {
            terms.push(match side {
                Some(term) => term,
                None if is_constant => self.index_term(expr)?,
                None => self.value(expr)?,
            });
        }
        let (comparison, first, is_negated) = match op {
            BinOp::Lt(_) => (Comparison::Less, 0, false),
            BinOp::Gt(_) => (Comparison::Less, 1, false),
            BinOp::Le(_) => (Comparison::LessOrEqual, 0, false),
            BinOp::Ge(_) => (Comparison::LessOrEqual, 1, false),
            _ => (Comparison::Equal, 0, matches!(op, BinOp::Ne(_))),
        };
        self.reject_fractions(&terms, binary)?;
        let holds = match (self.as_integer(&terms[first]), self.as_integer(&terms[1 - first])) {
            (Some(a), Some(b)) if terms.iter().any(|term| matches!(term, Term::Integer(_))) => {
                self.graph.truth(comparison.holds(a, b))
            }
            _ if comparison == Comparison::Equal && terms.iter().any(|term| term.ty().size() > 1) => {
                self.are_equal([(&terms[0], left), (&terms[1], right)], op)?
            }
            _ => {
                let values = [self.scalar(terms[0].clone(), left)?, self.scalar(terms[1].clone(), right)?];
                self.graph.compare(comparison, values[first], values[1 - first])
            }
        };
        Ok(Term::Bool(if is_negated { self.graph.not(holds) } else { holds }))
    }

    /// Whether two vectors or matrices agree in every entry.
    fn are_equal(&mut self, mut sides: [(&Term, At); 2], at: At) -> Outcome<Value> {
        sides.sort_by_key(|(term, _)| !matches!(term, Term::Array(..)));
        let [(a, left), (b, right)] = sides;
        if let Some(shaped) = a.origin().and_then(|it| it.shaped.clone()) {
            self.warn_of_own_type(&shaped, Meaning::Method, at);
        }
        let b = self.conform(b.clone(), &a.ty(), right)?;
        let (a, b) = (self.operand(a.clone(), left)?, self.operand(b, right)?);
        let mut all = self.graph.truth(true);
        for (&a, &b) in a.matrix.entries().iter().zip(b.matrix.entries()) {
            let is_equal = self.graph.compare(Comparison::Equal, a, b);
            all = self.graph.and(all, is_equal);
        }
        Ok(all)
    }

    /// What a function or closure gives. A `&mut` stays one, unless a value is asked for.
    pub fn returned(&mut self, expr: &Expr, ty: &Ty) -> Outcome {
        let term = self.expr(expr, ty)?;
        self.conform(term, ty, expr)
    }
}
