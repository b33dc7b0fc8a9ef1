//! `jacobian`, `gradient` and `hessian`.

use super::Arguments;
use crate::derivative::{Differentiator, Fault, Tape};
use crate::graph::{TooLarge, Value};
use crate::kernel::evaluate::places::CAPTURED;
use crate::kernel::evaluate::values::Term;
use crate::kernel::evaluate::{At, Evaluator, Mode, Outcome, Stop, fail};
use crate::kernel::types::{Ty, dimension};
use quote::quote;
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq)]
pub enum Derivative {
    Jacobian,
    Gradient,
    Hessian,
}

impl Evaluator<'_> {
    pub fn derivative(&mut self, kind: Derivative, args: &Arguments) -> Outcome {
        if !self.kernel.signature.knows_names {
            return fail(args.name, "a derivative needs the entries; add `#[kernel(scalar = f32)]` or the like");
        }
        if !self.graph.differentiates {
            // Calls that came before must be recognised too, so the kernel starts again.
            return Err(Stop::Restart(Mode { differentiates: true, ..self.kernel.mode.clone() }));
        }
        let arity = self.arity(&args.terms[0], args.exprs[0])?;
        let x = self.scalars_only(args.terms[1].clone(), "the point", args.exprs[1])?;
        let (point, before) = (entries(&x), self.graph.operations());
        let variables = self.facts.derivatives.variables(&mut self.graph, &point);
        let order = 1 + usize::from(kind == Derivative::Hessian);
        self.facts.order += order;
        let recorded = self.record(args, arity, with_entries(&x, &mut variables.iter().copied()));
        self.facts.order -= order;
        let (result, condition) = recorded?;
        self.graph.discount(self.graph.operations() - before);
        let results = entries(&result);
        if kind != Derivative::Jacobian && results.len() != 1 {
            return fail(
                args.exprs[0],
                format!("this gives {}, and only a scalar has this derivative; use `jacobian`", result.describe()),
            );
        }
        if kind != Derivative::Gradient {
            dimension(Some(point.len().max(results.len()) as i128), args.call)?;
        }
        let effects = self.graph.last_effect();
        let tape = Tape { variables, results, effects, condition: condition.unwrap_or_else(|| self.graph.truth(true)) };
        let calls = &mut self.effects.speller(&self.kernel);
        let (graph, memory) = (&mut self.graph, &mut self.facts.derivatives);
        let mut differentiator = Differentiator {
            graph,
            memory,
            is_float: self.kernel.signature.is_float(),
            policy: self.kernel.policy,
            calls,
        };
        let found = match kind {
            Derivative::Hessian => differentiator.hessian(&tape, &point),
            _ => differentiator.jacobian(&tape, &point),
        };
        let (matrix, is_some) = found.or_else(|fault| self.explain(fault, args))?;
        let term = match kind {
            Derivative::Gradient => with_entries(&x, &mut matrix.entries().iter().copied()),
            _ => Term::from_tree(&matrix.to_tree()),
        };
        Ok(if condition.is_some() { Term::Option(is_some, Some(Rc::new(term))) } else { term })
    }

    fn arity(&mut self, function: &Term, at: At) -> Outcome<usize> {
        match function {
            Term::Closure(closure, ..) => Ok(closure.inputs.len()),
            Term::Function(path) => {
                Ok(self.callee(path, &[], at)?.signature.as_ref().map_or(1, |it| it.parameters.len()))
            }
            Term::Opaque(_) => fail(
                at,
                "a macro cannot see inside this; write a closure, or put both functions in a module with `#[kernel]`",
            ),
            other => fail(at, format!("expected a function first, like `|x| ...`, found {}", other.describe())),
        }
    }

    /// The function's result, and if that is an `Option`, whether it is `Some`.
    fn record(&mut self, args: &Arguments, arity: usize, x: Term) -> Outcome<(Term, Option<Value>)> {
        let (function, at) = (&args.terms[0], args.exprs[0]);
        let given = if matches!(x, Term::Tuple(_)) && arity != 1 { x.parts().to_vec() } else { vec![x] };
        let checkpoint = self.places.slots.checkpoint();
        let outer = std::mem::replace(&mut self.frame.is_differentiated, true);
        let result = self
            .on_own_side(|e| e.apply_function(function, given, &Ty::Any, at))
            .and_then(|result| self.referent(result, at));
        self.frame.is_differentiated = outer;
        let (changes, result) = (self.places.slots.roll_back(checkpoint), result?);
        if !changes.is_empty() {
            return fail(at, CAPTURED);
        }
        let (result, condition) = match result {
            Term::Option(is_some, Some(contents)) => ((*contents).clone(), Some(is_some)),
            other if other.is_result() => {
                return fail(at, "a `Result` has no derivative; write `.ok()` after it, in a closure");
            }
            other => (other, None),
        };
        Ok((self.scalars_only(result, "this function's result", at)?, condition))
    }

    /// The term with a scalar for each entry. `role` names it in a message.
    fn scalars_only(&mut self, term: Term, role: &str, at: At) -> Outcome {
        match &term {
            Term::Scalar(..) => Ok(term),
            Term::Array(..) | Term::Tuple(_) | Term::Struct(..) if !term.parts().is_empty() => {
                let parts = term.parts().iter().map(|part| self.scalars_only(part.clone(), role, at));
                Ok(term.with_parts(parts.collect::<Outcome<_>>()?))
            }
            _ => match self.try_operand(&term, at)? {
                Some(scalar) => Ok(scalar.term()),
                None => fail(
                    at,
                    format!(
                        "{role} has {} in it, where only scalars, vectors, matrices and tuples can be{}",
                        term.describe(),
                        self.advice_for(&term)
                    ),
                ),
            },
        }
    }

    fn explain<T>(&mut self, fault: Fault, args: &Arguments) -> Outcome<T> {
        let (node, message) = match fault {
            Fault::TooLarge => return self.within_limits(Err(TooLarge), args.call),
            Fault::NoRule(node) => (
                node,
                "this depends on the variable, and a macro cannot see its derivative; write it out in the kernel's functions \
                 and a float's own, like `x.sin()` or `libm::sinf(x)`, or state its slope with `matgen::frozen(...)`, path included, \
                 or `#[kernel(jacobian = g)]`. If only an operand's type is unseen, bind that first, like `let p: Vec3 = ...;`",
            ),
            Fault::IntegerDivision(node) => {
                (node, "an integer division truncates, so it has no derivative; divide afterwards, or use a float")
            }
            Fault::Singular(node) => (
                node,
                "at this constant point the slope here divides by zero; choose a form for small values, like \
                 `if dot(v, v) < 1e-12 { ... } else { ... }`",
            ),
        };
        match self.site_of(node) {
            Some(token) => fail(token, message),
            None => fail(args.exprs[0], message),
        }
    }

    /// A derivative takes a quotient for a fraction, which is false of a scalar that truncates. None of those has `Inv`.
    pub fn require_fractions(&mut self) {
        let (signature, private) = (self.kernel.signature, &self.kernel.private);
        if self.graph.differentiates
            && !signature.scalar.is_primitive()
            && !signature.is_declared_float
            && self.graph.has_division()
        {
            let scalar = &signature.scalar.ty;
            self.needs.fractions = true;
            self.effects.templates.add_check(&quote!(#private::require_fractions::<#scalar>();));
        }
    }
}

pub fn entries(term: &Term) -> Vec<Value> {
    if let Term::Scalar(value, _) = term { vec![*value] } else { term.parts().iter().flat_map(entries).collect() }
}

pub fn with_entries(like: &Term, entries: &mut dyn Iterator<Item = Value>) -> Term {
    match like {
        Term::Scalar(..) => Term::scalar(entries.next().expect("there is one for each entry")),
        _ => like.with_parts(like.parts().iter().map(|part| with_entries(part, entries)).collect()),
    }
}
