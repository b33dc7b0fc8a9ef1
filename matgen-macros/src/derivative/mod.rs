//! Derivatives, as a pass over the graph.
//!
//! The front end evaluates a function on fresh variables, which leaves a tape. `replay` runs the tape
//! again at the point, where constants fold and the value's own nodes are found. `rules` and `identities`
//! give each step its slopes, which make a `linear` graph. `search` looks for the cheapest way to add up
//! its paths that keeps within `ranges`: a `sweep`, or an elimination on `terms` that `plan` turns into code.

mod builder;
mod chain;
mod elimination;
mod fingerprint;
mod identities;
mod known;
mod linear;
mod pairs;
mod plan;
mod ranges;
mod replay;
mod rules;
mod search;
mod sizes;
mod sweep;
mod terms;

use crate::algebra::{Matrix, Policy};
use crate::graph::{External, Function, Graph, NodeId, TooLarge, Value};
use replay::Replay;
use std::collections::HashMap;

/// Why there is no derivative. Each names the node of the tape that is to blame.
#[derive(Clone, Copy)]
pub enum Fault {
    TooLarge,
    NoRule(NodeId),
    IntegerDivision(NodeId),
    /// At a constant point, a slope divides by zero.
    Singular(NodeId),
}

impl From<TooLarge> for Fault {
    fn from(_: TooLarge) -> Self {
        Self::TooLarge
    }
}

/// The calls that slopes need, spelled as the user spelled `like`.
pub trait Calls {
    fn sibling(&mut self, like: External, function: Function) -> External;

    /// For a `powi` whose exponent the macro cannot see: that exponent as a scalar, and the power one lower.
    fn lower_power(&mut self, like: External) -> [External; 2];
}

/// A function, evaluated on variables.
pub struct Tape {
    /// Consecutive nodes, which come before the function's own.
    pub variables: Vec<Value>,
    pub results: Vec<Value>,
    /// Whether the function has a result, which is false of `None`.
    pub condition: Value,
    /// The chain of effects at its end. The graph goes on from that chain at the point.
    pub effects: Value,
}

/// What a kernel's derivatives leave for those that are taken of them.
#[derive(Default)]
pub struct Memory {
    /// What each variable stands for.
    points: HashMap<NodeId, Value>,
}

impl Memory {
    /// A variable for each entry of a point.
    pub fn variables(&mut self, graph: &mut Graph, point: &[Value]) -> Vec<Value> {
        let variables: Vec<Value> = point.iter().map(|_| graph.variable()).collect();
        self.points.extend(variables.iter().map(|it| it.node).zip(point.iter().copied()));
        variables
    }
}

pub struct Differentiator<'a> {
    pub graph: &'a mut Graph,
    pub memory: &'a mut Memory,
    pub policy: Policy,
    /// Whether the scalar is sure to have a float's order and functions.
    pub is_float: bool,
    pub calls: &'a mut dyn Calls,
}

impl Differentiator<'_> {
    /// A row for each result and a column for each variable, and the tape's condition at the point.
    pub fn jacobian(&mut self, tape: &Tape, point: &[Value]) -> Result<(Matrix, Value), Fault> {
        self.entries(tape, point, false)
    }

    /// For a tape with one result.
    pub fn hessian(&mut self, tape: &Tape, point: &[Value]) -> Result<(Matrix, Value), Fault> {
        let before = self.graph.operations();
        let (gradient, condition) = self.jacobian(tape, &tape.variables)?;
        self.graph.discount(self.graph.operations() - before);
        let (results, effects) = (gradient.entries().to_vec(), self.graph.last_effect());
        let gradient = Tape { variables: tape.variables.clone(), results, condition, effects };
        let (upper, condition) = self.entries(&gradient, point, true)?;
        Ok((Matrix::from_fn(point.len(), point.len(), |i, j| upper[(i.min(j), i.max(j))]), condition))
    }

    fn entries(&mut self, tape: &Tape, point: &[Value], is_upper: bool) -> Result<(Matrix, Value), Fault> {
        let mut replay = Replay::run(self, tape, point)?;
        let entries = replay.derivatives(&tape.results, is_upper)?;
        let jacobian = Matrix::from_fn(tape.results.len(), point.len(), |i, j| entries[i * point.len() + j]);
        let effects = replay.image(tape.effects);
        replay.graph.resume(effects);
        Ok((jacobian, replay.image(tape.condition)))
    }
}
