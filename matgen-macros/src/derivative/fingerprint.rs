//! A formula's value at one arbitrary point, modulo a prime.
//!
//! Formulas that are equal in algebra have one fingerprint, however they are written. Two others
//! share one with a chance of about one in 2⁶³.

use crate::graph::{Function, Graph, Node, NodeId, Operator, Routine, Value};
use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::{Add, Mul, Neg};

/// It is near no power of two, so that no likely constant is a multiple of it.
const PRIME: u64 = 8_675_309_421_357_911_083;

/// Past this depth a node is taken for an unknown, which can only hide an equality.
const MAX_DEPTH: usize = 48;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Fingerprint(u64);

impl Fingerprint {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(1);

    pub fn of(integer: i128) -> Self {
        Self(integer.rem_euclid(PRIME.into()) as u64)
    }

    pub fn arbitrary(seed: u64) -> Self {
        Self(scramble(seed) % (PRIME - 1) + 1)
    }

    /// The integer nearest zero that has this fingerprint.
    pub fn integer(self) -> i64 {
        if self.0 > PRIME / 2 { self.0 as i64 - PRIME as i64 } else { self.0 as i64 }
    }

    /// The same for a formula and its opposite, and whether this is the opposite.
    pub fn unsigned(self) -> (Self, bool) {
        if self.0 > PRIME / 2 { (-self, true) } else { (self, false) }
    }

    pub fn of_call(function: Function, args: &[Self]) -> Self {
        match (function, args) {
            (Function::Recip, &[x]) => x.inverse(),
            (Function::MulAdd, &[a, b, c]) => a * b + c,
            (Function::Powi(Some(exponent @ -8..=8)), &[x]) => {
                (0..exponent.abs()).fold(Self::ONE, |power, _| power * if exponent < 0 { x.inverse() } else { x })
            }
            _ => {
                let mut hasher = DefaultHasher::new();
                (function, args).hash(&mut hasher);
                Self::arbitrary(hasher.finish())
            }
        }
    }

    pub fn inverse(self) -> Self {
        let ((mut a, mut b), (mut x, mut y)) = ((self.0, PRIME), (1i128, 0i128));
        while b != 0 {
            (a, b, x, y) = (b, a % b, y, x - i128::from(a / b) * y);
        }
        Self::of(x)
    }
}

fn scramble(seed: u64) -> u64 {
    let round = |bits: u64| (bits ^ (bits >> 29)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let bits = round(round(round(seed.wrapping_add(PRIME))));
    bits ^ (bits >> 32)
}

impl Add for Fingerprint {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self((self.0 + other.0) % PRIME)
    }
}

impl Mul for Fingerprint {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self((self.0 as u128 * other.0 as u128 % PRIME as u128) as u64)
    }
}

impl Neg for Fingerprint {
    type Output = Self;

    fn neg(self) -> Self {
        Self((PRIME - self.0) % PRIME)
    }
}

#[derive(Clone, Copy)]
pub struct Summary {
    pub fingerprint: Fingerprint,
    /// A bit for each unknown that it is a formula in. Unknowns may share a bit.
    pub unknowns: u64,
    /// Whether it can be computed anywhere: it does not divide, and no side keeps a part of it.
    pub is_harmless: bool,
}

#[derive(Default)]
pub struct Summaries {
    known: HashMap<NodeId, Summary>,
    sees_calls: bool,
}

impl Summaries {
    /// They take calls of one function with equal arguments to be equal, as are two spellings of a decimal, and `powi(2)` for a product.
    pub fn of_calls_too() -> Self {
        Self { sees_calls: true, ..Self::default() }
    }

    pub fn of(&mut self, graph: &Graph, id: NodeId) -> Summary {
        self.within(graph, Value::of(id), MAX_DEPTH)
    }

    pub fn of_value(&mut self, graph: &Graph, value: Value) -> Fingerprint {
        match graph.as_number(value) {
            Some(0.0) => Fingerprint::ZERO,
            Some(1.0) => Fingerprint::ONE,
            _ => self.within(graph, value, MAX_DEPTH).fingerprint,
        }
    }

