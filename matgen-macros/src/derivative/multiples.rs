//! Finds what a difference is a multiple of, so that `x / d - 1` and `k * (x - d)` are seen to change sign together.

use super::fingerprint::{Fingerprint, Summaries};
use super::survey::Survey;
use crate::graph::{Function, Graph, NodeId, Operator, Value};
use std::collections::HashMap;

/// How deep a difference is searched for factors.
const MAX_DEPTH: usize = 6;

/// The most readings of one value.
const MAX_READINGS: usize = 12;

/// A value that has the sign of a base times some factors.
#[derive(Clone)]
pub struct Multiple {
    pub base: Fingerprint,
    pub factors: Vec<NodeId>,
}

struct Search<'a> {
    graph: &'a Graph,
    survey: &'a Survey,
    summaries: Summaries,
}

/// For each pair's difference, the reading whose base the most others have too.
pub fn shared_multiples(graph: &Graph, survey: &Survey, pairs: &[[Value; 2]]) -> Vec<Multiple> {
    let mut search = Search { graph, survey, summaries: Summaries::default() };
    let readings = Vec::from_iter(pairs.iter().map(|&[a, b]| search.of_sum([a, -b], MAX_DEPTH)));
    let (key, mut ranks) = (|it: &Multiple| it.base.unsigned().0, HashMap::new());
    for reading in readings.iter().flatten() {
        let order = ranks.len();
        ranks.entry(key(reading)).or_insert((0isize, order)).0 -= 1;
    }
    readings.into_iter().filter_map(|readings| readings.into_iter().min_by_key(|it| ranks[&key(it)])).collect()
}

fn distinct(readings: Vec<Multiple>) -> Vec<Multiple> {
    let mut kept: Vec<Multiple> = Vec::new();
    for reading in readings {
        if kept.len() < MAX_READINGS && kept.iter().all(|it| it.base.unsigned().0 != reading.base.unsigned().0) {
            kept.push(reading);
        }
    }
    kept
}

impl Search<'_> {
    fn whole(&mut self, value: Value) -> Fingerprint {
        let fingerprint = self.summaries.of(self.graph, value.node).fingerprint;
        if value.negated { -fingerprint } else { fingerprint }
    }

    fn varies(&self, value: Value) -> bool {
        self.survey.of(value).may_vary
    }

    /// The argument of one of these functions.
    fn argument(&self, value: Value, functions: &[Function]) -> Option<Value> {
        let node = self.graph.node(value.node);
        functions.contains(&node.external()?.function?).then(|| node.operands_and_arguments()[0])
    }

    fn of(&mut self, value: Value, depth: usize) -> Vec<Multiple> {
        use Function::*;
        let mut readings = vec![Multiple { base: self.whole(value), factors: Vec::new() }];
        let Some(depth) = depth.checked_sub(1).filter(|_| self.varies(value)) else { return readings };
        let signed = |it: Value| it.negated_if(value.negated);
        let products = match self.graph.node(value.node).as_binary() {
            Some((Operator::Add, a, b)) => return self.of_sum([a, b].map(signed), depth),
            Some((Operator::Mul, a, b)) => vec![(a, b), (b, a)],
            Some((_, a, b)) => vec![(a, b)],
            None => Vec::new(),
        };
        for (inner, factor) in products {
            for mut reading in self.of(signed(inner).negated_if(factor.negated), depth) {
                reading.factors.push(factor.node);
                reading.factors.sort_unstable();
                readings.extend(self.varies(inner).then_some(reading));
            }
        }
        // Each of these has its argument's sign.
        if let Some(inner) = self.argument(value, &[ExpM1, Ln1p, Sinh, Tanh, Asinh, Atanh, Asin, Atan, Cbrt]) {
            readings.extend(self.of(signed(inner), depth));
        }
        distinct(readings)
    }

    fn of_sum(&mut self, [a, b]: [Value; 2], depth: usize) -> Vec<Multiple> {
        let is_zero = |value: Value| self.graph.as_number(value) == Some(0.0);
        if is_zero(a) || is_zero(b) || a == b {
            return self.of(if is_zero(a) { b } else { a }, depth);
        }
        let sum = self.whole(a) + self.whole(b);
        let mut readings = vec![Multiple { base: sum, factors: Vec::new() }];
        for (term, other) in [(a, b), (b, a)] {
            let is_less_one = self.graph.as_number(other.negated_if(term.negated)) == Some(-1.0);
            if let Some(exponent) = self.argument(term, &[Function::Exp]).filter(|_| is_less_one) {
                readings.extend(self.of(exponent.negated_if(term.negated), depth));
            }
            // The whole sum is divided by what multiplies this term's base.
            let share = sum * self.whole(term).inverse();
            readings.extend(self.of(term, depth).into_iter().map(|it| Multiple { base: it.base * share, ..it }));
        }
        distinct(readings)
    }
}
