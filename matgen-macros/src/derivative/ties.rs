//! Makes the kinks and conditions that test one difference agree on a side where it is zero.
//!
//! A kink is continuous, so it can simply take the other side's slope. A condition or a sign need not be, and its other
//! side may be singular, so those lead. For a second one the tape is run again, and `mod.rs` checks that result.

use super::Memory;
use super::fingerprint::Fingerprint;
use super::multiples::{Multiple, shared_multiples};
use super::replay::Replay;
use super::survey::Survey;
use super::zeros::Zeros;
use crate::graph::{Comparison, Function, Gives, Graph, Node, NodeId, Operator, Order, Routine, Value};
use crate::tree::Tree;
use std::collections::{BTreeMap, HashMap};

/// A node, and which of its tests.
pub type TestId = (NodeId, usize);

/// The side that a derivative has given a test, and whether the signs of its factors had a say.
pub type Settled = (bool, bool);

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
        (_, Some(Function::Signum | Function::IsSignPositive | Function::IsSignNegative)) => {
            vec![of_zero(Kind::Sign, 0)]
        }
        (_, Some(Function::Copysign)) => vec![of_zero(Kind::Kink, 0), of_zero(Kind::Sign, 1)],
        (_, Some(Function::Min)) => vec![of_first(1, false)],
        (_, Some(Function::Max)) => vec![of_first(1, true)],
        (_, Some(Function::Clamp)) => vec![of_first(1, true), of_first(2, false)],
        _ => Vec::new(),
    }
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

#[derive(Clone)]
struct Member {
    id: TestId,
    test: Test,
    /// Its difference is its group's times these, or the opposite of that.
    factors: Vec<NodeId>,
    is_opposite: bool,
    settled: Option<Settled>,
    /// Whether it cannot leave its side.
    is_firm: bool,
}

/// A test that is not alone.
struct Tie {
    test: Test,
    factors: Vec<NodeId>,
    /// Whether it is to take its first for the larger, if the factors are positive.
    is_above: bool,
    /// Whether it is a condition or a sign that may have to leave its side.
    is_follower: bool,
}

#[derive(Default)]
pub struct Ties(BTreeMap<TestId, Tie>);

impl Ties {
    pub fn new(graph: &Graph, survey: &Survey, zeros: &Zeros, memory: &Memory, is_float: bool) -> Self {
        let (mut ties, is_harmless) = (Self::default(), is_harmless(graph, survey, is_float));
        let mut found: Vec<(TestId, Test)> = Vec::new();
        for id in survey.steps().into_iter().filter(|&id| !memory.is_derived(id)) {
            let varies = |(_, test): &(usize, Test)| test.sides.iter().any(|&side| survey.of(side).may_vary);
            found.extend(
                tests(graph.node(id)).into_iter().enumerate().filter(varies).map(|(index, test)| ((id, index), test)),
            );
        }
        let multiples = shared_multiples(graph, survey, &Vec::from_iter(found.iter().map(|(_, test)| test.sides)));
        // Tests that meet in no result are alone, each in its own function.
        let mut groups: HashMap<Fingerprint, Vec<(u64, Vec<Member>)>> = HashMap::new();
        for (((id, index), test), Multiple { base, mut factors }) in found.into_iter().zip(multiples) {
            let (uses, settled) = (survey.of(Value::of(id)), memory.sides.get(&(id, index)).copied());
            factors.retain(|&factor| !graph.as_number(Value::of(factor)).is_some_and(|it| it > 0.0));
            // A difference that is bent, as `x.max(0.0)` is, may never reach the other side.
            let is_bent = test.sides.iter().any(|&side| survey.of(side).is_bent);
            let is_firm = match test.kind {
                // `0.0.max(x).sqrt()` has a slope only on its own side.
                Kind::Kink => !survey.of(test.sides[0]).may_vary && zeros.is_watched(id),
                _ => !is_harmless || uses.decides || is_bent,
            };
            let ((key, is_opposite), mut results) = (base.unsigned(), uses.results);
            let mut members = vec![Member { id: (id, index), test, factors, is_opposite, settled, is_firm }];
            let groups = groups.entry(key).or_default();
            for (theirs, others) in groups.extract_if(.., |(theirs, _)| *theirs & uses.results != 0) {
                results |= theirs;
                members.extend(others);
            }
            groups.push((results, members));
        }
        groups.into_values().flatten().for_each(|(_, members)| ties.settle(members));
        ties
    }

