//! A literal zero can fold away every use of a guess, and with them rustc's check that it is a scalar.
//!
//! That is rare, and a statement that keeps a guess is in a batch's way. So it is added only in a second run.

use super::Action;
use crate::graph::{Gives, Node, Value};
use crate::kernel::evaluate::values::{Operand, Term};
use crate::kernel::evaluate::{At, Evaluator, Outcome};
use crate::program::Program;
use quote::quote;
use std::collections::HashSet;

/// The guesses that a zero has met.
#[derive(Default)]
pub struct Folded {
    seen: HashSet<usize>,
    templates: HashSet<usize>,
}

impl Folded {
    pub fn are_checked_by(&self, program: &Program) -> bool {
        let scalars = program.steps.iter().filter_map(|step| step.external()).filter(|it| it.gives == Gives::Scalar);
        self.templates.is_subset(&scalars.map(|it| it.id).collect())
    }
}

impl Evaluator<'_> {
    /// Notes the guesses in one side of a product or a quotient, if the other has a zero.
    pub fn note_folded(&mut self, side: &Operand, other: &Operand, at: At) -> Outcome<()> {
        let Some(factor) = side.scalar().filter(|_| other.matrix.has_zeros()) else { return Ok(()) };
        let (mut waiting, mut has_guess) = (vec![factor], false);
        while let Some(Value { node, .. }) = waiting.pop() {
            match self.graph.node(node) {
                _ if !self.effects.folded.seen.insert(node) => {}
                call @ Node::Call(..) => {
                    let guess = call.external().filter(|it| self.effects.templates.is_guess(it.id));
                    has_guess |= guess.is_some();
                    self.effects.folded.templates.extend(guess.map(|it| it.id));
                }
                Node::Select { sides, .. } => waiting.extend(sides),
                Node::Element(..) => {}
                arithmetic => waiting.extend(arithmetic.operands()),
            }
        }
        if has_guess && self.kernel.mode.keeps_guesses {
            let factor = Term::scalar(self.graph.frozen(factor));
            let factor = self.emit(&factor, at)?;
            self.execute(&quote!(_ = #factor), Action::Check);
        }
        Ok(())
    }
}
