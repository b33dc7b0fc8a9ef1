//! Exact signs, as a pass over the graph. It lifts a polynomial out into a graph of its own, for the
//! run-time crate to evaluate, and `rounding` finds the formula that bounds its error.

mod rounding;

use crate::algebra::{Matrix, Policy};
use crate::graph::{Graph, Laws, Loops, Node, NodeId, Operation, Operator, Polynomial, Routine, TooLarge, Value};
use crate::tree::{Shape, Tree};
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

pub const MAX_DEGREE: u32 = 12;
pub const MAX_OPERATIONS: usize = 2500;

/// The most bits between a value's top and its grain that the run-time crate has primes for.
const MAX_BITS: i64 = 26_700;

/// Why there is no exact sign. A node is the one to blame.
pub enum Fault {
    TooLarge,
    HighDegree,
    Division(NodeId),
    Choice,
    /// A call, or anything else that may have rounded.
    Inexact(NodeId),
}

impl From<TooLarge> for Fault {
    fn from(_: TooLarge) -> Self {
        Self::TooLarge
    }
}

/// Tells whether one of the front end's nodes holds an exact number.
pub type InputTest<'a> = &'a dyn Fn(&Graph, NodeId) -> Result<(), Fault>;

/// Whether every input is finite, and the sign.
pub fn exact_sign(graph: &mut Graph, value: Value, is_input: InputTest) -> Result<[Value; 2], Fault> {
    let mut lifting = Lifting { graph, inputs: Vec::new(), steps: Vec::new(), expanded: HashMap::new() };
    lifting.collect(value, is_input)?;
    let routine = Routine::Sign(Rc::new(lifting.polynomial(value)?));
    let inputs = Tree::vector(lifting.inputs.iter().copied().map(Value::of));
    let parts = graph.call(routine, vec![inputs], &Tree::tuple(vec![Tree::Leaf(()); 2])).leaves();
    Ok([parts[0], parts[1]])
}

#[derive(Clone, Copy)]
enum Step {
    Sum(Value, Value),
    Product(Value, Value),
    /// An entry of a routine's result, as its formula.
    Same(Value),
}

struct Lifting<'a> {
    graph: &'a mut Graph,
    inputs: Vec<NodeId>,
    /// Operands come before their users.
    steps: Vec<(NodeId, Step)>,
    /// The formula of each routine.
    expanded: HashMap<NodeId, Matrix>,
}

impl Lifting<'_> {
    fn collect(&mut self, value: Value, is_input: InputTest) -> Result<(), Fault> {
        // A node waits a second time, with its step, for its operands.
        let (mut waiting, mut seen) = (vec![(value.node, None)], HashSet::new());
        while let Some((id, step)) = waiting.pop() {
            self.steps.extend(step.map(|step| (id, step)));
            if !seen.insert(id) {
                continue;
            }
            self.graph.spend(4)?;
            let step = match (self.graph.node(id), self.graph.node(id).as_binary()) {
                (Node::Select { .. }, _) => return Err(Fault::Choice),
                (_, Some((Operator::Div, ..))) => return Err(Fault::Division(id)),
                (_, Some((Operator::Mul, a, b))) => Some(Step::Product(a, b)),
                (_, Some((_, a, b))) => Some(Step::Sum(a, b)),
                _ => self.entry_of_routine(id)?.map(Step::Same),
            };
            match step {
                Some(Step::Sum(a, b) | Step::Product(a, b)) => {
                    waiting.extend([(id, step), (b.node, None), (a.node, None)])
                }
                Some(Step::Same(a)) => waiting.extend([(id, step), (a.node, None)]),
                None => self.inputs.push(is_input(self.graph, id).map(|()| id)?),
            }
        }
        self.inputs.sort_unstable();
        Ok(())
    }

    /// Loops would round, so their formula is taken.
    fn entry_of_routine(&mut self, id: NodeId) -> Result<Option<Value>, Fault> {
        let (mut call, mut place) = (id, Vec::new());
        while let Node::Element(whole, position) = *self.graph.node(call) {
            place.insert(0, position.index);
            call = whole;
        }
        let (operation, mut operands, is_transposed) = match self.graph.node(call) {
            Node::Call(routine, _) if routine.is_definite() || routine.operation().is_some_and(Operation::divides) => {
                return Err(Fault::Division(call));
            }
            Node::Call(Routine::Loops(Loops { operation, is_transposed, .. }), args) => {
                (*operation, args.iter().filter_map(Matrix::from_tree).collect::<Vec<_>>(), *is_transposed)
            }
            _ => return Ok(None),
        };
        if !self.expanded.contains_key(&call) {
            if is_transposed {
                operands[0] = operands[0].transpose();
            }
            let formula =
                self.graph.attempt(8 * MAX_OPERATIONS, |graph| operation.expand(graph, Policy::Expand, &operands))?;
            self.expanded.insert(call, formula);
        }
        place.resize(2, 0);
        Ok(Some(self.expanded[&call][(place[0], place[1])]))
    }

    fn polynomial(&self, value: Value) -> Result<Polynomial, Fault> {
        if self.steps.len() > MAX_OPERATIONS {
            return Err(Fault::TooLarge);
        }
        let mut lifted = Graph::new(Laws::float(f64::MANTISSA_DIGITS).as_field());
        let inputs = lifted.input(0, &Shape::list(self.inputs.len())).leaves();
        let mut images: HashMap<NodeId, (Value, Range)> = HashMap::new();
        for (&id, input) in self.inputs.iter().zip(inputs) {
            let is_whole = self.graph.as_constant(Value::of(id)).is_some();
            images.insert(id, (input, if is_whole { Range::WHOLE } else { Range::FLOAT }));
        }
        let image = |images: &HashMap<NodeId, (Value, Range)>, value: Value| {
            (images[&value.node].0.negated_if(value.negated), images[&value.node].1)
        };
        for &(id, step) in &self.steps {
            let of = |operand: Value| image(&images, operand);
            let (value, range) = match step {
                Step::Sum(a, b) => (lifted.add(of(a).0, of(b).0), of(a).1.plus(of(b).1)),
                Step::Product(a, b) => (lifted.mul(of(a).0, of(b).0), of(a).1.times(of(b).1)),
                Step::Same(a) => of(a),
            };
            if range.degree > MAX_DEGREE || range.bits > MAX_BITS {
                return Err(if range.degree > MAX_DEGREE { Fault::HighDegree } else { Fault::TooLarge });
            }
            images.insert(id, (value, range));
        }
        let (value, range) = image(&images, value);
        Ok(rounding::bound(lifted, value, self.inputs.len(), range.degree))
    }
}

/// The most that a value can span, from the grain of its terms to their top.
#[derive(Clone, Copy)]
struct Range {
    degree: u32,
    bits: i64,
}

impl Range {
    const FLOAT: Self = Self { degree: 1, bits: 1074 + 1024 };
    const WHOLE: Self = Self { degree: 0, bits: 65 };

    fn times(self, other: Self) -> Self {
        Self { degree: self.degree + other.degree, bits: self.bits + other.bits }
    }

    /// The grain is that of the higher degree, and the top may be the other's.
    fn plus(self, other: Self) -> Self {
        let degree = self.degree.max(other.degree);
        let bits = |it: Self| it.bits + 1074 * i64::from(degree - it.degree);
        Self { degree, bits: bits(self).max(bits(other)) + 1 }
    }
}
