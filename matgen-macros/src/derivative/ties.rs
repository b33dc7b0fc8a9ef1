//! Makes the kinks and conditions that test one difference agree on a side where it is zero.
//!
//! A kink is continuous, so it can simply take the other side's slope. A condition or a sign need not be, and its
//! other side may be singular. So for those the tape is run a second time, and `mod.rs` checks that result.

use super::Memory;
use super::fingerprint::{Fingerprint, Summaries};
use super::replay::Replay;
use super::survey::Survey;
use crate::graph::{Comparison, Function, Gives, Graph, Node, NodeId, Operator, Order, Routine, Value};
use crate::tree::Tree;
use std::collections::{BTreeMap, HashMap};

/// A node, and which of its tests.
pub type TestId = (NodeId, usize);

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Kink,
    /// It reads the sign of a zero.
    Sign,
    Condition,
}

#[derive(Clone, Copy)]
struct Test {
    kind: Kind,
    sides: [Value; 2],
    /// Whether it takes the first for the larger where the two are equal.
    is_above: bool,
}

fn tests(node: &Node) -> Vec<Test> {
    let (args, test) = (node.operands_and_arguments(), |kind, sides, is_above| Test { kind, sides, is_above });
    let of_zero = |kind, index: usize| test(kind, [args[index], Value::ZERO], true);
    let of_first = |index: usize, is_above| test(Kind::Kink, [args[0], args[index]], is_above);
    match (node, node.external().and_then(|it| it.function)) {
        (&Node::Compare(comparison, a, b), _) if comparison != Comparison::Equal => {
            vec![test(Kind::Condition, [a, b], comparison == Comparison::Less)]
        }
        (_, Some(Function::Abs)) => vec![of_zero(Kind::Kink, 0)],
        (_, Some(Function::Signum)) => vec![of_zero(Kind::Sign, 0)],
        (_, Some(Function::Copysign)) => vec![of_zero(Kind::Kink, 0), of_zero(Kind::Sign, 1)],
        (_, Some(Function::Min)) => vec![of_first(1, false)],
        (_, Some(Function::Max)) => vec![of_first(1, true)],
        (_, Some(Function::Clamp)) => vec![of_first(1, true), of_first(2, false)],
        _ => Vec::new(),
    }
}

/// It is the same for a difference's literal multiples, with whether this one is negative.
fn difference(graph: &Graph, summaries: &mut Summaries, [mut a, mut b]: [Value; 2]) -> (Fingerprint, bool) {
    if a.is_zero() || a == -b {
        (a, b) = (-b, Value::ZERO);
    }
    while let (true, Some((operator, p, q))) = (b.is_zero(), graph.node(a.node).as_binary()) {
        let scaled = |value: Value, factor: Value| Some(value.negated_if(graph.as_number(factor)? < 0.0));
        let inner = match operator {
            Operator::Mul => scaled(p, q).or(scaled(q, p)),
            Operator::Div => scaled(p, q),
            _ => (p == q).then_some(p),
        };
        let Some(inner) = inner else { break };
        a = inner.negated_if(a.negated);
    }
    let signed = |value: Value| {
        let fingerprint = if value.is_zero() { Fingerprint::ZERO } else { summaries.of(graph, value.node).fingerprint };
        if value.negated { -fingerprint } else { fingerprint }
    };
    let [a, b] = [a, -b].map(signed);
    (a + b).unsigned()
}

/// Whether the tape may run twice, and on sides that Rust would not take.
fn is_harmless(graph: &Graph, survey: &Survey, is_float: bool) -> bool {
    survey.steps().into_iter().all(|id| match graph.node(id) {
        Node::Select { gives, .. } => *gives != Gives::Nothing,
        Node::Call(Routine::External(external), args) => match external.function {
            Some(function) => !function.can_panic() || graph.is_shared(id),
            None if external.order == Order::Free => graph.is_shared(id) || (args.is_empty() && !external.is_call),
            None => graph.is_shared(id) && !graph.has_variables(&[Value::of(id)]),
        },
        node => {
            let divides = matches!(node, Node::Call(..)) || matches!(node.as_binary(), Some((Operator::Div, ..)));
            is_float || !divides || graph.is_shared(id)
        }
    })
}

#[derive(Clone, Copy)]
struct Member {
    id: TestId,
    test: Test,
    /// Whether its difference is the opposite of its group's.
    is_opposite: bool,
    /// Whether an earlier derivative has settled its side, and whether it cannot leave that.
    firmness: (bool, bool),
}

#[derive(Default)]
pub struct Ties {
    /// For each test that is not alone, whether it takes its first for the larger.
    sides: BTreeMap<TestId, bool>,
    /// The conditions and signs that may have to leave their side, with their tests.
    followers: BTreeMap<NodeId, (usize, [Value; 2])>,
}

