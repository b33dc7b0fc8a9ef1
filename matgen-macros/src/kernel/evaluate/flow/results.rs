//! `Result`. Its type stays opaque, but a value that the kernel makes or tests is a pair of `Option`s.

use crate::kernel::evaluate::effects::Action;
use crate::kernel::evaluate::names::Variant;
use crate::kernel::evaluate::values::Term;
use crate::kernel::evaluate::{At, Evaluator, Outcome, Stop, fail, span};
use crate::kernel::types::{Layout, Struct, Ty, arguments};
use crate::syntax::{bare_expr, bare_type, text};
use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};
use std::rc::Rc;
use syn::visit_mut::VisitMut;
use syn::{Expr, ExprMethodCall, ExprTry, GenericArgument, Type, parse_quote};

fn result_of(ty: Type, parts: [Ty; 2]) -> Rc<Struct> {
    let fields = parts.into_iter().enumerate().map(|(k, ty)| (k.into(), Ty::Option(Rc::new(ty)))).collect();
    Rc::new(Struct {
        layout: Layout::Result,
        name: format_ident!("Result"),
        ty,
        fields,
        matrix: None,
        is_definite: false,
        is_reordered: false,
    })
}

/// One whose error is left to rustc.
fn unnamed(success: Ty) -> Rc<Struct> {
    result_of(parse_quote!(::core::result::Result<_, _>), [success, Ty::Opaque(Rc::new(parse_quote!(_)))])
}

struct Unnaming;

