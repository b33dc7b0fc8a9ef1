//! Keeps a derivative's steps within the range of exponents that the function's own steps use.
//!
//! The inputs are thought of as scaled by a large factor: all together, the point's alone, and each parameter
//! alone. Every node then has a power of that factor. A step whose power is beyond those of the function and of
//! the derivative itself would overflow or underflow first.

use super::Memory;
use super::sizes::{SCALINGS, Size};
use crate::graph::{External, Function, Graph, Node, NodeId, Operation, Operator, Routine, Value};
use crate::tree::Tree;
use std::collections::HashMap;

const ALL_INPUTS: usize = 0;
const THE_POINT: usize = 1;
/// An exponential is large or small whatever the size of its argument.
const EXPONENTIALS: usize = 2;
const FIRST_PARAMETER: usize = 3;

#[derive(Clone, Copy)]
struct Extent {
    size: Size,
    /// The largest step on the way to it.
    high: Size,
    /// The smallest step whose digits it needs.
    low: Size,
}

impl Extent {
    fn of(size: Size, operands: &[Self]) -> Self {
        let own = Self { size, high: size, low: size };
        operands.iter().fold(own, |own, it| Self { size, high: own.high.larger(it.high), low: own.low.smaller(it.low) })
    }

    /// That of a sum, in which a small term may underflow with no harm.
    fn largest(terms: &[Self]) -> Self {
        let size = terms.iter().map(|it| it.size).reduce(Size::larger).unwrap_or(Size::UNIT);
        let counted: Vec<_> = terms.iter().map(|it| Self { low: it.low.if_it_counts(it.size, size), ..*it }).collect();
        Self::of(size, &counted)
    }

    /// A divisor that underflows makes an infinity.
    fn inverse(self) -> Self {
        Self { size: -self.size, high: self.high.larger(-self.low), low: self.low }
    }

    fn reach(self) -> Size {
        self.high.larger(-self.low)
    }
}

/// A value, and whether it divides.
pub type Factor = (Value, bool);

pub struct Ranges {
    extents: Vec<Option<Box<Extent>>>,
    /// The size of each parameter, and of each other number that the macro cannot see into.
    parameters: HashMap<NodeId, Size>,
    points: HashMap<NodeId, Value>,
    is_reading_point: bool,
    /// How far a step may go.
    pub limit: Size,
}

impl Ranges {
    pub fn new(graph: &Graph, memory: &Memory, point: &[Value]) -> Self {
        let (extents, parameters, points) = (Vec::new(), HashMap::new(), memory.points.clone());
        let mut ranges = Self { extents, parameters, points, is_reading_point: true, limit: Size::UNIT };
        point.iter().for_each(|&entry| _ = ranges.extent(graph, entry));
        Self { is_reading_point: false, ..ranges }
    }

    /// Takes the limit from the function whose results these are.
    pub fn limit_to(&mut self, graph: &Graph, results: &[Value]) {
        let inputs = Size::scaled_by(&Vec::from_iter(0..SCALINGS)).distance();
        self.limit = results.iter().fold(inputs, |limit, &result| limit.larger(self.extent(graph, result).reach()));
    }

    /// For nodes that the graph has taken back.
    pub fn forget(&mut self, mark: NodeId) {
        self.extents.truncate(mark);
    }

    pub fn size(&mut self, graph: &Graph, value: Value) -> Size {
        self.extent(graph, value).size
    }

    pub fn size_of(&mut self, graph: &Graph, factors: &[Factor]) -> Size {
        factors.iter().fold(Size::UNIT, |size, &(value, divides)| match divides {
            true => size - self.size(graph, value),
            false => size + self.size(graph, value),
        })
    }

    /// How far the steps to these derivatives go beyond the limit, and beyond the derivatives themselves.
    pub fn excess(&mut self, graph: &Graph, entries: &[Value]) -> f32 {
        let of_entry = |&entry: &Value| {
            let extent = self.extent(graph, entry);
            extent.reach().beyond(self.limit.larger(extent.size.distance()))
        };
        entries.iter().map(of_entry).fold(Size::UNIT, Size::larger).total()
    }

