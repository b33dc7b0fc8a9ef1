//! What is known of a whole number that a condition picks. It is held in a float, which may differ from an integer.

use super::{Graph, Value};

#[derive(Clone, Copy)]
pub struct Count {
    /// The largest magnitude that it, or a step towards it, can have.
    pub most: f64,
    /// Whether a step towards it may be negative, so that its zero may be too.
    pub is_signed: bool,
}

impl Graph {
    pub fn count(&self, value: Value) -> Count {
        let constant = Count { most: self.as_number(value).map_or(1.0, f64::abs), is_signed: false };
        let Count { most, is_signed } = self.counts.get(&value.node).copied().unwrap_or(constant);
        Count { most, is_signed: is_signed || value.negated }
    }

    /// Notes a result, whose magnitude `bound` finds from those of its two operands.
    pub fn note_count(&mut self, result: Value, operands: [Value; 2], bound: fn(f64, f64) -> f64) {
        let [a, b] = operands.map(|operand| self.count(operand));
        if self.as_number(result).is_none() {
            let most = bound(a.most, b.most).max(a.most).max(b.most);
            self.counts.insert(result.node, Count { most, is_signed: a.is_signed || b.is_signed });
        }
    }
}
