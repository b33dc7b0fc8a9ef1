//! Literals, which serve for any scalar, and the integers that are known at compile time.

use super::Term;
use crate::graph::Value;
use crate::kernel::evaluate::effects::Action;
use crate::kernel::evaluate::{At, Evaluator, Outcome, fail};
use crate::kernel::types::Ty;
use crate::syntax::{bare_expr, fits, text};
use quote::quote;
use syn::{Expr, ExprCast, ExprLit, ExprRange, Lit, RangeLimits};

/// The largest power of ten that is a constant.
const MAX_DECIMAL_STEP: u32 = 19;

impl Evaluator<'_> {
    /// rustc does not check the range of a literal that a macro wrote. This is called after each
    /// expression, so a constant that does not fit was written or folded in `at`.
    pub fn require_fit(&mut self, at: &Expr) -> Outcome<()> {
        if let Some(constant) = self.graph.take_misfit() {
            let (scalar, advice) = (&self.kernel.signature.scalar.suffix, "use a wider integer, or a named constant");
            return fail(at, format!("the constant {constant} is too large for `{scalar}`; {advice}"));
        }
        Ok(())
    }

    /// The sign is part of the literal, because `-128` fits an `i8` and `128` does not.
    pub fn literal(&mut self, literal: &ExprLit, is_negative: bool) -> Outcome {
        let scalar = &self.kernel.signature.scalar;
        let (suffix, digits) = match &literal.lit {
            Lit::Bool(truth) => return Ok(Term::Bool(self.graph.truth(truth.value))),
            Lit::Int(integer) => (integer.suffix(), integer.base10_digits()),
            Lit::Float(_) if scalar.is_integer() => {
                return fail(literal, format!("this kernel computes in `{}`; write a whole number", scalar.suffix));
            }
            Lit::Float(float) => (float.suffix(), float.base10_digits()),
            _ => return fail(literal, "a kernel's literals are numbers, `true` and `false`"),
        };
        let (units, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        let whole = units.parse::<u64>().ok().filter(|_| fraction.bytes().all(|digit| digit == b'0'));
        let whole = whole.map(|size| i128::from(size) * if is_negative { -1 } else { 1 });
        if scalar.is_primitive() && !suffix.is_empty() && suffix != scalar.suffix {
            return match whole {
                Some(whole) if fits(whole, suffix) => Ok(Term::Integer(whole)),
                _ => fail(literal, format!("this kernel computes in `{}`; remove the suffix", scalar.suffix)),
            };
        }
        self.needs.entries |= whole.is_none();
        Ok(Term::Scalar(match whole {
            Some(whole) => self.graph.constant(whole),
            None if self.kernel.signature.is_generic => self.decimal(digits, literal)?.negated_if(is_negative),
            None if is_negative && scalar.is_integer() => self.scalar_from(&quote!(-#literal)),
            None => {
                let value = self.scalar_from(&quote!(#literal));
                digits.parse().into_iter().for_each(|number| self.graph.note_decimal(value, number));
                value.negated_if(is_negative)
            }
        }))
    }

    /// A generic scalar's decimal: its digits, times or over a power of ten.
    fn decimal(&mut self, digits: &str, at: At) -> Outcome<Value> {
        let (mantissa, exponent) = digits.split_once(['e', 'E']).unwrap_or((digits, "0"));
        let (units, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let fraction = fraction.trim_end_matches('0');
        let (Ok(numerator), Ok(exponent @ -400..=400)) =
            (format!("{units}{fraction}").parse::<u64>(), exponent.parse::<i32>())
        else {
            return fail(at, "a generic scalar takes literals of at most 19 digits, within the range of `f64`");
        };
        let (mut value, exponent) = (self.graph.constant(numerator.into()), exponent - fraction.len() as i32);
        // An integer would make zero of a fraction, so the kernel asks for `Inv`, which none has.
        self.needs.fractions |= exponent < 0 && !self.kernel.signature.is_declared_float;
        let mut rest = exponent.unsigned_abs();
        while rest > 0 {
            let power = self.graph.constant(10i128.pow(rest.min(MAX_DECIMAL_STEP)));
            value = if exponent < 0 { self.graph.div(value, power) } else { self.graph.mul(value, power) };
            rest = rest.saturating_sub(MAX_DECIMAL_STEP);
        }
        Ok(value)
    }

    /// The term as an index or a count, if it is a whole number.
    pub fn as_integer(&self, term: &Term) -> Option<i128> {
        match *term {
            Term::Integer(value) => Some(value),
            Term::Scalar(value) => {
                let (numerator, denominator) = self.graph.as_fraction(value)?;
                let is_whole = numerator.checked_rem(denominator)? == 0 || self.kernel.signature.scalar.is_integer();
                is_whole.then(|| numerator / denominator)
            }
            _ => None,
        }
    }

    /// Evaluates an index or a count. Its literals are integers, whatever the scalar holds.
    pub fn index_term(&mut self, expr: &Expr) -> Outcome {
        match crate::syntax::integer_value(expr, &|_| None) {
            Some(value) => Ok(Term::Integer(value)),
            None if matches!(bare_expr(expr), Expr::Lit(ExprLit { lit: Lit::Int(_), .. })) => {
                Ok(Term::Integer(i128::MAX))
            }
            None => self.value(expr),
        }
    }

    pub fn integer(&mut self, expr: &Expr) -> Outcome<Option<i128>> {
        let term = self.index_term(expr)?;
        Ok(self.as_integer(&term))
    }

    pub fn range(&mut self, range: &ExprRange) -> Outcome {
        let mut bound = |bound: &Option<Box<Expr>>| match bound {
            Some(expr) => match self.integer(expr)? {
                Some(value) => Ok(Some(value)),
                None => fail(
                    expr,
                    "a kernel's ranges are known at compile time; write a number, or a constant of a module with `#[kernel]`",
                ),
            },
            None => Ok(None),
        };
        let (start, end) = (bound(&range.start)?, bound(&range.end)?);
        Ok(Term::Range(start, end.map(|end| end.saturating_add(matches!(range.limits, RangeLimits::Closed(_)).into()))))
    }

    /// Refuses whole numbers that were divided as floats, where Rust would have taken them for integers.
    pub fn reject_fractions(&self, terms: &[Term], at: At) -> Outcome<()> {
        let is_constant = |term: &Term| match *term {
            Term::Scalar(value) => self.graph.is_of_constants(value),
            _ => matches!(term, Term::Integer(_)),
        };
        let is_fraction = |term: &Term| self.as_integer(term).is_none();
        if !self.kernel.signature.scalar.is_integer() && terms.iter().any(is_fraction) && terms.iter().all(is_constant)
        {
            return fail(
                at,
                "in a kernel this division keeps its fraction; for an integer's, declare it like `let k: usize = 3;`",
            );
        }
        Ok(())
    }

    pub fn cast(&mut self, cast: &ExprCast) -> Outcome {
        let (term, ty) = (self.value(&cast.expr)?, self.resolve(&cast.ty)?);
        let term = self.unguessed_by_value(term);
        self.reject_fractions(std::slice::from_ref(&term), cast)?;
        match (&term, &ty, self.as_integer(&term)) {
            (Term::Scalar(_), Ty::Scalar, _) => Ok(term),
            (_, Ty::Scalar, Some(value)) if value.unsigned_abs() <= u64::MAX.into() => {
                Ok(Term::Scalar(self.graph.constant(value)))
            }
            (_, Ty::Integer(name), Some(value)) if fits(value, &text(&**name)) => Ok(Term::Integer(value)),
            (Term::Integer(value), Ty::Integer(_), _) => {
                fail(cast, format!("{value} does not fit `{}`", text(&cast.ty)))
            }
            (Term::Array(..) | Term::Tuple(_), ..) => {
                fail(cast.as_token, format!("`as` converts a scalar, and this is {}", term.describe()))
            }
            _ => {
                let (operand, target) = (self.emit_referent(&term, &cast.expr)?, &cast.ty);
                self.read(&quote!(#operand as #target), &ty, Action::Read, cast)
            }
        }
    }
}