    fn settle(&mut self, mut members: Vec<Member>) {
        members.sort_by_key(|it| (it.settled.is_none(), !it.is_firm, it.test.kind == Kind::Kink, it.id));
        let (leader, is_alone) = (members[0].clone(), members.len() == 1);
        let side = leader.settled.map_or(leader.test.is_above, |it| it.0) != leader.is_opposite;
        // Factors that they all have cannot set them apart.
        let are_alike = members.iter().all(|it| it.factors == leader.factors);
        for it in members.iter().filter(|it| !is_alone || it.settled.is_some()) {
            let factors = if are_alike && it.settled.is_none_or(|(_, had_factors)| !had_factors) {
                Vec::new()
            } else {
                it.factors.clone()
            };
            let (test, is_above) = (it.test, it.settled.map_or(side != it.is_opposite, |it| it.0));
            let may_leave = test.kind == Kind::Sign || is_above != test.is_above || !factors.is_empty();
            let is_follower = test.kind != Kind::Kink && may_leave && !it.is_firm && it.settled.is_none();
            self.0.insert(it.id, Tie { test, factors, is_above, is_follower });
        }
    }

    /// The two sides of each follower's test.
    pub fn followed(&self) -> Vec<[Value; 2]> {
        self.0.values().filter(|it| it.is_follower).map(|it| it.test.sides).collect()
    }
}

impl Replay<'_> {
    /// The sides that the tests have taken, for a derivative of this one to keep to.
    pub fn settled_ties(&self) -> Vec<(TestId, Settled)> {
        let at_point = |(&(id, index), tie): (&TestId, &Tie)| {
            let image = self.image(Value::of(id));
            let is_alike = self.graph.node(image.node).external() == self.graph.node(id).external();
            (is_alike && self.graph.has_variables(&[image]))
                .then_some(((image.node, index), (tie.is_above, !tie.factors.is_empty())))
        };
        self.study.ties.0.iter().filter_map(at_point).collect()
    }

    /// The condition under which a test is to leave its own side of a tie.
    pub fn leaves(&mut self, id: TestId) -> Value {
        let Some(tie) = self.study.ties.0.get(&id) else { return self.graph.truth(false) };
        let mut leaves = self.graph.truth(tie.is_above != tie.test.is_above);
        for &factor in &tie.factors {
            let is_negative = self.own_comparison(self.image(Value::of(factor)), Value::ZERO);
            let stays = self.graph.not(leaves);
            leaves = self.graph.choose_truth(is_negative, [stays, leaves]);
        }
        leaves
    }

    /// For a follower, its test, and whether its difference is zero here but not all around.
    fn crossing(&mut self, id: NodeId) -> Option<(TestId, Value)> {
        let mut ties = self.study.ties.0.range((id, 0)..(id + 1, 0));
        let (&test, tie) = ties.find(|(_, tie)| tie.is_follower && self.follows_ties)?;
        let (slopes, mut moves) = (self.on_side(&tie.test.sides).ok()?, self.graph.truth(false));
        let (of_first, of_second) = slopes.split_at(self.variable_count);
        for (&a, &b) in of_first.iter().zip(of_second).filter(|(a, b)| a != b) {
            let [below, above] = [(a, b), (b, a)].map(|(a, b)| self.own_comparison(a, b));
            let differs = self.graph.or(below, above);
            moves = self.graph.or(moves, differs);
        }
        let [a, b] = tie.test.sides.map(|side| self.image(side));
        let is_tied = self.graph.compare(Comparison::Equal, a, b);
        Some((test, self.graph.and(is_tied, moves)))
    }

    /// A comparison's image, from the one that Rust gives.
    pub fn following(&mut self, id: NodeId, holds: Value) -> Value {
        let Some((test, crosses)) = self.crossing(id) else { return holds };
        let (leaves, opposite) = (self.leaves(test), self.graph.not(holds));
        let turns = self.graph.and(crosses, leaves);
        self.graph.choose_truth(turns, [opposite, holds])
    }

    /// A call's arguments, with 1 or -1 for a zero whose sign it reads.
    pub fn with_sign_following(&mut self, id: NodeId, mut args: Vec<Tree<Value>>) -> Vec<Tree<Value>> {
        if let Some((test @ (_, index), crosses)) = self.crossing(id) {
            let leaves = self.leaves(test);
            let side = self.graph.choose(leaves, [-Value::ONE, Value::ONE]);
            args[index] = Tree::Leaf(self.graph.choose(crosses, [side, args[index].leaves()[0]]));
        }
        args
    }
}
