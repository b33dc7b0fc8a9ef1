//! Runs a tape again, with the point in place of its variables.

use super::identities::Applied;
use super::ranges::Ranges;
use super::{Calls, Differentiator, Fault, Tape};
use crate::algebra::Policy;
use crate::graph::{
    Branch, Comparison, External, Function, Gives, Graph, Node, NodeId, Operator, Order, Routine, TooLarge, Value,
};
use crate::tree::Tree;
use std::collections::{BTreeMap, HashMap};

/// What the replay knows of one node of the tape.
#[derive(Clone, Copy, Default)]
struct State {
    is_needed: bool,
    /// Whether a result depends on it other than through a condition.
    is_carried: bool,
    /// Whether it depends on a variable other than through a condition.
    varies: bool,
    /// Its value at the point, unless that is the node itself.
    image: Option<Value>,
}

/// The derivative of a node that takes one of several values.
pub enum Choice {
    /// The point decides it.
    Side(Value),
    /// Its slope in each variable. The chain rule stops here, or the side not taken could leak a NaN.
    Slopes(Result<Vec<Value>, Fault>),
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
    pub ranges: Ranges,
    /// The first variable's node.
    pub start: NodeId,
    pub variable_count: usize,
    states: Vec<State>,
    /// Whether an effect has been made again. Every later one must be too, to stay after it.
    has_moved_effects: bool,
    pub choices: HashMap<NodeId, Choice>,
    pub parts: HashMap<NodeId, Part>,
    pub applied: HashMap<NodeId, Applied>,
}

impl<'a> Replay<'a> {
    pub fn run(differentiator: &'a mut Differentiator, tape: &Tape, point: &[Value]) -> Result<Self, TooLarge> {
        let Differentiator { graph, memory, policy, is_float, calls } = differentiator;
        let (start, end) = (tape.variables[0].node, graph.mark());
        graph.spend(100 + (end - start) / 4)?;
        let mut states = vec![State::default(); end - start];
        for (state, &value) in states.iter_mut().zip(point) {
            (state.varies, state.image) = (true, Some(value));
        }
        let (choices, parts, applied) = Default::default();
        let mut replay = Self {
            ranges: Ranges::new(graph, memory, point),
            graph,
            policy: *policy,
            is_float: *is_float,
            calls: *calls,
            start,
            variable_count: point.len(),
            states,
            has_moved_effects: false,
            choices,
            parts,
            applied,
        };
        let branches = replay.mark_needs(tape);
        // The new branches keep the order in which the old ones began.
        let numbered = branches.into_values().map(|members| (members[0], (replay.graph.branch(Value::ZERO), members)));
        let mut branches: HashMap<NodeId, _> = numbered.collect();
        for id in start + point.len()..end {
            match branches.remove(&id) {
                Some((branch, members)) => replay.branch(branch, &members)?,
                None if replay.states[id - start].is_needed => replay.step(id)?,
                None => {}
            }
        }
        Ok(replay)
    }

    /// Returns the choices that are needed of each branch, last first.
    fn mark_needs(&mut self, tape: &Tape) -> BTreeMap<usize, Vec<NodeId>> {
        let mut branches: BTreeMap<usize, Vec<NodeId>> = BTreeMap::new();
        self.need(&tape.results, true);
        self.need(&[tape.condition, tape.effects], false);
        for id in (self.start..self.start + self.states.len()).rev() {
            let (State { is_needed: true, is_carried, .. }, node) = (self.states[id - self.start], self.graph.node(id))
            else {
                continue;
            };
            if let Node::Select { branch, .. } = node {
                branches.entry(branch.number).or_default().push(id);
            }
            let (conditions, values) = operands(node);
            self.need(&conditions, false);
            self.need(&values, is_carried);
        }
        branches
    }

    fn need(&mut self, values: &[Value], is_carried: bool) {
        for value in values.iter().filter(|value| value.node >= self.start) {
            let state = &mut self.states[value.node - self.start];
            (state.is_needed, state.is_carried) = (true, state.is_carried || is_carried);
        }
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

    fn node_image(&self, id: NodeId) -> NodeId {
        self.image(Value::of(id)).node
    }

    /// Notes whether a node varies, and tells whether the point changes any of its operands.
    fn is_affected(&mut self, id: NodeId) -> bool {
        let (conditions, values) = operands(self.graph.node(id));
        self.states[id - self.start].varies = values.iter().any(|&value| self.varies(value));
        conditions.iter().chain(&values).any(|&value| self.state(value).image.is_some())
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
            Node::Compare(comparison, a, b) => self.graph.compare(comparison, self.image(a), self.image(b)),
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
            _ => self.arithmetic(&node),
        };
        self.states[id - self.start].image = Some(image);
        if !self.graph.is_shared(id) {
            self.graph.leave_side(mark);
        }
        if let Node::Call(Routine::External(external), args) = &node
            && let Some(Function::Min | Function::Max | Function::Clamp) = external.function
            && let State { varies: true, is_carried: true, .. } = self.states[id - self.start]
        {
            let choice = self.pick(image, &args.iter().flat_map(Tree::leaves).collect::<Vec<_>>());
            self.choices.insert(id, choice);
        }
        self.graph.spend(6)
    }

