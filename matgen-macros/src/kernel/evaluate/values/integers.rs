//! Indexes, counts and casts, and the scalars that Rust would take for integers.

use super::{Term, Whole};
use crate::graph::{Comparison, Value};
use crate::integer::{Integer, fits, literal_value};
use crate::kernel::evaluate::effects::Action;
use crate::kernel::evaluate::{At, Evaluator, Outcome, fail};
use crate::kernel::types::Ty;
use crate::scalar::Kind;
use crate::syntax::{bare_expr, text};
use proc_macro2::TokenStream;
use quote::quote;
use syn::{BinOp, Expr, ExprCast, ExprLit, ExprRange, Lit, RangeLimits};

impl Evaluator<'_> {
    /// The term as an index or a count, if it is a whole number.
    pub fn typed_integer(&self, term: &Term) -> Option<Integer> {
        let (value, whole) = match *term {
            Term::Integer(integer) => return Some(integer),
            Term::Scalar(value, whole) => (value, whole),
            _ => return None,
        };
        let (numerator, denominator) = self.graph.as_fraction(value)?;
        let is_whole = numerator.checked_rem(denominator)? == 0 || self.kernel.signature.scalar.is_integer();
        // A float's constant is rounded to its type.
        let is_kept = whole != Whole::No || numerator.unsigned_abs() <= self.graph.laws.exact_up_to.into();
        let ty = if let Whole::Exact(ty) = whole { ty } else { None };
        (is_whole && is_kept).then(|| Integer { value: numerator / denominator, ty })
    }

    pub fn as_integer(&self, term: &Term) -> Option<i128> {
        self.typed_integer(term).map(|integer| integer.value)
    }

    /// Whether it is a float that Rust would take for an integer, and whose value a condition decides.
    pub fn is_picked_count(&self, term: &Term) -> bool {
        matches!(term, Term::Scalar(_, Whole::Exact(_) | Whole::Inexact))
            && self.as_integer(term).is_none()
            && self.kernel.signature.scalar.kind == Kind::Float
    }

    /// The term with no type of its own if it is a whole number, for a use that gives it one.
    pub fn as_count(&self, term: &Term) -> Term {
        self.as_integer(term).map_or_else(|| term.clone(), Term::count)
    }

    /// Evaluates an index or a count. Its literals are integers, whatever the scalar holds.
    pub fn index_term(&mut self, expr: &Expr) -> Outcome {
        match Integer::of(expr, &|_| None) {
            Some(integer) => Ok(Term::Integer(integer)),
            None if matches!(bare_expr(expr), Expr::Lit(ExprLit { lit: Lit::Int(_), .. })) => {
                Ok(Term::count(i128::MAX))
            }
            None => self.value(expr),
        }
    }

    pub fn integer(&mut self, expr: &Expr) -> Outcome<Option<Integer>> {
        let term = self.index_term(expr)?;
        Ok(self.typed_integer(&term))
    }

    pub fn range(&mut self, range: &ExprRange) -> Outcome {
        let mut bound = |bound: &Option<Box<Expr>>| match bound {
            Some(expr) => match self.integer(expr)? {
                Some(integer) => Ok(Some(integer)),
                None => fail(
                    expr,
                    "a kernel's ranges are known at compile time; write a number, or a constant of a module with `#[kernel]`. A quotient needs an integer's type, like `let n: usize = 5;`",
                ),
            },
            None => Ok(None),
        };
        let (start, end, is_closed) =
            (bound(&range.start)?, bound(&range.end)?, matches!(range.limits, RangeLimits::Closed(_)));
        Ok(Term::Range(start, end.map(|end| Integer { value: end.value.saturating_add(is_closed.into()), ..end })))
    }

    /// How Rust would take the result of an operator on two scalars.
    pub fn whole_result(&mut self, operator: &BinOp, [a, b]: [&Term; 2], result: Term) -> Term {
        let (&Term::Scalar(x, first), &Term::Scalar(y, second), &Term::Scalar(value, _)) = (a, b, &result) else {
            return result;
        };
        let is_exact = match operator {
            _ if self.kernel.signature.scalar.is_integer() => true,
            BinOp::Div(_) => {
                self.as_integer(a).zip(self.as_integer(b)).is_some_and(|(a, b)| a.checked_rem(b) == Some(0))
            }
            BinOp::Rem(_) if [a, b].iter().any(|it| self.may_be_rounded(it)) => false,
            _ => self.as_integer(a).and(self.as_integer(b)).is_none() || self.as_integer(&result).is_some(),
        };
        match operator {
            _ if first.and(second) == Whole::No => {}
            BinOp::Mul(_) => self.graph.note_count(value, [x, y], |a, b| a * b),
            BinOp::Sub(_) => self.graph.note_count(value, [x, -y], |a, b| a + b),
            _ => self.graph.note_count(value, [x, y], |a, b| a + b),
        }
        Term::Scalar(value, first.and(second).and(if is_exact { Whole::Exact(None) } else { Whole::Inexact }))
    }

    /// `min`, `max`, `clamp` or `abs` of whole numbers, which gives one too. `None` for any other call.
    pub fn whole_method(&mut self, name: &str, exprs: &[&Expr], terms: &[Option<Term>]) -> Option<Term> {
        if self.kernel.signature.scalar.is_integer()
            || !matches!((name, terms.len()), ("abs", 1) | ("min" | "max", 2) | ("clamp", 3))
        {
            return None;
        }
        let mut operand = |(expr, term): (&&Expr, &Option<Term>)| match *term {
            Some(Term::Scalar(_, Whole::No)) => None,
            Some(ref term @ Term::Scalar(value, whole)) => {
                Some((self.as_integer(term).map_or(value, |it| self.graph.constant(it)), whole))
            }
            None => literal_value(expr).map(|value| (self.graph.constant(value), Whole::Exact(None))),
            _ => None,
        };
        let (values, wholes): (Vec<Value>, Vec<Whole>) =
            exprs.iter().zip(terms).map(&mut operand).collect::<Option<Vec<_>>>()?.into_iter().unzip();
        let limits = values[1..].iter().map(|&it| self.graph.as_constant(it)).collect::<Option<Vec<_>>>();
        // A `clamp` panics unless its limits are in order.
        if terms[0].is_none() || (name == "clamp" && limits.is_none_or(|it| it[0] > it[1])) {
            return None;
        }
        let graph = &mut self.graph;
        let mut pick = |a: Value, b: Value, takes_lesser: bool| {
            let is_less = graph.compare(Comparison::Less, a, b);
            let picked = graph.choose(is_less, if takes_lesser { [a, b] } else { [b, a] });
            graph.note_count(picked, [a, b], f64::max);
            picked
        };
        let result = match values[..] {
            [a, b] => pick(a, b, name == "min"),
            [a, low, high] => {
                let raised = pick(a, low, false);
                pick(raised, high, true)
            }
            _ => pick(values[0], if values[0].is_zero() { values[0] } else { -values[0] }, false),
        };
        Some(Term::Scalar(result, wholes.into_iter().reduce(Whole::and)?))
    }

    /// Refuses numbers that Rust would take for integers, unless they have those integers' values.
    pub fn reject_fractions(&self, terms: &[Term], at: At) -> Outcome<()> {
        let is_integer =
            |term: &Term| matches!(term, Term::Integer(_) | Term::Scalar(_, Whole::Exact(_) | Whole::Inexact));
        if terms.iter().all(is_integer) && terms.iter().any(|term| matches!(term, Term::Scalar(_, Whole::Inexact))) {
            return fail(
                at,
                "a kernel takes these whole numbers for scalars, and Rust for integers; say which, like `let k: usize = 3;` or `3.0`",
            );
        }
        Ok(())
    }

    /// The term as an integer of this type, if Rust would take it for one.
    pub fn conform_integer(&mut self, term: &Term, ty: &Ty, at: At) -> Outcome<Option<Term>> {
        if let Some(integer) = self.typed_integer(term) {
            return Ok(Some(Term::Integer(Integer { ty: ty.as_integer_type().or(integer.ty), ..integer })));
        }
        let (Term::Scalar(_, Whole::Exact(_)), Some(_)) = (term, ty.as_integer_type()) else {
            return self.reject_fractions(std::slice::from_ref(term), at).map(|()| None);
        };
        self.reject_rounded(term, at)?;
        let (scalar, target) = (self.emit_count(term, at)?, ty.tokens(&self.kernel.signature.scalar.ty));
        self.read(&quote!(#scalar as #target), ty, Action::Read, at).map(Some)
    }

    /// Whether it is a picked count that may be too large for the float that holds it.
    fn may_be_rounded(&self, term: &Term) -> bool {
        let limit = self.graph.laws.exact_up_to as f64;
        matches!(*term, Term::Scalar(count, _) if self.is_picked_count(term) && self.graph.count(count).most > limit)
    }

    fn reject_rounded(&self, term: &Term, at: At) -> Outcome<()> {
        if self.may_be_rounded(term) {
            self.reject_fractions(&[Term::Scalar(Value::ONE, Whole::Inexact)], at)
        } else {
            Ok(())
        }
    }

    /// A whole number, for a cast to an integer. A float would saturate there, where an integer wraps.
    fn emit_count(&mut self, term: &Term, at: At) -> Outcome<TokenStream> {
        self.emit(term, at).map(|count| quote!(#count as ::core::primitive::i128))
    }

    pub fn cast(&mut self, cast: &ExprCast) -> Outcome {
        let (term, ty) = (self.value(&cast.expr)?, self.resolve(&cast.ty)?);
        let written = term.clone();
        let term = match (self.unguessed_by_value(term), &ty) {
            // A whole number changes only in steps.
            (term @ Term::Scalar(..), Ty::Integer(_)) if self.kernel.signature.is_float() => self.frozen(term, cast)?,
            (term, _) => term,
        };
        self.reject_fractions(std::slice::from_ref(&term), cast)?;
        let (is_integer, target) = (matches!(term, Term::Integer(_) | Term::Scalar(_, Whole::Exact(_))), &cast.ty);
        let operand = match (&term, &ty, self.typed_integer(&term)) {
            // An integer has no negative zero.
            (&Term::Scalar(count, _), Ty::Scalar, _)
                if self.is_picked_count(&term) && self.graph.count(count).is_signed =>
            {
                let is_zero = self.graph.compare(Comparison::Equal, count, Value::ZERO);
                return Ok(Term::scalar(self.graph.choose(is_zero, [Value::ZERO, count])));
            }
            (Term::Scalar(..), Ty::Scalar, _) => return Ok(term.stated()),
            (_, Ty::Scalar, Some(Integer { value, .. }))
                if value.unsigned_abs() <= u64::MAX.into() && self.holds(value) =>
            {
                return Ok(Term::scalar(self.graph.constant(value)));
            }
            (_, Ty::Integer(name), Some(integer)) if is_integer || fits(integer.value, &text(&**name)) => {
                return match ty.as_integer_type().and_then(|ty| integer.cast(ty)) {
                    Some(integer) => Ok(Term::Integer(integer)),
                    None => fail(cast, format!("{} does not fit `{}`", integer.value, text(target))),
                };
            }
            (Term::Array(..) | Term::Tuple(_), ..) => {
                return fail(cast.as_token, format!("`as` converts a scalar, and this is {}", term.describe()));
            }
            (_, _, Some(integer)) if is_integer => {
                self.emit(&Term::Integer(Integer { ty: Some("i128"), ..integer }), cast)?
            }
            (_, Ty::Integer(_), _) if is_integer => {
                self.reject_rounded(&written, cast).and_then(|()| self.emit_count(&term, &cast.expr))?
            }
            _ => self.emit_referent(&term, &cast.expr)?,
        };
        let result = self.read(&quote!(#operand as #target), &ty, Action::Read, cast)?;
        if let (&Term::Scalar(value, _), Ty::Integer(_)) = (&result, term.ty()) {
            self.graph.note_whole(value);
        }
        Ok(result)
    }

    /// Whether `as` gives the scalar this value, or rounds it.
    fn holds(&self, value: i128) -> bool {
        let scalar = &self.kernel.signature.scalar;
        !scalar.is_integer() || fits(value, &scalar.suffix)
    }
}
