//! `match`. An `Option` or a `Result` is taken apart. On anything else the patterns only choose an arm.

use crate::graph::{Comparison, Value};
use crate::kernel::evaluate::effects::Action;
use crate::kernel::evaluate::names::{Contents, Variant, implied_type, is_variable, variant_pattern};
use crate::kernel::evaluate::values::{Term, Whole};
use crate::kernel::evaluate::{At, Evaluator, Outcome, Stop, fail};
use crate::kernel::types::Ty;
use crate::syntax::text;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use std::rc::Rc;
use syn::{Arm, Expr, ExprMatch, Lit, Pat, RangeLimits};

pub(super) const CANNOT_BIND: &str = "a kernel binds only the contents of one `Option` or `Result`, with no guard; \
    take this apart in a function that the kernel calls, which may give an `Option`";

/// Whether two alternatives of a `|` may both fit.
fn may_fit_twice(pattern: &Pat) -> bool {
    let is_plain = |case: &Pat| matches!(case, Pat::Path(_) | Pat::Lit(_) | Pat::Ident(_));
    match pattern {
        Pat::Or(it) => !it.cases.iter().all(is_plain),
        Pat::Paren(it) => may_fit_twice(&it.pat),
        Pat::Tuple(it) => it.elems.iter().any(may_fit_twice),
        _ => false,
    }
}

fn guarded(pattern: &Pat) -> (&Pat, Option<&Expr>) {
    if let Pat::Guard(it) = pattern { (&it.pat, Some(&it.guard)) } else { (pattern, None) }
}

/// The pattern with `_` for each of its tests.
fn names_in(pattern: &Pat) -> Pat {
    match pattern {
        Pat::Ident(name) if is_variable(name) => Pat::Ident(syn::PatIdent { subpat: None, ..name.clone() }),
        Pat::Tuple(it) => Pat::Tuple(syn::PatTuple { elems: it.elems.iter().map(names_in).collect(), ..it.clone() }),
        Pat::Paren(it) => names_in(&it.pat),
        _ => syn::parse_quote!(_),
    }
}

/// The variant that an arm takes whole.
fn variant_of(arm: &Arm) -> Option<(Variant, &Pat)> {
    variant_pattern(&arm.pat).filter(|(_, inner)| !Contents::of(inner).has_test)
}