    /// Whether the factors can be multiplied up from the left, with the divisors apart.
    pub fn keeps_range(&mut self, graph: &Graph, factors: &[Factor]) -> bool {
        let (limit, mut parts) = (self.limit.larger(self.size_of(graph, factors).distance()), [Size::UNIT; 2]);
        factors.iter().all(|&(value, divides)| {
            parts[usize::from(divides)] = parts[usize::from(divides)] + self.size(graph, value);
            parts[usize::from(divides)].is_within(limit)
        })
    }

    /// The product, with each factor applied in turn so as to stay near 1.
    pub fn product(&mut self, graph: &mut Graph, factors: &[Factor]) -> Value {
        let limit = self.limit.larger(self.size_of(graph, factors).distance());
        let mut rest: Vec<(Factor, Size)> = factors.iter().map(|&it| (it, self.size_of(graph, &[it]))).collect();
        let (mut product, mut size) = (Value::ONE, Size::UNIT);
        while !rest.is_empty() {
            let cost = |k: usize| {
                let (((_, divides), next), is_first) = (rest[k], product.node == Value::ONE.node);
                let balance = if is_first { f32::from(divides) } else { (size + next).distance().total() };
                ((size + next).beyond(limit).total(), balance)
            };
            let best = (1..rest.len()).fold(0, |best, k| if cost(k) < cost(best) { k } else { best });
            let ((value, divides), next) = rest.remove(best);
            let is_repeated = rest.iter().any(|(other, _)| *other == (value, true));
            product = match graph.known_reciprocal(value) {
                _ if !divides => graph.mul(product, value),
                None if !is_repeated => graph.div(product, value),
                _ => {
                    let reciprocal = graph.shared_reciprocal(value);
                    graph.mul(product, reciprocal)
                }
            };
            size = size + next;
        }
        product
    }

    fn extent(&mut self, graph: &Graph, value: Value) -> Extent {
        // An integer's range has nothing to do with exponents.
        if !graph.divides_exactly() {
            return Extent::of(Size::UNIT, &[]);
        }
        if let Some(Some(known)) = self.extents.get(value.node) {
            return **known;
        }
        self.extents.resize_with(graph.mark(), || None);
        let mut waiting = vec![value.node];
        while let Some(&id) = waiting.last() {
            let (operands, count) = (self.operands(graph, id), waiting.len());
            waiting.extend(operands.iter().map(|it| it.node).filter(|&it| self.extents[it].is_none()));
            if waiting.len() == count {
                let extents: Vec<Extent> =
                    operands.iter().filter_map(|it| self.extents[it.node].as_deref()).copied().collect();
                self.extents[id] = Some(Box::new(self.measure(graph, id, &extents)));
                waiting.pop();
            }
        }
        self.extent(graph, value)
    }

