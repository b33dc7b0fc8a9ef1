//! The patterns of `let`, `for`, parameters and closures.

use super::{Binding, Variant, variant_pattern};
use crate::kernel::evaluate::places::Selector;
use crate::kernel::evaluate::values::{Opaque, Storage, Term};
use crate::kernel::evaluate::{At, Evaluator, Outcome, Stop, fail};
use crate::kernel::types::{Parameter, Passing, Ty};
use crate::kernel::whole_numbers::lists;
use crate::syntax::{bare_expr, identifiers};
use quote::{ToTokens, quote};
use std::rc::Rc;
use syn::punctuated::Punctuated;
use syn::{Expr, Pat, Token};

/// The type that a pattern implies.
pub fn implied_type(pattern: &Pat) -> Ty {
    let is_complete =
        |parts: &Punctuated<Pat, _>| !parts.is_empty() && !parts.iter().any(|part| matches!(part, Pat::Rest(_)));
    match pattern {
        Pat::Tuple(tuple) if is_complete(&tuple.elems) => Ty::Tuple(tuple.elems.iter().map(implied_type).collect()),
        Pat::Slice(slice) if is_complete(&slice.elems) => Ty::array(implied_type(&slice.elems[0]), slice.elems.len()),
        _ => match variant_pattern(pattern) {
            Some((Variant::Some, inner)) => Ty::Option(Rc::new(implied_type(inner))),
            _ => Ty::Any,
        },
    }
}

