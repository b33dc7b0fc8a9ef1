//! The expression graph. Its constructors share equal nodes and fold 0, ±1 and signs, so the
//! algebra above it can be written as in a textbook.

mod arithmetic;
mod conditions;
mod counts;
mod effects;
mod folding;
mod function;
mod laws;
mod node;
mod numbers;
mod routine;
mod trials;

pub use conditions::{Branch, Comparison};
pub use function::Function;
pub use laws::Laws;
pub use node::{Node, Operator, Position};
pub use routine::{External, Gives, Guard, Loops, Operation, Order, PACKED_SIZE, Polynomial, Routine};

use crate::tree::{Shape, Tree};
use std::collections::{HashMap, HashSet};
use std::ops::Neg;

/// The most operations in one generated function.
pub const MAX_OPERATIONS: usize = 60_000;

/// The most work on one function. It bounds the macro's time where terms fold to nothing.
const MAX_WORK: usize = 600_000;

pub type NodeId = usize;

/// A node with a sign. Keeping signs out of the nodes lets `a - b` and `b - a` share one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Value {
    pub node: NodeId,
    pub negated: bool,
}

impl Value {
    pub const ZERO: Self = Self::of(0);
    pub const ONE: Self = Self::of(1);

    pub const fn of(node: NodeId) -> Self {
        Self { node, negated: false }
    }

    pub fn is_zero(self) -> bool {
        self.node == Self::ZERO.node
    }

    pub fn negated_if(self, condition: bool) -> Self {
        Self { node: self.node, negated: self.negated != condition && !self.is_zero() }
    }
}

impl Neg for Value {
    type Output = Self;

    fn neg(self) -> Self {
        self.negated_if(true)
    }
}

/// A name for the listing, and the sign under which it is true of its node.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Label {
    pub name: String,
    pub negated: bool,
}

/// A finished graph.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Formula {
    /// Operands come before their users.
    pub nodes: Vec<Node>,
    pub labels: Vec<Option<Label>>,
    pub result: Tree<Value>,
    /// The end of the chain of effects, if there is one.
    pub last_effect: Option<NodeId>,
}

/// An expansion passed its allowance of operations or work.
#[derive(Debug)]
pub struct TooLarge;

#[derive(Clone, Copy)]
struct Cost {
    operations: usize,
    work: usize,
}

pub struct Graph {
    /// Operands come before their users.
    nodes: Vec<Node>,
    ids: HashMap<Node, NodeId>,
    labels: Vec<Option<Label>>,
    /// For each node, whether it is a formula in whole numbers alone.
    of_constants: Vec<bool>,
    /// For each node, whether it depends on a variable, and so will be made again at the point.
    of_variables: Vec<bool>,
    spent: Cost,
    ceiling: Cost,
    pub laws: Laws,
    misfit: Option<i128>,
    branches: usize,
    chain: effects::Chain,
    /// Whether the kernel has derivatives. It then evaluates functions twice, and so shares more.
    pub differentiates: bool,
    /// Whether an operation has had operands that a routine in vectors might be faster for.
    pub could_use_vectors: bool,
    /// The work so far on looking for cheaper code.
    pub effort: usize,
    decimals: HashMap<NodeId, f64>,
    /// The scalars that were converted from integers.
    wholes: HashSet<NodeId>,
    counts: HashMap<NodeId, counts::Count>,
    /// Each choice by its condition and sides, for as long as no side has kept a node to itself.
    choices: Option<HashMap<(NodeId, [Value; 2]), Value>>,
}

impl Graph {
    pub fn new(laws: Laws) -> Self {
        let mut graph = Self {
            nodes: Vec::new(),
            ids: HashMap::new(),
            labels: Vec::new(),
            of_constants: Vec::new(),
            of_variables: Vec::new(),
            spent: Cost { operations: 0, work: 0 },
            ceiling: Cost { operations: MAX_OPERATIONS, work: MAX_WORK },
            laws,
            misfit: None,
            branches: 0,
            chain: effects::Chain::default(),
            differentiates: false,
            could_use_vectors: false,
            effort: 0,
            decimals: HashMap::new(),
            wholes: HashSet::new(),
            counts: HashMap::new(),
            choices: Some(HashMap::new()),
        };
        graph.intern(Node::Constant(0));
        graph.intern(Node::Constant(1));
        graph
    }

    pub fn finish(self, result: Tree<Value>) -> Formula {
        Formula { last_effect: self.end_of_chain(), nodes: self.nodes, labels: self.labels, result }
    }

