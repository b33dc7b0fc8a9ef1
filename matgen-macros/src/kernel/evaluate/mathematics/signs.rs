//! `exact_sign`.

use super::{Arguments, Facts};
use crate::graph::{Graph, Node, NodeId, Operation, Routine};
use crate::kernel::evaluate::values::Term;
use crate::kernel::evaluate::{At, Evaluator, Mode, Outcome, Stop, fail};
use crate::kernel::types::Ty;
use crate::scalar::Kind;
use crate::sign::{self, Fault, MAX_DEGREE, MAX_OPERATIONS};
use std::collections::HashSet;
use std::rc::Rc;

/// A parameter or a constant, or what only reads or converts one.
fn require_input(graph: &Graph, input: NodeId, Facts { rounded, constants, .. }: &Facts) -> Result<(), Fault> {
    let (mut waiting, mut seen) = (vec![input], HashSet::new());
    while let Some(id) = waiting.pop() {
        match graph.node(id) {
            _ if constants.contains(&id) => continue,
            Node::Input(_) | Node::Variable(_) | Node::Element(..) | Node::Constant(_) | Node::Place(_) => {}
            Node::Call(Routine::External(external), _) if !external.is_call && !rounded.contains(&id) => {}
            Node::Select { .. } => return Err(Fault::Choice),
            node => return Err(Fault::Inexact(if node.is_arithmetic() { input } else { id })),
        }
        let operands = graph.node(id).operands_and_arguments();
        waiting.extend(operands.into_iter().map(|operand| operand.node).filter(|&operand| seen.insert(operand)));
    }
    Ok(())
}

impl Evaluator<'_> {
    pub fn determinant_sign(&mut self, args: &Arguments) -> Outcome {
        let m = self.square(args)?.matrix;
        let terms = vec![Term::scalar(self.apply(Operation::Determinant, &[m], args.call)?.0[(0, 0)])];
        self.exact_sign(&Arguments { terms, ..*args })
    }

    pub fn exact_sign(&mut self, args: &Arguments) -> Outcome {
        if self.kernel.signature.scalar.kind != Kind::Float {
            return fail(
                args.name,
                "`exact_sign` is for `f32` and `f64`; name the float with `scalar = ...`, or compare an integer with 0",
            );
        }
        if self.kernel.signature.is_const {
            return fail(args.name, "`exact_sign` cannot run in a `const fn`; remove `const`");
        }
        if !self.kernel.mode.has_signs {
            return Err(Stop::Restart(Mode { has_signs: true, ..self.kernel.mode.clone() }));
        }
        let (value, rounded) = (self.scalar(args.terms[0].clone(), args.exprs[0])?, &self.facts.rounded);
        let (node, message) = match sign::exact_sign(&mut self.graph, value, &|graph, id| require_input(graph, id, &self.facts)) {
            Ok([is_finite, sign]) => {
                let sign = self.opaque_value(sign, Ty::Opaque(Rc::new(syn::parse_quote!(::core::cmp::Ordering))));
                return Ok(Term::Option(is_finite, Some(Rc::new(sign))));
            }
            Err(Fault::Division(node)) => (Some(node), "a quotient has no exact sign here; multiply through by the divisor".into()),
            Err(Fault::Inexact(node)) if rounded.contains(&node) => (
                Some(node),
                "a macro cannot see these types, so this would round before `exact_sign`; bind each first, like `let x: f64 = p.x;`".into(),
            ),
            Err(Fault::Inexact(node)) => (
                Some(node),
                "this may round, and `exact_sign` takes only `+ - *` on the parameters; compute it outside, and pass it in".into(),
            ),
            Err(Fault::Choice) => (None, "`exact_sign` cannot take a value that a condition chose; use it on each side".into()),
            Err(Fault::HighDegree) => (None, format!("`exact_sign` takes a degree of at most {MAX_DEGREE}; take the sign of each factor")),
            Err(Fault::TooLarge) => {
                (None, format!("`exact_sign` takes at most {MAX_OPERATIONS} operations, as in an 8x8 determinant; take the sign of each factor"))
            }
        };
        match node.and_then(|node| self.site_of(node)) {
            Some(token) => fail(token, message),
            None => fail(args.exprs[0], message),
        }
    }

    /// A constant is the float that it rounds to, and no formula for an exact sign to look into.
    pub fn rounded_constant(&mut self, term: Term, at: At) -> Outcome {
        match term {
            _ if !self.kernel.mode.has_signs => Ok(term),
            Term::Scalar(value, _) if self.graph.node(value.node).is_arithmetic() => {
                let value = self.emit(&term, at).map(|tokens| self.scalar_from(&tokens))?;
                self.facts.constants.insert(value.node);
                Ok(Term::scalar(value))
            }
            _ => {
                let parts = term.parts().iter().map(|part| self.rounded_constant(part.clone(), at));
                Ok(term.with_parts(parts.collect::<Outcome<_>>()?))
            }
        }
    }
}
