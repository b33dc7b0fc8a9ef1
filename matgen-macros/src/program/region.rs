//! A part of a program that a batch runs for one item at a time.

use super::{Program, Step, StepId};
use crate::graph::{Comparison, Position};
use crate::tree::{Group, Tree};
use std::collections::{BTreeSet, HashMap};

pub struct Region {
    /// Its last input is the array of `given` numbers.
    pub program: Program,
    /// The steps of the whole program whose values it takes from the lanes. A condition is 0 or 1.
    pub given: Vec<StepId>,
}

/// A whole program, and what the lanes have of it.
pub struct Whole<'a> {
    pub program: &'a Program,
    pub is_condition: &'a [bool],
    pub input_count: usize,
}

impl Whole<'_> {
    /// The steps that `roots` need, up to and with those that are given, in the order in which they are first needed.
    pub fn reach(&self, roots: &[StepId], is_given: &dyn Fn(StepId) -> bool) -> Vec<StepId> {
        let (mut seen, mut reached) = (BTreeSet::new(), Vec::new());
        let mut waiting: Vec<StepId> = roots.iter().rev().copied().collect();
        while let Some(id) = waiting.pop() {
            if seen.insert(id) {
                reached.push(id);
                waiting.extend(self.program.steps[id].operands().into_iter().rev().filter(|_| !is_given(id)));
            }
        }
        reached
    }

    /// A region with this result. Only exits are `extra`, as nothing uses them.
    pub fn region(&self, result: &Tree<StepId>, extra: &[StepId], given: Vec<StepId>) -> Region {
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
        let mut needed = self.reach(&[&result.leaves(), extra].concat(), &|id| part.ids.contains_key(&id));
        needed.sort_unstable();
        for id in needed {
            if !part.ids.contains_key(&id) {
                let step = self.program.steps[id].with_operands(|operand| part.ids[&operand]);
                let step = part.push(step);
                part.ids.insert(id, step);
            }
        }
        let result = result.map(&mut |id| part.ids[id]);
        Region { program: Program { names: vec![None; part.steps.len()], steps: part.steps, result }, given }
    }

    /// A region whose result is an array of numbers for the lanes.
    pub fn numbers(&self, results: &[StepId], given: Vec<StepId>) -> Region {
        let mut region = self.region(&Tree::vector(results.iter().copied()), &[], given);
        let Program { steps, names, result } = &mut region.program;
        let mut originals = results.iter();
        *result = result.map(&mut |&condition| {
            if !originals.next().is_some_and(|&id| self.is_condition[id]) {
                return condition;
            }
            let (first, branch) = (steps.len(), usize::MAX - 1 - steps.len());
            let choice = Step::Select { branch, condition, is_scalar: true, sides: [first, first + 1] };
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