    /// The number of nodes so far, which is the next one's.
    pub fn mark(&self) -> NodeId {
        self.nodes.len()
    }

    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id]
    }

    /// Whether these are, in order, all the elements of one array that is in memory.
    pub fn is_stored(&self, values: &[Value]) -> bool {
        let parent = |(index, value): (usize, &Value)| match self.nodes[value.node] {
            Node::Element(parent, at) if !value.negated && (at.index, at.length) == (index, values.len()) => {
                Some(parent)
            }
            _ => None,
        };
        let mut parents = values.iter().enumerate().map(parent);
        parents.next().flatten().is_some_and(|first| parents.all(|parent| parent == Some(first)))
    }

    pub fn operations(&self) -> usize {
        self.spent.operations
    }

    /// Names a computed value. The first name stays.
    pub fn name(&mut self, value: Value, name: impl FnOnce() -> String) {
        self.labels[value.node].get_or_insert_with(|| Label { name: name(), negated: value.negated });
    }

    /// Accounts for work, and fails once the graph has passed a ceiling.
    pub fn spend(&mut self, work: usize) -> Result<(), TooLarge> {
        self.spent.work += work;
        if self.spent.work > self.ceiling.work || self.spent.operations > self.ceiling.operations {
            return Err(TooLarge);
        }
        Ok(())
    }

    /// Runs `build`, and takes its nodes back if it needs more than `allowance` new operations.
    pub fn attempt<T>(
        &mut self,
        allowance: usize,
        build: impl FnOnce(&mut Self) -> Result<T, TooLarge>,
    ) -> Result<T, TooLarge> {
        let (length, before, ceiling) = (self.nodes.len(), self.spent, self.ceiling);
        self.ceiling = Cost {
            operations: ceiling.operations.min(before.operations + allowance),
            work: ceiling.work.min(before.work + 40 * allowance),
        };
        let result = build(self).and_then(|built| self.spend(0).map(|()| built));
        self.ceiling = ceiling;
        if result.is_err() {
            for node in self.nodes.drain(length..) {
                self.ids.remove(&node);
            }
            self.labels.truncate(length);
            self.of_constants.truncate(length);
            self.of_variables.truncate(length);
            self.spent.operations = before.operations;
        }
        result
    }

    fn intern(&mut self, node: Node) -> Value {
        self.spent.work += 1;
        let id = *self.ids.entry(node).or_insert_with_key(|node| {
            self.spent.operations += usize::from(node.is_arithmetic() || matches!(node, Node::Select { .. }));
            self.nodes.push(node.clone());
            self.labels.push(None);
            self.of_constants.push(match *node {
                Node::Constant(_) => true,
                Node::Sum(a, Value { node: b, .. })
                | Node::Product(a, b)
                | Node::Quotient(a, b)
                | Node::Written(_, Value { node: a, .. }, Value { node: b, .. }) => {
                    self.of_constants[a] && self.of_constants[b]
                }
                _ => false,
            });
            let varies = || node.operands_and_arguments().iter().any(|operand| self.of_variables[operand.node]);
            self.of_variables.push(self.differentiates && (matches!(node, Node::Variable(_)) || varies()));
            self.nodes.len() - 1
        });
        Value::of(id)
    }

    pub fn input(&mut self, index: usize, shape: &Shape) -> Tree<Value> {
        let whole = self.intern(Node::Input(index));
        self.elements(whole, shape)
    }

    pub fn variable(&mut self) -> Value {
        self.intern(Node::Variable(self.mark()))
    }

    /// `value`, with these operands and slopes in place of its own.
    pub fn stated(&mut self, value: Value, mut slopes: Vec<[Value; 2]>) -> Value {
        slopes.retain(|&[operand, slope]| self.has_variables(&[operand]) && !slope.is_zero());
        self.spent.work += slopes.len();
        if slopes.is_empty() && !self.has_variables(&[value]) {
            value
        } else {
            self.intern(Node::Stated(value, slopes))
        }
    }

    pub fn frozen(&mut self, value: Value) -> Value {
        self.stated(value, Vec::new())
    }

    pub fn has_variables(&self, values: &[Value]) -> bool {
        values.iter().any(|value| self.of_variables[value.node])
    }

    pub fn element(&mut self, whole: Value, position: Position) -> Value {
        self.intern(Node::Element(whole.node, position))
    }

    pub fn call(&mut self, routine: Routine, args: Vec<Tree<Value>>, shape: &Shape) -> Tree<Value> {
        self.spent.work += args.iter().map(Tree::size).sum::<usize>();
        let whole = self.intern(Node::Call(routine, args));
        self.elements(whole, shape)
    }

    fn elements(&mut self, whole: Value, shape: &Shape) -> Tree<Value> {
        let Tree::Branch(group, items) = shape else {
            return Tree::Leaf(whole);
        };
        let parts = items.iter().enumerate().map(|(index, item)| {
            let position = Position { group: *group, index, length: items.len() };
            let part = self.element(whole, position);
            self.elements(part, item)
        });
        Tree::Branch(*group, parts.collect())
    }
}
