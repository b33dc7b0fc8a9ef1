//! What the graph already has, in the form in which a derivative can find it.

use super::fingerprint::{Fingerprint, Summaries};
use super::linear::Slope;
use super::terms::{Factor, Term};
use crate::graph::{Graph, NodeId, Operator, Value};
use std::collections::{BTreeSet, HashMap};

/// The most factors of a product that is taken apart.
const MAX_OPENED: u32 = 6;

/// The largest denominator of a decimal that is taken for a coefficient. A power of two leaves it exact.
const DECIMAL_DENOMINATOR: f64 = 64.0;

/// The numerator and denominator of a literal that is small and exact.
pub fn as_ratio(graph: &Graph, id: NodeId) -> Option<(i64, i64)> {
    let (numerator, denominator) = match graph.as_decimal(Value::of(id)) {
        Some(decimal) if (decimal * DECIMAL_DENOMINATOR).fract() == 0.0 && decimal.abs() < 1024.0 => {
            ((decimal * DECIMAL_DENOMINATOR) as i128, DECIMAL_DENOMINATOR as i128)
        }
        _ => {
            graph.as_fraction(Value::of(id)).filter(|&(_, denominator)| denominator == 1 || graph.divides_exactly())?
        }
    };
    let limit = i128::from(limit(graph));
    (numerator != 0 && numerator.abs() <= limit && (1..=limit).contains(&denominator))
        .then_some((numerator as i64, denominator as i64))
}

/// The largest numerator or denominator of a coefficient. Every scalar holds it exactly.
pub fn limit(graph: &Graph) -> i64 {
    graph.laws.least.map_or(i128::MAX, |least| -least - 1).min(1 << f32::MANTISSA_DIGITS) as i64
}

pub struct Known {
    /// Whether a product is read as its factors, so that they can cancel and be regrouped.
    opens_products: bool,
    read: HashMap<NodeId, Term>,
    /// The products that are there for free, by their last factor.
    pub products: HashMap<Factor, Vec<(Term, Value)>>,
    pub reciprocals: HashMap<Factor, Value>,
}

impl Known {
    /// `free` are nodes that may be used at no cost.
    pub fn new(graph: &Graph, free: &BTreeSet<NodeId>, opens_products: bool) -> Self {
        let mut known =
            Self { opens_products, read: HashMap::new(), products: HashMap::new(), reciprocals: HashMap::new() };
        for &id in free {
            let term = known.node(graph, id, MAX_OPENED);
            match term.powers[..] {
                [(factor, -1)] if term.coefficient.is_unit() => {
                    known.reciprocals.insert(factor, Value::of(id).negated_if(term.coefficient.is_negative()));
                }
                [.., (last, _)] if term.size() > 1 => {
                    known.products.entry(last).or_default().push((term, Value::of(id)))
                }
                _ => {}
            }
        }
        known
    }

    /// Its factors, each with its exponent.
    pub fn slope(&mut self, graph: &Graph, slope: &Slope) -> Vec<Term> {
        let mut factors = vec![Term::ONE.negated_if(slope.negated)];
        for &(base, exponent) in &slope.powers {
            let term = self.node(graph, base.node, MAX_OPENED).negated_if(base.negated);
            let term = if exponent < 0 { term.inverse() } else { term };
            factors.extend(vec![term; exponent.unsigned_abs() as usize]);
        }
        factors
    }

    fn node(&mut self, graph: &Graph, id: NodeId, depth: u32) -> Term {
        if let Some(term) = self.read.get(&id) {
            return term.clone();
        }
        let term = self.open(graph, id, depth).unwrap_or_else(|| Term::of(id));
        self.read.insert(id, term.clone());
        term
    }

    fn open(&mut self, graph: &Graph, id: NodeId, depth: u32) -> Option<Term> {
        if let Some((numerator, denominator)) = as_ratio(graph, id) {
            return Some(Term::constant(numerator, denominator));
        }
        let (operator, a, b) = graph.node(id).as_binary()?;
        let opens = match operator {
            Operator::Mul => self.opens_products,
            Operator::Div => graph.divides_exactly() && (self.opens_products || a == Value::ONE),
            _ => false,
        };
        let depth = depth.checked_sub(1).filter(|_| opens && !a.is_zero() && !b.is_zero())?;
        let [a, b] = [a, b].map(|value| self.node(graph, value.node, depth).negated_if(value.negated));
        // Dividing by a quotient would multiply by its divisor, and so hide a NaN or make one.
        let is_plain = operator == Operator::Mul || b.powers.iter().all(|&(_, exponent)| exponent > 0);
        let term = a.times(&if operator == Operator::Div { b.inverse() } else { b.clone() }, limit(graph))?;
        // Where factors have cancelled, the node may be NaN although the term is not.
        (is_plain && term.degree() == a.degree() + b.degree() && term.degree() <= MAX_OPENED).then_some(term)
    }
}

/// The sums that are there for free, by their fingerprints, each with its unknowns.
pub type Sums = HashMap<Fingerprint, (Value, u64)>;

pub fn sums(graph: &Graph, free: &BTreeSet<NodeId>, summaries: &mut Summaries) -> Sums {
    let mut sums = Sums::new();
    for &id in free.iter().filter(|&&id| matches!(graph.node(id).as_binary(), Some((Operator::Add, ..)))) {
        let summary = summaries.of(graph, id);
        if summary.is_harmless {
            let (key, is_opposite) = summary.fingerprint.unsigned();
            sums.entry(key).or_insert((Value::of(id).negated_if(is_opposite), summary.unknowns));
        }
    }
    sums
}
