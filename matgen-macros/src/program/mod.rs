//! Lowers the live part of a graph to a list of steps with explicit signs.

mod counts;
pub mod lanes;
mod region;
mod scopes;
mod signs;

pub use counts::Counts;
pub use region::Region;
pub use scopes::{ScopeId, Scopes};

use crate::graph::{Comparison, External, Formula, Node, NodeId, Operator, Position, Routine, Value};
use crate::tree::Tree;

pub type StepId = usize;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    Constant(i128),
    Input(usize),
    Call(Routine, Vec<Tree<StepId>>),
    Element(StepId, Position),
    Binary(Operator, StepId, StepId),
    Negation(StepId),
    Reciprocal(StepId),
    Swap(StepId, usize),
    Truth(bool),
    Not(StepId),
    Compare(Comparison, StepId, StepId),
    Select { branch: usize, condition: StepId, is_scalar: bool, sides: [StepId; 2] },
    Exit(StepId, External, Vec<Tree<StepId>>),
}

impl Step {
    pub fn is_arithmetic(&self) -> bool {
        matches!(self, Self::Binary(..) | Self::Negation(_) | Self::Reciprocal(_) | Self::Swap(..))
    }

    pub fn with_operands(&self, new: impl Fn(StepId) -> StepId) -> Self {
        let trees = |args: &[Tree<StepId>]| args.iter().map(|arg| arg.map(&mut |&id| new(id))).collect();
        match *self {
            Self::Constant(_) | Self::Input(_) | Self::Truth(_) => self.clone(),
            Self::Call(ref routine, ref args) => Self::Call(routine.clone(), trees(args)),
            Self::Element(whole, position) => Self::Element(new(whole), position),
            Self::Binary(operator, a, b) => Self::Binary(operator, new(a), new(b)),
            Self::Negation(a) => Self::Negation(new(a)),
            Self::Reciprocal(a) => Self::Reciprocal(new(a)),
            Self::Swap(a, mask) => Self::Swap(new(a), mask),
            Self::Not(a) => Self::Not(new(a)),
            Self::Compare(comparison, a, b) => Self::Compare(comparison, new(a), new(b)),
            Self::Select { branch, condition, is_scalar, sides } => {
                Self::Select { branch, condition: new(condition), is_scalar, sides: sides.map(&new) }
            }
            Self::Exit(condition, result, ref args) => Self::Exit(new(condition), result, trees(args)),
        }
    }

    pub fn operands(&self) -> Vec<StepId> {
        match self {
            Self::Constant(_) | Self::Input(_) | Self::Truth(_) => Vec::new(),
            Self::Exit(condition, _, args) => {
                [*condition].into_iter().chain(args.iter().flat_map(Tree::leaves)).collect()
            }
            Self::Select { condition, sides: [a, b], .. } => vec![*condition, *a, *b],
            Self::Call(_, args) => args.iter().flat_map(Tree::leaves).collect(),
            Self::Binary(_, a, b) | Self::Compare(_, a, b) => vec![*a, *b],
            Self::Element(a, _) | Self::Negation(a) | Self::Reciprocal(a) | Self::Swap(a, _) | Self::Not(a) => vec![*a],
        }
    }
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Program {
    /// Operands come before their users.
    pub steps: Vec<Step>,
    pub names: Vec<Option<String>>,
    /// A leaf may be a whole array, where one passes through unchanged.
    pub result: Tree<StepId>,
}

impl Program {
    pub fn new(formula: &Formula) -> Self {
        Self::lower(formula, collapse)
    }

    /// The same arithmetic, with every array written out, so that no leaf is one.
    pub fn entry_by_entry(formula: &Formula) -> Self {
        Self::lower(formula, |_, tree| tree.clone())
    }

    fn lower(formula: &Formula, collapse: Collapse) -> Self {
        let nodes = &formula.nodes;
        let result = collapse(nodes, &formula.result);
        let mut wanted = result.leaves();
        let mut uses = vec![0; nodes.len()];
        for value in &wanted {
            uses[value.node] += 1;
        }
        for (id, node) in nodes.iter().enumerate().rev() {
            uses[id] += usize::from(matches!(node, Node::Exit(..)));
            if uses[id] == 0 {
                continue;
            }
            let mut operands = node.operands();
            if let Node::Call(_, args) | Node::Exit(_, _, args) = node {
                operands.extend(args.iter().flat_map(|arg| collapse(nodes, arg).leaves()));
            }
            operands.iter().for_each(|value| uses[value.node] += 1);
            if !signs::can_move_through(node) {
                wanted.extend(operands);
            }
        }
        let mut lowering = Lowering {
            formula,
            collapse,
            negated: signs::choose(formula, &uses, &wanted),
            shares_negations: !nodes.iter().any(|node| matches!(node, Node::Select { .. })),
            stored: vec![0; nodes.len()],
            opposite: vec![None; nodes.len()],
            steps: Vec::new(),
            names: Vec::new(),
        };
        (0..nodes.len()).filter(|&id| uses[id] > 0).for_each(|id| lowering.lower(id));
        let result = result.map(&mut |&value| lowering.exact(value));
        Self { steps: lowering.steps, names: lowering.names, result }
    }
}

type Collapse = fn(&[Node], &Tree<Value>) -> Tree<Value>;

/// Replaces each array that only lists another array's elements by that array.
fn collapse(nodes: &[Node], tree: &Tree<Value>) -> Tree<Value> {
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
    negated: Vec<bool>,
    /// A negation can overflow, so one that is on the sides of two branches must stay on each.
    shares_negations: bool,
    stored: Vec<StepId>,
    opposite: Vec<Option<StepId>>,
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

    fn lower(&mut self, id: NodeId) {
        let nodes = &self.formula.nodes;
        let stored = &self.stored;
        let step = match nodes[id] {
            Node::Constant(value) => Step::Constant(value),
            Node::Written(operator, a, b) => Step::Binary(operator, self.exact(a), self.exact(b)),
            Node::Input(index) => Step::Input(index),
            Node::Variable(_) => unreachable!("a derivative puts its point in place of each variable"),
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
            Node::Call(ref routine, ref args) => Step::Call(routine.clone(), self.arguments(args)),
            Node::Truth(truth) => Step::Truth(truth),
            Node::Not(a) => Step::Not(stored[a]),
            Node::Compare(comparison, a, b) => Step::Compare(comparison, self.exact(a), self.exact(b)),
            Node::Select { branch, is_scalar, sides } => {
                let condition = stored[branch.condition];
                Step::Select { branch: branch.number, condition, is_scalar, sides: sides.map(|side| self.exact(side)) }
            }
            Node::Exit(condition, result, ref args) => Step::Exit(stored[condition], result, self.arguments(args)),
        };
        self.stored[id] = self.push(step, id, self.negated[id]);
    }
}
