//! The slopes of arithmetic, and of a scalar's own functions.

use super::Calls;
use super::linear::Slope;
use crate::graph::{Comparison, External, Function, Graph, Operator, Routine, Value};
use crate::tree::Tree;

/// The largest exponent whose slope is multiplied out.
const MAX_MULTIPLIED: i128 = 8;

/// The slopes in `a` and in `b`.
pub fn of_operator(operator: Operator, [a, b, result]: [Value; 3]) -> [Slope; 2] {
    match operator {
        Operator::Add => [Slope::ONE, Slope::ONE],
        Operator::Sub => [Slope::ONE, Slope::ONE.negated_if(true)],
        Operator::Mul => [Slope::of([(b, 1)]), Slope::of([(a, 1)])],
        Operator::Div => [Slope::of([(b, -1)]), Slope::of([(-result, 1), (b, -1)])],
    }
}

/// A call at the point.
pub struct Call<'a> {
    pub graph: &'a mut Graph,
    pub calls: &'a mut dyn Calls,
    pub external: External,
    pub args: Vec<Tree<Value>>,
    pub results: Vec<Value>,
    /// Which result is being differentiated.
    pub index: usize,
}

impl Call<'_> {
    /// The slope in one argument. `min`, `max` and `clamp` are choices, and have that of the argument that they give.
    pub fn slope(&mut self, argument: usize) -> Option<Slope> {
        use Function::*;
        let args: Vec<Value> = self.args.iter().flat_map(Tree::leaves).collect();
        let (x, y, one, two) = (args[0], self.results[self.index], Value::ONE, self.graph.constant(2));
        Some(match (self.external.function?, argument) {
            (Sqrt, _) => Slope::of([(two, -1), (y, -1)]),
            (Recip, _) if x.is_zero() => Slope::of([(x, -1)]),
            (Recip, _) => Slope::of([(-one, 1), (y, 2)]),
            (Powi(Some(exponent)), _) => self.of_whole_power(x, exponent.into()),
            (Powi(None), 0) => {
                let [exponent, lower] = self.calls.lower_power(self.external);
                let exponent = self.graph.call(Routine::External(exponent), self.args[1..].to_vec(), &Tree::Leaf(()));
                let lower = self.graph.function(Powi(None), lower, self.args.clone());
                Slope::of([(exponent.leaves()[0], 1), (lower.leaves()[0], 1)])
            }
            (Powf, 0) => self.of_power(x, args[1]),
            (Powf, _) if y.is_zero() => Slope::of([(y, 1)]),
            (Powf, _) => Slope::of([(y, 1), (self.sibling(Ln, &[x]), 1)]),
            (Exp, _) => Slope::of([(y, 1)]),
            (Ln, _) => Slope::of([(x, -1)]),
            (Sin, _) => Slope::of([(self.sibling(Cos, &[x]), 1)]),
            (Cos, _) => Slope::of([(-self.sibling(Sin, &[x]), 1)]),
            (SinCos, _) => Slope::of([(self.results[1 - self.index].negated_if(self.index == 1), 1)]),
            (Tan, _) => Slope::of([(self.graph.dot(&[one, y], &[one, y]), 1)]),
            (function @ (Asin | Acos), _) => {
                let square = self.one_less_square(x);
                Slope::of([(self.sibling(Sqrt, &[square]), -1)]).negated_if(function == Acos)
            }
            (Atan, _) => Slope::of([(self.graph.dot(&[one, x], &[one, x]), -1)]),
            (Atan2, _) => {
                Slope::of([(args[1 - argument].negated_if(argument == 1), 1), (self.graph.dot(&args, &args), -1)])
            }
            (Tanh, _) => Slope::of([(self.one_less_square(y), 1)]),
            (Hypot, _) => Slope::of([(args[argument], 1), (y, -1)]),
            (Abs, _) => Slope::of([(self.sign(x), 1)]),
            (MulAdd, 2) => Slope::ONE,
            (MulAdd, _) => Slope::of([(args[1 - argument], 1)]),
            (Powi(None) | Min | Max | Clamp | IsFinite | IsNan, _) => return None,
        })
    }

    fn sibling(&mut self, function: Function, args: &[Value]) -> Value {
        let external = self.calls.sibling(self.external, function);
        self.graph.function(function, external, args.iter().copied().map(Tree::Leaf).collect()).leaves()[0]
    }

    /// In factors, which keep their digits where `x` is near 1.
    fn one_less_square(&mut self, x: Value) -> Value {
        let (below, above) = (self.graph.sub(Value::ONE, x), self.graph.add(Value::ONE, x));
        self.graph.mul(below, above)
    }

    fn sign(&mut self, x: Value) -> Value {
        let is_negative = self.graph.compare(Comparison::Less, x, Value::ZERO);
        if let Some(truth) = self.graph.as_truth(is_negative) {
            return Value::ONE.negated_if(truth);
        }
        let branch = self.graph.branch(is_negative);
        self.graph.select(branch, true, [-Value::ONE, Value::ONE])
    }

    fn of_whole_power(&mut self, x: Value, exponent: i128) -> Slope {
        let factor = (self.graph.constant(exponent), 1);
        match exponent {
            0 | 1 => Slope::of([factor]),
            ..0 => Slope::of([factor, (self.results[0], 1), (x, -1)]),
            2..=MAX_MULTIPLIED => Slope::of([factor, (x, exponent as i32 - 1)]),
            _ => Slope::of([factor, (self.sibling(Function::Powi(Some(exponent as i32 - 1)), &[x]), 1)]),
        }
    }

    /// By a second call, because `y / x` has no value at zero.
    fn of_power(&mut self, x: Value, exponent: Value) -> Slope {
        if let Some(whole @ ..=MAX_MULTIPLIED) = self.graph.as_exact_constant(exponent) {
            return self.of_whole_power(x, whole);
        }
        if x.is_zero() && self.graph.order_of_numbers(exponent, Value::ONE).is_some_and(|order| order.is_lt()) {
            return Slope::of([(x, -1)]);
        }
        let lower = self.graph.sub(exponent, Value::ONE);
        Slope::of([(exponent, 1), (self.sibling(Function::Powf, &[x, lower]), 1)])
    }
}
