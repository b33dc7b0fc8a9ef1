//! The live part of a graph, as a list of steps with explicit signs.

mod costs;
mod counts;
pub mod lane_costs;
pub mod lanes;
mod liveness;
mod lower;
mod order;
mod region;
mod scopes;
mod signs;

pub use costs::MIN_CHOSEN;
pub use counts::Counts;
pub use region::Region;
pub use scopes::{ScopeId, Scopes};

use crate::graph::{Comparison, External, Formula, Gives, Operator, Position, Routine};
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
    Select {
        branch: usize,
        condition: StepId,
        gives: Gives,
        sides: [StepId; 2],
    },
    Exit {
        condition: StepId,
        effects: Option<StepId>,
        result: External,
        args: Vec<Tree<StepId>>,
    },
    Place(StepId),
    Start,
    Then(StepId, StepId),
    /// The steps that it drops are not operands.
    Drop(StepId, Vec<StepId>),
}

impl Step {
    pub fn is_arithmetic(&self) -> bool {
        matches!(self, Self::Binary(..) | Self::Negation(_) | Self::Reciprocal(_) | Self::Swap(..))
    }

    pub fn external(&self) -> Option<External> {
        if let Self::Call(Routine::External(external), _) = *self { Some(external) } else { None }
    }

    /// For an expression of the user's, or a choice.
    pub fn gives(&self) -> Option<Gives> {
        if let Self::Select { gives, .. } = *self { Some(gives) } else { self.external().map(|it| it.gives) }
    }

    /// Whether it is a part of the chain of effects, and not one of its links.
    pub fn is_chain(&self) -> bool {
        matches!(self, Self::Start | Self::Then(..) | Self::Drop(..) | Self::Select { gives: Gives::Nothing, .. })
    }

    pub fn with_operands(&self, new: impl Fn(StepId) -> StepId) -> Self {
        let trees = |args: &[Tree<StepId>]| args.iter().map(|arg| arg.map(&mut |&id| new(id))).collect();
        match *self {
            Self::Constant(_) | Self::Input(_) | Self::Truth(_) | Self::Start => self.clone(),
            Self::Call(ref routine, ref args) => Self::Call(routine.clone(), trees(args)),
            Self::Element(whole, position) => Self::Element(new(whole), position),
            Self::Binary(operator, a, b) => Self::Binary(operator, new(a), new(b)),
            Self::Negation(a) => Self::Negation(new(a)),
            Self::Reciprocal(a) => Self::Reciprocal(new(a)),
            Self::Swap(a, mask) => Self::Swap(new(a), mask),
            Self::Not(a) => Self::Not(new(a)),
            Self::Compare(comparison, a, b) => Self::Compare(comparison, new(a), new(b)),
            Self::Select { branch, condition, gives, sides } => {
                Self::Select { branch, condition: new(condition), gives, sides: sides.map(&new) }
            }
            Self::Exit { condition, effects, result, ref args } => {
                Self::Exit { condition: new(condition), effects: effects.map(&new), result, args: trees(args) }
            }
            Self::Place(a) => Self::Place(new(a)),
            Self::Then(a, b) => Self::Then(new(a), new(b)),
            Self::Drop(a, ref owners) => Self::Drop(new(a), owners.iter().map(|&id| new(id)).collect()),
        }
    }

    pub fn operands(&self) -> Vec<StepId> {
        match self {
            Self::Constant(_) | Self::Input(_) | Self::Truth(_) | Self::Start => Vec::new(),
            Self::Exit { condition, effects, args, .. } => {
                [*condition].into_iter().chain(*effects).chain(args.iter().flat_map(Tree::leaves)).collect()
            }
            Self::Select { condition, sides: [a, b], .. } => vec![*condition, *a, *b],
            Self::Call(_, args) => args.iter().flat_map(Tree::leaves).collect(),
            Self::Binary(_, a, b) | Self::Compare(_, a, b) | Self::Then(a, b) => vec![*a, *b],
            Self::Element(a, _)
            | Self::Negation(a)
            | Self::Reciprocal(a)
            | Self::Swap(a, _)
            | Self::Not(a)
            | Self::Place(a)
            | Self::Drop(a, _) => vec![*a],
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
    /// The end of the chain of effects, if it has a link.
    pub last_effect: Option<StepId>,
}

impl Program {
    pub fn new(formula: &Formula) -> Self {
        lower::lower(formula, lower::collapse, true)
    }

    /// The same arithmetic, with every array written out, so that no leaf is one. Where nothing is
    /// written, reads are free to move.
    pub fn entry_by_entry(formula: &Formula) -> Self {
        lower::lower(formula, |_, tree| tree.clone(), liveness::has_effect(formula))
    }
}
