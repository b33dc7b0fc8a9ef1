//! Estimates what the lanes of a batch gain.

use super::Step;
use super::lanes::{Place, Split, is_call};
use crate::graph::{External, Function, Operation, Operator, Routine};

/// What a call of the user's is taken to cost, and moving one number into or out of a lane for it.
const CALL_COST: usize = 40;
const MOVE_COST: usize = 3;

impl Split {
    /// The most roots and divisions in lanes that wait for each other.
    pub fn waits(&self) -> usize {
        let mut waits: Vec<usize> = Vec::new();
        for (step, &place) in self.program.steps.iter().zip(&self.places) {
            let is_slow = matches!(step, Step::Binary(Operator::Div, ..) | Step::Reciprocal(_))
                || matches!(step.external(), Some(External { function: Some(Function::Sqrt | Function::Recip), .. }));
            let before = step.operands().into_iter().map(|operand| waits[operand]).max().unwrap_or(0);
            waits.push(before + usize::from(is_slow && place == Place::Lanes));
        }
        waits.into_iter().max().unwrap_or(0)
    }

    /// The rows of the largest matrix that is eliminated in lanes.
    pub fn pivots(&self) -> usize {
        let rows = |(step, place): (&Step, &Place)| match (step, place) {
            (Step::Call(Routine::Loops(loops), _), Place::Lanes) if loops.operation != Operation::Product => loops.rows,
            _ => 0,
        };
        self.program.steps.iter().zip(&self.places).map(rows).max().unwrap_or(0)
    }

    /// The work that the lanes take from a single call, less what they add to it.
    pub fn saved(&self) -> usize {
        let steps = self.program.steps.iter().zip(&self.places);
        let (mut saved, mut apart) = (0, 0);
        // The compiler hoists what the items share out of a loop of single calls too.
        for (step, place) in steps.filter(|(_, place)| **place != Place::Shared) {
            *(if *place == Place::Lanes { &mut saved } else { &mut apart }) += cost(step);
        }
        let regions = [&self.read.1, &self.write.1].into_iter().chain(self.calls.values().map(|(_, region)| region));
        let in_regions: usize =
            regions.flat_map(|region| &region.program.steps).filter(|step| is_call(step)).map(cost).sum();
        let moved: usize = self.calls.values().map(|(results, region)| results.len() + region.given.len()).sum();
        saved.saturating_sub(in_regions.saturating_sub(apart) + MOVE_COST * moved)
    }
}

/// In the time of a product or sum.
pub fn cost(step: &Step) -> usize {
    match step {
        Step::Binary(Operator::Div, ..) | Step::Reciprocal(_) => 4,
        Step::Call(Routine::External(external), _) if external.is_in_lanes => 4,
        Step::Call(Routine::External(external), _) => CALL_COST * usize::from(external.is_call),
        // In vectors a product already has the full width.
        Step::Call(Routine::Loops(loops), _) if loops.in_vectors && loops.operation == Operation::Product => {
            loops.terms() / 4
        }
        Step::Call(Routine::Loops(loops), _) => 2 * loops.terms(),
        Step::Call(Routine::Guarded(_, guard), _) => 6 * guard.size * guard.size,
        Step::Call(Routine::Factored(loops), _) => 4 * loops.rows,
        Step::Compare(..) | Step::Select { .. } => 2,
        _ => step.is_arithmetic().into(),
    }
}