impl Evaluator<'_> {
    pub fn matching(&mut self, it: &ExprMatch, hint: &Ty) -> Outcome {
        let is_none = |arm: &Arm| matches!(&arm.pat, Pat::Ident(name) if name.ident == "None");
        if let [first, second] = &it.arms[..] {
            let (first, second) = if is_none(first) { (second, first) } else { (first, second) };
            let variants = [first, second].map(|arm| variant_of(arm).map(|(variant, _)| variant));
            match variants {
                [Some(_), None] if is_none(second) || matches!(second.pat, Pat::Wild(_)) => {
                    return self.by_variant(it, [first, second], hint);
                }
                [Some(a), Some(b)] if a != b && ![a, b].contains(&Variant::Some) => {
                    return self.by_variant(it, [first, second], hint);
                }
                _ => {}
            }
        }
        let located = self.locate_referent(&it.expr, false)?;
        let term = self.recalled(located.term, &it.expr).map(|term| self.unguessed(term))?;
        let conditions = self.conditions(it, &term)?;
        // A name for a `&mut` is that `&mut`.
        let whole = located.place.filter(|_| located.is_referent).map_or(term, Term::mutable);
        self.first_arm(&it.arms, &conditions, &whole, hint, &it.match_token)
    }

    fn by_variant(&mut self, it: &ExprMatch, arms: [&Arm; 2], hint: &Ty) -> Outcome {
        let patterns = arms.map(variant_of);
        patterns.iter().flatten().try_for_each(|(_, inner)| self.require_new_names(inner))?;
        let (variant, inner) = patterns[0].ok_or(Stop::Reported)?;
        let mut options = match variant {
            Variant::Some => vec![self.expr(&it.expr, &Ty::Option(Rc::new(implied_type(inner))))?, self.none()],
            _ => self.as_variants(&it.expr)?,
        };
        options.rotate_left(usize::from(variant == Variant::Err));
        let options = self.each(options, |e, option| e.as_option(option, &implied_type(inner), &it.expr))?;
        self.choose(options[0].0, &it.match_token, |e, truth| {
            let side = usize::from(!truth);
            let binding = patterns[side].map(|(_, inner)| inner).zip(options[side].1.clone());
            e.with_binding(binding, |e| e.expr(&arms[side].body, hint))
        })
    }

    /// For a pattern that binds nothing.
    pub(super) fn fits_pattern(&mut self, pattern: &Pat, expr: &Expr) -> Outcome<Value> {
        let term = self.base(expr).map(|term| self.unguessed(term))?;
        Ok(self.conditions(&syn::parse_quote!(match #expr { #pattern => {} _ => {} }), &term)?[0])
    }

    /// For each arm, whether its pattern fits.
    fn conditions(&mut self, it: &ExprMatch, term: &Term) -> Outcome<Vec<Value>> {
        let patterns: Vec<&Pat> = it.arms.iter().map(|arm| guarded(&arm.pat).0).collect();
        if self.is_known_subject(term) {
            return self.each(patterns, |e, pattern| e.fits(pattern, term).map(|fits| e.graph.truth(fits)));
        }
        let subject = self.subject(term, &it.expr)?;
        // This has rustc see that some arm is taken.
        let always = it.arms.iter().filter(|arm| guarded(&arm.pat).1.is_none()).map(|arm| match &arm.pat {
            Pat::Ident(name) if is_variable(name) => quote!(_),
            pattern => pattern.to_token_stream(),
        });
        let (keyword, always): (_, Vec<_>) = (it.match_token, always.collect());
        let conditions = self.each(patterns, |e, pattern| match (pattern, Contents::of(pattern).binding, term) {
            (Pat::Wild(_), ..) | (Pat::Ident(syn::PatIdent { subpat: None, .. }), Some(_), _) => {
                Ok(e.graph.truth(true))
            }
            (_, Some(name), _) => fail(name, CANNOT_BIND),
            (Pat::Lit(syn::ExprLit { lit: Lit::Bool(truth), .. }), _, &Term::Bool(value)) => {
                Ok(if truth.value { value } else { e.graph.not(value) })
            }
            (Pat::Range(range), _, &Term::Scalar(value, Whole::No))
                if e.graph.differentiates && !e.graph.is_guess(value) =>
            {
                e.is_in_range(value, range)
            }
            _ => match e.read(
                &quote!((match #subject { #pattern => true, #[allow(unreachable_patterns)] _ => false })),
                &Ty::Bool,
                Action::Read,
                pattern,
            )? {
                Term::Bool(fits) => Ok(fits),
                _ => Err(Stop::Reported),
            },
        })?;
        self.execute(&quote!(#keyword #subject { #(#always => {})* }), Action::Check);
        Ok(conditions)
    }

    /// As comparisons, which a derivative can see a tie in.
    fn is_in_range(&mut self, value: Value, range: &syn::ExprRange) -> Outcome<Value> {
        let mut holds = self.graph.truth(true);
        for (bound, is_end) in [(&range.start, false), (&range.end, true)] {
            let Some(expr) = bound else { continue };
            let bound = self.value(expr).and_then(|term| self.scalar(term, expr))?;
            let within = match (is_end, range.limits) {
                (false, _) => self.graph.compare(Comparison::LessOrEqual, bound, value),
                (true, RangeLimits::Closed(_)) => self.graph.compare(Comparison::LessOrEqual, value, bound),
                (true, RangeLimits::HalfOpen(_)) => self.graph.compare(Comparison::Less, value, bound),
            };
            holds = self.graph.and(holds, within);
        }
        Ok(holds)
    }

    /// An expression that rustc can match any number of times.
    fn subject(&mut self, term: &Term, at: At) -> Outcome<TokenStream> {
        let term = match *term {
            Term::Opaque(_) => term.clone(),
            Term::Scalar(_, Whole::Exact(ty)) if self.is_picked_count(term) => {
                self.conform(term.clone(), &Ty::integer(ty.or(Some("i32"))), at)?
            }
            _ => self
                .reject_fractions(std::slice::from_ref(term), at)
                .and_then(|()| self.emit(term, at))
                .map(|it| self.untyped(&it, Action::Read))?,
        };
        self.emit(&term, at)
    }

    /// Whether it is an index, the `Ordering` of two, or a tuple of those. Arms that are not taken may then index out of range.
    fn is_known_subject(&self, term: &Term) -> bool {
        match term {
            Term::Tuple(parts) => parts.iter().all(|part| self.is_known_subject(part)),
            Term::Opaque(it) => it.ty.is_ordering() && text(&it.tokens).starts_with("::core::cmp::Ordering::"),
            _ => self.as_integer(term).is_some() && !matches!(term, Term::Scalar(_, Whole::No)),
        }
    }

    /// For a subject that is known.
    fn fits(&mut self, pattern: &Pat, term: &Term) -> Outcome<bool> {
        let last = |tokens: &dyn ToTokens| text(&tokens).rsplit("::").next().map(str::to_owned);
        match (pattern, term) {
            (Pat::Paren(it), _) => return self.fits(&it.pat, term),
            (Pat::Ident(syn::PatIdent { subpat: Some((_, inner)), .. }), _) => return self.fits(inner, term),
            (Pat::Tuple(it), Term::Tuple(parts))
                if it.elems.len() == parts.len() && !it.elems.iter().any(|it| matches!(it, Pat::Rest(_))) =>
            {
                return Ok(!self
                    .each(it.elems.iter().zip(&**parts), |e, (it, part)| e.fits(it, part))?
                    .contains(&false));
            }
            (Pat::Wild(_) | Pat::Or(_), _) => {}
            (Pat::Ident(name), _) if is_variable(name) => {}
            (_, Term::Opaque(it))
                if ["Less", "Equal", "Greater"].iter().any(|name| last(pattern).as_deref() == Some(name)) =>
            {
                return Ok(last(pattern) == last(&it.tokens));
            }
            (_, Term::Opaque(_) | Term::Tuple(_)) => {
                return fail(pattern, "write this pattern out, with a number, a variant, a name or `_` for each part");
            }
            _ => {}
        }
        let integer = self.as_integer(term).unwrap_or_default();
        let mut value = |tokens: &dyn ToTokens| match self.integer(&syn::parse2(tokens.to_token_stream())?)? {
            Some(known) => Ok(known.value),
            None => fail(
                tokens,
                "a macro cannot see this value; write a number, or a constant of a module with `#[kernel]`",
            ),
        };
        Ok(match pattern {
            Pat::Wild(_) => true,
            Pat::Ident(name) if is_variable(name) => true,
            Pat::Or(it) => self.each(&it.cases, |e, case| e.fits(case, term))?.contains(&true),
            Pat::Range(it) => {
                let [start, end] = [&it.start, &it.end].map(|end| end.as_ref().map(|end| value(end)).transpose());
                let past = i128::from(matches!(it.limits, RangeLimits::Closed(_)));
                start?.is_none_or(|start| start <= integer) && end?.is_none_or(|end| integer < end.saturating_add(past))
            }
            _ => value(pattern)? == integer,
        })
    }

    fn first_arm(&mut self, arms: &[Arm], conditions: &[Value], term: &Term, hint: &Ty, at: At) -> Outcome {
        let Some((arm, rest)) = arms.split_first() else {
            return fail(at, "no arm is taken here; end with `_ => unreachable!()`");
        };
        let ((pattern, guard), fits) = (guarded(&arm.pat), conditions[0]);
        let names = names_in(pattern);
        let bound = |e: &mut Self| match Contents::of(pattern).binding {
            Some(name) if Contents::of(&names).binding.is_none() => {
                fail(name, "a kernel cannot bind a name within `|`; write an arm for each")
            }
            Some(_) => e.loaded(term.clone(), pattern).map(|term| Some((&names, term))),
            None => Ok(None),
        };
        let is_last = rest.is_empty() && guard.is_none() && self.graph.as_truth(fits).is_none();
        let is_taken = match guard {
            Some(guard) if may_fit_twice(pattern) && self.has_effects(guard) => {
                return fail(guard, "Rust runs this for each side of the `|` that fits; write an arm for each");
            }
            Some(guard) => self.choose(fits, at, |e, truth| match truth {
                true => bound(e).and_then(|binding| e.with_binding(binding, |e| e.tested(guard).map(Term::Bool))),
                false => Ok(Term::Bool(e.graph.truth(false))),
            })?,
            None => Term::Bool(if is_last { self.graph.truth(true) } else { fits }),
        };
        let Term::Bool(is_taken) = is_taken else { return Err(Stop::Reported) };
        self.choose(is_taken, at, |e, truth| match truth {
            true => bound(e).and_then(|binding| e.with_binding(binding, |e| e.expr(&arm.body, hint))),
            false => e.first_arm(rest, &conditions[1..], term, hint, at),
        })
    }
}
