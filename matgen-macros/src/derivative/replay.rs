//! Runs a tape again, with the point in place of its variables.

use super::choices::Choice;
use super::fingerprint::Summaries;
use super::identities::Applied;
use super::ranges::Ranges;
use super::survey::operands;
use super::zeros::Held;
use super::{Calls, Differentiator, Study};
use crate::algebra::Policy;
use crate::graph::{External, Graph, Node, NodeId, Operator, Order, Routine, TooLarge, Value};
use crate::tree::Tree;
use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

/// What the replay knows of one node of the tape.
#[derive(Clone, Copy, Default)]
pub struct State {
    /// Whether it depends on a variable other than through a condition.
    pub varies: bool,
    /// Its value at the point, unless that is the node itself.
    pub image: Option<Value>,
}

/// A call's result, or a part of it.
pub struct Part {
    pub call: NodeId,
    /// How many of the result's entries come before it.
    pub offset: usize,
    pub image: Tree<Value>,
}

pub struct Replay<'a> {
    pub graph: &'a mut Graph,
    pub policy: Policy,
    pub is_float: bool,
    pub calls: &'a mut dyn Calls,
    pub study: &'a Study,
    pub ranges: Ranges,
    /// The first variable's node.
    pub start: NodeId,
    pub variable_count: usize,
    /// The node that is being made again.
    reached: NodeId,
    pub states: Vec<State>,
    /// Whether an effect has been made again. Every later one must be too, to stay after it.
    pub has_moved_effects: bool,
    /// Whether conditions follow the first of their ties, where Rust would take the other side.
    pub follows_ties: bool,
    pub choices: HashMap<NodeId, Choice>,
    pub holds: HashMap<NodeId, Held>,
    pub summaries: Summaries,
    /// The nodes that it has made for slopes, if they may be differentiated in turn.
    pub derived: Vec<Range<NodeId>>,
    pub parts: HashMap<NodeId, Part>,
    pub applied: HashMap<NodeId, Applied>,
}

/// A branch is made at its last choice, so a step that uses an earlier one has to wait for that.
fn after_their_branches(graph: &Graph, mut steps: Vec<NodeId>, branches: &BTreeMap<usize, Vec<NodeId>>) -> Vec<NodeId> {
    let mut times = HashMap::<NodeId, NodeId>::new();
    for &id in &steps {
        let last = if let Node::Select { branch, .. } = graph.node(id) { branches[&branch.number][0] } else { id };
        let operands = graph.node(id).operands_and_arguments();
        times.insert(id, operands.iter().filter_map(|it| times.get(&it.node).copied()).fold(last, NodeId::max));
    }
    steps.sort_by_key(|id| (times[id], times[id] != *id));
    steps
}

impl<'a> Replay<'a> {
    pub fn run(
        differentiator: &'a mut Differentiator,
        study: &'a Study,
        point: &[Value],
        follows_ties: bool,
    ) -> Result<Self, TooLarge> {
        let Differentiator { graph, memory, policy, is_float, calls } = differentiator;
        graph.spend(100 + study.survey.len() / 4)?;
        let mut states = vec![State::default(); study.survey.len()];
        for (state, &value) in states.iter_mut().zip(point) {
            (state.varies, state.image) = (true, Some(value));
        }
        let (choices, holds, derived, parts, applied) = Default::default();
        let mut replay = Self {
            ranges: Ranges::new(graph, memory, point),
            graph,
            policy: *policy,
            is_float: *is_float,
            calls: *calls,
            study,
            start: study.survey.variables.start,
            variable_count: point.len(),
            reached: 0,
            states,
            has_moved_effects: false,
            follows_ties,
            choices,
            holds,
            summaries: Summaries::of_calls_too(),
            derived,
            parts,
            applied,
        };
        let (steps, mut branches) = (study.survey.steps(), BTreeMap::<usize, Vec<NodeId>>::new());
        for &id in steps.iter().rev() {
            if let Node::Select { branch, .. } = replay.graph.node(id) {
                branches.entry(branch.number).or_default().push(id);
            }
        }
        let steps = after_their_branches(replay.graph, steps, &branches);
        // The new branches keep the order in which the old ones began. Each is made at its last choice.
        let numbered = branches.into_values().map(|members| (members[0], (replay.graph.branch(Value::ZERO), members)));
        let mut branches: HashMap<NodeId, _> = numbered.collect();
        for id in steps {
            replay.reached = replay.reached.max(id);
            match branches.remove(&id) {
                Some((branch, members)) => replay.branch(branch, &members)?,
                None => replay.step(id)?,
            }
        }
        replay.reached = NodeId::MAX;
        Ok(replay)
    }

