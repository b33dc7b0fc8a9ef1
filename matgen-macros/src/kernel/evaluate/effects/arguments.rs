//! The arguments of a call that passes through.

use super::Action;
use crate::integer::Integer;
use crate::kernel::evaluate::places::Located;
use crate::kernel::evaluate::values::{Term, Whole};
use crate::kernel::evaluate::{At, Evaluator, Outcome, span};
use crate::kernel::templates::relocated;
use crate::kernel::types::{Signature, Ty};
use crate::kernel::whole_numbers::{has_whole_number, takes_scalars};
use crate::kernel::{library, purity};
use crate::scalar::Kind;
use crate::syntax::{bare_expr, bare_place, warning};
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::{Expr, ExprPath};

impl Evaluator<'_> {
    /// Evaluates the arguments that owe something to the kernel, and those that have to come before one.
    /// If they `are_scalars`, their whole numbers are too.
    pub fn dependent_arguments(&mut self, exprs: &[&Expr], are_scalars: bool) -> Outcome<Vec<Option<Term>>> {
        self.hinted_arguments(exprs, &[], are_scalars)
    }

    /// The same, with the types that the first ones are known to have.
    pub fn hinted_arguments(&mut self, exprs: &[&Expr], hints: &[Ty], are_scalars: bool) -> Outcome<Vec<Option<Term>>> {
        let is_dependent: Vec<bool> = exprs.iter().map(|expr| !self.is_independent(expr)).collect();
        let scalar = &self.kernel.signature.scalar;
        let is_early = |&k: &usize| match is_dependent[k] {
            true => k > 0 && self.has_effects(exprs[k]),
            false => purity::leaves_temporary(&mut exprs[k].clone(), false, scalar),
        };
        let last_effect = (0..exprs.len()).rev().find(is_early);
        self.each(exprs.iter().enumerate(), |e, (index, &expr)| match bare_place(expr) {
            Expr::Reference(it) if is_dependent[index] && it.mutability.is_none() => {
                e.locate_referent(&it.expr, true).and_then(|it| e.share(it, expr)).map(Some)
            }
            // A callee may be generic, and so change which value a `mut` reference refers to.
            Expr::Reference(it) if is_dependent[index] && matches!(*it.expr, Expr::Path(_)) => {
                match e.locate(&it.expr, true)? {
                    Located { place: Some(place), .. } => Ok(Some(Term::mutable(place))),
                    _ => e.expr(expr, &Ty::Any).map(Some),
                }
            }
            _ if is_dependent[index] => e.expr(expr, hints.get(index).unwrap_or(&Ty::Any)).map(Some),
            _ if Some(index) > last_effect || !e.has_effects(expr) => Ok(None),
            Expr::Reference(_) => e.expr(expr, &Ty::Any).map(Some),
            _ if are_scalars => e.expr(expr, hints.get(index).unwrap_or(&Ty::Any)).map(Some),
            _ => Ok(Some(e.plain_operand(expr, &Ty::Any))),
        })
    }

    /// An argument's tokens. One with no term owes nothing to the kernel and stays as written,
    /// because it may have another type, as the 2 in `x.powi(2)` does.
    pub fn argument(&mut self, expr: &Expr, term: Option<&Term>) -> Outcome<TokenStream> {
        let (Signature { is_const, scalar, .. }, private) = (self.kernel.signature, self.kernel.private.clone());
        let (is_const, kind) = (*is_const, scalar.kind);
        match (term, bare_expr(expr)) {
            (None, _) => Ok(self.plain_rust(expr)),
            (Some(term @ Term::Mutable(_)), Expr::Reference(_)) => self.emit(term, expr),
            (Some(term @ Term::Mutable(place)), _) => match self.peek(place, expr)? {
                Term::Opaque(_) => self.emit(term, expr),
                _ if self.frame.is_differentiated => {
                    self.referent(term.clone(), expr).and_then(|it| self.emit(&it, expr))
                }
                // With no trait to ask the callee, this stands for the value, and a reference is written `&mut *name`.
                _ if is_const => self.referent(term.clone(), expr).and_then(|it| self.emit(&it, expr)),
                _ => self.emit(term, expr).map(|reference| self.as_asked(&reference, expr)),
            },
            (Some(term), written)
                if matches!(written, Expr::Reference(_)) || self.is_librarys_reference(written, term) =>
            {
                let term = self.unguessed(term.clone());
                let referent = self.emit_lasting(&term, expr)?;
                Ok(quote_spanned!(span(expr)=> (&#referent)))
            }
            (Some(whole @ Term::Scalar(_, Whole::Exact(None))), _) if kind == Kind::Float && !is_const => {
                let large = self.as_integer(whole).filter(|it| it.unsigned_abs() > self.graph.laws.exact_up_to.into());
                let number = match large {
                    Some(large) => quote!(#private::Large(#large)),
                    None => self.emit(whole, expr).map(|whole| quote!(#private::Number(#whole)))?,
                };
                Ok(self.as_asked(&number, expr))
            }
            (Some(quotient @ Term::Scalar(_, Whole::Inexact)), _) => {
                let message = "a kernel passes these whole numbers as a scalar, and Rust as an integer; say which, like `let k: usize = 3;` or `3.0`";
                self.effects.templates.add_warning(warning(span(expr), message));
                self.emit(quotient, expr)
            }
            (Some(&Term::Integer(index @ Integer { ty: Some("usize"), .. })), _) if !is_const => {
                let index = index.tokens(span(expr));
                Ok(self.as_asked(&quote!(#private::Index(#index)), expr))
            }
            (Some(term @ (Term::Scalar(..) | Term::Array(..) | Term::Struct(..))), Expr::Path(name))
                if !is_const && self.may_be_reference(name, term) =>
            {
                self.emit_lasting(term, expr).map(|value| self.as_asked(&quote!(&#value), expr))
            }
            (Some(term), _) => self.emit_moved(term.clone(), expr),
        }
    }

    /// What a `&` refers to. One of the libraries' values is rebuilt, in a variable that the call's result can borrow.
    fn emit_lasting(&mut self, term: &Term, at: At) -> Outcome<TokenStream> {
        let referent = self.emit_referent(term, at)?;
        if self.key_of(term).is_none() || !self.kernel.signature.scalar.is_primitive() {
            return Ok(referent);
        }
        let variable = self.untyped(&referent, Action::Read);
        self.emit(&variable, at)
    }

    /// Whether a call of this name, with these arguments, is to one of the scalar's own functions.
    pub(super) fn takes_scalars(&self, name: &str, terms: &[Option<Term>]) -> bool {
        // Another crate's type may have a `clamp` that takes integers.
        let signature = self.kernel.signature;
        (signature.scalar.kind == Kind::Float || signature.is_generic)
            && terms.iter().flatten().any(|term| matches!(term, Term::Scalar(..) | Term::Array(..)))
            && takes_scalars(name)
    }

    /// The tokens of a call's arguments, and whether any is opaque. `name` is the callee's, if it may be a float's own function.
    pub(super) fn arguments(
        &mut self,
        exprs: &[&Expr],
        terms: &[Option<Term>],
        name: &str,
        is_own: bool,
    ) -> Outcome<(Vec<TokenStream>, bool)> {
        let mut is_opaque = false;
        let parts = self.each(exprs.iter().zip(terms).enumerate(), |e, (index, (expr, term))| {
            let term = match term {
                None if is_own && has_whole_number(expr) => Some(e.value(expr)?),
                Some(term @ (Term::Array(..) | Term::Opaque(_) | Term::Mutable(_))) if is_own => Some(
                    e.try_operand(term, expr)?.and_then(|it| it.scalar()).map_or_else(|| term.clone(), Term::scalar),
                ),
                Some(term) if name == "powi" && index + 1 == exprs.len() => Some(e.as_count(term)),
                term => term.clone(),
            };
            is_opaque |=
                matches!(term, Some(Term::Opaque(_) | Term::Mutable(_) | Term::Struct(..) | Term::Array(_, Some(_))));
            match &term {
                Some(scalar @ Term::Scalar(..)) if is_own && !matches!(bare_expr(expr), Expr::Reference(_)) => {
                    e.emit(scalar, expr)
                }
                term => e.argument(expr, term.as_ref()),
            }
        })?;
        Ok((parts, is_opaque))
    }

    /// An argument that has several forms, of which the callee picks one.
    fn as_asked(&self, argument: &TokenStream, at: At) -> TokenStream {
        let private = self.kernel.private.clone().into_iter().map(|token| relocated(token, span(at)));
        quote_spanned!(span(at)=> #(#private)*::passed(0, #argument))
    }

    /// Whether Rust may take a variable for a `&`, which a kernel reads as its value.
    fn may_be_reference(&self, name: &ExprPath, term: &Term) -> bool {
        let is_guess = matches!(*term, Term::Scalar(value, _) if self.graph.is_guess(value));
        // A closure's parameter is often an iterator's item.
        let may_be_item = self.key_of(term).is_some() && self.names_untyped_parameter(name);
        !is_guess && (self.names_reference(name) || may_be_item)
    }

    /// Whether it is the result of one of the libraries' methods that give a `&`.
    pub fn is_librarys_reference(&self, expr: &Expr, term: &Term) -> bool {
        let gives_reference = |entry: &library::Entry| entry.text.contains("(self) -> &");
        matches!(bare_expr(expr), Expr::MethodCall(call) if library::entries(&call.method.to_string()).iter().any(gives_reference))
            && self.key_of(term).is_some()
    }
}
