//! Number literals, which serve for any scalar.

use super::evaluate::{Evaluator, Outcome, fail};
use crate::tree::Tree;
use syn::{Expr, ExprLit, Lit, parse_quote};

impl Evaluator<'_> {
    /// rustc does not check the range of a literal that a macro wrote. This is called after each
    /// expression, so a constant that does not fit was written or folded in `at`.
    pub fn require_fit(&mut self, at: &Expr) -> Outcome<()> {
        if let Some(constant) = self.graph.take_misfit() {
            let (scalar, advice) = (&self.signature.scalar.suffix, "use a wider integer, or a named constant");
            return fail(at, format!("the constant {constant} is too large for `{scalar}`; {advice}"));
        }
        Ok(())
    }

    /// The sign is part of the literal, because `-128` fits an `i8` and `128` does not.
    pub fn literal(&mut self, literal: &ExprLit, is_negative: bool) -> Outcome {
        let scalar = &self.signature.scalar;
        let (suffix, whole) = match &literal.lit {
            Lit::Int(integer) => (integer.suffix(), integer.base10_parse::<u64>().ok()),
            Lit::Float(_) if scalar.is_integer() => {
                return fail(literal, format!("this kernel computes in `{}`; write a whole number", scalar.suffix));
            }
            Lit::Float(float) => {
                let (units, fraction) = float.base10_digits().split_once('.').unwrap_or((float.base10_digits(), ""));
                (float.suffix(), units.parse().ok().filter(|_| fraction.bytes().all(|digit| digit == b'0')))
            }
            _ => return fail(literal, "a kernel's literals are numbers"),
        };
        if scalar.is_primitive() && !suffix.is_empty() && suffix != scalar.suffix {
            return fail(literal, format!("this kernel computes in `{}`; remove the suffix", scalar.suffix));
        }
        match whole {
            Some(size) => Ok(Tree::Leaf(self.graph.constant(i128::from(size) * if is_negative { -1 } else { 1 }))),
            None if self.signature.is_generic => {
                fail(literal, "a generic scalar takes whole numbers below 2^64; write a fraction like `1 / 2`")
            }
            None if is_negative && scalar.is_integer() => {
                Ok(self.pass_through(&parse_quote!(-#literal), &Tree::Leaf(())))
            }
            None => {
                let magnitude = self.pass_through(&Expr::Lit(literal.clone()), &Tree::Leaf(()));
                Ok(magnitude.map(&mut |value| value.negated_if(is_negative)))
            }
        }
    }
}
