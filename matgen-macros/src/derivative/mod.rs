//! Derivatives, as a pass over the graph.
//!
//! The front end evaluates a function on fresh variables, which leaves a tape. `survey`, `ties` and `zeros`
//! read it as a whole. `replay` runs the tape
//! again at the point, where constants fold and the value's own nodes are found. `rules` and `identities`
//! give each step its slopes, which make a `linear` graph. `search` looks for the cheapest way to add up
//! its paths that keeps within `ranges`: a `sweep`, or an elimination on `terms` that `plan` turns into code.

mod builder;
mod chain;
mod choices;
mod elimination;
mod fingerprint;
mod forms;
mod identities;
mod known;
mod linear;
mod multiples;
mod pairs;
mod plan;
mod ranges;
mod replay;
mod rules;
mod search;
mod sizes;
mod survey;
mod sweep;
mod terms;
mod ties;
mod zeros;

use crate::algebra::{Matrix, Policy};
use crate::graph::{Comparison, External, Function, Graph, NodeId, TooLarge, Value};
use replay::Replay;
use std::collections::HashMap;
use std::ops::Range;
use survey::Survey;
use ties::{Settled, TestId, Ties};
use zeros::Zeros;

/// The most operations of a derivative that is taken a second time for its ties.
const MAX_REPEATED: usize = 5000;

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
    sides: HashMap<TestId, Settled>,
    /// The nodes that make up slopes.
    derived: Vec<Range<NodeId>>,
}

/// What is known of a tape at any point.
struct Study {
    survey: Survey,
    ties: Ties,
    zeros: Zeros,
}

/// A tape at a point.
struct Found {
    values: Vec<Value>,
    slopes: Vec<Value>,
    /// The two sides of each test that may have to follow another.
    followed: Vec<[Value; 2]>,
    condition: Value,
    effects: Value,
}

impl Memory {
    fn is_derived(&self, id: NodeId) -> bool {
        self.derived.iter().any(|nodes| nodes.contains(&id))
    }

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
        let mut survey = Survey::new(self.graph, tape);
        let mut zeros = Zeros::new(self.graph, &survey, self.memory);
        let ties = Ties::new(self.graph, &survey, &zeros, self.memory, self.is_float);
        if !ties.followed().is_empty() {
            survey.carry(self.graph, ties.followed().as_flattened());
            zeros = Zeros::new(self.graph, &survey, self.memory);
        }
        let study = Study { survey, ties, zeros };
        let before = self.graph.operations();
        let mut found = self.run((tape, &study), point, is_upper, false)?;
        if self.graph.operations() - before <= MAX_REPEATED {
            self.mend_ties(&mut found, |it| it.run((tape, &study), point, is_upper, true))?;
        }
        self.graph.resume(found.effects);
        Ok((
            Matrix::from_fn(tape.results.len(), point.len(), |i, j| found.slopes[i * point.len() + j]),
            found.condition,
        ))
    }

    fn run(
        &mut self,
        (tape, study): (&Tape, &Study),
        point: &[Value],
        is_upper: bool,
        follows_ties: bool,
    ) -> Result<Found, Fault> {
        let mut replay = Replay::run(self, study, point, follows_ties)?;
        let found = Found {
            slopes: replay.derivatives(&tape.results, is_upper)?,
            values: tape.results.iter().map(|&result| replay.image(result)).collect(),
            followed: study.ties.followed().iter().map(|sides| sides.map(|side| replay.image(side))).collect(),
            condition: replay.image(tape.condition),
            effects: replay.image(tape.effects),
        };
        let (sides, derived) = (replay.settled_ties(), replay.derived);
        self.memory.sides.extend(sides);
        self.memory.derived.extend(derived);
        Ok(found)
    }

    /// At a tie, takes the slopes that `following` finds, if it comes to the same value and they are numbers.
    fn mend_ties(
        &mut self,
        found: &mut Found,
        following: impl FnOnce(&mut Self) -> Result<Found, Fault>,
    ) -> Result<(), Fault> {
        let mut is_tied = self.graph.truth(false);
        for &[a, b] in &found.followed {
            let is_equal = self.graph.compare(Comparison::Equal, a, b);
            is_tied = self.graph.or(is_tied, is_equal);
        }
        if self.graph.as_truth(is_tied) == Some(false) {
            return Ok(());
        }
        let (branch, mark, columns) =
            (self.graph.branch(is_tied), self.graph.mark(), found.slopes.len() / found.values.len());
        let mut mended = found.slopes.clone();
        match following(self) {
            Ok(other) => {
                for (k, (own, slope)) in mended.iter_mut().zip(other.slopes).enumerate() {
                    let tests = [(other.values[k / columns], found.values[k / columns]), (slope, slope)];
                    let [is_continuous, is_number] = tests.map(|(a, b)| self.graph.compare(Comparison::Equal, a, b));
                    let is_sound = self.graph.and(is_continuous, is_number);
                    *own = self.graph.choose(is_sound, [slope, *own]);
                }
            }
            Err(Fault::TooLarge) => return Err(Fault::TooLarge),
            Err(_) => {}
        }
        if self.graph.as_truth(is_tied).is_none() {
            self.graph.leave_side(mark);
            mended
                .iter_mut()
                .zip(&found.slopes)
                .for_each(|(it, &own)| *it = self.graph.select(branch, true, [*it, own]));
        }
        found.slopes = mended;
        Ok(())
    }
}