    fn within(&mut self, graph: &Graph, value: Value, depth: usize) -> Summary {
        let summary = self.known.get(&value.node).copied().unwrap_or_else(|| {
            let id = value.node;
            let (fingerprint, unknowns) =
                (on_circle(graph, id).unwrap_or(Fingerprint::arbitrary(id as u64)), 1 << (id % 64));
            let unknown = Summary { fingerprint, unknowns, is_harmless: graph.is_shared(id) };
            // A formula that cancels to nothing leaves its rounding, which may yet be divided by.
            let summary =
                self.compute(graph, id, depth).filter(|it| it.fingerprint != Fingerprint::ZERO).unwrap_or(unknown);
            self.known.insert(id, summary);
            summary
        });
        Summary { fingerprint: if value.negated { -summary.fingerprint } else { summary.fingerprint }, ..summary }
    }

    fn compute(&mut self, graph: &Graph, id: NodeId, depth: usize) -> Option<Summary> {
        if let Some((numerator, denominator)) = super::known::as_ratio(graph, id) {
            let fingerprint = Fingerprint::of(numerator.into()) * Fingerprint::of(denominator.into()).inverse();
            return Some(Summary { fingerprint, unknowns: 0, is_harmless: true });
        }
        if let Some(decimal) = graph.as_decimal(Value::of(id)).filter(|_| self.sees_calls) {
            return Some(Summary {
                fingerprint: Fingerprint::arbitrary(decimal.to_bits()),
                unknowns: 0,
                is_harmless: false,
            });
        }
        if let Some(function) = function_in(graph.node(id)).filter(|_| self.sees_calls && depth > 0) {
            let args = Vec::from_iter(
                graph
                    .node(id)
                    .operands_and_arguments()
                    .into_iter()
                    .map(|it| self.within(graph, it, depth - 1).fingerprint),
            );
            return Some(Summary {
                fingerprint: Fingerprint::of_call(function, &args),
                unknowns: 1 << (id % 64),
                is_harmless: false,
            });
        }
        let ((operator, a, b), depth) = (graph.node(id).as_binary()?, depth.checked_sub(1)?);
        let (a, b) = (self.within(graph, a, depth), self.within(graph, b, depth));
        let fingerprint = match operator {
            Operator::Mul => a.fingerprint * b.fingerprint,
            Operator::Div if graph.divides_exactly() => a.fingerprint * b.fingerprint.inverse(),
            Operator::Div => return None,
            _ => a.fingerprint + b.fingerprint,
        };
        let is_harmless = a.is_harmless && b.is_harmless && operator != Operator::Div && graph.is_shared(id);
        Some(Summary { fingerprint, unknowns: a.unknowns | b.unknowns, is_harmless })
    }
}

/// The function that a node calls, if its arguments decide a scalar result.
pub fn function_in(node: &Node) -> Option<Function> {
    node.external()?.function.filter(|it| !matches!(it, Function::Powi(None) | Function::SinCos) && !it.is_test())
}

/// A sine and cosine of one angle get fingerprints whose squares add up to one.
fn on_circle(graph: &Graph, id: NodeId) -> Option<Fingerprint> {
    let (call, index) = if let Node::Element(whole, at) = *graph.node(id) { (whole, at.index) } else { (id, 0) };
    let Node::Call(Routine::External(external), args) = graph.node(call) else {
        return None;
    };
    let is_cosine = match external.function? {
        Function::Sin | Function::SinCos => index == 1,
        Function::Cos => true,
        _ => return None,
    };
    let angle = args[0].leaves()[0];
    let t = Fingerprint::arbitrary(!(2 * angle.node as u64 + u64::from(angle.negated)));
    let numerator = if is_cosine { Fingerprint::ONE + -(t * t) } else { t + t };
    Some(numerator * (Fingerprint::ONE + t * t).inverse())
}
