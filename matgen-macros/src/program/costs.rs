//! Estimates a single call's time, in that of a product or sum. The figures are from the benchmark, with AVX2.

use super::{Program, Step};
use crate::graph::{Loops, Operation, Routine};

/// The fewest terms of products that pay for choosing the instruction set at run time, and what that costs.
pub const MIN_CHOSEN: usize = 128;
const CHOICE: usize = 40;

/// The most operations beside its products of a program that is compiled for each instruction set.
const MAX_REPEATED: usize = 2500;

/// The most products in it. The compiler's time grows faster than their number, to over ten minutes for a hundred.
const MAX_INLINED: usize = 12;

impl Program {
    fn loops(&self) -> impl Iterator<Item = &Loops> {
        self.steps
            .iter()
            .filter_map(|step| if let Step::Call(Routine::Loops(loops), _) = step { Some(loops) } else { None })
    }

    pub fn has_vectors(&self) -> bool {
        self.loops().any(|loops| loops.in_vectors)
    }

    /// Whether to choose the instruction set once, for the whole program.
    pub fn pays_for_choice(&self) -> bool {
        let terms = Vec::from_iter(self.loops().filter(|it| it.is_product_in_vectors()).map(Loops::terms));
        terms.iter().sum::<usize>() >= MIN_CHOSEN
            && terms.len() <= MAX_INLINED
            && self.steps.iter().filter(|step| step.is_arithmetic()).count() <= MAX_REPEATED
    }

    pub fn cost(&self) -> usize {
        let of_step = |step: &Step| match step {
            // Each operand's leaf is an entry to put in place, or a whole row.
            Step::Call(Routine::Loops(loops), _) => of_loops(loops) + step.operands().len(),
            _ => step.is_arithmetic().into(),
        };
        self.steps.iter().map(of_step).sum::<usize>()
            + CHOICE * usize::from(self.loops().any(Loops::is_product_in_vectors))
    }
}

fn of_loops(loops: &Loops) -> usize {
    match loops.operation {
        Operation::Determinant if loops.is_packed() => 44,
        Operation::Solve if loops.is_packed() => 70,
        _ if loops.is_packed() => 80,
        Operation::Product if loops.in_vectors => loops.terms() + loops.rows * loops.columns / 4,
        Operation::Product => 2 * loops.terms(),
        _ if loops.in_vectors && loops.is_definite => loops.terms(),
        _ if loops.in_vectors => 3 * loops.terms(),
        _ => 4 * loops.terms(),
    }
}