impl Ties {
    pub fn new(graph: &Graph, survey: &Survey, memory: &Memory, is_float: bool) -> Self {
        let (mut ties, mut summaries, is_harmless) =
            (Self::default(), Summaries::default(), is_harmless(graph, survey, is_float));
        // Tests that meet in no result are alone, each in its own function.
        let mut groups: HashMap<Fingerprint, Vec<(u64, Vec<Member>)>> = HashMap::new();
        for id in survey.steps() {
            let varies = |(_, test): &(usize, Test)| test.sides.iter().any(|&side| survey.of(side).may_vary);
            for (index, test) in tests(graph.node(id)).into_iter().enumerate().filter(varies) {
                let (uses, settled) = (survey.of(Value::of(id)), memory.sides.get(&(id, index)));
                let (key, is_opposite) = difference(graph, &mut summaries, test.sides);
                let test = Test { is_above: *settled.unwrap_or(&test.is_above), ..test };
                // A difference that is bent, as `x.max(0.0)` is, may never reach the other side.
                let is_bent = test.sides.iter().any(|&side| survey.of(side).is_bent);
                let firmness =
                    (settled.is_some(), test.kind != Kind::Kink && (!is_harmless || uses.decides || is_bent));
                let (mut results, mut members) =
                    (uses.results, vec![Member { id: (id, index), test, is_opposite, firmness }]);
                let groups = groups.entry(key).or_default();
                for (theirs, others) in groups.extract_if(.., |(theirs, _)| *theirs & uses.results != 0) {
                    results |= theirs;
                    members.extend(others);
                }
                groups.push((results, members));
            }
        }
        groups.into_values().flatten().for_each(|(_, members)| ties.settle(&members));
        ties
    }

    fn settle(&mut self, members: &[Member]) {
        let Some(leader) = members.iter().max_by_key(|it| (it.firmness, std::cmp::Reverse(it.id))) else { return };
        for &Member { id, test, is_opposite, firmness } in
            members.iter().filter(|it| members.len() > 1 || it.firmness.0)
        {
            let is_free = firmness == (false, false);
            let is_above =
                if is_free { leader.test.is_above != (leader.is_opposite != is_opposite) } else { test.is_above };
            self.sides.insert(id, is_above);
            if is_free && (test.kind == Kind::Sign || (test.kind == Kind::Condition && is_above != test.is_above)) {
                self.followers.insert(id.0, (id.1, test.sides));
            }
        }
    }

    /// The two sides of each follower's test.
    pub fn followed(&self) -> Vec<[Value; 2]> {
        self.followers.values().map(|(_, sides)| *sides).collect()
    }

    /// For an absolute value.
    pub fn is_above(&self, id: NodeId) -> bool {
        *self.sides.get(&(id, 0)).unwrap_or(&true)
    }

    /// The arguments of a `min`, `max` or `clamp`. Of equal ones, the earlier is taken.
    pub fn in_order(&self, id: NodeId, node: &Node) -> Vec<Value> {
        let mut args = node.operands_and_arguments();
        for (index, test) in tests(node).into_iter().enumerate() {
            if self.sides.get(&(id, index)).is_some_and(|&is_above| is_above != test.is_above) {
                args[..index + 2].rotate_right(1);
            }
        }
        args
    }
}

impl Replay<'_> {
    /// The sides that the tests have taken, for a derivative of this one to keep to.
    pub fn settled_ties(&self) -> Vec<(TestId, bool)> {
        let at_point = |(&(id, index), &is_above): (&TestId, &bool)| {
            let image = self.image(Value::of(id));
            let is_alike = self.graph.node(image.node).external() == self.graph.node(id).external();
            (is_alike && self.graph.has_variables(&[image])).then_some(((image.node, index), is_above))
        };
        self.study.ties.sides.iter().filter_map(at_point).collect()
    }

    /// Whether a follower's difference is zero here but not all around, as it would be where a factor of it is zero.
    fn crosses(&mut self, id: NodeId) -> Option<Value> {
        let &(_, [a, b]) = self.study.ties.followers.get(&id).filter(|_| self.follows_ties)?;
        let (slopes, mut moves) = (self.on_side(&[a, b]).ok()?, self.graph.truth(false));
        let (of_first, of_second) = slopes.split_at(self.variable_count);
        for (&a, &b) in of_first.iter().zip(of_second).filter(|(a, b)| a != b) {
            let [below, above] = [(a, b), (b, a)].map(|(a, b)| self.graph.compare(Comparison::Less, a, b));
            let differs = self.graph.or(below, above);
            moves = self.graph.or(moves, differs);
        }
        let is_tied = self.graph.compare(Comparison::Equal, self.image(a), self.image(b));
        Some(self.graph.and(is_tied, moves))
    }

    /// A comparison's image, from the one that Rust gives.
    pub fn following(&mut self, id: NodeId, holds: Value) -> Value {
        let Some(crosses) = self.crosses(id) else { return holds };
        let opposite = self.graph.not(holds);
        self.graph.choose_truth(crosses, [opposite, holds])
    }

    /// A call's arguments, with 1 or -1 for a zero whose sign it reads.
    pub fn with_sign_following(&mut self, id: NodeId, mut args: Vec<Tree<Value>>) -> Vec<Tree<Value>> {
        if let Some(crosses) = self.crosses(id) {
            let index = self.study.ties.followers[&id].0;
            let side = Value::ONE.negated_if(!self.study.ties.sides[&(id, index)]);
            args[index] = Tree::Leaf(self.graph.choose(crosses, [side, args[index].leaves()[0]]));
        }
        args
    }
}
