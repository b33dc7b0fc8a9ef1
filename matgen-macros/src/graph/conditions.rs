//! Comparisons, and choices between values.
//!
//! What is computed on one side of a branch must not be shared with anything outside it, or it would
//! be computed when that side is not taken. Float arithmetic cannot fail, and is shared freely.

use super::{External, Function, Gives, Graph, Node, NodeId, Routine, Value};
use crate::tree::Tree;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Less,
    LessOrEqual,
    Equal,
}

/// One `if`. Its choices are made together, after everything on its two sides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Branch {
    /// In the order in which branches begin.
    pub number: usize,
    pub condition: NodeId,
}

impl Comparison {
    pub fn holds(self, a: i128, b: i128) -> bool {
        match self {
            Self::Less => a < b,
            Self::LessOrEqual => a <= b,
            Self::Equal => a == b,
        }
    }
}

impl Graph {
    pub fn truth(&mut self, truth: bool) -> Value {
        self.intern(Node::Truth(truth))
    }

    pub fn as_truth(&self, condition: Value) -> Option<bool> {
        if let Node::Truth(truth) = self.nodes[condition.node] { Some(truth) } else { None }
    }

    pub fn not(&mut self, condition: Value) -> Value {
        match self.nodes[condition.node] {
            Node::Truth(truth) => self.truth(!truth),
            Node::Not(inner) => Value::of(inner),
            _ => self.intern(Node::Not(condition.node)),
        }
    }

    pub fn compare(&mut self, comparison: Comparison, a: Value, b: Value) -> Value {
        match (self.as_exact_constant(a), self.as_exact_constant(b)) {
            (Some(a), Some(b)) => self.truth(comparison.holds(a, b)),
            _ => match self.order_of_numbers(a, b).filter(|_| self.differentiates) {
                Some(order) => self.truth(comparison.holds(order as i128, 0)),
                None => self.intern(Node::Compare(comparison, a, b)),
            },
        }
    }

    /// Ends a side that began at `mark`.
    pub fn leave_side(&mut self, mark: NodeId) {
        self.spent.work += (self.nodes.len() - mark) / 8;
        for id in mark..self.nodes.len() {
            if self.can_fail(id) {
                self.ids.remove(&self.nodes[id]);
                self.choices = None;
            }
        }
    }

    fn can_fail(&self, id: NodeId) -> bool {
        match &self.nodes[id] {
            Node::Call(Routine::External(external), _) if self.differentiates && !self.laws.can_panic => {
                external.function.map_or(!self.decimals.contains_key(&id), Function::can_panic)
            }
            node => matches!(node, Node::Call(..)) || (node.is_arithmetic() && self.laws.can_panic),
        }
    }

    /// Whether using the node here runs nothing that a side has kept to itself, its operands apart.
    pub fn is_shared(&self, id: NodeId) -> bool {
        match &self.nodes[id] {
            _ if self.choices.is_some() => true,
            Node::Select { .. } => false,
            node => self.ids.get(node) == Some(&id),
        }
    }

    pub fn branch(&mut self, condition: Value) -> Branch {
        self.branches += 1;
        Branch { number: self.branches, condition: condition.node }
    }

    pub fn select(&mut self, branch: Branch, is_scalar: bool, sides: [Value; 2]) -> Value {
        self.select_as(branch, if is_scalar { Gives::Scalar } else { Gives::Plain }, sides)
    }

    pub fn select_as(&mut self, branch: Branch, gives: Gives, sides: [Value; 2]) -> Value {
        match sides.map(|side| self.as_truth(side)) {
            _ if sides[0] == sides[1] => sides[0],
            [Some(true), Some(false)] => Value::of(branch.condition),
            [Some(false), Some(true)] => self.not(Value::of(branch.condition)),
            _ => {
                let (key, choices) = ((branch.condition, sides), self.choices.as_ref().filter(|_| self.differentiates));
                let earlier = choices.and_then(|choices| choices.get(&key).copied());
                let choice = earlier.unwrap_or_else(|| self.intern(Node::Select { branch, gives, sides }));
                self.choices.iter_mut().for_each(|choices| _ = choices.insert(key, choice));
                choice
            }
        }
    }

    /// A choice between two scalars, in a branch of its own.
    pub fn choose(&mut self, condition: Value, sides: [Value; 2]) -> Value {
        let branch = self.branch(condition);
        self.as_truth(condition).map_or_else(|| self.select(branch, true, sides), |truth| sides[usize::from(!truth)])
    }

    /// The same between two conditions.
    pub fn choose_truth(&mut self, condition: Value, sides: [Value; 2]) -> Value {
        let branch = self.branch(condition);
        self.as_truth(condition).map_or_else(|| self.select(branch, false, sides), |truth| sides[usize::from(!truth)])
    }

    pub fn and(&mut self, a: Value, b: Value) -> Value {
        let never = self.truth(false);
        if a == b { a } else { self.choose_truth(a, [b, never]) }
    }

    pub fn or(&mut self, a: Value, b: Value) -> Value {
        let always = self.truth(true);
        if a == b { a } else { self.choose_truth(a, [always, b]) }
    }

    pub fn has_comparison(&self) -> bool {
        self.nodes.iter().any(|node| matches!(node, Node::Compare(..)))
    }

    /// Each value where the condition holds, and otherwise NaN. A literal zero stays one.
    pub fn or_nan(&mut self, condition: Value, values: &[Value]) -> Vec<Value> {
        let (branch, mark) = (self.branch(condition), self.mark());
        let nan = self.div(Value::ZERO, Value::ZERO);
        self.leave_side(mark);
        values
            .iter()
            .map(|&value| if value.is_zero() { value } else { self.select(branch, true, [value, nan]) })
            .collect()
    }

    pub fn exit(&mut self, condition: Value, result: External, args: Vec<Tree<Value>>) {
        self.spent.work += args.iter().map(Tree::size).sum::<usize>();
        let effects = self.last_effect().node;
        self.intern(Node::Exit { condition: condition.node, effects, result, args });
    }
}
