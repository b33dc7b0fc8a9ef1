//! `panic!`, the assertions, `unwrap` and `expect`.

use crate::kernel::evaluate::effects::Action;
use crate::kernel::evaluate::values::{Term, Whole};
use crate::kernel::evaluate::{At, Evaluator, Outcome, Stop, fail, span};
use crate::kernel::types::Ty;
use crate::kernel::whole_numbers::lists;
use crate::syntax::{local, named_by_format, text};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::punctuated::Punctuated;
use syn::{Expr, ExprLit, Lit, Macro, Token, parse_quote};

const PANICS: &str = "panic unreachable todo unimplemented";
const ASSERTIONS: &str = "assert assert_eq assert_ne";

/// The name of one of the standard library's macros that a kernel knows, without `debug_`, and whether it had that.
pub fn panicking(invocation: &Macro) -> Option<(String, bool)> {
    let path = text(&invocation.path);
    let name = ["std::", "core::"].iter().fold(path.trim_start_matches("::"), |name, it| name.trim_start_matches(it));
    let plain = name.trim_start_matches("debug_");
    (lists(PANICS, name) || lists(ASSERTIONS, plain)).then(|| (plain.into(), plain != name))
}

/// A macro's one argument, with the spaces that its tokens have lost.
fn as_written(invocation: &Macro) -> Option<String> {
    let source = invocation.delimiter.span().join().source_text().filter(|it| !it.contains('$'))?;
    let inner = source.strip_prefix('(')?.strip_suffix(')')?.trim_end().trim_end_matches(',');
    Some(Vec::from_iter(inner.split_whitespace()).join(" "))
}

