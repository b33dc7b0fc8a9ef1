//! Places each step on the innermost side of a branch that holds all of its uses.

use super::{Program, Step, StepId};
use std::collections::HashMap;

pub type ScopeId = usize;

pub struct Scopes {
    /// Each step's scope.
    pub of: Vec<ScopeId>,
    /// For the last choice of each branch, and for each exit: its choices, and its two sides' scopes.
    pub forks: HashMap<StepId, (Vec<StepId>, [ScopeId; 2])>,
    /// A scope comes after its parent.
    sides: Vec<Side>,
}

#[derive(Clone, Copy, Default)]
struct Side {
    parent: ScopeId,
    depth: usize,
    branch: usize,
}

/// A run of branches could each sink into the next, deeper than rustc can nest.
const MAX_SUNK: usize = 8;

impl Scopes {
    pub const ROOT: ScopeId = 0;

    pub fn new(program: &Program) -> Self {
        let steps = &program.steps;
        let mut choices: HashMap<usize, Vec<StepId>> = HashMap::new();
        for (id, step) in steps.iter().enumerate() {
            if let Step::Select { branch, .. } = step {
                choices.entry(*branch).or_default().push(id);
            }
        }
        let mut scopes = Self { of: vec![UNUSED; steps.len()], forks: HashMap::new(), sides: vec![Side::default()] };
        program.result.leaves().into_iter().chain(program.last_effect).for_each(|id| scopes.of[id] = Self::ROOT);
        for (id, step) in steps.iter().enumerate().rev() {
            match step {
                Step::Select { branch, condition, .. } => {
                    let Some(members) = choices.remove(branch) else { continue };
                    let mut scope =
                        members.iter().fold(UNUSED, |scope, &member| scopes.common(scope, scopes.of[member]));
                    // It may leave a later branch, which it was not written in.
                    while scopes.sides[scope].depth > MAX_SUNK && scopes.sides[scope].branch > *branch {
                        scope = scopes.sides[scope].parent;
                    }
                    let sides = scopes.fork(scope, *branch, *condition);
                    for &member in &members {
                        scopes.of[member] = scope;
                        steps[member].operands()[1..].iter().zip(sides).for_each(|(&id, side)| scopes.use_in(id, side));
                    }
                    scopes.forks.insert(id, (members, sides));
                }
                Step::Exit { condition, .. } => {
                    let sides = scopes.fork(Self::ROOT, usize::MAX, *condition);
                    scopes.of[id] = Self::ROOT;
                    step.operands()[1..].iter().for_each(|&id| scopes.use_in(id, sides[0]));
                    scopes.forks.insert(id, (Vec::new(), sides));
                }
                _ => step.operands().into_iter().for_each(|operand| scopes.use_in(operand, scopes.of[id])),
            }
        }
        scopes
    }

    pub fn count(&self) -> usize {
        self.sides.len()
    }

    fn fork(&mut self, scope: ScopeId, branch: usize, condition: StepId) -> [ScopeId; 2] {
        self.use_in(condition, scope);
        self.sides.extend([Side { parent: scope, depth: self.sides[scope].depth + 1, branch }; 2]);
        [self.count() - 2, self.count() - 1]
    }

    fn use_in(&mut self, step: StepId, scope: ScopeId) {
        self.of[step] = self.common(self.of[step], scope);
    }

    fn common(&self, mut a: ScopeId, mut b: ScopeId) -> ScopeId {
        if a == UNUSED || b == UNUSED {
            return a.min(b);
        }
        while a != b {
            (a, b) = (a.min(b), self.sides[a.max(b)].parent);
        }
        a
    }
}

const UNUSED: ScopeId = ScopeId::MAX;
