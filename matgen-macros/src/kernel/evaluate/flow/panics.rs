//! `panic!`, the assertions, `unwrap` and `expect`.

use crate::kernel::evaluate::effects::Action;
use crate::kernel::evaluate::values::Term;
use crate::kernel::evaluate::{At, Evaluator, Outcome, Stop, fail, span};
use crate::kernel::types::Ty;
use crate::kernel::whole_numbers::lists;
use crate::syntax::{local, text};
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

/// The names that a format string takes from its surroundings.
fn captured(format: &str) -> Vec<String> {
    let format = format.replace("{{", "");
    let fields = format.split('{').skip(1).filter_map(|rest| rest.split('}').next());
    let widths = |field: &'_ str| {
        let is_word = |letter: char| letter.is_alphanumeric() || letter == '_';
        let mut parts =
            field.split('$').map(|part| part.rsplit(|it| !is_word(it)).next().unwrap_or_default().to_owned());
        parts.next_back();
        parts.chain(field.split(':').next().map(str::to_owned)).collect::<Vec<_>>()
    };
    let mut names: Vec<String> = fields.flat_map(widths).collect();
    names.sort();
    names.dedup();
    names
}

impl Evaluator<'_> {
    pub fn invocation(&mut self, invocation: &Macro) -> Outcome {
        let Some((name, is_debug)) = panicking(invocation) else {
            return fail(
                invocation,
                "a kernel cannot evaluate this; do it outside, or in a function that the kernel calls",
            );
        };
        let args: Vec<Expr> =
            invocation.parse_body_with(Punctuated::<Expr, Token![,]>::parse_terminated)?.into_iter().collect();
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
            true => e.dropping(invocation, |e| e.assertion(&name, &args, &invocation.path)),
            false => Ok(Term::unit()),
        })
    }

    fn assertion(&mut self, name: &str, args: &[Expr], at: At) -> Outcome {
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
                let failure = format!("assertion failed: {}", text(&test));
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
            for name in captured(&format.value()).into_iter().filter(|name| !given.contains(name)) {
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
        let term =
            if self.is_picked_count(&term) { self.conform(term, &Ty::integer(Some("i64")), expr)? } else { term };
        self.emit_referent(&term, expr)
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
        self.choose(is_some, at, |e, truth| {
            if truth {
                return Ok(Term::unit());
            }
            let (message, error) = (message.map(|it| e.shown(it)).transpose()?, error.map(|it| e.emit(it, at)).transpose()?);
            e.panic_with(&match (message, error) {
                (None, None) => quote_spanned!(span(at)=> ::core::panic!("called `Option::unwrap()` on a `None` value")),
                (Some(message), None) => quote_spanned!(span(at)=> ::core::panic!("{}", #message)),
                (None, Some(error)) => quote_spanned!(span(at)=> ::core::panic!("called `Result::unwrap()` on an `Err` value: {:?}", #error)),
                (Some(message), Some(error)) => quote_spanned!(span(at)=> ::core::panic!("{}: {:?}", #message, #error)),
            })
        })?;
        contents.map(|contents| self.settled_for_binding(contents)).ok_or(Stop::Diverge)
    }
}
