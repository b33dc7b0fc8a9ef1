//! The blocks whose ends drop the user's values where Rust would.
//!
//! `drop(value)` would not do, because a macro cannot tell whether a call has moved the value.

use super::homes::Home;
use crate::program::{Program, Scopes, Step, StepId};
use std::collections::{BTreeMap, HashMap, HashSet};

/// Each is known by its last step, which is a `Drop`.
#[derive(Default)]
pub struct Blocks {
    /// For a step, the blocks that begin with it, innermost first.
    begun: HashMap<StepId, Vec<StepId>>,
    /// For each variable that outlives a block, the outermost such block. It is declared before that.
    outliving: BTreeMap<StepId, StepId>,
}

impl Blocks {
    /// `kept` has each scope's statements. No block may hold the step `outside`.
    pub fn new(
        program: &Program,
        homes: &[Home],
        scopes: &Scopes,
        kept: &[Vec<StepId>],
        outside: Option<StepId>,
    ) -> Self {
        let (mut blocks, steps) = (Self::default(), &program.steps);
        if !steps.iter().any(|step| matches!(step, Step::Drop(..))) {
            return blocks;
        }
        let (last_uses, mut settled) = (last_uses(program, homes), HashSet::new());
        for (scope, statements) in kept.iter().enumerate() {
            let mut outermost: Vec<(StepId, StepId)> = Vec::new();
            // The end of the scope serves for its last statement.
            for &end in &statements[..statements.len().saturating_sub(1)] {
                let Step::Drop(_, owners) = &steps[end] else { continue };
                let dying = owners.iter().filter(|&&id| scopes.of[id] == scope && last_uses[id] < end);
                let dying: Vec<StepId> = dying.copied().collect();
                let Some(&first) = dying.iter().min() else { continue };
                let inner = outermost.partition_point(|&(_, last)| last < first);
                let first = outermost.get(inner).map_or(first, |block| first.min(block.0));
                if outside.is_some_and(|id| (first..end).contains(&id)) {
                    continue;
                }
                outermost.splice(inner.., [(first, end)]);
                blocks.begun.entry(first).or_default().push(end);
                settled.extend(dying);
                let within = &statements[statements.partition_point(|&id| id < first)..];
                // A branch is printed at its last choice.
                let variables = within.iter().take_while(|&&id| id < end).flat_map(|id| match scopes.forks.get(id) {
                    Some((members, _)) => &members[..],
                    None => std::slice::from_ref(id),
                });
                let outliving = variables.filter(|&id| matches!(homes[*id], Home::Local(_)) && !settled.contains(id));
                blocks.outliving.extend(outliving.map(|&id| (id, end)));
            }
        }
        blocks
    }

    /// The end of the outermost block that begins with `first`, and ends by `last`.
    pub fn beginning(&self, first: StepId, last: StepId) -> Option<StepId> {
        self.begun.get(&first)?.iter().rev().copied().find(|&end| end <= last)
    }

    pub fn declared_before(&self, end: StepId) -> impl Iterator<Item = StepId> {
        self.outliving.iter().filter(move |(_, block)| **block == end).map(|(&id, _)| id)
    }

    pub fn is_declared(&self, id: StepId) -> bool {
        self.outliving.contains_key(&id)
    }
}

/// For each step, the last statement that names it.
fn last_uses(program: &Program, homes: &[Home]) -> Vec<StepId> {
    let mut last = vec![0; program.steps.len()];
    program.result.leaves().into_iter().for_each(|id| last[id] = StepId::MAX);
    for (id, step) in program.steps.iter().enumerate().rev().filter(|(_, step)| !step.is_chain()) {
        let at = if matches!(homes[id], Home::Inline) { last[id] } else { id };
        step.operands().into_iter().for_each(|operand| last[operand] = last[operand].max(at));
    }
    last
}