    fn state(&self, value: Value) -> State {
        value.node.checked_sub(self.start).map(|index| self.states[index]).unwrap_or_default()
    }

    pub fn varies(&self, value: Value) -> bool {
        self.state(value).varies
    }

    pub fn image(&self, value: Value) -> Value {
        self.state(value).image.map_or(value, |image| image.negated_if(value.negated))
    }

    /// The image of a value that may come later on the tape, if a few plain steps lead to it.
    pub fn image_ahead(&mut self, value: Value, steps: usize) -> Option<Value> {
        let node = self.graph.node(value.node).clone();
        let is_reached = value.node < self.reached && !matches!(node, Node::Select { .. });
        if is_reached || self.state(value).image.is_some() || !self.graph.has_variables(&[value]) {
            return Some(self.image(value));
        }
        let steps = steps.checked_sub(1)?;
        let mut ahead = |values: &[Value]| values.iter().map(|&it| self.image_ahead(it, steps)).collect();
        let image = match (node.as_binary(), node.external()) {
            (Some((_, a, b)), _) => {
                let operands: Option<Vec<Value>> = ahead(&[a, b]);
                self.arithmetic(&node, operands?.try_into().ok()?)
            }
            (_, Some(external @ External { function: Some(function), .. })) if !function.can_panic() => {
                let args = ahead(&node.operands_and_arguments())?.into_iter().map(Tree::Leaf).collect();
                self.graph.function(function, external, args).leaves()[0]
            }
            _ => return None,
        };
        Some(image.negated_if(value.negated))
    }

    fn node_image(&self, id: NodeId) -> NodeId {
        self.image(Value::of(id)).node
    }

    /// Notes whether a node varies, and tells whether the point changes any of its operands.
    pub fn is_affected(&mut self, id: NodeId) -> bool {
        let (conditions, values) = operands(self.graph.node(id));
        self.states[id - self.start].varies = values.iter().any(|&value| self.varies(value));
        conditions.iter().chain(&values).any(|&value| self.state(value).image.is_some())
    }

    pub fn note_derived(&mut self, mark: NodeId, slopes: &[Value]) {
        match self.derived.last_mut() {
            _ if !self.graph.has_variables(slopes) => {}
            Some(last) if last.end >= mark => *last = last.start.min(mark)..self.graph.mark(),
            _ => self.derived.push(mark..self.graph.mark()),
        }
    }

    pub fn has_slopes(&self, id: NodeId) -> bool {
        self.varies(Value::of(id)) && self.study.survey.of(Value::of(id)).is_carried
    }