    /// Under the laws that made the node, so that it meets the value's own.
    fn arithmetic(&mut self, node: &Node) -> Value {
        let (operator, a, b) = node.as_binary().expect("any other node of a tape has no operands");
        let (a, b, laws) = (self.image(a), self.image(b), self.graph.laws);
        self.graph.assuming(if matches!(node, Node::Written(..)) { laws } else { laws.as_field() }, |graph| {
            match operator {
                _ if matches!(node, Node::Reciprocal(_)) => graph.reciprocal(b),
                Operator::Mul => graph.mul(a, b),
                Operator::Div => graph.div(a, b),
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
                Some(function) => self.graph.function(function, *external, args),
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

    /// Makes a branch's choices again, together with those between their slopes.
    fn branch(&mut self, branch: Branch, members: &[NodeId]) -> Result<(), TooLarge> {
        if members.iter().filter(|&&id| self.is_affected(id)).count() == 0 {
            return Ok(());
        }
        self.has_moved_effects |= members.iter().any(|&id| self.graph.node(id).gives() == Some(Gives::Nothing));
        let parts = |id: NodeId| self.graph.node(id).operands();
        let branch = Branch { condition: self.image(parts(members[0])[0]).node, ..branch };
        let sides: Vec<[Value; 2]> = members.iter().map(|&id| [parts(id)[1], parts(id)[2]]).collect();
        if let Some(truth) = self.graph.as_truth(Value::of(branch.condition)) {
            for (&id, side) in members.iter().zip(sides.iter().map(|sides| sides[usize::from(!truth)])) {
                self.states[id - self.start].image = Some(self.image(side));
                self.states[id - self.start].varies = self.varies(side);
                self.choices.insert(id, Choice::Side(side));
            }
            return Ok(());
        }
        let has_slopes =
            |&k: &usize| matches!(self.states[members[k] - self.start], State { varies: true, is_carried: true, .. });
        let sloped: Vec<usize> = (0..members.len()).filter(has_slopes).collect();
        let slopes = [0, 1].map(|side| self.on_side(&sloped.iter().map(|&k| sides[k][side]).collect::<Vec<_>>()));
        let slopes = self.between(branch, slopes);
        for (row, &k) in sloped.iter().enumerate() {
            let row = |all: &Vec<Value>| all[row * self.variable_count..][..self.variable_count].to_vec();
            self.choices.insert(members[k], Choice::Slopes(slopes.as_ref().map(row).map_err(|&fault| fault)));
        }
        for (&id, sides) in members.iter().zip(sides) {
            let gives = self.graph.node(id).gives().unwrap_or(Gives::Scalar);
            let sides = sides.map(|side| self.image(side));
            self.states[id - self.start].image = Some(self.graph.select_as(branch, gives, sides));
        }
        self.graph.spend(0)
    }

    /// The slopes of the first argument that equals `result`.
    fn pick(&mut self, result: Value, args: &[Value]) -> Choice {
        if let Some(&folded) = args.iter().find(|&&arg| self.image(arg) == result) {
            return Choice::Side(folded);
        }
        let (last, others) = args.split_last().expect("a function has arguments");
        let mut slopes = self.on_side(&[*last]);
        for &arg in others.iter().rev() {
            let (taken, equals) =
                (self.on_side(&[arg]), self.graph.compare(Comparison::Equal, result, self.image(arg)));
            let branch = self.graph.branch(equals);
            slopes = self.between(branch, [taken, slopes]);
        }
        Choice::Slopes(slopes)
    }

    /// A side that is singular at a constant point is usually not the one taken, so it is no error.
    fn on_side(&mut self, values: &[Value]) -> Result<Vec<Value>, Fault> {
        let mark = self.graph.mark();
        let slopes = match self.derivatives(values, false) {
            Err(Fault::Singular(_)) => {
                Ok(vec![self.graph.div(Value::ZERO, Value::ZERO); values.len() * self.variable_count])
            }
            other => other,
        };
        self.graph.leave_side(mark);
        slopes
    }

    fn between(
        &mut self,
        branch: Branch,
        [first, second]: [Result<Vec<Value>, Fault>; 2],
    ) -> Result<Vec<Value>, Fault> {
        Ok(first?.into_iter().zip(second?).map(|sides| self.graph.select(branch, true, sides.into())).collect())
    }
}

/// The operands that only decide a condition, and the others.
fn operands(node: &Node) -> (Vec<Value>, Vec<Value>) {
    match node {
        Node::Select { branch, sides, .. } => (vec![Value::of(branch.condition)], sides.to_vec()),
        Node::Not(_) | Node::Compare(..) | Node::Then(..) | Node::Drop(..) => (node.operands(), Vec::new()),
        Node::Call(Routine::External(External { function: Some(function), .. }), _) => {
            let arguments = node.operands_and_arguments().into_iter().enumerate();
            let (flat, others): (Vec<_>, Vec<_>) = arguments.partition(|(k, _)| function.is_flat_in(*k));
            (flat.into_iter().map(|it| it.1).collect(), others.into_iter().map(|it| it.1).collect())
        }
        Node::Stated(value, slopes) => {
            (slopes.iter().map(|pair| pair[1]).chain([*value]).collect(), slopes.iter().map(|pair| pair[0]).collect())
        }
        Node::Call(Routine::Sign(_), _) => (node.operands_and_arguments(), Vec::new()),
        Node::Call(routine @ (Routine::Loops(_) | Routine::Guarded(..) | Routine::Factored(_)), args) => {
            (Vec::new(), Applied::inputs(routine, args))
        }
        _ => (Vec::new(), node.operands_and_arguments()),
    }
}
