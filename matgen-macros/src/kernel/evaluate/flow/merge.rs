//! Makes one term of those that a branch's two sides give.

use super::branches::Fork;
use crate::graph::{NodeId, Value};
use crate::kernel::evaluate::places::Selector;
use crate::kernel::evaluate::values::{Opaque, Term};
use crate::kernel::evaluate::{At, Evaluator, Outcome, fail};
use crate::kernel::types::Ty;
use quote::quote;
use std::rc::Rc;

impl Evaluator<'_> {
    /// A side with no value is one on which the value is never used.
    pub(super) fn merge_partial(&mut self, fork: Fork, sides: [Option<Term>; 2], at: At) -> Outcome<Option<Term>> {
        let sides = match sides {
            [Some(first), Some(second)] => [first, second],
            [Some(first), None] => [first.clone(), self.placeholder(&first, fork.start, at)?],
            [None, Some(second)] => [self.placeholder(&second, fork.start, at)?, second],
            [None, None] => return Ok(None),
        };
        self.merge(fork, sides, at).map(Some)
    }

    /// The term, with a constant for each value that was computed from `start` on.
    fn placeholder(&mut self, term: &Term, start: NodeId, at: At) -> Outcome {
        let is_constant =
            |value: Value| self.graph.as_constant(value).is_some() || self.graph.as_truth(value).is_some();
        let is_inner = |value: &Value| value.node >= start && !is_constant(*value);
        let whole = match term {
            Term::Scalar(value) if is_inner(value) => Term::Scalar(Value::ZERO),
            Term::Bool(value) if is_inner(value) => Term::Bool(self.graph.truth(false)),
            Term::Option(value, inner) if is_inner(value) => Term::Option(self.graph.truth(false), inner.clone()),
            Term::Opaque(it) if it.ty.is_ordering() => {
                Term::opaque(quote!(::core::cmp::Ordering::Equal), it.ty.clone())
            }
            Term::Opaque(it)
                if self
                    .effects
                    .templates
                    .arguments(&it.tokens)
                    .iter()
                    .flat_map(|it| it.leaves())
                    .any(|it| is_inner(&it)) =>
            {
                return fail(
                    at,
                    "only one side gives this value, and a macro cannot see its type; state that with `let`, or return before computing it",
                );
            }
            _ => term.clone(),
        };
        let parts = term.parts().iter().map(|part| self.placeholder(part, start, at)).collect::<Outcome<_>>()?;
        Ok(self.definite_if(self.is_definite(term), whole.with_parts(parts)))
    }

    pub(super) fn merge(&mut self, fork: Fork, [first, second]: [Term; 2], at: At) -> Outcome {
        self.spend(1, at)?;
        let (a, b) = (first.parts(), second.parts());
        Ok(match (&first, &second) {
            (&Term::Scalar(a), &Term::Scalar(b)) => Term::Scalar(self.graph.select(fork.branch, true, [a, b])),
            (&Term::Bool(a), &Term::Bool(b)) => Term::Bool(self.graph.select(fork.branch, false, [a, b])),
            (Term::Option(a, first), Term::Option(b, second)) => {
                let inner = self.merge_partial(fork, [first, second].map(|it| it.as_deref().cloned()), at)?;
                Term::Option(self.graph.select(fork.branch, false, [*a, *b]), inner.map(Rc::new))
            }
            (Term::Array(x, _), Term::Array(y, _)) | (Term::Struct(_, x), Term::Struct(_, y)) if Rc::ptr_eq(x, y) => {
                first
            }
            (Term::Array(..), Term::Array(..))
            | (Term::Tuple(_), Term::Tuple(_))
            | (Term::Struct(..), Term::Struct(..))
                if a.len() == b.len() =>
            {
                let parts = a
                    .iter()
                    .zip(b)
                    .map(|(a, b)| self.merge(fork, [a.clone(), b.clone()], at))
                    .collect::<Outcome<_>>()?;
                let merged = if first.origin().is_none() { &second } else { &first }.with_parts(parts);
                self.definite_if(self.is_definite(&first) && self.is_definite(&second), merged)
            }
            (Term::Opaque(a), Term::Opaque(b)) => self.merge_opaque(fork, [a, b], at)?,
            (Term::Integer(_), _) | (_, Term::Integer(_)) => match self.as_integer(&first) {
                Some(same) if self.as_integer(&second) == Some(same) => Term::Integer(same),
                _ => {
                    return fail(
                        at,
                        "an index or a count cannot depend on a condition that is not constant; choose between the values that it selects",
                    );
                }
            },
            (Term::Opaque(_), known) | (known, Term::Opaque(_)) if !matches!(known.ty(), Ty::Any) => {
                let sides =
                    [self.conform_like(first.clone(), known, at)?, self.conform_like(second.clone(), known, at)?];
                self.merge(fork, sides, at)?
            }
            (Term::Closure(..) | Term::Function(_) | Term::Mutable(_) | Term::Range(..) | Term::Sequence(_), _) => {
                return fail(
                    at,
                    format!("a condition that is not constant cannot choose {}; use it on each side", first.describe()),
                );
            }
            _ => return fail(at, format!("one side gives {}, and the other {}", first.describe(), second.describe())),
        })
    }

    fn merge_opaque(&mut self, fork: Fork, [a, b]: [&Rc<Opaque>; 2], at: At) -> Outcome {
        let sides = [a, b].map(|it| Term::Opaque(it.clone()));
        if a.tokens.to_string() != b.tokens.to_string() {
            let values = [self.computed(&sides[0], at)?, self.computed(&sides[1], at)?];
            let chosen = self.graph.select(fork.branch, false, values);
            return Ok(self.opaque_value(chosen, a.ty.clone()));
        }
        let mut merged = Opaque { assigned: Vec::new(), ..(**a).clone() };
        for (key, _) in a.assigned.iter().chain(&b.assigned) {
            if self.assigned_part(&merged, key, at)?.is_none() {
                let path = [Selector::Foreign(key.clone())];
                let parts = [self.select(&sides[0], &path, at)?, self.select(&sides[1], &path, at)?];
                merged.assigned.push((key.clone(), self.merge(fork, parts, at)?));
            }
        }
        Ok(Term::Opaque(Rc::new(merged)))
    }
}
