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

/// For each pair's difference, the reading whose base the most others have too. If that has a factor which varies, and so
/// may be the one that is zero, the best reading without that factor follows.
pub fn shared_multiples(graph: &Graph, survey: &Survey, pairs: &[[Value; 2]]) -> Vec<Vec<Multiple>> {
    let mut search = Search { graph, survey, summaries: Summaries::of_calls_too() };
    let readings = Vec::from_iter(pairs.iter().map(|&pair| search.of_difference(pair)));
    let (key, mut ranks) = (|it: &Multiple| it.base.unsigned().0, HashMap::new());
    for reading in readings.iter().flatten() {
        let order = ranks.len();
        ranks.entry(key(reading)).or_insert((0isize, order)).0 -= 1;
    }
    let best = |mut readings: Vec<Multiple>| {
        readings.sort_by_key(|it| ranks[&key(it)]);
        let first = readings.remove(0);
        let is_other = |it: &Multiple| {
            first.factors.iter().any(|&factor| survey.of(Value::of(factor)).may_vary && !it.factors.contains(&factor))
        };
        let second = readings.into_iter().find(|it| ranks[&key(it)].0 < -1 && is_other(it));
        [first].into_iter().chain(second).collect()
    };
    readings.into_iter().map(best).collect()
}

impl Search<'_> {
    fn whole(&mut self, value: Value) -> Fingerprint {
        self.summaries.of_value(self.graph, value)
    }

    /// The readings of `value + offset`.
    fn shifted(&mut self, value: Value, offset: Fingerprint, depth: usize) -> Vec<Multiple> {
        let signed = |it: Fingerprint| if value.negated { -it } else { it };
        let mut readings = vec![Multiple { base: self.whole(value) + offset, factors: Vec::new() }];
        let steps = if depth == 0 { Vec::new() } else { self.steps(value.node, signed(offset)) };
        for (inner, offset, factor) in steps.into_iter().filter(|step| self.survey.of(step.0).may_vary) {
            for Multiple { base, mut factors } in self.shifted(inner, offset, depth - 1) {
                let base = signed(if factor.is_some_and(|it| it.negated) { -base } else { base });
                if readings.len() < MAX_READINGS && readings.iter().all(|it| it.base.unsigned().0 != base.unsigned().0)
                {
                    factors.extend(factor.map(|it| it.node));
                    factors.sort_unstable();
                    readings.push(Multiple { base, factors });
                }
            }
        }
        readings
    }

    /// Ways to undo a node's last step. Near its zero, `node + offset` has the sign of `(inner + offset) * factor`.
    fn steps(&mut self, id: NodeId, offset: Fingerprint) -> Vec<(Value, Fingerprint, Option<Value>)> {
        use Function::*;
        let (node, one) = (self.graph.node(id), Fingerprint::ONE);
        let (function, args) = (node.external().and_then(|it| it.function), node.operands_and_arguments());
        let mut of_product = |a: Value, b: Value, added: Value| {
            let offset = offset + self.whole(added);
            [(a, b), (b, a)].map(|(inner, factor)| (inner, offset * self.whole(factor).inverse(), Some(factor))).into()
        };
        let inner = match (node.as_binary(), function) {
            (Some((Operator::Mul, a, b)), _) => return of_product(a, b, Value::ZERO),
            (_, Some(MulAdd)) => return of_product(args[0], args[1], args[2]),
            (Some((Operator::Div, a, b)), _) => return self.of_quotient(a, b, offset),
            (_, Some(Recip)) => return self.of_quotient(Value::ONE, args[0], offset),
            (Some((_, a, b)), _) if a == b => vec![(a, offset * (one + one).inverse())],
            (Some((_, a, b)), _) => vec![(a, offset + self.whole(b)), (b, offset + self.whole(a))],
            // Away from its bounds, a clamp is its argument.
            (_, Some(Min | Max | Clamp)) if args.iter().all(|&arg| self.whole(arg) + offset != Fingerprint::ZERO) => {
                args.iter().map(|&arg| (arg, offset)).collect()
            }
            // At its bound, it leaves that just where its other argument passes it.
            (_, Some(Min | Max)) => args
                .iter()
                .filter(|&&arg| self.whole(arg) + offset != Fingerprint::ZERO)
                .map(|&arg| (arg, offset))
                .collect(),
            (_, Some(Exp | Exp2 | Exp10)) if offset == -one => vec![(args[0], Fingerprint::ZERO)],
            (_, Some(Sqrt)) if offset != Fingerprint::ZERO => vec![(args[0], -(offset * offset))],
            _ if offset != Fingerprint::ZERO => Vec::new(),
            (_, Some(Ln | Log2 | Log10)) => vec![(args[0], -one)],
            (
                _,
                Some(
                    ExpM1 | Ln1p | Sin | Tan | Sinh | Tanh | Asin | Atan | Asinh | Atanh | Cbrt | ToRadians | ToDegrees,
                ),
            ) => {
                vec![(args[0], offset)]
            }
            _ => Vec::new(),
        };
        inner.into_iter().map(|(inner, offset)| (inner, offset, None)).collect()
    }

    /// The divisor can be freed only where the sign of `offset` is known.
    fn of_quotient(&mut self, a: Value, b: Value, offset: Fingerprint) -> Vec<(Value, Fingerprint, Option<Value>)> {
        let by_divisor = (offset.integer().abs() == 1)
            .then(|| (b, self.whole(a) * offset, Some(b.negated_if(offset.integer() < 0))));
        [(a, offset * self.whole(b), Some(b))].into_iter().chain(by_divisor).collect()
    }

    fn of_difference(&mut self, [a, b]: [Value; 2]) -> Vec<Multiple> {
        let offsets = [-self.whole(b), self.whole(a)];
        let (mut readings, others) = (self.shifted(a, offsets[0], MAX_DEPTH), self.shifted(-b, offsets[1], MAX_DEPTH));
        let is_new = |other: &Multiple| readings.iter().all(|it| it.base.unsigned().0 != other.base.unsigned().0);
        readings.extend(Vec::from_iter(others.into_iter().filter(is_new)));
        readings
    }
}
