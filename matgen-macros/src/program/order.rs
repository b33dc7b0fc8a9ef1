//! Keeps an item's effects in their order, although a batch does them in several regions.
//!
//! Those that the lanes wait for are early, and so is everything before one. The rest are late, and
//! happen as the result is written.

use super::{Program, Scopes, Step, StepId};
use crate::graph::{External, Gives, Order};

pub struct Sequence {
    /// For each effect, and for each read that an effect could change, how many effects come before it.
    moments: Vec<Option<usize>>,
    effects: Vec<StepId>,
    /// Whether a step gives a value that an effect is given, and so cannot be made twice.
    is_lent: Vec<bool>,
}

impl Sequence {
    /// `names_mutable` tells whether an expression names a `&mut` parameter.
    pub fn new(Program { steps, .. }: &Program, names_mutable: &dyn Fn(External) -> bool) -> Self {
        let is_effect = |id: &StepId| steps[*id].external().is_some_and(|it| it.order == Order::Effect);
        let effects: Vec<StepId> = (0..steps.len()).filter(is_effect).collect();
        let (mut moments, mut is_lent) = (vec![None; steps.len()], vec![false; steps.len()]);
        let variables = |id: StepId| {
            let held = |operand: StepId| if let Step::Place(held) = steps[operand] { held } else { operand };
            steps[id].operands().into_iter().map(held).filter(|&it| steps[it].gives() != Some(Gives::Scalar))
        };
        for held in effects.iter().flat_map(|&id| variables(id)) {
            is_lent[held] = steps[held].gives() == Some(Gives::Owner);
        }
        for (id, step) in steps.iter().enumerate().filter(|(_, step)| !effects.is_empty() && !step.is_chain()) {
            let may_change = step.external().is_some_and(|it| {
                it.order != Order::Free && (names_mutable(it) || variables(id).any(|held| moments[held].is_some()))
            });
            if is_effect(&id) || is_lent[id] || may_change {
                moments[id] = Some(effects.partition_point(|&effect| effect < id));
            }
        }
        Self { moments, effects, is_lent }
    }

    pub fn has(&self, id: StepId) -> bool {
        self.moments[id].is_some()
    }

    pub fn effects(&self) -> &[StepId] {
        &self.effects
    }

    /// Whether regions with these steps, one after the other, do each effect once and each read at its moment.
    pub fn is_kept_by<'r>(&self, regions: impl Iterator<Item = &'r [StepId]>) -> bool {
        let (mut done, mut is_made) = (0, vec![false; self.moments.len()]);
        for &id in regions.flatten().filter(|&&id| self.has(id)) {
            if self.moments[id] != Some(done) || (self.is_lent[id] && std::mem::replace(&mut is_made[id], true)) {
                return false;
            }
            done += usize::from(self.effects.get(done) == Some(&id));
        }
        done == self.effects.len()
    }

    /// Whether each effect among `steps` happens for just those items that reach `root`.
    pub fn is_reached_with(&self, steps: &[StepId], root: StepId, program: &Program, scopes: &Scopes) -> bool {
        let has_exit = |id: StepId| program.steps[id..root].iter().any(|step| matches!(step, Step::Exit { .. }));
        let mut effects = steps.iter().copied().filter(|id| self.effects.contains(id));
        effects.all(|id| scopes.of[id] == scopes.of[root] && !has_exit(id))
    }
}

/// Whether a call gives something that only its dropping could be for, like a lock's guard.
pub fn has_guard(Program { steps, .. }: &Program) -> bool {
    let mut is_used = vec![false; steps.len()];
    steps.iter().filter(|step| !step.is_chain()).flat_map(Step::operands).for_each(|id| is_used[id] = true);
    steps.iter().zip(is_used).any(|(step, is_used)| step.gives() == Some(Gives::Owner) && !is_used)
}

/// The program with only these links in its chain of effects, and the last of those.
pub fn restricted(program: &Program, links: &[StepId]) -> (Program, Option<StepId>) {
    let (mut steps, mut last) = (program.steps.clone(), None);
    // For each part of the chain, the latest part up to it that is left.
    let mut latest: Vec<StepId> = (0..steps.len()).collect();
    for (id, step) in steps.iter_mut().enumerate() {
        let before = match step {
            Step::Then(_, link) if links.contains(link) => {
                last = Some(id);
                continue;
            }
            Step::Drop(_, owners) if owners.iter().any(|owner| links.contains(owner)) => {
                owners.retain(|owner| links.contains(owner));
                continue;
            }
            Step::Then(before, _) | Step::Drop(before, _) => *before,
            Step::Select { gives: Gives::Nothing, sides: [a, b], .. } if latest[*a] == latest[*b] => *a,
            _ => continue,
        };
        latest[id] = latest[before];
        *step = Step::Then(latest[id], latest[id]);
    }
    (Program { steps, names: Vec::new(), result: program.result.clone(), last_effect: program.last_effect }, last)
}