    /// Those that decide its size. A literal zero is left out of a choice, as it has none.
    fn operands(&self, graph: &Graph, id: NodeId) -> Vec<Value> {
        let node = graph.node(id);
        let present = |values: &[Value]| values.iter().copied().filter(|it| !it.is_zero()).collect();
        match (node, node.as_binary()) {
            (_, Some((_, a, b))) => vec![a, b],
            (Node::Variable(_), _) => vec![self.points[&id]],
            (&Node::Stated(value, _), _) => vec![value],
            (&Node::Element(whole, _), _) => vec![Value::of(whole)],
            (Node::Select { sides, .. }, _) => present(sides),
            (Node::Call(Routine::External(External { function: Some(function), .. }), _), _) => match function {
                Function::Min | Function::Max | Function::Clamp | Function::Hypot => {
                    present(&node.operands_and_arguments())
                }
                _ => node.operands_and_arguments(),
            },
            (Node::Call(routine, args), _) if routine.operation().is_some() => {
                args.iter().take(2).flat_map(|arg| present(&arg.leaves())).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The size of a number that is scaled alone, and with these others. Past a few, some are scaled together.
    fn own_size(&mut self, id: NodeId, [first, second]: [usize; 2]) -> Size {
        let own = FIRST_PARAMETER + self.parameters.len() % (SCALINGS - FIRST_PARAMETER);
        *self.parameters.entry(id).or_insert(Size::scaled_by(&[own, first, second]))
    }

    fn measure(&mut self, graph: &Graph, id: NodeId, operands: &[Extent]) -> Extent {
        let node = graph.node(id);
        match (node, node.as_binary(), operands) {
            (_, Some((Operator::Mul, ..)), [a, b]) => Extent::of(a.size + b.size, operands),
            (_, Some((Operator::Div, ..)), [a, b]) => Extent::of(a.size - b.size, &[*a, b.inverse()]),
            (Node::Variable(_), _, [point]) => Extent::of(point.size, &[]),
            (Node::Call(Routine::External(External { function: Some(function), .. }), args), ..) => {
                use Function::*;
                let grows = matches!(function, Exp | Exp2 | Exp10 | ExpM1 | Sinh | Cosh);
                let exponential = if grows { self.own_size(id, [EXPONENTIALS; 2]) } else { Size::UNIT };
                of_function(graph, (*function, exponential), args, operands)
            }
            (Node::Call(routine, args), ..) if routine.operation().is_some() => of_routine(routine, args, operands),
            (Node::Input(_) | Node::Call(..), ..) if graph.as_decimal(Value::of(id)).is_none() => Extent::of(
                self.own_size(id, [ALL_INPUTS, if self.is_reading_point { THE_POINT } else { ALL_INPUTS }]),
                &[],
            ),
            _ => Extent::largest(operands),
        }
    }
}

/// An exponential is given its size.
fn of_function(
    graph: &Graph,
    (function, exponential): (Function, Size),
    args: &[Tree<Value>],
    operands: &[Extent],
) -> Extent {
    use Function::*;
    let x = operands.first().map_or(Size::UNIT, |it| it.size);
    let small = x.smaller(Size::UNIT);
    let size = match function {
        Abs | Min | Max | Clamp | Hypot | AbsSub | Midpoint | NextUp | NextDown | ToDegrees | ToRadians => {
            return Extent::largest(operands);
        }
        MulAdd => return Extent::largest(&[Extent::of(x + operands[1].size, &operands[..2]), operands[2]]),
        Sqrt => x * 0.5,
        Cbrt => x * (1.0 / 3.0),
        Recip => -x,
        Powi(Some(exponent)) => x * exponent as f32,
        Powf => x * graph.as_number(args[1].leaves()[0]).unwrap_or(1.0) as f32,
        Powi(None) | Copysign => x,
        Rem | RemEuclid => x.smaller(operands[1].size),
        Floor | Ceil | Round | RoundTiesEven | Rint | Trunc => x.larger(Size::UNIT),
        DivEuclid => (x - operands[1].size).larger(Size::UNIT),
        ExpM1 | Sinh => small + exponential.larger(Size::UNIT),
        Cosh => return Extent { low: Size::UNIT, ..Extent::of(exponential.larger(Size::UNIT), operands) },
        Exp | Exp2 | Exp10 => return Extent { low: exponential, ..Extent::of(exponential, operands) },
        Sin | Tan | Asin | Atan | Tanh | Asinh | Atanh | Ln1p | Fract => small,
        Atan2 => (x - operands[1].size).smaller(Size::UNIT),
        Cos | SinCos | Acos => return Extent { low: Size::UNIT, ..Extent::of(Size::UNIT, operands) },
        Ln | Log | Log2 | Log10 | Acosh | Signum | IsFinite | IsNan | IsSignPositive | IsSignNegative => Size::UNIT,
    };
    Extent::of(size, operands)
}

fn of_routine(routine: &Routine, args: &[Tree<Value>], operands: &[Extent]) -> Extent {
    let (m, second) = operands.split_at(args[0].leaves().iter().filter(|it| !it.is_zero()).count());
    let (m, second) = (Extent::largest(m), Extent::largest(second));
    let rows = if let Tree::Branch(_, rows) = &args[0] { rows.len() as f32 } else { 1.0 };
    match routine.operation() {
        Some(Operation::Product) => Extent::of(m.size + second.size, &[m, second]),
        Some(Operation::Solve | Operation::TrySolve) => Extent::of(second.size - m.size, &[m, second]),
        Some(Operation::Determinant) => Extent::of(m.size * rows, &[m]),
        Some(Operation::Adjugate) => Extent::of(m.size * (rows - 1.0), &[m]),
        Some(Operation::Cholesky) => Extent::of(m.size * 0.5, &[m]),
        _ => Extent::of(-m.size, &[m]),
    }
}
