//! Number literals, which serve for any scalar.

use super::evaluate::{Evaluator, Outcome, fail};
use crate::scalar::Kind;
use crate::tree::Tree;
use syn::{Expr, ExprLit, Lit};

impl Evaluator<'_> {
    /// rustc does not check the range of a literal that a macro wrote. This is called after each
    /// expression, so a constant that does not fit was written or folded in `at`.
    pub fn require_fit(&mut self, at: &Expr) -> Outcome<()> {
        let (scalar, largest) = (&self.signature.scalar, self.graph.take_largest_constant());
        if matches!(scalar.kind, Kind::Integer { max } if largest > max) {
            let advice = "use a wider integer, or a named constant";
            return fail(at, format!("the constant {largest} is too large for `{}`; {advice}", scalar.suffix));
        }
        Ok(())
    }

    pub fn literal(&mut self, literal: &ExprLit) -> Outcome {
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
            Some(magnitude) => Ok(Tree::Leaf(self.graph.constant(magnitude))),
            None if self.signature.is_generic => {
                fail(literal, "a generic scalar takes whole numbers below 2^64; write a fraction like `1 / 2`")
            }
            None => Ok(self.pass_through(&Expr::Lit(literal.clone()), &Tree::Leaf(()))),
        }
    }
}