impl VisitMut for Unnaming {
    fn visit_lifetime_mut(&mut self, lifetime: &mut syn::Lifetime) {
        if lifetime.ident != "static" {
            *lifetime = parse_quote!('_);
        }
    }
}

impl Evaluator<'_> {
    /// The parts of a type that is taken to be a `Result`. An alias does not show the first.
    fn as_result_type(&mut self, ty: &Ty) -> Option<Rc<Struct>> {
        let (written, private) = match ty {
            Ty::Struct(it) => return (it.layout == Layout::Result).then(|| it.clone()),
            Ty::Opaque(written) => (written, &self.kernel.private),
            _ => return None,
        };
        // An inlined function's lifetimes are not the kernel's.
        let mut nameable = (**written).clone();
        Unnaming.visit_type_mut(&mut nameable);
        let error = Ty::Opaque(Rc::new(parse_quote!(<#nameable as #private::Fallible>::Error)));
        let success = match (bare_type(written), arguments(written).first()) {
            (Type::Path(it), Some(GenericArgument::Type(first))) if it.path.segments.last()?.ident == "Result" => {
                self.with_resolver(|it| it.resolve(first).ok().filter(|ty| it.has_one_scalar(ty)))
            }
            _ => None,
        };
        Some(result_of(nameable, [success.unwrap_or(Ty::Any), error]))
    }

    /// The same, if the kernel can hold what it succeeds with.
    fn as_plain_result_type(&mut self, ty: &Ty) -> Option<Rc<Struct>> {
        let is_plain =
            |success: Ty| matches!(ty, Ty::Struct(_)) || !(matches!(success, Ty::Any) || success.has_opaque());
        self.as_result_type(ty).filter(|it| is_plain(it.fields[0].1.item(0)))
    }

    fn with_variant(&mut self, ty: Rc<Struct>, variant: Variant, contents: Term) -> Term {
        let mut parts = vec![self.some(contents), self.none()];
        parts.rotate_left(usize::from(variant == Variant::Err));
        Term::Struct(ty, Rc::new(parts))
    }

    /// `Ok(contents)` or `Err(contents)`. `None` if it is to pass through.
    pub fn variant(&mut self, variant: Variant, contents: &Expr, hint: &Ty) -> Outcome<Option<Term>> {
        let Some(ty) = self.as_plain_result_type(hint) else { return Ok(None) };
        let contents = match variant {
            Variant::Err => self.error(contents, &ty)?,
            _ => self.typed(contents, &ty.fields[0].1.item(0))?,
        };
        Ok(Some(self.with_variant(ty, variant, contents)))
    }

    /// The error of such a result. It is opaque, whatever its type.
    fn error(&mut self, expr: &Expr, result: &Struct) -> Outcome {
        let written = match arguments(&result.ty)[..] {
            [_, GenericArgument::Type(error)] => self.with_resolver(|it| it.resolve(error).ok()),
            _ => None,
        };
        let term = match written
            .filter(|ty| matches!(ty, Ty::Integer(_) | Ty::Tuple(_)) && !ty.has_opaque() && !self.is_independent(expr))
        {
            Some(ty) => Some(self.typed(expr, &ty)?),
            None => self.dependent_arguments(&[expr], false)?.remove(0),
        };
        let action = if term.is_none() && self.has_effects(expr) { Action::Call } else { Action::Build };
        self.argument(expr, term.as_ref())
            .and_then(|tokens| self.read(&tokens, &result.fields[1].1.item(0), action, expr))
    }

    /// A result of the kernel's, as one of a written type.
    pub fn conform_result(&mut self, term: &Term, ty: &Ty, at: At) -> Outcome {
        let Some(wanted) = self.as_plain_result_type(ty) else {
            return self.emit(term, at).and_then(|tokens| self.read(&tokens, ty, Action::Build, at));
        };
        let success = self.conform(term.parts()[0].clone(), &wanted.fields[0].1, at)?;
        Ok(Term::Struct(wanted, Rc::new(vec![success, term.parts()[1].clone()])))
    }

    pub fn read_result(&mut self, tokens: &TokenStream, ty: &Rc<Struct>, action: Action, at: At) -> Outcome {
        let (private, action) = (&self.kernel.private, if action == Action::Read { Action::Build } else { action });
        let both = self.hold(&quote_spanned!(span(at)=> #private::Fallible::split(#tokens)), action);
        let both = self.variable_of(both, Ty::Any).tokens;
        let parts = self.each(&ty.fields, |e, (member, ty)| e.read(&quote!(#both.#member), ty, Action::Build, at))?;
        Ok(Term::Struct(ty.clone(), Rc::new(parts)))
    }

    pub fn emit_result(&mut self, term: &Term, ty: &Struct, at: At) -> Outcome<TokenStream> {
        let (is_ok, _) = self.as_option(term.parts()[0].clone(), &Ty::Any, at)?;
        let sides = self.each(term.parts(), |e, part| part.parts().first().map(|it| e.emit(it, at)).transpose())?;
        let (success, error, ty) = (&sides[0], &sides[1], &ty.ty);
        let [success, error] =
            [quote!(::core::result::Result::Ok(#success)), quote!(::core::result::Result::Err(#error))];
        let value = match (self.graph.as_truth(is_ok), self.emit(&Term::Bool(is_ok), at)?) {
            (Some(truth), _) => {
                if truth {
                    success
                } else {
                    error
                }
            }
            (None, is_ok) => quote!(if #is_ok { #success } else { #error }),
        };
        Ok(quote!(::core::convert::identity::<#ty>(#value)))
    }

    fn as_result(&mut self, term: Term, success: &Ty, at: At) -> Outcome {
        let term = self.unguessed(term);
        let stated =
            self.as_result_type(&term.ty()).map(|it| it.fields[0].1.item(0)).filter(|it| !matches!(it, Ty::Any));
        match term {
            Term::Opaque(it) if it.is_reference => fail(at, "a kernel takes a `Result` by value; remove the `&`"),
            Term::Mutable(_) => fail(at, "a kernel takes a `Result` by value; match that, and assign a new one"),
            Term::Opaque(it) => self.read_opaque(&it, &Ty::Struct(unnamed(stated.unwrap_or(success.clone()))), at),
            _ if term.is_result() => Ok(term),
            Term::Option(..) => fail(at, "expected a `Result`, found an `Option`; write `.ok_or(error)` after it"),
            _ => fail(at, format!("expected a `Result`, found {}", term.describe())),
        }
    }

    /// The `Option` that is `Some` where the term is this variant.
    pub fn as_variant(&mut self, term: Term, variant: Variant, at: At) -> Outcome {
        match variant {
            Variant::Some => Ok(term),
            _ => Ok(self.as_result(term, &Ty::Any, at)?.parts()[usize::from(variant == Variant::Err)].clone()),
        }
    }

    /// Both variants' `Option`s.
    pub fn as_variants(&mut self, expr: &Expr) -> Outcome<Vec<Term>> {
        self.expr(expr, &Ty::Any)
            .and_then(|term| self.as_result(term, &Ty::Any, expr))
            .map(|term| term.parts().to_vec())
    }

    /// What stands before `?`. Nothing shows the type of `Err(error)` there.
    pub fn attempted(&mut self, expr: &Expr) -> Outcome {
        let is_error = matches!(bare_expr(expr), Expr::Call(call) if text(&call.func) == "Err");
        self.expr(expr, &if is_error { Ty::Struct(unnamed(Ty::Scalar)) } else { Ty::Any })
    }

    /// `?`, in a function that gives a `Result`.
    pub fn attempt_result(&mut self, term: Term, attempt: &ExprTry, hint: &Ty) -> Outcome {
        let (at, returned) = (&attempt.question_token as At, self.frame.result.clone());
        let result = self.as_result(term, hint, &attempt.expr)?;
        let (is_ok, contents) = self.as_option(result.parts()[0].clone(), &Ty::Any, at)?;
        self.choose(is_ok, at, |e, truth| {
            let Some(error) = result.parts()[1].parts().first().filter(|_| !truth) else { return Ok(Term::unit()) };
            let (ty, tokens) = (e.as_result_type(&returned).unwrap_or_else(|| unnamed(Ty::Any)), e.emit(error, at)?);
            let converted = quote_spanned!(span(at)=> ::core::convert::From::from(#tokens));
            let error = e.read(&converted, &ty.fields[1].1.item(0), Action::Call, at)?;
            let failure = e.with_variant(ty, Variant::Err, error);
            Err(Stop::Return(e.conform(failure, &returned, at)?))
        })?;
        contents.map(|contents| self.settled_at(contents, Some(at))).ok_or(Stop::Diverge)
    }

    /// The methods that take an `Option` or a `Result` of the kernel's apart, or make one of the other.
    pub fn method_of_variant(&mut self, call: &ExprMethodCall, receiver: &Term) -> Outcome<Option<Term>> {
        let (name, args, at) = (call.method.to_string(), Vec::from_iter(&call.args), &call.method as At);
        // A closure that uses the kernel's values cannot pass through.
        let is_lazy = name == "ok_or_else" && args.iter().any(|it| !self.is_independent(it));
        let receiver = &match is_lazy && self.is_unseen(receiver) {
            true => self.conform(receiver.clone(), &Ty::Option(Rc::new(Ty::Any)), at)?,
            false => receiver.clone(),
        };
        let is_option = matches!(receiver, Term::Option(..));
        if !is_option && !receiver.is_result() {
            return Ok(None);
        }
        let receiver = &self.loaded(receiver.clone(), at)?;
        let part = |index: usize| receiver.parts()[index].clone();
        Ok(Some(match (name.as_str(), &args[..], is_option) {
            ("unwrap", [], _) | ("expect", [_], _) => self.unwrapped(receiver, args.first().copied(), at)?,
            ("ok" | "err", [], false) => part(usize::from(name == "err")),
            ("is_ok" | "is_err", [], false) => {
                Term::Bool(self.as_option(part(usize::from(name == "is_err")), &Ty::Any, at)?.0)
            }
            ("ok_or" | "ok_or_else", [error], true) => {
                let (is_some, _) = self.as_option(receiver.clone(), &Ty::Any, at)?;
                let ty = unnamed(receiver.ty().item(0));
                let eager = (name == "ok_or").then(|| self.error(error, &ty)).transpose()?;
                let lazy: Expr = match bare_expr(error) {
                    Expr::Closure(closure) => (*closure.body).clone(),
                    _ => parse_quote!((#error)()),
                };
                let call = |e: &mut Self| {
                    let mut frame = e.frame.inner();
                    frame.result = Ty::Opaque(Rc::new(parse_quote!(_)));
                    e.body(frame, at, |e| e.error(&lazy, &ty))
                };
                let failure = self.choose(is_some, at, |e, truth| match truth {
                    true => Ok(e.none()),
                    false => eager.clone().map_or_else(|| call(e), Ok).map(|error| e.some(error)),
                })?;
                Term::Struct(ty, Rc::new(vec![receiver.clone(), failure]))
            }
            _ => return Ok(None),
        }))
    }
}
