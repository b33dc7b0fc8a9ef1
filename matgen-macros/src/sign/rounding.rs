//! A polynomial's magnitude, and the number of roundings by which its error is measured against that.

use crate::graph::{Graph, Laws, Operator, Polynomial, Value};
use crate::tree::{Shape, Tree};

/// The most products whose underflow one tiny term is trusted to cover.
const MAX_UNCOVERED: u32 = 1 << 20;

#[derive(Clone, Copy)]
struct Bound {
    magnitude: Value,
    roundings: u32,
    /// Whether nothing rounded has cancelled in it, so that its magnitude is its own absolute value.
    is_tight: bool,
    /// Whether it is a sum of squares.
    is_positive: bool,
    /// How many of its terms may have underflowed.
    uncovered: u32,
}

/// The magnitudes' own graph. Its inputs are a tiny number, and the absolute value of each of `bases`.
struct Magnitudes {
    graph: Graph,
    bases: Vec<(Value, bool)>,
    inputs: Vec<Value>,
    tiny: Value,
}

impl Magnitudes {
    /// A tight value takes its place among the bases only once it is needed.
    fn of(&mut self, bound: Bound) -> Value {
        if !bound.is_tight {
            return bound.magnitude;
        }
        let base = (bound.magnitude, bound.is_positive);
        let index = self.bases.iter().position(|&known| known == base).unwrap_or(self.bases.len());
        self.bases.extend((index == self.bases.len()).then_some(base));
        self.inputs[index]
    }

    /// An error from underflow is absolute. It must be made relative before anything multiplies it.
    fn covered(&mut self, bound: Bound) -> Bound {
        if bound.uncovered == 0 {
            return bound;
        }
        let magnitude = self.of(bound);
        Bound { magnitude: self.graph.add(magnitude, self.tiny), is_tight: false, uncovered: 0, ..bound }
    }

    fn of_product(&mut self, own: Value, [a, b]: [Bound; 2], is_square: bool) -> Bound {
        let (a, b) = (self.covered(a), self.covered(b));
        let is_tight = a.is_tight && b.is_tight;
        let magnitude = if is_tight { own } else { self.combine(Graph::mul, a, b) };
        Bound { magnitude, roundings: a.roundings + b.roundings + 1, is_tight, is_positive: is_square, uncovered: 1 }
    }

    fn of_sum(&mut self, own: Value, [a, b]: [Bound; 2], is_difference: bool) -> Bound {
        let is_positive = a.is_positive && b.is_positive && !is_difference;
        let is_tight = a.roundings + b.roundings == 0 || (is_positive && a.is_tight && b.is_tight);
        let magnitude = if is_tight { own } else { self.combine(Graph::add, a, b) };
        let (roundings, uncovered) = (a.roundings.max(b.roundings) + 1, a.uncovered + b.uncovered);
        let sum = Bound { magnitude, roundings, is_tight, is_positive, uncovered };
        if uncovered > MAX_UNCOVERED { self.covered(sum) } else { sum }
    }

    fn combine(&mut self, apply: fn(&mut Graph, Value, Value) -> Value, a: Bound, b: Bound) -> Value {
        let (a, b) = (self.of(a), self.of(b));
        apply(&mut self.graph, a, b)
    }
}

/// `lifted` has nothing but inputs, sums and products.
pub fn bound(lifted: Graph, value: Value, input_count: usize, degree: u32) -> Polynomial {
    let mut graph = Graph::new(Laws::FIELD);
    let (inputs, tiny) =
        (graph.input(0, &Shape::list(lifted.mark())).leaves(), graph.input(1, &Tree::Leaf(())).leaves()[0]);
    let (mut magnitudes, mut bounds) = (Magnitudes { graph, bases: Vec::new(), inputs, tiny }, Vec::<Bound>::new());
    for id in 0..lifted.mark() {
        let own = Value::of(id);
        bounds.push(match lifted.node(id).as_binary() {
            Some((Operator::Mul, a, b)) => magnitudes.of_product(own, [bounds[a.node], bounds[b.node]], a == b),
            Some((_, a, b)) => magnitudes.of_sum(own, [bounds[a.node], bounds[b.node]], a.negated != b.negated),
            None => Bound { magnitude: own, roundings: 0, is_tight: true, is_positive: false, uncovered: 0 },
        });
    }
    let whole = magnitudes.covered(bounds[value.node]);
    let magnitude = Tree::Leaf(magnitudes.of(whole));
    let formula = lifted.finish(Tree::Leaf(value));
    Polynomial {
        formula,
        input_count,
        bases: magnitudes.bases,
        magnitude: magnitudes.graph.finish(magnitude),
        roundings: whole.roundings,
        degree,
    }
}
