//! The values of decimal literals, and the casts of integers, which the graph otherwise takes for calls.

use super::{Graph, Node, NodeId, Operator, Value};
use std::cmp::Ordering;

/// Numbers that are this far apart have the same order in `f32` and `f64`.
const MARGIN: f64 = 1e-5;

/// Magnitudes that `f32` holds with all of its digits.
const RANGE: std::ops::Range<f64> = 1e-37..1e37;

/// How many operations deep a number is followed.
const MAX_DEPTH: usize = 4;

impl Graph {
    pub fn note_decimal(&mut self, value: Value, number: f64) {
        self.decimals.insert(value.node, if value.negated { -number } else { number });
    }

    pub fn note_whole(&mut self, value: Value) {
        self.wholes.insert(value.node);
    }

    pub fn is_whole(&self, id: NodeId) -> bool {
        self.wholes.contains(&id)
    }

    pub fn as_decimal(&self, value: Value) -> Option<f64> {
        self.decimals.get(&value.node).map(|&number| if value.negated { -number } else { number })
    }

    /// The value of a formula in literals, to within its rounding.
    pub fn as_number(&self, value: Value) -> Option<f64> {
        self.number_within(value, MAX_DEPTH)
    }

    fn number_within(&self, value: Value, depth: usize) -> Option<f64> {
        let of = |operand: Value| self.number_within(operand, depth.checked_sub(1)?);
        let number = match (self.node(value.node), self.node(value.node).as_binary()) {
            (&Node::Constant(constant), _) => constant as f64,
            // A sum may cancel, and leave little but its rounding.
            (_, Some((Operator::Add, a, b))) => {
                let (a, b) = (of(a)?, of(b)?);
                Some(a + b).filter(|sum| sum.abs() >= a.abs().max(b.abs()) / 4.0)?
            }
            (_, Some((Operator::Mul, a, b))) => of(a)? * of(b)?,
            (_, Some((_, a, b))) if self.divides_exactly() => of(a)? / of(b)?,
            _ => *self.decimals.get(&value.node)?,
        };
        (number == 0.0 || RANGE.contains(&number.abs())).then_some(if value.negated { -number } else { number })
    }

    /// The order of two formulas in literals, where no rounding could change it.
    pub fn order_of_numbers(&self, a: Value, b: Value) -> Option<Ordering> {
        if let (Some(a), Some(b)) = (self.as_exact_constant(a), self.as_exact_constant(b)) {
            return Some(a.cmp(&b));
        }
        let (x, y) = (self.as_number(a)?, self.as_number(b)?);
        (a == b || (x - y).abs() > MARGIN * x.abs().max(y.abs())).then(|| x.total_cmp(&y))
    }
}
