//! Literals, which serve for any scalar.

use super::{Term, Whole};
use crate::graph::Value;
use crate::integer::{Integer, fits, integer_type};
use crate::kernel::evaluate::{At, Evaluator, Outcome, fail};
use proc_macro2::Literal;
use quote::quote;
use syn::{Expr, ExprLit, Lit};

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
                Some(whole) if fits(whole, suffix) => {
                    Ok(Term::Integer(Integer { value: whole, ty: integer_type(suffix) }))
                }
                _ => fail(literal, format!("this kernel computes in `{}`; remove the suffix", scalar.suffix)),
            };
        }
        self.needs.entries |= whole.is_none();
        let is_integer = matches!(literal.lit, Lit::Int(_)) && (suffix.is_empty() || integer_type(suffix).is_some());
        let reading = if is_integer { Whole::Exact(integer_type(suffix)) } else { Whole::No };
        let value = match whole {
            Some(whole) => self.graph.constant(whole),
            None if self.kernel.signature.is_generic => self.decimal(digits, literal)?.negated_if(is_negative),
            None if is_negative && scalar.is_integer() => self.scalar_from(&quote!(-#literal)),
            None => {
                // clippy would blame the user for digits of the library's that `f32` does not hold.
                let is_rounded = scalar.suffix == "f32" && self.is_in_library();
                let rounded = digits.parse().ok().filter(|_| is_rounded).map(Literal::f32_unsuffixed);
                let value = self.scalar_from(&rounded.map_or_else(|| quote!(#literal), |it| quote!(#it)));
                digits.parse().into_iter().for_each(|number| self.graph.note_decimal(value, number));
                value.negated_if(is_negative)
            }
        };
        Ok(Term::Scalar(value, reading))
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
}
