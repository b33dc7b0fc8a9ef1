//! Turns each live node into a step.

use super::liveness::Liveness;
use super::{Program, Step, StepId, signs};
use crate::graph::{External, Formula, Gives, Node, NodeId, Operator, Position, Routine, Value};
use crate::tree::Tree;

/// Without `is_ordered`, the chain of effects is left out.
pub fn lower(formula: &Formula, collapse: Collapse, is_ordered: bool) -> Program {
    let nodes = &formula.nodes;
    let result = collapse(nodes, &formula.result);
    let live = Liveness::new(formula, &result, &|tree| collapse(nodes, tree), is_ordered);
    let mut lowering = Lowering {
        formula,
        collapse,
        live: &live,
        negated: signs::choose(formula, &live.uses, &live.wanted),
        shares_negations: !nodes.iter().any(|node| matches!(node, Node::Select { .. })),
        stored: vec![0; nodes.len()],
        opposite: vec![None; nodes.len()],
        chain: vec![None; nodes.len()],
        start: None,
        steps: Vec::new(),
        names: Vec::new(),
    };
    (0..nodes.len()).filter(|&id| live.uses[id] > 0).for_each(|id| lowering.lower(id));
    let result = result.map(&mut |&value| lowering.exact(value));
    let last_effect = formula.last_effect.and_then(|id| lowering.chain[id]);
    Program { steps: lowering.steps, names: lowering.names, result, last_effect }
}

pub type Collapse = fn(&[Node], &Tree<Value>) -> Tree<Value>;

/// Replaces each array that only lists another array's elements by that array.
pub fn collapse(nodes: &[Node], tree: &Tree<Value>) -> Tree<Value> {
    let Tree::Branch(group, items) = tree else {
        return tree.clone();
    };
    let items: Vec<_> = items.iter().map(|item| collapse(nodes, item)).collect();
    let parent = |index: usize| match items.get(index)? {
        Tree::Leaf(Value { node, negated: false }) => match nodes[*node] {
            Node::Element(parent, at) if at == Position { group: *group, index, length: items.len() } => Some(parent),
            _ => None,
        },
        _ => None,
    };
    match parent(0) {
        Some(whole) if (1..items.len()).all(|index| parent(index) == Some(whole)) => Tree::Leaf(Value::of(whole)),
        _ => Tree::Branch(*group, items),
    }
}

struct Lowering<'a> {
    formula: &'a Formula,
    collapse: Collapse,
    live: &'a Liveness,
    negated: Vec<bool>,
    /// A negation can overflow, so one that is on the sides of two branches must stay on each.
    shares_negations: bool,
    stored: Vec<StepId>,
    opposite: Vec<Option<StepId>>,
    /// For each part of the chain of effects, its step, if a link has come before.
    chain: Vec<Option<StepId>>,
    start: Option<StepId>,
    steps: Vec<Step>,
    names: Vec<Option<String>>,
}

