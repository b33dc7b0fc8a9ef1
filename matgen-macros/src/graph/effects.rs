//! The order of what the user's code does.
//!
//! Each expression that must stay where it stands is a link in one chain, and a branch chooses between
//! its sides' chains as it does between their values. The chain is never printed. It only uses its
//! links, and so keeps each alive, in its place and on its side.

use super::{Branch, External, Gives, Graph, Node, NodeId, Order, Routine, Value};
use crate::tree::{Shape, Tree};

#[derive(Default)]
pub struct Chain {
    last: Option<NodeId>,
    /// How many effects there have been, on any side.
    effects: usize,
    /// How many calls have been kept from merging.
    unique: usize,
}

impl Graph {
    /// The chain so far.
    pub fn last_effect(&mut self) -> Value {
        self.chain.last.map_or_else(|| self.intern(Node::Start), Value::of)
    }

    /// Goes on from this link, and returns the one that it leaves.
    pub fn resume(&mut self, link: Value) -> Value {
        let left = self.last_effect();
        self.chain.last = Some(link.node);
        left
    }

    pub(super) fn end_of_chain(&self) -> Option<NodeId> {
        self.chain.last
    }

    /// It differs wherever something may have been written in between.
    pub fn moment(&self) -> usize {
        self.chain.effects
    }

    /// Evaluates an expression of the user's here. Equal reads with no effect between them are one node.
    pub fn perform(&mut self, mut external: External, args: Vec<Tree<Value>>, shape: &Shape) -> Tree<Value> {
        self.chain.effects += usize::from(external.order == Order::Effect);
        external.identity = match (external.order, external.gives) {
            (Order::Free, _) => (0, 0),
            (Order::Effect, _) | (_, Gives::Owner) => self.unique(),
            _ => (self.chain.effects, 0),
        };
        let mark = self.mark();
        let result = self.call(Routine::External(external), args, shape);
        if external.order != Order::Free && self.mark() > mark {
            self.keep(Value::of(mark));
        }
        result
    }

    /// An identity that no other call has.
    pub fn unique(&mut self) -> (usize, usize) {
        self.chain.unique += 1;
        (self.chain.effects, self.chain.unique)
    }

    /// Makes a node the next link.
    pub fn keep(&mut self, value: Value) {
        let before = self.last_effect();
        self.chain.last = Some(self.link(Node::Then(before.node, value.node)).node);
    }

    /// Ends the lives of these values here.
    pub fn drop_values(&mut self, owners: Vec<NodeId>) {
        let before = self.last_effect();
        self.chain.last = Some(self.link(Node::Drop(before.node, owners)).node);
    }

    /// A `Then` or a `Drop`.
    pub fn link(&mut self, node: Node) -> Value {
        self.intern(node)
    }

    /// Goes on from the side that is taken. It comes after the branch's other choices.
    pub fn join_effects(&mut self, branch: Branch, sides: [Value; 2]) {
        self.chain.last = Some(self.select_as(branch, Gives::Nothing, sides).node);
    }

    /// The variable that holds a value, and not a copy of that.
    pub fn place(&mut self, value: Value) -> Value {
        self.intern(Node::Place(value.node))
    }

    pub fn has_guess(&self) -> bool {
        self.nodes.iter().any(|node| node.gives() == Some(Gives::Guess))
    }

    /// Whether it is only taken for a scalar, for want of a type.
    pub fn is_guess(&self, value: Value) -> bool {
        !value.negated && self.node(value.node).gives() == Some(Gives::Guess)
    }
}
