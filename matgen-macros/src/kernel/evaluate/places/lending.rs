//! Lends a variable to the user's code, and reads it again afterwards.

use super::assignment::Write;
use super::{Located, Place, Selector};
use crate::kernel::evaluate::effects::Action;
use crate::kernel::evaluate::values::{Lent, Opaque, Storage, Term};
use crate::kernel::evaluate::{At, Evaluator, Outcome, Stop, fail, span};
use crate::kernel::types::{Family, Layout, Ty};
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

impl Evaluator<'_> {
    /// An expression for the real place. A value that was only in the graph is first put in a variable.
    pub fn lend(&mut self, place: &Place, at: At) -> Outcome<TokenStream> {
        if self.frame.is_differentiated {
            return fail(
                at,
                "a derivative cannot follow what a call does to this; have it return the value, or put it in a module with `#[kernel]`",
            );
        }
        let tokens = self.lend_quietly(place, at)?;
        Ok(self.effects.templates.located(&tokens, span(at)))
    }

    fn lend_quietly(&mut self, place: &Place, at: At) -> Outcome<TokenStream> {
        if let Some((last @ (Selector::Items(_) | Selector::Column(_) | Selector::Block(..)), rest)) =
            place.path.split_last()
        {
            let outer = Place { slot: place.slot, path: rest.to_vec() };
            let family = self.referent(Term::mutable(outer.clone()), at)?.family();
            let whole = self.lend_quietly(&outer, at)?;
            return match last {
                Selector::Items(range) => {
                    let [start, end] = [range.start, range.end].map(Literal::usize_unsuffixed);
                    Ok(quote!(#whole[#start..#end]))
                }
                &Selector::Column(column @ ..4) if family == Some(Family::Glam) => {
                    let axis = format_ident!("{}_axis", &"xyzw"[column..=column]);
                    Ok(quote!(#whole.#axis))
                }
                Selector::Block(rows, columns) if family == Some(Family::Nalgebra) => {
                    let [i, j, height, width] =
                        [rows.start, columns.start, rows.len(), columns.len()].map(Literal::usize_unsuffixed);
                    Ok(quote!(#whole.fixed_view_mut::<#height, #width>(#i, #j)))
                }
                _ => fail(
                    at,
                    "no call can borrow this part of a matrix; copy it with `let mut`, and assign it afterwards",
                ),
            };
        }
        if let Some(tokens) = self.entry_of_shared(place, at)? {
            return Ok(tokens);
        }
        let term = self.peek(place, at)?;
        let lent: Term = match self.unguessed_at(place, term) {
            Term::Lent(lent) => return Ok(lent.tokens.clone()),
            Term::Opaque(opaque) if opaque.may_change() => Term::Opaque(opaque),
            Term::Opaque(opaque) if !matches!(opaque.ty, Ty::Integer(_)) => self.new_variable(&opaque, at)?.into(),
            reference @ Term::Mutable(_) => {
                let tokens = self.emit(&reference, at)?;
                self.new_variable(&Opaque::new(tokens, Ty::Any, Storage::Held), at)?.into()
            }
            term => {
                let parameter = self.places.borrowed.iter().find(|(_, slot, _)| *slot == place.slot);
                if let Some((name, ..)) = parameter.filter(|_| term.ty().has_opaque()) {
                    let mut mode = self.kernel.mode.clone();
                    mode.lent.push(name.clone());
                    return Err(Stop::Restart(mode));
                }
                let term = self.recalled(term, at)?;
                let tokens = self.emit_typed(&term, at)?;
                let variable = self.hold(&tokens, Action::Build);
                self.places.has_lent = true;
                Lent { tokens: self.variable_of(variable, Ty::Any).tokens, ty: term.ty(), is_shared: false }.into()
            }
        };
        let tokens = match &lent {
            Term::Lent(it) => it.tokens.clone(),
            other => self.emit_referent(other, at)?,
        };
        if !matches!(&lent, Term::Opaque(it) if it.storage == Storage::Place) {
            self.write(place, lent, Write::Lending, at)?;
        }
        Ok(tokens)
    }

    /// An entry of an array or a vector that is in a place of the user's.
    fn entry_of_shared(&mut self, place: &Place, at: At) -> Outcome<Option<TokenStream>> {
        let index = |selector: &Selector| {
            if let Selector::Item(index) = *selector { Some(Literal::usize_unsuffixed(index)) } else { None }
        };
        for length in (0..place.path.len()).filter(|_| self.places.has_lent).collect::<Vec<_>>() {
            let (outer, rest) = place.path.split_at(length);
            if let Term::Lent(lent) = self.peek(&Place { slot: place.slot, path: outer.to_vec() }, at)?
                && lent.is_shared
                && matches!((&lent.ty, rest), (Ty::Array(..), _) | (Ty::Shaped(_), [_]))
                && let Some(indexes) = rest.iter().map(index).collect::<Option<Vec<_>>>()
                && !has_separate_parts(&lent.ty)
            {
                let whole = &lent.tokens;
                return Ok(Some(quote!(#whole #([#indexes])*)));
            }
        }
        Ok(None)
    }

    fn unguessed_at(&mut self, place: &Place, term: Term) -> Term {
        let spare = self.places.spare(place.slot, &term).filter(|_| place.path.is_empty()).cloned();
        spare.unwrap_or_else(|| self.unguessed(term))
    }

    /// A guess as an opaque value. One in a `mut` variable gets a real variable, as does any opaque value that `may_change`.
    pub fn in_own_variable(&mut self, mut located: Located, may_change: bool, at: At) -> Outcome<Located> {
        let needs_variable = match &located.term {
            &Term::Scalar(value, _) => self.graph.is_guess(value),
            Term::Opaque(it) => may_change && !it.may_change() && !it.is_reference && !matches!(it.ty, Ty::Integer(_)),
            _ => false,
        };
        match located.place.as_ref().filter(|_| needs_variable && !self.frame.is_differentiated) {
            Some(place) => {
                self.lend_quietly(place, at)?;
                located.term = self.peek(place, at)?;
            }
            None => {
                located.term = match &located.place {
                    Some(place) => self.unguessed_at(place, located.term),
                    None => self.unguessed(located.term),
                }
            }
        }
        Ok(located)
    }

    /// A `&` that the user's code can take. No copy could be made of a struct's opaque fields, so it is lent.
    pub fn share(&mut self, located: Located, at: At) -> Outcome {
        let located = self.in_own_variable(located, true, at)?;
        let ty = located.term.ty();
        match located
            .place
            .filter(|_| ty.has_opaque() && !matches!(located.term, Term::Opaque(_)) && !self.frame.is_differentiated)
        {
            Some(place) => {
                let tokens = self.lend(&place, at)?;
                Ok(Opaque { is_reference: true, ..Opaque::new(tokens, Ty::Any, Storage::Borrowed) }.into())
            }
            None => self.borrowed(located.term, at),
        }
    }

    /// A place of the user's that is known to have this type.
    pub fn shared_place(&mut self, tokens: TokenStream, ty: Ty) -> Term {
        self.places.has_lent = true;
        Lent { tokens, ty, is_shared: true }.into()
    }

    /// A term that has its parts, although they may still be lent. An array is read whole, so that its shape shows.
    pub fn opened(&mut self, term: Term, at: At) -> Outcome {
        let Term::Lent(lent) = &term else {
            return if matches!(term, Term::Array(..)) { self.recalled(term, at) } else { Ok(term) };
        };
        let storage = if lent.is_shared { Storage::Place } else { Storage::Variable };
        let part = |(tokens, ty): (TokenStream, Ty)| match ty {
            Ty::Opaque(_) | Ty::Any => Opaque::new(tokens, ty, storage).into(),
            _ => Lent { tokens, ty, is_shared: lent.is_shared }.into(),
        };
        match self.parts_of(&lent.tokens, &lent.ty).filter(|_| has_separate_parts(&lent.ty)) {
            Some((empty, parts)) => Ok(empty.with_parts(parts.into_iter().map(part).collect())),
            None => self.read_opaque(&Opaque::new(lent.tokens.clone(), lent.ty.clone(), storage), &lent.ty, at),
        }
    }

    /// The term with every lent part read again.
    pub fn recalled(&mut self, term: Term, at: At) -> Outcome {
        match term {
            Term::Lent(_) => self.opened(term, at).and_then(|term| self.recalled(term, at)),
            _ if self.places.has_lent && term.any(&|it| matches!(it, Term::Lent(_))) => {
                let parts = term.parts().iter().map(|part| self.recalled(part.clone(), at));
                Ok(term.with_parts(parts.collect::<Outcome<_>>()?))
            }
            _ => Ok(term),
        }
    }
}

/// Whether each part of a lent value is read and written by itself.
pub(super) fn has_separate_parts(ty: &Ty) -> bool {
    matches!(ty, Ty::Tuple(_))
        || matches!(ty, Ty::Struct(it) if it.layout == Layout::Fields)
        || (matches!(ty, Ty::Array(..)) && ty.has_opaque())
}