impl Lowering<'_> {
    fn push(&mut self, step: Step, node: NodeId, negated: bool) -> StepId {
        self.steps.push(step);
        self.names.push(self.formula.labels[node].as_ref().map(|label| {
            let prefix = if label.negated == negated { "" } else { "neg_" };
            format!("{prefix}{}", label.name)
        }));
        self.steps.len() - 1
    }

    /// The step that holds `value` with its own sign.
    fn exact(&mut self, Value { node, negated }: Value) -> StepId {
        if negated == self.negated[node] {
            return self.stored[node];
        }
        let step = self.opposite[node].unwrap_or_else(|| self.push(Step::Negation(self.stored[node]), node, negated));
        self.opposite[node] = Some(step).filter(|_| self.shares_negations);
        step
    }

    fn arguments(&mut self, args: &[Tree<Value>]) -> Vec<Tree<StepId>> {
        args.iter().map(|arg| (self.collapse)(&self.formula.nodes, arg).map(&mut |&value| self.exact(value))).collect()
    }

    fn chain_or_start(&mut self, id: NodeId) -> StepId {
        self.chain[id].or(self.start).unwrap_or_else(|| {
            self.start = Some(self.push(Step::Start, id, false));
            self.steps.len() - 1
        })
    }

    /// A part of the chain. One that adds nothing live is the part before it.
    fn link(&mut self, id: NodeId) -> Option<StepId> {
        let step = match self.formula.nodes[id] {
            Node::Then(before, link) if self.live.uses[link] == 0 => return self.chain[before],
            Node::Then(before, link) => Step::Then(self.chain_or_start(before), self.stored[link]),
            Node::Drop(before, ref owners) => {
                let steps = owners.iter().filter(|&&it| self.live.uses[it] > 0).map(|&it| self.stored[it]);
                match steps.filter(|&it| self.steps[it].gives() == Some(Gives::Owner)).collect::<Vec<_>>() {
                    none if none.is_empty() => return self.chain[before],
                    owners => Step::Drop(self.chain_or_start(before), owners),
                }
            }
            Node::Select { sides: [a, b], .. } if !self.live.forks[id] || self.chain[a.node] == self.chain[b.node] => {
                return self.chain[a.node];
            }
            Node::Select { branch, gives, sides } => {
                let (condition, sides) =
                    (self.stored[branch.condition], sides.map(|side| self.chain_or_start(side.node)));
                Step::Select { branch: branch.number, condition, gives, sides }
            }
            _ => return None,
        };
        Some(self.push(step, id, false))
    }

    fn lower(&mut self, id: NodeId) {
        let nodes = &self.formula.nodes;
        let stored = &self.stored;
        let step = match nodes[id] {
            Node::Constant(value) => Step::Constant(value),
            Node::Written(operator, a, b) => Step::Binary(operator, self.exact(a), self.exact(b)),
            Node::Input(index) => Step::Input(index),
            Node::Variable(_) | Node::Stated(..) => {
                unreachable!("a derivative puts its point in place of each variable")
            }
            Node::Element(whole, position) => Step::Element(stored[whole], position),
            Node::Product(a, b) => Step::Binary(Operator::Mul, stored[a], stored[b]),
            Node::Quotient(a, b) => Step::Binary(Operator::Div, stored[a], stored[b]),
            Node::Reciprocal(a) => Step::Reciprocal(stored[a]),
            Node::Swap(a, mask) => Step::Swap(stored[a], mask),
            Node::Sum(a, b) => {
                let adds_a = self.negated[a] == self.negated[id];
                let adds_b = (self.negated[b.node] != b.negated) == self.negated[id];
                match (adds_a, adds_b) {
                    (true, true) => Step::Binary(Operator::Add, stored[a], stored[b.node]),
                    (true, false) => Step::Binary(Operator::Sub, stored[a], stored[b.node]),
                    (false, _) => Step::Binary(Operator::Sub, stored[b.node], stored[a]),
                }
            }
            Node::Call(Routine::External(external), ref args) => Step::Call(
                Routine::External(External { gives: self.live.gives(id, external.gives), ..external }),
                self.arguments(args),
            ),
            Node::Call(ref routine, ref args) => Step::Call(routine.clone(), self.arguments(args)),
            Node::Truth(truth) => Step::Truth(truth),
            Node::Not(a) => Step::Not(stored[a]),
            Node::Compare(comparison, a, b) => Step::Compare(comparison, self.exact(a), self.exact(b)),
            Node::Start | Node::Then(..) | Node::Drop(..) | Node::Select { gives: Gives::Nothing, .. } => {
                return self.chain[id] = self.link(id);
            }
            Node::Place(held) => Step::Place(stored[held]),
            Node::Select { branch, gives, sides } => {
                let (condition, gives) = (stored[branch.condition], self.live.gives(id, gives));
                Step::Select { branch: branch.number, condition, gives, sides: sides.map(|side| self.exact(side)) }
            }
            Node::Exit { condition, effects, result, ref args } => Step::Exit {
                condition: stored[condition],
                effects: self.chain[effects],
                result,
                args: self.arguments(args),
            },
        };
        self.stored[id] = self.push(step, id, self.negated[id]);
    }
}
