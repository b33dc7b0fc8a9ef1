//! `=`, `+=` and the like. They replace a term, unless the place is one that the user's code can see.

use super::lending::has_separate_parts;
use super::{Place, Selector};
use crate::algebra::Matrix;
use crate::graph::Value;
use crate::kernel::evaluate::effects::Action;
use crate::kernel::evaluate::names::Binding;
use crate::kernel::evaluate::values::{Form, Opaque, Operand, Origin, Storage, Term};
use crate::kernel::evaluate::{At, Evaluator, Outcome, Stop, fail};
use crate::kernel::types::{Family, Ty};
use crate::syntax::{bare_expr, identifiers, text};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{BinOp, Expr, ExprAssign, ExprBinary};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Write {
    Assigning,
    /// The value stays what it was, and only moves to a real variable.
    Lending,
}

impl Evaluator<'_> {
    pub fn assignment(&mut self, ExprAssign { left, right, .. }: &ExprAssign) -> Outcome {
        if let Some((_, ty)) = self.unset(left) {
            return self.expr(right, &ty).and_then(|term| self.assign_to(left, term, right)).map(|()| Term::unit());
        }
        if matches!(bare_expr(left), Expr::Path(_))
            && matches!(self.locate(bare_expr(left), false)?.term, Term::Mutable(it) if self.is_view(&it))
        {
            return fail(left, "this is a view; write `copy_from` to change its entries, or `let` for another view");
        }
        let is_whole = !matches!(bare_expr(left), Expr::Tuple(_) | Expr::Array(_) | Expr::Infer(_));
        let term = match is_whole.then(|| self.foresee(left)).transpose()?.flatten() {
            // The macro cannot see the type, and the value owes nothing to the kernel.
            Some(Term::Opaque(_))
                if self.is_independent(right) && !matches!(**right, Expr::Array(_) | Expr::Repeat(_)) =>
            {
                self.plain_operand(right, &Ty::Any)
            }
            Some(old) if old.ty().as_reference() == Some(true) => self.expr(right, &old.ty())?,
            Some(Term::Scalar(old, _)) if self.graph.is_guess(old) => self.in_place_of_guess(old, left, right)?,
            old => self.value_as(right, &old.map_or(Ty::Any, |old| old.ty()))?,
        };
        self.assign_to(left, term, right).map(|()| Term::unit())
    }

    pub fn compound_assignment(
        &mut self,
        ExprBinary { left, op, right, .. }: &ExprBinary,
        operator: &BinOp,
    ) -> Outcome {
        let old = self.foresee(left)?;
        // Rust evaluates the right side first only for primitives.
        let early = matches!(old, Some(Term::Array(..))).then(|| self.target(left)).transpose()?;
        // `self.steps += 1` is in whatever type the field has.
        let is_plain = matches!(old, Some(Term::Opaque(_))) && self.is_independent(right);
        let operand = if is_plain { self.plain_operand(right, &Ty::Any) } else { self.operand_of(operator, right)? };
        if matches!(old, Some(Term::Scalar(old, _)) if self.graph.is_guess(old)) && self.is_built(&operand, right) {
            self.give_variable(left)?;
        }
        let place = early.map_or_else(|| self.target(left), Ok)?;
        let target = self.peek(&place, left)?;
        let is_primitive = self.kernel.signature.scalar.is_primitive();
        let takes_operator = |it: &Opaque| match operand {
            _ if self.frame.is_differentiated || !it.may_change() => false,
            _ if !is_primitive => is_plain,
            // In nalgebra a vector is added to a point or a view too.
            Term::Array(_, Some(Origin { family: Family::Nalgebra, shaped: Some(_), .. }))
                if self.knows(Family::Nalgebra) =>
            {
                it.ty.is_unnamed() || matches!(it.ty, Ty::Any)
            }
            Term::Array(_, Some(_)) => it.ty.is_unnamed(),
            Term::Scalar(..) => it.storage == Storage::Place || !matches!(it.ty, Ty::Any),
            _ => matches!(operand, Term::Opaque(_) | Term::Integer(_)),
        };
        if let Term::Opaque(it) = &target
            && takes_operator(it)
        {
            if matches!((&operand, &it.ty), (Term::Scalar(..), Ty::Any)) {
                self.places.assigned_types.entry(it.tokens.to_string()).or_insert(Ty::Any);
            }
            self.places.note_change(&place);
            self.owners_in(&target).into_iter().for_each(|variable| self.facts.note_rounded(variable));
            let (value, place) = (self.emit_moved(operand, right)?, self.emit_referent(&target, left)?);
            self.execute(&quote!(#place #op #value), Action::Write);
            return Ok(Term::unit());
        }
        // It may be a view, whose change would be lost. So rustc checks the type, even if nothing uses the result.
        let old = match self.loaded(target, left)? {
            Term::Opaque(it) if !matches!(it.ty, Ty::Integer(_)) => Opaque { can_fail: true, ..(*it).clone() }.into(),
            known => known,
        };
        let result = self.combine(operator, [(&old, left), (&operand, right)])?;
        self.write(&place, result, Write::Assigning, op).map(|()| Term::unit())
    }

    /// The variable that an expression names, and its type, if it has no value yet.
    fn unset(&self, expr: &Expr) -> Option<(Binding, Ty)> {
        let Expr::Path(name) = bare_expr(expr) else { return None };
        let binding = self.names.scope.latest(&text(name))?;
        if let Term::Unset(ty) = self.places.slots.get(binding.slot?) {
            Some((binding.clone(), ty.clone()))
        } else {
            None
        }
    }

    /// Exchanges the values at two places. It does nothing, and gives `false`, if Rust has to do that.
    pub fn swap(&mut self, places: [&Place; 2], at: At) -> Outcome<bool> {
        let terms = self.each(places, |e, place| e.peek(place, at))?;
        if terms.iter().any(|term| term.any(&|it| matches!(it, Term::Opaque(_))) || term.ty().has_opaque()) {
            return Ok(false);
        }
        let terms = self.each(terms, |e, term| e.loaded(term, at))?;
        places
            .into_iter()
            .zip(terms.into_iter().rev())
            .try_for_each(|(place, term)| self.write(place, term, Write::Assigning, at))?;
        Ok(true)
    }

    /// The value for a place that nothing has shown to hold a scalar.
    fn in_place_of_guess(&mut self, old: Value, left: &Expr, right: &Expr) -> Outcome {
        let term = self.value(right)?;
        let is_guess = matches!(term, Term::Scalar(value, _) if self.graph.is_guess(value));
        // A call may give a guard, and the old one has to be dropped here.
        let may_drop = self.may_be_guard(old) && !self.is_foreign_constant(right);
        if self.is_built(&term, right) || (may_drop && text(left).starts_with('_')) {
            self.give_variable(left)?;
            return Ok(self.unguessed_by_value(term));
        }
        if (is_guess && !may_drop) || is_no_scalar(&term) {
            return Ok(term);
        }
        let term = self.unguessed_by_value(term);
        self.conform(term, &Ty::Scalar, right)
    }

    fn is_foreign_constant(&self, expr: &Expr) -> bool {
        self.is_foreign(expr) && !self.has_effects(expr)
    }

    /// Puts a guess that has turned out to be no scalar in a real variable.
    fn give_variable(&mut self, left: &Expr) -> Outcome<()> {
        if matches!(bare_expr(left), Expr::Path(_)) {
            self.locate(left, true).and_then(|it| self.in_own_variable(it, true, left))?;
        }
        Ok(())
    }

    /// What an assignment will replace, whose type its value is to have. Nothing that this does stays done.
    fn foresee(&mut self, left: &Expr) -> Outcome<Option<Term>> {
        let tokens = left.to_token_stream();
        if tokens.to_string().contains('?') || identifiers(tokens).iter().any(|name| name == "return") {
            return Ok(None);
        }
        let (checkpoint, effects, start) =
            (self.places.slots.checkpoint(), self.graph.last_effect(), self.graph.mark());
        let old = self.on_own_side(|e| e.target(left).and_then(|place| e.referent(Term::mutable(place), left)));
        self.places.slots.roll_back(checkpoint);
        self.graph.resume(effects);
        self.graph.leave_side(start);
        old.map(Some)
    }

    /// Notes that a mutable view which has passed through is not one of the kernel's vectors or matrices.
    pub fn as_view(&mut self, term: Term, expr: &Expr) -> Term {
        let name = if let Expr::MethodCall(it) = bare_expr(expr) { it.method.to_string() } else { return term };
        let gives_view = name.ends_with("_mut") && ["view", "row", "column"].iter().any(|it| name.contains(it));
        if !gives_view || name.contains("iter") || !self.knows(Family::Nalgebra) || !self.is_unseen(&term) {
            return term;
        }
        let term = self.unguessed(term);
        self.retyped(&term, &Ty::Opaque(std::rc::Rc::new(syn::parse_quote!(_))))
    }

    /// Whether it is one of nalgebra's mutable views, which take `+=` with no `*`.
    fn is_view(&self, place: &Place) -> bool {
        self.knows(Family::Nalgebra) && matches!(place.path.last(), Some(Selector::Block(..)))
    }

    /// The place on the left of `=`. A `&mut` variable there needs its `*`, as in Rust.
    fn target(&mut self, expr: &Expr) -> Outcome<Place> {
        if let Expr::Path(path) = bare_expr(expr)
            && let Some(name) = path.path.get_ident().filter(|name| self.names.scope.contains(name))
            && let Term::Mutable(place) = self.locate(bare_expr(expr), false)?.term
            && !self.is_view(&place)
        {
            return fail(
                expr,
                format!(
                    "`{name}` is a `&mut`; write `*{name}` to assign what it refers to, or `let` for another reference"
                ),
            );
        }
        self.place(expr)
    }

    fn assign_to(&mut self, left: &Expr, term: Term, at: &Expr) -> Outcome<()> {
        if let Some((Binding { slot: Some(slot), is_mutable, .. }, ty)) = self.unset(left) {
            let term = self.conform(term, &ty, at).map(|term| self.settled_for_binding(term))?;
            let term = if matches!(ty, Ty::Any) { term } else { term.stated() };
            let term = if is_mutable { self.owned(term, at)? } else { term };
            self.prolong(&term);
            self.places.slots.set(slot, term);
            return Ok(());
        }
        match (bare_expr(left), &term) {
            (Expr::Infer(_), _) => Ok(()),
            (Expr::Tuple(syn::ExprTuple { elems, .. }), Term::Tuple(parts))
            | (Expr::Array(syn::ExprArray { elems, .. }), Term::Array(parts, _))
                if elems.len() == parts.len() =>
            {
                self.require_rows(&term, left)?;
                elems.iter().zip(parts.iter()).try_for_each(|(left, part)| self.assign_to(left, part.clone(), at))
            }
            (Expr::Tuple(_) | Expr::Array(_), _) => {
                fail(left, format!("this pattern does not fit {}", term.describe()))
            }
            _ => self.target(left).and_then(|place| self.write(&place, term, Write::Assigning, at)),
        }
    }

    pub(super) fn write(&mut self, place: &Place, term: Term, write: Write, at: At) -> Outcome<()> {
        // The variable's spare may have changed since it was given this value, so the two must not be confused.
        let is_restored = place.path.is_empty() && self.places.spare(place.slot, &term).is_some();
        let term = if is_restored {
            self.emit_moved(term, at).map(|value| self.guessed(&value, Action::Read, at))?
        } else {
            term
        };
        if write == Write::Assigning {
            self.places.note_change(place);
        }
        let whole = self.replaced(&self.places.slots.get(place.slot).clone(), &place.path, term, write, at)?;
        self.places.slots.set(place.slot, whole);
        Ok(())
    }

    /// A pass over the graph cannot follow a value through a real variable, so where there is one, a new variable takes the name.
    fn is_written_for_real(&self, opaque: &Opaque) -> bool {
        let has_pass = self.graph.differentiates || self.kernel.has_batch || self.kernel.mode.has_signs;
        !self.frame.is_differentiated
            && (opaque.storage == Storage::Place || (opaque.storage == Storage::Variable && !has_pass))
    }

    /// Assigns to `old` as a whole, and returns what its place holds afterwards.
    fn store(&mut self, old: &Term, new: Term, at: At) -> Outcome {
        let is_real = |e: &Self, term: &Term| match term {
            Term::Opaque(it) => e.is_written_for_real(it),
            _ => matches!(term, Term::Lent(it) if it.is_shared),
        };
        let has_real = old.any(&|it| is_real(self, it));
        let new = match old {
            Term::Opaque(it) if has_real && it.storage == Storage::Place => self.unguessed_by_value(new),
            _ => new,
        };
        let is_guess = matches!(*old, Term::Scalar(old, _) if self.graph.is_guess(old));
        let is_other = matches!(new, Term::Opaque(_)) || is_no_scalar(&new);
        let new = if is_guess && is_other { new } else { self.conform_like(new, old, at)? };
        match old {
            Term::Lent(it) if has_real => self.write_for_real(&it.tokens, new, at)?,
            Term::Opaque(it) if has_real && it.storage == Storage::Place => {
                let ty = new.ty();
                if matches!((&it.ty, &new), (Ty::Any, Term::Scalar(..) | Term::Array(..)))
                    && !ty.has_opaque()
                    && new.to_tree().is_some()
                {
                    self.places.assigned_types.insert(it.tokens.to_string(), ty);
                }
                self.write_for_real(&it.tokens, new, at)?;
            }
            Term::Opaque(it) if has_real && matches!(&new, Term::Opaque(new) if !new.is_reference) => {
                self.write_for_real(&it.tokens, new, at)?
            }
            Term::Array(..) | Term::Tuple(_) | Term::Struct(..) if has_real => {
                let parts = old.parts().iter().zip(new.parts()).map(|(old, new)| self.store(old, new.clone(), at));
                return Ok(new.with_parts(parts.collect::<Outcome<_>>()?));
            }
            _ => {
                let new = self.owned(new, at)?;
                self.drop_replaced(old);
                self.prolong(&new);
                return Ok(new);
            }
        }
        Ok(old.clone())
    }

    fn write_for_real(&mut self, place: &TokenStream, value: Term, at: At) -> Outcome<()> {
        if self.frame.is_differentiated {
            return fail(at, CAPTURED);
        }
        let value = self.emit(&value, at)?;
        self.execute(&quote!(#place = #value), Action::Write);
        Ok(())
    }

    /// `whole`, with the part at `path` replaced.
    fn replaced(&mut self, whole: &Term, path: &[Selector], new: Term, write: Write, at: At) -> Outcome {
        let Some((selector, rest)) = path.split_first() else {
            return match whole {
                _ if write == Write::Lending => Ok(new),
                Term::Opaque(it) if it.storage == Storage::Place && self.frame.is_differentiated => fail(at, CAPTURED),
                _ => self.store(whole, new, at),
            };
        };
        if let Term::Lent(lent) = whole {
            let opened = self.opened(whole.clone(), at)?;
            let updated = self.replaced(&opened, path, new, write, at)?;
            return match (lent.is_shared, has_separate_parts(&lent.ty), write) {
                (false, ..) => Ok(updated),
                (true, true, _) => Ok(whole.clone()),
                (true, false, Write::Assigning) => self.store(whole, updated, at),
                (true, false, Write::Lending) => {
                    fail(at, "here no call can borrow this part; copy it with `let mut`, and assign it afterwards")
                }
            };
        }
        let old = self.select(whole, std::slice::from_ref(selector), at)?;
        if let (Selector::Foreign(key), Term::Opaque(opaque)) = (selector, whole) {
            if !self.frame.is_differentiated {
                return self.replaced(&old, rest, new, write, at).map(|_| whole.clone());
            }
            // A derivative has to follow the value, so it stays in the graph.
            let (new, mut opaque) =
                (if rest.is_empty() { new } else { self.replaced(&old, rest, new, write, at)? }, (**opaque).clone());
            let new = self.conform_like(new, &old, at).map(|new| self.committed(new))?;
            match self.assigned_part(&opaque, key, at)? {
                Some(index) => opaque.assigned[index].1 = new,
                None => opaque.assigned.push((key.clone(), new)),
            }
            return Ok(opaque.into());
        }
        let new = self.replaced(&old, rest, new, write, at)?;
        self.spend(whole.parts().len() / 8, at)?;
        let mut parts = whole.parts().to_vec();
        let (rows, columns) = match (selector, whole) {
            (Selector::Block(rows, columns), _) => (rows.clone(), columns.clone()),
            (&Selector::Column(column), _) => (0..parts.len(), column..column + 1),
            (Selector::Items(range), _) => {
                parts[range.clone()].clone_from_slice(new.parts());
                return Ok(whole.with_parts(parts));
            }
            (&Selector::Item(index), _) => {
                parts[index] = new;
                return Ok(whole.with_parts(parts));
            }
            (Selector::Foreign(_), _) => return Err(Stop::Reported),
        };
        let whole = self.recalled(whole.clone(), at)?;
        let (m, block): (Operand, Operand) = (self.operand(whole, at)?, self.operand(new, at)?);
        let entry = |i, j| match rows.contains(&i) && columns.contains(&j) {
            true => block.matrix[(i - rows.start, j - columns.start)],
            false => m.matrix[(i, j)],
        };
        Ok(m.like(Form::Matrix, &Matrix::from_fn(m.matrix.rows, m.matrix.columns, entry)))
    }
}

fn is_no_scalar(term: &Term) -> bool {
    matches!(term, Term::Bool(_) | Term::Option(..) | Term::Struct(..)) || term.ty().size() > 1
}

pub const CAPTURED: &str =
    "a function that is differentiated cannot assign to what it captures; have it return the value";