    fn step(&mut self, id: NodeId) -> Result<(), TooLarge> {
        let is_ordered = matches!(self.graph.node(id), Node::Call(Routine::External(it), _) if it.order != Order::Free);
        if matches!(self.graph.node(id), Node::Select { .. })
            || !(self.is_affected(id) || (is_ordered && self.has_moved_effects))
        {
            return Ok(());
        }
        self.has_moved_effects |= is_ordered;
        let (node, mark) = (self.graph.node(id).clone(), self.graph.mark());
        let image = match node {
            Node::Not(condition) => self.graph.not(self.image(Value::of(condition))),
            Node::Compare(comparison, a, b) => {
                let holds = self.graph.compare(comparison, self.image(a), self.image(b));
                self.following(id, holds)
            }
            Node::Place(held) => self.graph.place(self.image(Value::of(held))),
            Node::Then(before, link) => self.graph.link(Node::Then(self.node_image(before), self.node_image(link))),
            Node::Drop(before, ref owners) => {
                let owners = owners.iter().map(|&owner| self.node_image(owner)).collect();
                self.graph.link(Node::Drop(self.node_image(before), owners))
            }
            Node::Stated(value, ref slopes) => {
                self.graph.stated(self.image(value), slopes.iter().map(|pair| pair.map(|it| self.image(it))).collect())
            }
            Node::Call(ref routine, ref args) => self.call(id, routine, args)?,
            Node::Element(whole, position) => match self.parts.get(&whole) {
                Some(&Part { call, offset, image: Tree::Branch(_, ref items) }) => {
                    let before: usize = items[..position.index].iter().map(|item| item.leaves().len()).sum();
                    self.keep(id, Part { call, offset: offset + before, image: items[position.index].clone() })
                }
                _ => self.graph.element(self.image(Value::of(whole)), position),
            },
            _ => {
                let (_, a, b) = node.as_binary().expect("any other node of a tape has no operands");
                self.arithmetic(&node, [a, b].map(|it| self.image(it)))
            }
        };
        self.states[id - self.start].image = Some(image);
        if !self.graph.is_shared(id) {
            self.graph.leave_side(mark);
        }
        let is_zero = |factor: Value| !self.varies(factor) && self.image(factor).is_zero();
        if matches!(node.as_binary(), Some((Operator::Mul, a, b)) if is_zero(a) || is_zero(b)) {
            self.states[id - self.start].varies = false;
        }
        if self.has_slopes(id) {
            match node.external().and_then(|it| it.function) {
                Some(function) if function.is_choice() => self.pick(id, image),
                _ => self.follow_stillness(id)?,
            }
        }
        self.graph.spend(6)
    }

    /// Under the laws that made the node, so that it meets the value's own.
    fn arithmetic(&mut self, node: &Node, [a, b]: [Value; 2]) -> Value {
        let (operator, laws) = (node.as_binary().map(|(operator, ..)| operator), self.graph.laws);
        self.graph.assuming(if matches!(node, Node::Written(..)) { laws } else { laws.as_field() }, |graph| {
            match operator {
                _ if matches!(node, Node::Reciprocal(_)) => graph.reciprocal(b),
                Some(Operator::Mul) => graph.mul(a, b),
                Some(Operator::Div) => graph.div(a, b),
                _ => graph.add(a, b),
            }
        })
    }

    /// Returns its first entry, which is all of it if it is a scalar.
    fn keep(&mut self, id: NodeId, part: Part) -> Value {
        let first = part.image.leaves()[0];
        self.parts.insert(id, part);
        first
    }

    fn call(&mut self, id: NodeId, routine: &Routine, args: &[Tree<Value>]) -> Result<Value, TooLarge> {
        let args: Vec<_> = args.iter().map(|arg| arg.map(&mut |&value| self.image(value))).collect();
        let image = match routine {
            Routine::External(external) => match external.function {
                Some(function) => {
                    let args = self.with_sign_following(id, args);
                    self.graph.function(function, *external, args)
                }
                None => {
                    let identity = if external.order == Order::Free { external.identity } else { self.graph.unique() };
                    let routine = Routine::External(External { identity, ..*external });
                    return Ok(self.graph.call(routine, args, &Tree::Leaf(())).leaves()[0]);
                }
            },
            Routine::Sign(_) => return Ok(self.graph.call(routine.clone(), args, &Tree::Leaf(())).leaves()[0]),
            _ => {
                self.graph.spend(args.iter().map(Tree::size).sum::<usize>() * 4)?;
                let (applied, image) = Applied::new(self.graph, self.policy, routine, &args)?;
                self.applied.insert(id, applied);
                image
            }
        };
        Ok(self.keep(id, Part { call: id, offset: 0, image }))
    }
}
