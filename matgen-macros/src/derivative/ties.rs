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

/// A node, and which of its tests. A test's second reading is numbered after the node's first ones.
pub type TestId = (NodeId, usize);

/// The most tests of one node.
const MAX_TESTS: usize = 2;

/// How far a test looks along the tape for the values of the others in its tie.
const MAX_STEPS_AHEAD: usize = 6;

/// The side that a derivative has given a test: whether it takes its first for the larger.
pub type Settled = bool;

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
    /// Those that it does not share with its leader.
    factors: Vec<NodeId>,
    /// With those that it shares with its leader. Where one of these is zero, the tie is another group's.
    all_factors: Vec<NodeId>,
    /// A zero whose sign its leader reads, which counts as one more factor.
    zero: Option<Value>,
    /// Another of the group, with the side that it takes at a tie. Where only rounding ties this one, that shows the true side.
    witness: Option<Test>,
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
        let readings = found
            .into_iter()
            .zip(multiples)
            .flat_map(|(test, all)| all.into_iter().enumerate().map(move |it| (test, it)));
        for (((id, index), test), (rank, Multiple { base, mut factors })) in readings {
            let index = index + rank * MAX_TESTS;
            let (uses, settled) = (survey.of(Value::of(id)), memory.sides.get(&(id, index)).copied());
            factors.retain(|&factor| !graph.as_number(Value::of(factor)).is_some_and(|it| it > 0.0));
            // A difference that is bent, as `x.max(0.0)` is, may never reach the other side.
            let is_bent = test.sides.iter().any(|&side| survey.of(side).is_bent);
            let is_firm = match test.kind {
                // `0.0.max(x).sqrt()` has a slope only on its own side.
                Kind::Kink => !survey.of(test.sides[0]).may_vary && zeros.is_watched(id),
                _ => !is_harmless || uses.decides || (is_bent && test.kind == Kind::Condition),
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
        let shares_operand = |a: &Member, b: &Member| {
            a.test.sides.iter().any(|side| *side != Value::ZERO && b.test.sides.contains(side))
        };
        for it in members.iter().filter(|it| members.len() > 1 || it.settled.is_some()) {
            // Tests that cannot leave their sides may disagree. Each then leads those of its own operand.
            let leader = if it.is_firm {
                it
            } else {
                members.iter().find(|other| other.is_firm && shares_operand(it, other)).unwrap_or(&members[0])
            };
            let side = |it: &Member| {
                it.settled
                    .unwrap_or(leader.settled.unwrap_or(leader.test.is_above) != (leader.is_opposite != it.is_opposite))
            };
            let (test, is_above) = (it.test, side(it));
            let factors = [&it.factors[..], &leader.factors[..]].concat().into_iter();
            let factors =
                Vec::from_iter(factors.filter(|factor| it.factors.contains(factor) != leader.factors.contains(factor)));
            let zero =
                (leader.is_firm && leader.test.kind == Kind::Sign && !it.is_firm).then_some(leader.test.sides[0]);
            let witness = if it.id == leader.id {
                members.iter().find(|other| other.id != it.id && other.factors == it.factors)
            } else {
                Some(leader)
            };
            let nodes = |it: &Member| it.test.sides.map(|side| side.node);
            let witness = witness.filter(|other| {
                !it.is_firm && zero.is_none() && !nodes(other).iter().all(|node| nodes(it).contains(node))
            });
            let witness = witness.map(|other| Test { is_above: side(other), ..other.test });
            let may_leave =
                test.kind == Kind::Sign || is_above != test.is_above || !factors.is_empty() || zero.is_some();
            let is_follower = test.kind != Kind::Kink && may_leave && !it.is_firm && it.settled.is_none();
            self.0.insert(
                it.id,
                Tie { test, factors, all_factors: it.factors.clone(), zero, witness, is_above, is_follower },
            );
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
            (is_alike && self.graph.has_variables(&[image])).then_some(((image.node, index), tie.is_above))
        };
        self.study.ties.0.iter().filter_map(at_point).collect()
    }

    /// The condition under which a test is to leave its own side of a tie.
    pub fn leaves(&mut self, (id, index): TestId) -> Value {
        match [index, index + MAX_TESTS].map(|index| self.study.ties.0.get(&(id, index))) {
            [Some(first), Some(second)] => {
                let (sides, mut is_other) = ([second, first].map(|tie| self.leaves_in(tie)), self.graph.truth(false));
                for &factor in &first.all_factors {
                    let is_zero = self.graph.compare(Comparison::Equal, self.image(Value::of(factor)), Value::ZERO);
                    is_other = self.graph.or(is_other, is_zero);
                }
                self.graph.choose_truth(is_other, sides)
            }
            [Some(only), None] | [None, Some(only)] => self.leaves_in(only),
            [None, None] => self.graph.truth(false),
        }
    }

    fn leaves_in(&mut self, tie: &Tie) -> Value {
        let mut leaves = self.graph.truth(tie.is_above != tie.test.is_above);
        let mut ahead = |value: Value| self.image_ahead(value, MAX_STEPS_AHEAD);
        let mut factors = Vec::from_iter(tie.factors.iter().filter_map(|&factor| ahead(Value::of(factor))));
        let witness = tie.witness.and_then(|Test { sides: [a, b], is_above, .. }| {
            let (a, b) = (ahead(a)?, ahead(b)?);
            Some(if is_above { [a, b] } else { [b, a] })
        });
        factors.extend(tie.zero.and_then(ahead).map(|zero| self.graph.div(Value::ONE, zero)));
        let below_zero = factors.into_iter().map(|factor| [factor, Value::ZERO]);
        for [a, b] in below_zero.chain(witness) {
            let (turns, stays) = (self.own_comparison(a, b), self.graph.not(leaves));
            leaves = self.graph.choose_truth(turns, [stays, leaves]);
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
        Some(((id, test.1 % MAX_TESTS), self.graph.and(is_tied, moves)))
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