impl Evaluator<'_> {
    pub fn invocation(&mut self, invocation: &Macro) -> Outcome {
        if let Some(name) = self.literal_macro(invocation) {
            return self.matrix_literal(&name, invocation);
        }
        let arguments =
            || invocation.parse_body_with(Punctuated::<Expr, Token![,]>::parse_terminated).map(Vec::from_iter);
        if invocation.path.segments.last().is_some_and(|it| it.ident == "format") {
            let (path, message) = (&invocation.path, self.message(&arguments()?)?);
            return Ok(self.untyped(&quote!(#path!(#message)), Action::Call));
        }
        let Some((name, is_debug)) = panicking(invocation) else {
            return fail(
                invocation,
                "a kernel cannot evaluate this; do it outside, or in a function that the kernel calls",
            );
        };
        let args = arguments()?;
        if lists(PANICS, &name) {
            let (path, message) = (&invocation.path, self.message(&args)?);
            return self.panic_with(&quote!(#path!(#message)));
        }
        let is_checked = match is_debug {
            true => self.read(&quote!(::core::cfg!(debug_assertions)), &Ty::Bool, Action::Read, invocation)?,
            false => Term::Bool(self.graph.truth(true)),
        };
        let Term::Bool(is_checked) = is_checked else { return Err(Stop::Reported) };
        self.choose(is_checked, &invocation.path, |e, truth| match truth {
            true => e.dropping(invocation, |e| e.assertion(&name, &args, invocation)),
            false => Ok(Term::unit()),
        })
    }

    fn assertion(&mut self, name: &str, args: &[Expr], invocation: &Macro) -> Outcome {
        let at = &invocation.path as At;
        let Some((tested, message)) = args.split_at_checked(if name == "assert" { 1 } else { 2 }) else {
            return fail(at, "this has too few arguments");
        };
        // Each side is evaluated once, and shown if the test fails.
        let (mark, mut sides) = (self.names.scope.mark(), tested.to_vec());
        for (index, side) in sides.iter_mut().enumerate().filter(|_| tested.len() == 2) {
            if !self.is_independent(side) || self.has_effects(side) {
                let (name, value) =
                    (Ident::new(&local(&format!("side{index}")).to_string(), span(side)), self.base(side));
                self.define(&parse_quote!(#name), value)?;
                *side = parse_quote!(#name);
            }
        }
        let test = match (name, &sides[..]) {
            ("assert_eq", [a, b]) => parse_quote!((#a) == (#b)),
            (_, [a, b]) => parse_quote!((#a) != (#b)),
            _ => tested[0].clone(),
        };
        let outcome = self.condition(&test).and_then(|holds| {
            self.choose(holds, at, |e, holds| {
                if holds {
                    return Ok(Term::unit());
                }
                let (shown, message, name) =
                    (e.message(&sides[..sides.len() / 2 * 2])?, e.message(message)?, format_ident!("{name}"));
                let failure = format!("assertion failed: {}", as_written(invocation).unwrap_or_else(|| text(&test)));
                e.panic_with(&match (sides.len(), message.is_empty()) {
                    (1, true) => quote_spanned!(span(at)=> ::core::panic!("{}", #failure)),
                    (1, false) => quote_spanned!(span(at)=> ::core::panic!(#message)),
                    _ => quote_spanned!(span(at)=> { ::core::#name!(#shown #message); ::core::unreachable!() }),
                })
            })
        });
        self.names.scope.restore(mark);
        outcome
    }

    /// A format string and its arguments, with the values of the kernel's variables that it names.
    fn message(&mut self, args: &[Expr]) -> Outcome<TokenStream> {
        let (mut tokens, mut given) = (TokenStream::new(), Vec::new());
        for arg in args {
            let (name, value) = if let Expr::Assign(it) = arg { (Some(&it.left), &*it.right) } else { (None, arg) };
            given.extend(name.map(text));
            let (name, value) = (name.into_iter(), self.shown(value)?);
            tokens.extend(quote!(#(#name =)* #value,));
        }
        if let Some(Expr::Lit(ExprLit { lit: Lit::Str(format), .. })) = args.first() {
            for name in named_by_format(&format.value()).into_iter().filter(|name| !given.contains(name)) {
                if let Some(name) = self.names.scope.latest(&name).map(|it| it.name.clone()) {
                    let value = self.shown(&parse_quote!(#name))?;
                    tokens.extend(quote!(#name = #value,));
                }
            }
        }
        Ok(tokens)
    }

    fn shown(&mut self, expr: &Expr) -> Outcome<TokenStream> {
        if self.is_independent(expr) {
            return Ok(self.plain_rust(expr));
        }
        let term = self.base(expr).map(|term| self.unguessed(term))?;
        let term = match term {
            _ if self.is_picked_count(&term) => self.conform(term, &Ty::integer(Some("i64")), expr)?,
            Term::Scalar(_, Whole::Exact(_)) => self.as_count(&term),
            _ => term,
        };
        self.emit_referent(&term, expr)
    }

    /// It is evaluated whether or not it is shown.
    fn message_of_expect(&mut self, expr: &Expr) -> Outcome<TokenStream> {
        let tokens = self.shown(expr)?;
        if !self.is_independent(expr) || !self.has_effects(expr) {
            return Ok(tokens);
        }
        let message = self.untyped(&tokens, Action::Call);
        self.emit(&message, expr)
    }

    /// The `if` keeps rustc from warning of the code that follows.
    fn panic_with(&mut self, panic: &TokenStream) -> Outcome {
        self.execute(&quote!(if true { #panic }), Action::Call);
        Err(Stop::Diverge)
    }

    /// `unwrap`, or `expect` with its message, of an `Option` or a `Result`.
    pub fn unwrapped(&mut self, term: &Term, message: Option<&Expr>, at: At) -> Outcome {
        let (success, error) =
            if term.is_result() { (&term.parts()[0], term.parts()[1].parts().first()) } else { (term, None) };
        let (is_some, contents) = self.as_option(success.clone(), &Ty::Any, at)?;
        let message = message.map(|it| self.message_of_expect(it)).transpose()?;
        self.choose(is_some, at, |e, truth| {
            if truth {
                return Ok(Term::unit());
            }
            let error = error.map(|it| e.emit(it, at)).transpose()?;
            e.panic_with(&match (&message, error) {
                (None, None) => quote_spanned!(span(at)=> ::core::panic!("called `Option::unwrap()` on a `None` value")),
                (Some(message), None) => quote_spanned!(span(at)=> ::core::panic!("{}", #message)),
                (None, Some(error)) => quote_spanned!(span(at)=> ::core::panic!("called `Result::unwrap()` on an `Err` value: {:?}", #error)),
                (Some(message), Some(error)) => quote_spanned!(span(at)=> ::core::panic!("{}: {:?}", #message, #error)),
            })
        })?;
        contents.map(|contents| self.settled_at(contents, Some(at))).ok_or(Stop::Diverge)
    }
}
