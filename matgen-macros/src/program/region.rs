//! A part of a program that a batch runs for one item at a time.

use super::order::{self, Sequence};
use super::{Program, Step, StepId};
use crate::graph::{Comparison, Gives, Position};
use crate::tree::{Group, Tree};
use std::collections::{BTreeSet, HashMap};

pub struct Region {
    /// Its last input is the array of `given` numbers.
    pub program: Program,
    /// The steps of the whole program whose values it takes from the lanes. A condition is 0 or 1.
    pub given: Vec<StepId>,
    /// The steps of the whole program that it computes, in order.
    pub own: Vec<StepId>,
}

/// A whole program, and what the lanes have of it.
pub struct Whole<'a> {
    pub program: &'a Program,
    pub sequence: &'a Sequence,
    pub is_condition: &'a [bool],
    pub input_count: usize,
}

/// The steps that `roots` need, up to and with those that are given, in the order in which they are first needed.
/// It follows no chain of effects, unless `is_ordered`.
pub fn reach(program: &Program, roots: &[StepId], is_given: &dyn Fn(StepId) -> bool, is_ordered: bool) -> Vec<StepId> {
    let (mut seen, mut reached) = (BTreeSet::new(), Vec::new());
    let mut waiting: Vec<StepId> = roots.iter().rev().copied().collect();
    while let Some(id) = waiting.pop() {
        if (is_ordered || !program.steps[id].is_chain()) && seen.insert(id) {
            reached.push(id);
            waiting.extend(program.steps[id].operands().into_iter().rev().filter(|_| !is_given(id)));
        }
    }
    reached
}

impl Whole<'_> {
    /// A region with this result. Nothing uses the `extra` steps, which are exits and effects. The region that
    /// `is_last` has its effects in their branches, and any other is reached just where its own are.
    pub fn region(
        &self,
        result: &Tree<StepId>,
        extra: &[StepId],
        is_given: &dyn Fn(StepId) -> bool,
        is_last: bool,
    ) -> Region {
        let mut roots = [&result.leaves(), extra].concat();
        let restricted = self.program.steps.iter().any(Step::is_chain).then(|| {
            let mut links = reach(self.program, &roots, is_given, false);
            links.retain(|&id| self.sequence.has(id) && !is_given(id));
            order::restricted(self.program, &links)
        });
        let (program, last_link) = restricted.as_ref().map_or((self.program, None), |(program, last)| (program, *last));
        let last_effect = if is_last { program.last_effect } else { last_link };
        roots.extend(last_effect);
        let (mut given, mut own): (Vec<_>, Vec<_>) =
            reach(program, &roots, is_given, true).into_iter().partition(|&id| is_given(id));
        given.sort_by_key(|&id| is_last && self.is_condition[id]);
        own.sort_unstable();

        let mut part = Part { steps: vec![Step::Input(self.input_count)], ids: HashMap::new() };
        for (index, &id) in given.iter().enumerate() {
            let position = Position { group: Group::Array, index, length: given.len() };
            let mut value = part.push(Step::Element(0, position));
            if self.is_condition[id] {
                let zero = part.push(Step::Constant(0));
                value = part.push(Step::Compare(Comparison::Less, zero, value));
            }
            part.ids.insert(id, value);
        }
        for &id in &own {
            let step = program.steps[id].with_operands(|operand| part.ids[&operand]);
            let step = part.push(step);
            part.ids.insert(id, step);
        }
        let (result, last_effect) = (result.map(&mut |id| part.ids[id]), last_effect.map(|id| part.ids[&id]));
        Region {
            program: Program { names: vec![None; part.steps.len()], steps: part.steps, result, last_effect },
            given,
            own,
        }
    }

    /// A region whose result is an array of numbers for the lanes.
    pub fn numbers(&self, results: &[StepId], extra: &[StepId], is_given: &dyn Fn(StepId) -> bool) -> Region {
        let mut region = self.region(&Tree::vector(results.iter().copied()), extra, is_given, false);
        let Program { steps, names, result, .. } = &mut region.program;
        let mut originals = results.iter();
        *result = result.map(&mut |&condition| {
            if !originals.next().is_some_and(|&id| self.is_condition[id]) {
                return condition;
            }
            let (first, branch) = (steps.len(), usize::MAX - 1 - steps.len());
            let choice = Step::Select { branch, condition, gives: Gives::Scalar, sides: [first, first + 1] };
            steps.extend([Step::Constant(1), Step::Constant(0), choice]);
            first + 2
        });
        names.resize(steps.len(), None);
        region
    }
}

struct Part {
    steps: Vec<Step>,
    ids: HashMap<StepId, StepId>,
}

impl Part {
    fn push(&mut self, step: Step) -> StepId {
        self.steps.push(step);
        self.steps.len() - 1
    }
}
