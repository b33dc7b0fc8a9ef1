//! The slopes that a kernel states for itself: `frozen`, and the `jacobian` option.

use super::Arguments;
use super::derivatives::{entries, with_entries};
use crate::graph::Value;
use crate::kernel::evaluate::values::Term;
use crate::kernel::evaluate::{At, Evaluator, Outcome, fail};
use crate::kernel::types::Ty;
use syn::Path;

impl Evaluator<'_> {
    pub fn frozen_argument(&mut self, args: &Arguments) -> Outcome {
        let (term, at) = (args.terms[0].clone(), args.exprs[0]);
        let is_untyped = matches!(self.unguessed(term.clone()), Term::Opaque(it) if matches!(it.ty, Ty::Any));
        let term = if is_untyped && !matches!(args.hint, Ty::Any) { self.conform(term, args.hint, at)? } else { term };
        self.frozen(term, at)
    }

    pub fn frozen(&mut self, term: Term, at: At) -> Outcome {
        match &term {
            &Term::Scalar(value, _) if !self.graph.has_variables(&[value]) => Ok(term),
            &Term::Scalar(value, whole) => Ok(Term::Scalar(self.graph.frozen(value), whole)),
            Term::Opaque(it) if matches!(it.ty, Ty::Any) => {
                self.scalar(term, at).map(|it| Term::scalar(self.graph.frozen(it)))
            }
            Term::Opaque(it) if !matches!(it.ty, Ty::Integer(_)) && self.depends_on_variables(&term) => fail(
                at,
                format!("a macro cannot see inside {}; freeze the scalars that it is made of", term.describe()),
            ),
            _ => {
                let parts = term.parts().iter().map(|part| self.frozen(part.clone(), at)).collect::<Outcome<_>>()?;
                Ok(self.with_role(self.role(&term), term.with_parts(parts)))
            }
        }
    }

    /// For an opaque term.
    fn depends_on_variables(&self, term: &Term) -> bool {
        self.graph.has_variables(&Vec::from_iter(self.owners_in(term).into_iter().map(Value::of)))
    }

    /// A call of the module's function `path`, whose Jacobian the function `slopes` gives.
    pub fn with_stated_jacobian(&mut self, [path, slopes]: [&Path; 2], args: Vec<Term>, at: At) -> Outcome {
        let is_hidden = |term: &Term| {
            matches!(term, Term::Opaque(it) if !matches!(it.ty, Ty::Integer(_))) && self.depends_on_variables(term)
        };
        if args.iter().any(|term| term.any(&is_hidden)) {
            return fail(at, "an argument depends on the variable, and a macro cannot see inside it; pass its scalars");
        }
        let (point, order) = (Vec::from_iter(args.iter().flat_map(entries)), self.facts.order);
        let key = (self.kernel.module.callee_key(path), point.clone());
        let known = self.facts.stating.iter().find(|it| it.0 == key && !args.iter().any(|it| it.any(&is_no_scalar)));
        let value = match known {
            Some((_, value, _)) => value.clone(),
            None => self.at_order(0, |e| e.inline_body(path, args.clone(), at))?,
        };
        if order == 0 || !self.graph.has_variables(&point) {
            return Ok(value);
        }
        // The slopes may call the function again. That ends, as each time they are needed to a lower order.
        if self.facts.stating.iter().any(|(other, _, theirs)| other.0 == key.0 && *theirs <= order) {
            return fail(
                slopes,
                "this takes the derivative of the function that it gives the Jacobian of; move that function's body to another, and differentiate that",
            );
        }
        let options = self.callee(slopes, &args, at)?.function.options.clone();
        if order > 1 && options.skip.is_some() && options.jacobian.is_none() {
            return fail(
                slopes,
                "a second derivative has to look inside this function; remove its `skip`, or state its `jacobian` too",
            );
        }
        self.facts.stating.push((key, value.clone(), order));
        let given = Vec::from_iter(args.into_iter().map(|term| (term, at)));
        // Where the function has no value, its slopes may panic.
        let is_some = if let Term::Option(is_some, _) = value { is_some } else { self.graph.truth(true) };
        let jacobian = self.choose(is_some, at, |e, truth| {
            if !truth {
                return Ok(Term::array(vec![Term::scalar(Value::ZERO); entries(&value).len() * point.len()]));
            }
            let jacobian = e.at_order(order - 1, |e| e.with_no_callers(|e| e.inline(slopes, given.clone(), at)))?;
            Ok(Term::array(e.present_or_nan(&jacobian).into_iter().map(Term::scalar)))
        });
        self.facts.stating.pop();
        let jacobian = entries(&jacobian?);
        let stated = |(value, row): (Value, &[Value])| {
            self.graph.stated(value, point.iter().zip(row).map(|(&operand, &slope)| [operand, slope]).collect())
        };
        let results: Vec<Value> = entries(&value).into_iter().zip(jacobian.chunks(point.len())).map(stated).collect();
        Ok(with_entries(&value, &mut results.into_iter()))
    }

    /// Runs code that will be differentiated so many times. At none, it may do whatever a kernel may.
    fn at_order(&mut self, order: usize, run: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        let outer = (self.facts.order, self.frame.is_differentiated);
        (self.facts.order, self.frame.is_differentiated) = (order, order > 0);
        let outcome = run(self);
        (self.facts.order, self.frame.is_differentiated) = outer;
        outcome
    }

    fn present_or_nan(&mut self, term: &Term) -> Vec<Value> {
        match *term {
            Term::Option(is_some, _) if self.graph.as_truth(is_some) != Some(true) => {
                self.graph.or_nan(is_some, &entries(term))
            }
            _ => entries(term),
        }
    }
}

fn is_no_scalar(term: &Term) -> bool {
    matches!(term, Term::Opaque(_) | Term::Integer(_) | Term::Bool(_))
}
