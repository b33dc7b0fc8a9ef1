//! Makes one term of those that a branch's two sides give.

use super::branches::Join;
use crate::graph::{Gives, NodeId, Value};
use crate::kernel::evaluate::effects::Action;
use crate::kernel::evaluate::places::Selector;
use crate::kernel::evaluate::values::{Opaque, Presence, Storage, Term, Whole};
use crate::kernel::evaluate::{At, Evaluator, Outcome, fail};
use crate::kernel::types::Ty;
use crate::syntax::text;
use quote::quote;
use std::rc::Rc;

impl Evaluator<'_> {
    /// A side with no value is one on which the value is never used.
    pub(super) fn merge_partial(&mut self, join: &mut Join, sides: [Option<Term>; 2], at: At) -> Outcome<Option<Term>> {
        let sides = match sides {
            [Some(first), Some(second)] => [first, second],
            [Some(first), None] => [first.clone(), self.placeholder(&first, join.fork.start)],
            [None, Some(second)] => [self.placeholder(&second, join.fork.start), second],
            [None, None] => return Ok(None),
        };
        self.merge(join, sides, at).map(Some)
    }

    /// A variable that a side leaves with no value cannot be read. What the other gave it may be a guard, and has to last.
    pub(super) fn merge_unset(&mut self, join: &mut Join, sides: [Term; 2], at: At) -> Outcome {
        let is_unset = |side: &Term| matches!(side, Term::Unset(..));
        let mut given = [None, None];
        for (given, side) in given.iter_mut().zip(&sides).filter(|(_, side)| !is_unset(side)) {
            *given = Some(self.kept_whole(side.clone(), join.fork.start)).filter(|it| matches!(it, Term::Opaque(_)));
        }
        let kept = self.merge_partial(join, given, at)?;
        join.lasting.extend(kept.iter().flat_map(|it| self.owners_in(it)));
        Ok(sides[usize::from(!is_unset(&sides[0]))].clone())
    }

    /// What a call since `start` gave may be a guard, which no zero could stand in for.
    fn kept_whole(&mut self, term: Term, start: NodeId) -> Term {
        match term {
            Term::Scalar(value, _) if value.node >= start && self.may_be_guard(value) => {
                Opaque { is_guess: true, ..self.variable_of(value, Ty::Any) }.into()
            }
            _ => term,
        }
    }

    /// The term, with a constant for each value that was computed from `start` on.
    fn placeholder(&mut self, term: &Term, start: NodeId) -> Term {
        let is_constant =
            |value: Value| self.graph.as_constant(value).is_some() || self.graph.as_truth(value).is_some();
        let is_inner = |value: &Value| value.node >= start && !is_constant(*value);
        let whole = match term {
            Term::Scalar(value, whole) if is_inner(value) => Term::Scalar(Value::ZERO, *whole),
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
                Opaque { presence: Presence::Never, ..(**it).clone() }.into()
            }
            _ => term.clone(),
        };
        let parts = term.parts().iter().map(|part| self.placeholder(part, start)).collect();
        self.with_role(self.role(term), whole.with_parts(parts))
    }

    pub(super) fn merge(&mut self, join: &mut Join, [first, second]: [Term; 2], at: At) -> Outcome {
        self.spend(1, at)?;
        let (a, b) = (first.parts(), second.parts());
        Ok(match (&first, &second) {
            (&Term::Scalar(a, _), &Term::Scalar(b, _)) if self.graph.is_guess(a) && self.graph.is_guess(b) => {
                Term::scalar(self.graph.select_as(join.fork.branch, Gives::Guess, [a, b]))
            }
            (Term::Lent(a), Term::Lent(b)) if a.tokens.to_string() == b.tokens.to_string() => first,
            (Term::Lent(_), _) | (_, Term::Lent(_)) => {
                let sides = self.on_each_side(join, [first, second], |e, term| e.opened(term, at))?;
                self.merge(join, sides, at)?
            }
            (&Term::Scalar(guess, _), other) | (other, &Term::Scalar(guess, _))
                if self.graph.is_guess(guess) && !takes_scalar(other) =>
            {
                if other.is_unit() {
                    return Ok(Term::unit());
                }
                let sides = [self.unguessed(first.clone()), self.unguessed(second.clone())];
                self.merge(join, sides, at)?
            }
            (&Term::Scalar(a, first), &Term::Scalar(b, second)) => {
                let is_rounded =
                    |value| self.graph.as_constant(value).is_some() && self.graph.as_exact_constant(value).is_none();
                let whole = first.and(second).and(if a != b && (is_rounded(a) || is_rounded(b)) {
                    Whole::Inexact
                } else {
                    Whole::Exact(None)
                });
                let choice = self.graph.select(join.fork.branch, true, [a, b]);
                if whole != Whole::No {
                    self.graph.note_count(choice, [a, b], f64::max);
                }
                Term::Scalar(choice, whole)
            }
            (&Term::Bool(a), &Term::Bool(b)) => Term::Bool(self.graph.select(join.fork.branch, false, [a, b])),
            (Term::Option(a, first), Term::Option(b, second)) => {
                let is_one_sided = first.is_none() || second.is_none();
                let contents = [first, second].map(|it| {
                    it.as_deref()
                        .cloned()
                        .map(|it| if is_one_sided { self.kept_whole(it, join.fork.start) } else { it })
                });
                let inner = self.merge_partial(join, contents, at)?;
                Term::Option(self.graph.select(join.fork.branch, false, [*a, *b]), inner.map(Rc::new))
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
                    .map(|(a, b)| self.merge(join, [a.clone(), b.clone()], at))
                    .collect::<Outcome<_>>()?;
                let merged = if first.origin().is_none() { &second } else { &first }.with_parts(parts);
                self.with_role(self.role(&first).filter(|&it| self.role(&second) == Some(it)), merged)
            }
            (Term::Opaque(a), Term::Opaque(b)) => self.merge_opaque(join, [a, b], at)?,
            (Term::Integer(_), _) | (_, Term::Integer(_)) => self.merge_integers(join, [first, second], at)?,
            (Term::Opaque(it), Term::Scalar(_, Whole::Exact(_)))
            | (Term::Scalar(_, Whole::Exact(_)), Term::Opaque(it))
                if matches!(it.ty, Ty::Integer(_)) && !self.kernel.signature.scalar.is_integer() =>
            {
                self.merge_integers(join, [first, second], at)?
            }
            (Term::Opaque(it), Term::Scalar(..)) | (Term::Scalar(..), Term::Opaque(it))
                if self.is_other_float(&it.ty) =>
            {
                let ty = text(&it.ty.tokens(&self.kernel.signature.scalar.ty));
                return fail(
                    at,
                    format!("only one side gives an `{ty}`; state that type, like `let name: {ty} = if ...`"),
                );
            }
            (Term::Opaque(_), known) | (known, Term::Opaque(_)) if !matches!(known.ty(), Ty::Any) => {
                let sides = self
                    .on_each_side(join, [first.clone(), second.clone()], |e, term| e.conform_like(term, known, at))?;
                self.merge(join, sides, at)?
            }
            _ if first.is_only_in_macro() || second.is_only_in_macro() => {
                let chosen = if first.is_only_in_macro() { first } else { second }.describe();
                return fail(
                    at,
                    format!("a condition that is not constant cannot choose {chosen}; use it on each side"),
                );
            }
            _ => {
                let advice = self.advice_for(if matches!(first, Term::Scalar(..)) { &first } else { &second });
                let (first, second) = (first.describe(), second.describe());
                return fail(at, format!("one side gives {first}, and the other {second}{advice}"));
            }
        })
    }

    fn merge_opaque(&mut self, join: &mut Join, [a, b]: [&Rc<Opaque>; 2], at: At) -> Outcome {
        let sides = [a, b].map(|it| Term::Opaque(it.clone()));
        if a.tokens.to_string() != b.tokens.to_string() || a.presence != b.presence {
            return self.choose_opaque(join, [a, b], at);
        }
        let mut merged = Opaque { assigned: Vec::new(), ..(**a).clone() };
        for (key, _) in a.assigned.iter().chain(&b.assigned) {
            if self.assigned_part(&merged, key, at)?.is_none() {
                let path = [Selector::Foreign(key.clone())];
                let part = |e: &mut Self, side: Term| {
                    e.select(&side, &path, at).and_then(|it| e.loaded(it, at)).map(|it| e.committed(it))
                };
                let parts = self.on_each_side(join, sides.clone(), part)?;
                merged.assigned.push((key.clone(), self.merge(join, parts, at)?));
            }
        }
        Ok(Term::Opaque(Rc::new(merged)))
    }

    /// Moves each side's value into one variable.
    fn choose_opaque(&mut self, join: &mut Join, [a, b]: [&Rc<Opaque>; 2], at: At) -> Outcome {
        let is_wrapped = a.presence != Presence::Always || b.presence != Presence::Always;
        let values = self.on_each_side(join, [a, b], |e, side| {
            let tokens = match side.presence {
                // Nothing else may show the type of an error that is never read.
                Presence::Never => match &side.ty {
                    Ty::Opaque(ty)
                        if matches!(**ty, syn::Type::Path(syn::TypePath { qself: Some(_), .. }))
                            && text(ty).ends_with("Fallible>::Error") =>
                    {
                        quote!(::core::option::Option::None::<#ty>)
                    }
                    _ => quote!(::core::option::Option::None),
                },
                Presence::Wrapped(option) => e.variable_of(option, Ty::Any).tokens,
                Presence::Always => {
                    let value = e.emit_moved(Term::Opaque(side.clone()), at)?;
                    if is_wrapped { quote!(::core::option::Option::Some(#value)) } else { value }
                }
            };
            // A `None` has no type once the choice is unused.
            Ok(e.hold(&tokens, if side.presence == Presence::Never { Action::Spare } else { Action::Build }))
        })?;
        let chosen = self.graph.select_as(join.fork.branch, Gives::Owner, values);
        let mut merged = self.variable_of(chosen, if matches!(a.ty, Ty::Any) { &b.ty } else { &a.ty }.clone());
        let variable = merged.tokens.clone();
        merged.is_guess = a.is_guess && b.is_guess;
        if is_wrapped {
            (merged.tokens, merged.presence) = (quote!(#variable.unwrap()), Presence::Wrapped(chosen));
        } else if a.is_reference && b.is_reference {
            merged = Opaque { tokens: quote!((*#variable)), storage: Storage::Borrowed, is_reference: true, ..merged };
        } else if a.may_change() || b.may_change() {
            merged.storage = Storage::Variable;
        }
        Ok(merged.into())
    }

    /// Whatever `run` reads is read at the end of that side.
    fn on_each_side<S, T>(
        &mut self,
        join: &mut Join,
        [first, second]: [S; 2],
        mut run: impl FnMut(&mut Self, S) -> Outcome<T>,
    ) -> Outcome<[T; 2]> {
        let mut on_side = |index: usize, side: S| {
            let (outer, start) = (self.graph.resume(join.effects[index]), self.graph.mark());
            let outcome = self.on_own_side(|e| run(e, side));
            join.effects[index] = self.graph.resume(outer);
            self.graph.leave_side(start);
            outcome
        };
        Ok([on_side(0, first)?, on_side(1, second)?])
    }

    /// An integer that a condition picks is known only at run time, and keeps its type.
    fn merge_integers(&mut self, join: &mut Join, sides: [Term; 2], at: At) -> Outcome {
        let ty = Ty::integer(sides.iter().find_map(|side| side.ty().as_integer_type()));
        let [a, b] = self.on_each_side(join, sides, |e, side| e.conform(side, &ty, at))?;
        if self.as_integer(&a).is_some() && self.as_integer(&a) == self.as_integer(&b) {
            return Ok(a);
        }
        let opaque =
            |e: &mut Self, side: Term| Ok(Rc::new(Opaque::new(e.emit_typed(&side, at)?, ty.clone(), Storage::Fixed)));
        let [a, b] = self.on_each_side(join, [a, b], opaque)?;
        self.choose_opaque(join, [&a, &b], at)
    }
}

/// Whether a guess on the other side of a branch stays a scalar beside this.
fn takes_scalar(term: &Term) -> bool {
    match term {
        Term::Opaque(it) => matches!(it.ty, Ty::Any) && !it.may_change(),
        _ => matches!(term, Term::Scalar(..)),
    }
}
