//! The slopes of arithmetic, and of a scalar's own functions.

use super::Calls;
use super::linear::Slope;
use super::ranges::Ranges;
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
    pub ranges: &'a mut Ranges,
    pub external: External,
    pub args: Vec<Tree<Value>>,
    pub results: Vec<Value>,
    /// Which result is being differentiated.
    pub index: usize,
    /// For an absolute value, the condition under which zero counts as negative.
    pub leaves: Value,
    pub is_float: bool,
}

impl Call<'_> {
    /// The slope in one argument. `min`, `max` and `clamp` are choices, and have that of the argument that they give.
    pub fn slope(&mut self, argument: usize) -> Option<Slope> {
        use Function::*;
        let args: Vec<Value> = self.args.iter().flat_map(Tree::leaves).collect();
        let (x, y, one) = (args[0], self.results[self.index], Value::ONE);
        let [two, three, ten] = [2, 3, 10].map(|number| self.graph.constant(number));
        Some(match (self.external.function?, argument) {
            (Sqrt, _) => Slope::of([(two, -1), (y, -1)]),
            (Cbrt, _) => Slope::of([(three, -1), (y, -2)]),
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
            (Powf, _) => {
                // Where the power is zero it stays so, although the base has no logarithm.
                let vanishes =
                    if self.graph.as_number(x).is_some() { self.graph.truth(false) } else { self.is_zero(y) };
                let base = self.graph.choose(vanishes, [one, x]);
                Slope::of([(y, 1), (self.sibling(Ln, &[base]), 1)])
            }
            (Exp, _) => Slope::of([(y, 1)]),
            (Exp2, _) => Slope::of([(self.sibling(Ln, &[two]), 1), (y, 1)]),
            (Exp10, _) => Slope::of([(self.sibling(Ln, &[ten]), 1), (y, 1)]),
            (ExpM1, _) => Slope::of([(self.sibling(Exp, &[x]), 1)]),
            (Ln, _) => Slope::of([(x, -1)]),
            (Ln1p, _) => Slope::of([(self.graph.add(one, x), -1)]),
            (Log, 0) => Slope::of([(self.sibling(Ln, &args[1..]), -1), (x, -1)]),
            (Log, _) => Slope::of([(-y, 1), (self.sibling(Ln, &args[1..]), -1), (args[1], -1)]),
            (Log2, _) => Slope::of([(self.sibling(Ln, &[two]), -1), (x, -1)]),
            (Log10, _) => Slope::of([(self.sibling(Ln, &[ten]), -1), (x, -1)]),
            (Sin, _) => Slope::of([(self.sibling(Cos, &[x]), 1)]),
            (Cos, _) => Slope::of([(-self.sibling(Sin, &[x]), 1)]),
            (SinCos, _) => Slope::of([(self.results[1 - self.index].negated_if(self.index == 1), 1)]),
            (Tan, _) => Slope::of([(self.graph.dot(&[one, y], &[one, y]), 1)]),
            (function @ (Asin | Acos), _) => {
                let square = self.one_less_square(x);
                Slope::of([(self.sibling(Sqrt, &[square]), -1)]).negated_if(function == Acos)
            }
            (Atan, _) => self.of_angle([x, one], 0),
            (Atan2, _) => self.of_angle([x, args[1]], argument),
            (Sinh, _) => Slope::of([(self.sibling(Cosh, &[x]), 1)]),
            (Cosh, _) => Slope::of([(self.sibling(Sinh, &[x]), 1)]),
            (Tanh, _) => Slope::of([(self.of_tanh(x, y), 1)]),
            (Asinh, _) => Slope::of([(self.length_with_one(x), -1)]),
            (Acosh, _) => {
                let factors = [self.graph.sub(x, one), self.graph.add(x, one)];
                Slope::of(factors.map(|factor| (self.sibling(Sqrt, &[factor]), -1)))
            }
            (Atanh, _) => Slope::of([(self.one_less_square(x), -1)]),
            (function @ (ToDegrees | ToRadians), _) => Slope::of([(self.sibling(function, &[one]), 1)]),
            (Hypot, _) => Slope::of([(args[argument], 1), (y, -1)]),
            (Abs, _) => Slope::of([(self.sign(x), 1)]),
            (Copysign, _) => Slope::of([(self.sign(x), 1), (self.sibling(Copysign, &[one, y]), 1)]),
            (MulAdd, 2) | (Fract | NextUp | NextDown | Rem | RemEuclid, 0) => Slope::ONE,
            (MulAdd, _) => Slope::of([(args[1 - argument], 1)]),
            (Rem | RemEuclid, _) => {
                let removed = self.graph.sub(x, y);
                let times = self.graph.div(removed, args[1]);
                Slope::of([(-self.graph.frozen(times), 1)])
            }
            (Midpoint, _) => Slope::of([(two, -1)]),
            _ => return None,
        })
    }

    fn sibling(&mut self, function: Function, args: &[Value]) -> Value {
        let external = self.calls.sibling(self.external, function);
        self.graph.function(function, external, args.iter().copied().map(Tree::Leaf).collect()).leaves()[0]
    }

    /// It is false for a scalar that may have no `==`.
    fn is_zero(&mut self, x: Value) -> Value {
        match self.is_float || self.graph.has_comparison() {
            true => self.graph.compare(Comparison::Equal, x, Value::ZERO),
            false => self.graph.truth(false),
        }
    }

    /// In factors, which keep their digits where `x` is near 1. Their slopes would cancel near 0.
    fn one_less_square(&mut self, x: Value) -> Value {
        let (below, above) = (self.graph.sub(Value::ONE, x), self.graph.add(Value::ONE, x));
        let (product, two) = (self.graph.mul(below, above), self.graph.constant(2));
        let slope = self.graph.mul(-two, x);
        self.graph.stated(product, vec![[x, slope]])
    }

    fn sign(&mut self, x: Value) -> Value {
        let sides = [Comparison::LessOrEqual, Comparison::Less].map(|it| self.graph.compare(it, x, Value::ZERO));
        let is_negative = self.graph.choose_truth(self.leaves, sides);
        self.graph.choose(is_negative, [-Value::ONE, Value::ONE])
    }

    fn length_with_one(&mut self, x: Value) -> Value {
        if self.is_float {
            return self.sibling(Function::Hypot, &[Value::ONE, x]);
        }
        let square = self.graph.dot(&[Value::ONE, x], &[Value::ONE, x]);
        self.sibling(Function::Sqrt, &[square])
    }

    /// For the angle of `[y, x]`. Unless the function squares them too, they are first brought near 1.
    fn of_angle(&mut self, mut sides: [Value; 2], argument: usize) -> Slope {
        let square = self.graph.dot(&sides, &sides);
        let mut scale = Value::ONE;
        if self.is_float && !self.ranges.size(self.graph, square).is_within(self.ranges.limit) {
            let lengths = sides.map(|side| {
                let side = self.graph.frozen(side);
                let is_negative = self.graph.compare(Comparison::Less, side, Value::ZERO);
                self.graph.choose(is_negative, [-side, side])
            });
            scale = self.graph.sum(&lengths);
            sides = sides.map(|side| self.graph.div(side, scale));
        }
        let square = self.graph.dot(&sides, &sides);
        Slope::of([(sides[1 - argument].negated_if(argument == 1), 1), (square, -1), (scale, -1)])
    }

    /// Far from zero `y` has rounded to 1, and the slope has to come from an exponential.
    fn of_tanh(&mut self, x: Value, y: Value) -> Value {
        let near = self.one_less_square(y);
        if !self.is_float || y.is_zero() {
            return near;
        }
        let [two, four] = [2, 4].map(|number| self.graph.constant(number));
        let (y, half) = (self.graph.frozen(y), self.graph.div(Value::ONE, two));
        let square = self.graph.mul(y, y);
        let is_near = self.graph.compare(Comparison::Less, square, half);
        let (branch, mark) = (self.graph.branch(is_near), self.graph.mark());
        let is_negative = self.graph.compare(Comparison::Less, y, Value::ZERO);
        let rate = self.graph.choose(is_negative, [two, -two]);
        let exponent = self.graph.mul(rate, x);
        let small = self.sibling(Function::Exp, &[exponent]);
        let (numerator, root) = (self.graph.mul(four, small), self.graph.add(Value::ONE, small));
        let denominator = self.graph.mul(root, root);
        let far = self.graph.div(numerator, denominator);
        self.graph.leave_side(mark);
        self.graph.select(branch, true, [near, far])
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

    /// By a second call, because `y / x` has no value at zero, unless the power has none either.
    fn of_power(&mut self, x: Value, exponent: Value) -> Slope {
        if let Some(whole @ ..=MAX_MULTIPLIED) = self.graph.as_exact_constant(exponent) {
            return self.of_whole_power(x, whole);
        }
        if x.is_zero() && self.graph.order_of_numbers(exponent, Value::ONE).is_some_and(|order| order.is_lt()) {
            return Slope::of([(x, -1)]);
        }
        if self.graph.as_number(exponent).is_some_and(|exponent| exponent < 0.0) {
            return Slope::of([(exponent, 1), (self.results[0], 1), (x, -1)]);
        }
        // An exponent of zero stays, or the slope would be zero times infinity. One that varies stays only where it must.
        let mut stays = self.is_zero(exponent);
        if self.graph.has_variables(&[exponent]) {
            let is_base_zero = self.is_zero(x);
            stays = self.graph.and(stays, is_base_zero);
        }
        let lower = self.graph.sub(exponent, Value::ONE);
        let lower = self.graph.choose(stays, [exponent, lower]);
        Slope::of([(exponent, 1), (self.sibling(Function::Powf, &[x, lower]), 1)])
    }
}
