//! The patterns of `let`, `for`, parameters and closures.

use crate::kernel::evaluate::names::Binding;
use crate::kernel::evaluate::places::{Place, Selector};
use crate::kernel::evaluate::values::Term;
use crate::kernel::evaluate::{Evaluator, Outcome, Stop, fail};
use crate::kernel::types::Ty;
use crate::syntax::identifiers;
use quote::ToTokens;
use std::rc::Rc;
use syn::punctuated::Punctuated;
use syn::{Ident, Pat, Token};

/// The type that a pattern implies.
pub fn implied_type(pattern: &Pat) -> Ty {
    let is_complete =
        |parts: &Punctuated<Pat, _>| !parts.is_empty() && !parts.iter().any(|part| matches!(part, Pat::Rest(_)));
    match pattern {
        Pat::Tuple(tuple) if is_complete(&tuple.elems) => Ty::Tuple(tuple.elems.iter().map(implied_type).collect()),
        Pat::Slice(slice) if is_complete(&slice.elems) => Ty::array(implied_type(&slice.elems[0]), slice.elems.len()),
        _ => some_pattern(pattern).map_or(Ty::Any, |inner| Ty::Option(Rc::new(implied_type(inner)))),
    }
}

/// The `x` of `Some(x)`.
pub fn some_pattern(pattern: &Pat) -> Option<&Pat> {
    match pattern {
        Pat::TupleStruct(it) if it.elems.len() == 1 && it.path.segments.last()?.ident == "Some" => it.elems.first(),
        _ => None,
    }
}

impl Evaluator<'_> {
    pub fn declare(&mut self, name: &Ident, term: Term, is_mutable: bool) {
        let slot = Some(self.places.slots.add(term));
        self.names.scope.insert(Binding { name: name.clone(), slot, is_mutable });
    }

    /// Binds a pattern. After a mistake its names stay, so that their uses add no errors.
    pub fn define(&mut self, pattern: &Pat, value: Outcome) -> Outcome<()> {
        let bound = value.and_then(|term| self.bind(pattern, term));
        match self.report(bound) {
            Err(Stop::Reported) => {
                let pattern = if let Pat::Type(typed) = pattern { &typed.pat } else { pattern };
                for name in identifiers(pattern.to_token_stream()).into_iter().filter(|name| name != "Some") {
                    self.names.scope.insert(Binding { name, slot: None, is_mutable: true });
                }
                Ok(())
            }
            other => other,
        }
    }

    pub fn bind(&mut self, pattern: &Pat, term: Term) -> Outcome<()> {
        match pattern {
            Pat::Wild(_) => Ok(()),
            Pat::Paren(inner) => self.bind(&inner.pat, term),
            Pat::Reference(inner) => self.referent(term, pattern).and_then(|term| self.bind(&inner.pat, term)),
            Pat::Type(typed) => self.annotated(term, &typed.ty, pattern).and_then(|term| self.bind(&typed.pat, term)),
            Pat::Ident(name) if name.subpat.is_none() && (name.by_ref.is_none() || name.mutability.is_none()) => {
                self.declare(&name.ident, term, name.mutability.is_some());
                Ok(())
            }
            Pat::Slice(syn::PatSlice { elems, .. }) | Pat::Tuple(syn::PatTuple { elems, .. }) => {
                self.destructure(pattern, elems, term)
            }
            Pat::TupleStruct(it) if some_pattern(pattern).is_none() => self.destructure(pattern, &it.elems, term),
            Pat::Struct(it) => it.fields.iter().try_for_each(|field| {
                let whole = self.referent(term.clone(), pattern)?;
                let path = self.field_path(&whole, &field.member)?;
                self.follow(&term, path, pattern).and_then(|part| self.bind(&field.pat, part))
            }),
            _ => fail(
                pattern,
                "a kernel's patterns are names, `_`, arrays, tuples and structs, and `Some(x)` in `if let`",
            ),
        }
    }

    /// The term as its written type. A reference is its referent, unless it is `&mut`.
    pub fn annotated(&mut self, term: Term, written: &syn::Type, at: crate::kernel::evaluate::At) -> Outcome {
        match (crate::syntax::bare_type(written), &term) {
            (syn::Type::Reference(it), Term::Mutable(_)) if it.mutability.is_some() => Ok(term),
            (syn::Type::Reference(it), _) => self.annotated(term, &it.elem, at),
            _ => {
                let (term, ty) = (self.referent(term, at)?, self.resolve(written)?);
                self.conform(term, &ty, at)
            }
        }
    }

    /// A part of a value, or of a `&mut` a `&mut` to that part.
    fn follow(&mut self, term: &Term, path: Vec<Selector>, at: crate::kernel::evaluate::At) -> Outcome {
        match term {
            Term::Mutable(place) => {
                Ok(Term::Mutable(Rc::new(Place { slot: place.slot, path: [place.path.clone(), path].concat() })))
            }
            _ => self.select(term, &path, at),
        }
    }

    fn destructure(&mut self, pattern: &Pat, parts: &Punctuated<Pat, Token![,]>, mut term: Term) -> Outcome<()> {
        if let (Term::Opaque(opaque), Pat::TupleStruct(_)) = (&term, pattern) {
            let opaque = opaque.clone();
            return parts.iter().enumerate().try_for_each(|(index, part)| {
                let whole = Term::Opaque(opaque.clone());
                let path = self.field_path(&whole, &syn::Member::from(index))?;
                self.select(&whole, &path, pattern).and_then(|field| self.bind(part, field))
            });
        }
        if matches!(term, Term::Opaque(_)) {
            term = self.conform(term, &implied_type(pattern), pattern)?;
        }
        let whole = self.referent(term.clone(), pattern)?;
        let rest = parts.iter().position(|part| matches!(part, Pat::Rest(_)));
        let (named, length) = (parts.len() - usize::from(rest.is_some()), whole.parts().len());
        let is_alike = match (pattern, &whole) {
            (Pat::Slice(_), Term::Array(..)) => self.require_rows(&whole, pattern).map(|()| true)?,
            (Pat::Tuple(_), Term::Tuple(_)) | (Pat::TupleStruct(_), Term::Struct(..)) => true,
            _ => false,
        };
        if !is_alike || length < named || (rest.is_none() && length > named) {
            return fail(pattern, format!("this pattern does not fit {}", whole.describe()));
        }
        for (index, part) in parts.iter().enumerate().filter(|&(index, _)| Some(index) != rest) {
            let index = if rest.is_some_and(|rest| index > rest) { index + length - parts.len() } else { index };
            let item = self.follow(&term, vec![Selector::Item(index)], pattern)?;
            self.bind(part, item)?;
        }
        Ok(())
    }
}