impl Evaluator<'_> {
    /// Binds a pattern. After a mistake its names stay, so that their uses add no errors.
    pub fn define(&mut self, pattern: &Pat, value: Outcome) -> Outcome<()> {
        let bound = value.and_then(|term| self.bind(pattern, term));
        match self.report(bound) {
            Err(Stop::Reported) => {
                let pattern = if let Pat::Type(typed) = pattern { &typed.pat } else { pattern };
                for name in identifiers(pattern.to_token_stream())
                    .into_iter()
                    .filter(|name| name != "Some" && name != "Ok" && name != "Err")
                {
                    self.names.scope.insert(Binding { name, slot: None, is_mutable: true });
                }
                Ok(())
            }
            other => other,
        }
    }

    /// Binds the names of a `let` that has no value yet.
    pub fn declare(&mut self, pattern: &Pat, ty: &Ty) -> Outcome<()> {
        match pattern {
            Pat::Ident(it) if it.by_ref.is_none() && it.subpat.is_none() => {
                let slot = Some(self.places.slots.add(Term::Unset(ty.clone())));
                self.names.scope.insert(Binding { name: it.ident.clone(), slot, is_mutable: it.mutability.is_some() });
                Ok(())
            }
            Pat::Tuple(it) => it.elems.iter().enumerate().try_for_each(|(k, part)| self.declare(part, &ty.item(k))),
            _ => fail(pattern, "with no value, a kernel's `let` takes a name or a tuple of names"),
        }
    }

    pub fn bind(&mut self, pattern: &Pat, term: Term) -> Outcome<()> {
        match pattern {
            Pat::Wild(_) => Ok(()),
            Pat::Paren(inner) => self.bind(&inner.pat, term),
            Pat::Reference(inner) => {
                let term = match self.referent(term, pattern)? {
                    Term::Opaque(it) if it.is_reference => {
                        self.loaded(it.part(it.tokens.clone(), it.ty.clone()).into(), pattern)?
                    }
                    term => term,
                };
                self.bind(&inner.pat, term)
            }
            Pat::Type(typed) => self.annotated(term, &typed.ty, pattern).and_then(|term| self.bind(&typed.pat, term)),
            Pat::Ident(name) if name.subpat.is_none() && (name.by_ref.is_none() || name.mutability.is_none()) => {
                let is_mutable = name.mutability.is_some();
                let term = if name.by_ref.is_some() {
                    self.referent(term, pattern).and_then(|it| self.borrowed(it, pattern))?
                } else {
                    term
                };
                let slot = Some(self.add_variable(term, is_mutable, pattern)?);
                self.names.scope.insert(Binding { name: name.ident.clone(), slot, is_mutable });
                Ok(())
            }
            Pat::Slice(syn::PatSlice { elems, .. }) | Pat::Tuple(syn::PatTuple { elems, .. }) => {
                self.destructure(pattern, elems, term)
            }
            Pat::TupleStruct(it) if variant_pattern(pattern).is_none() => self.destructure(pattern, &it.elems, term),
            Pat::Struct(it) => {
                let term = self.unguessed(term);
                let term = self.settled_for_binding(term);
                it.fields.iter().try_for_each(|field| self.bind_field(&term, &field.member, &field.pat))
            }
            _ => fail(
                pattern,
                "a kernel's patterns are names, `_`, arrays, tuples and structs, and `Some(x)` in `if let`",
            ),
        }
    }

    /// The term as its written type. A reference is its referent, unless it is `&mut`.
    pub fn annotated(&mut self, term: Term, written: &syn::Type, at: At) -> Outcome {
        match (crate::syntax::bare_type(written), &term) {
            (syn::Type::Reference(it), Term::Mutable(_)) if it.mutability.is_some() => Ok(term),
            (syn::Type::Reference(it), Term::Opaque(_)) if it.mutability.is_some() => {
                let ty = self.resolve(&it.elem)?;
                self.reborrowed(term, &ty, at)
            }
            (syn::Type::Reference(it), Term::Mutable(place)) => {
                let term = self.peek(place, at).and_then(|term| self.borrowed(term, at))?;
                self.annotated(term, &it.elem, at)
            }
            (syn::Type::Reference(it), _) => self.annotated(term, &it.elem, at),
            _ => {
                let (term, ty) = (self.referent(term, at)?, self.resolve(written)?);
                self.conform(term, &ty, at).map(|term| if matches!(ty, Ty::Any) { term } else { term.stated() })
            }
        }
    }

    fn bind_field(&mut self, term: &Term, member: &syn::Member, pattern: &Pat) -> Outcome<()> {
        let whole = self.referent(term.clone(), pattern)?;
        let path = self.field_path(&whole, member)?;
        self.bind_part(term, path, pattern)
    }

    /// Binds a part of a value, or for a reference, a reference to that part.
    fn bind_part(&mut self, term: &Term, path: Vec<Selector>, pattern: &Pat) -> Outcome<()> {
        let part = match term {
            // Before edition 2024, `mut` here binds a copy.
            Term::Mutable(place) if matches!(pattern, Pat::Ident(it) if it.mutability.is_some()) => {
                self.referent(Term::mutable(place.joined(path)), pattern)?
            }
            Term::Mutable(place) => Term::mutable(place.joined(path)),
            _ => {
                let term = self.settled_for_binding(term.clone());
                let is_borrowed =
                    |it: &Term| matches!(it, Term::Opaque(it) if it.storage == Storage::Borrowed || it.is_reference);
                let is_by_reference = matches!(pattern, Pat::Ident(it) if it.by_ref.is_some());
                match (self.select(&term, &path, pattern)?, &term) {
                    (part, _) if is_by_reference || (term.any(&is_borrowed) && !matches!(term, Term::Tuple(_))) => {
                        self.borrowed(part, pattern)?
                    }
                    // It may be a reference, whose fields cannot be moved. They cannot change either.
                    (Term::Opaque(part), Term::Opaque(whole)) if whole.storage == Storage::Held => {
                        Opaque { storage: Storage::Borrowed, ..(*part).clone() }.into()
                    }
                    (part, _) => self.loaded(part, pattern)?,
                }
            }
        };
        self.bind(pattern, part)
    }

    fn destructure(&mut self, pattern: &Pat, parts: &Punctuated<Pat, Token![,]>, mut term: Term) -> Outcome<()> {
        term = self.unguessed(term);
        if let (Term::Opaque(_), Pat::TupleStruct(_)) = (self.referent(term.clone(), pattern)?, pattern) {
            if let Some(rest) = parts.iter().rev().skip(1).find(|part| matches!(part, Pat::Rest(_))) {
                return fail(rest, "a macro cannot count this type's fields; write `_` for each");
            }
            let mut named = parts.iter().enumerate().filter(|(_, part)| !matches!(part, Pat::Rest(_)));
            return named.try_for_each(|(index, part)| self.bind_field(&term, &syn::Member::from(index), part));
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
            self.bind_part(&term, vec![Selector::Item(index)], part)?;
        }
        Ok(())
    }

    /// A `&mut` to a value of type `ty`, from a kernel's own or from an opaque one.
    pub fn reborrowed(&mut self, term: Term, ty: &Ty, at: At) -> Outcome {
        let referent = match (&term, self.unguessed(term.clone())) {
            (Term::Mutable(place), _) => self.peek(place, at)?,
            (_, Term::Opaque(it)) => {
                let reference = self.emit(&Term::Opaque(it), at)?;
                Opaque::new(quote!((*#reference)), Ty::Any, Storage::Place).into()
            }
            _ => return fail(at, "this is changed; write `&mut` before it"),
        };
        let typed = match &referent {
            Term::Opaque(_) if self.frame.is_differentiated && matches!(term, Term::Mutable(_)) => return Ok(term),
            Term::Opaque(it) if it.storage == Storage::Place => match ty {
                Ty::Opaque(_) | Ty::Any => self.retyped(&referent, ty),
                _ => self.shared_place(it.tokens.clone(), ty.clone()),
            },
            Term::Lent(_) => return Ok(term),
            _ => return self.conform(referent, ty, at).map(|_| term),
        };
        Ok(Term::mutable(self.temporary(typed)))
    }

    pub fn names_reference(&self, name: At) -> bool {
        let slot = self.names.scope.latest(&crate::syntax::text(&name)).and_then(|binding| binding.slot);
        slot.is_some_and(|slot| self.names.references.contains(&slot))
    }

    pub fn names_untyped_parameter(&self, name: At) -> bool {
        let slot = self.names.scope.latest(&crate::syntax::text(&name)).and_then(|binding| binding.slot);
        slot.is_some_and(|slot| self.names.untyped_parameters.contains(&slot))
    }

    pub fn note_closure_parameter(&mut self, pattern: &Pat) {
        match pattern {
            Pat::Type(_) => self.note_reference(pattern),
            Pat::Ident(name) => {
                self.names
                    .untyped_parameters
                    .extend(self.names.scope.latest(&name.ident.to_string()).and_then(|it| it.slot));
            }
            _ => {}
        }
    }

    pub fn names_value(&self, name: At) -> bool {
        let slot = self.names.scope.latest(&crate::syntax::text(&name)).and_then(|binding| binding.slot);
        slot.is_some_and(|slot| self.names.values.contains(&slot))
    }

    /// Notes whether a parameter that has just been bound is a `&`.
    pub fn note_passing(&mut self, parameter: &Parameter) {
        match parameter.passing {
            Passing::Shared => self.note_reference(&parameter.pattern),
            Passing::Value => self.note_value(&parameter.pattern),
            Passing::Mutable => {}
        }
    }

    /// Notes that the name which a pattern has just bound is no `&`.
    pub fn note_value(&mut self, pattern: &Pat) {
        if let Pat::Ident(name @ syn::PatIdent { by_ref: None, .. }) = pattern {
            self.names.values.extend(self.names.scope.latest(&name.ident.to_string()).and_then(|it| it.slot));
        }
    }

    /// Whether an expression's form shows that it gives no `&`.
    pub fn gives_value(&self, expr: &Expr) -> bool {
        match bare_expr(expr) {
            Expr::Binary(_) | Expr::Unary(_) | Expr::Field(_) => true,
            Expr::Call(call) => self.names.scope.latest(&crate::syntax::text(&call.func)).is_none(),
            Expr::MethodCall(call) => !lists("unwrap expect unwrap_or as_ref", &call.method.to_string()),
            _ => self.names_value(expr),
        }
    }

    /// Notes that the name which a pattern has just bound may be a `&`.
    pub fn note_reference(&mut self, pattern: &Pat) {
        match pattern {
            Pat::Ident(name) => {
                self.names.references.extend(self.names.scope.latest(&name.ident.to_string()).and_then(|it| it.slot))
            }
            Pat::Type(typed) if matches!(*typed.ty, syn::Type::Reference(_)) => self.note_reference(&typed.pat),
            Pat::Type(typed) => self.note_value(&typed.pat),
            Pat::Tuple(tuple) => tuple.elems.iter().for_each(|part| self.note_reference(part)),
            _ => {}
        }
    }
}
