//! The kinds of node.

use super::{Branch, Comparison, External, Gives, NodeId, Routine, Value};
use crate::tree::{Group, Tree};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Add,
    Sub,
    Mul,
    Div,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// Not negative, unless it is an integer type's least value.
    Constant(i128),
    Input(usize),
    /// What a derivative is taken in. The point has replaced it before anything is printed.
    Variable(NodeId),
    /// A value whose only slopes are these, each after its operand. It too is gone before anything is printed.
    Stated(Value, Vec<[Value; 2]>),
    Call(Routine, Vec<Tree<Value>>),
    Element(NodeId, Position),
    /// An operation on operands with exactly these signs.
    Written(Operator, Value, Value),
    /// This and those below it may be stored under either sign.
    Sum(NodeId, Value),
    Product(NodeId, NodeId),
    Quotient(NodeId, NodeId),
    Reciprocal(NodeId),
    /// On packed lanes: lane `i` takes lane `i ^ mask`.
    Swap(NodeId, usize),
    Truth(bool),
    Not(NodeId),
    Compare(Comparison, Value, Value),
    /// The first value if the condition holds, and otherwise the second. Only that side is computed.
    Select {
        branch: Branch,
        gives: Gives,
        sides: [Value; 2],
    },
    /// If the condition holds, the function ends with this expression of the user's, after these effects.
    Exit {
        condition: NodeId,
        effects: NodeId,
        result: External,
        args: Vec<Tree<Value>>,
    },
    /// The variable that holds a node.
    Place(NodeId),
    /// The chain of effects before its first link.
    Start,
    /// A chain, and its next link.
    Then(NodeId, NodeId),
    /// A chain, and the values that are dropped after it if they exist. They are not operands.
    Drop(NodeId, Vec<NodeId>),
}

impl Node {
    pub fn is_arithmetic(&self) -> bool {
        matches!(self, Self::Written(..) | Self::Sum(..) | Self::Product(..) | Self::Quotient(..) | Self::Reciprocal(_))
    }

    pub fn external(&self) -> Option<External> {
        if let Self::Call(Routine::External(external), _) = *self { Some(external) } else { None }
    }

    /// For an expression of the user's, or a choice.
    pub fn gives(&self) -> Option<Gives> {
        match *self {
            Self::Call(Routine::External(External { gives, .. }), _) | Self::Select { gives, .. } => Some(gives),
            _ => None,
        }
    }

    /// An arithmetic node as a sum, a product or a quotient.
    pub fn as_binary(&self) -> Option<(Operator, Value, Value)> {
        Some(match *self {
            Self::Written(Operator::Sub, a, b) => (Operator::Add, a, -b),
            Self::Written(operator, a, b) => (operator, a, b),
            Self::Sum(a, b) => (Operator::Add, Value::of(a), b),
            Self::Product(a, b) => (Operator::Mul, Value::of(a), Value::of(b)),
            Self::Quotient(a, b) => (Operator::Div, Value::of(a), Value::of(b)),
            Self::Reciprocal(a) => (Operator::Div, Value::ONE, Value::of(a)),
            _ => return None,
        })
    }

    /// Its operands, apart from the arguments of a call or an exit.
    pub fn operands(&self) -> Vec<Value> {
        match *self {
            Self::Constant(_) | Self::Input(_) | Self::Variable(_) | Self::Call(..) | Self::Truth(_) | Self::Start => {
                Vec::new()
            }
            Self::Select { branch, sides: [a, b], .. } => vec![Value::of(branch.condition), a, b],
            Self::Written(_, a, b) | Self::Compare(_, a, b) => vec![a, b],
            Self::Sum(a, b) => vec![Value::of(a), b],
            Self::Stated(value, ref slopes) => [&[value], slopes.as_flattened()].concat(),
            Self::Product(a, b)
            | Self::Quotient(a, b)
            | Self::Then(a, b)
            | Self::Exit { condition: a, effects: b, .. } => vec![Value::of(a), Value::of(b)],
            Self::Element(a, _)
            | Self::Reciprocal(a)
            | Self::Swap(a, _)
            | Self::Not(a)
            | Self::Place(a)
            | Self::Drop(a, _) => {
                vec![Value::of(a)]
            }
        }
    }

    pub fn operands_and_arguments(&self) -> Vec<Value> {
        let mut operands = self.operands();
        if let Self::Call(_, args) | Self::Exit { args, .. } = self {
            operands.extend(args.iter().flat_map(Tree::leaves));
        }
        operands
    }
}

/// Where an element stands in its array or tuple.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Position {
    pub group: Group,
    pub index: usize,
    pub length: usize,
}
