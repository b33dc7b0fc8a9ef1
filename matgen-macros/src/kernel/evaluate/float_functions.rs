//! The calls of a float's own functions that a batch does in lanes.

use super::term::Term;
use super::{Evaluator, Outcome};
use crate::kernel::types::Ty;
use crate::kernel::whole_numbers::has_whole_number;
use crate::scalar::Kind;
use crate::syntax::{literal_length, text};
use proc_macro2::TokenStream;
use quote::quote;
use syn::Expr;

/// Each gives exactly one result for its arguments, and has this many of them.
const FUNCTIONS: [(&str, usize); 8] =
    [("sqrt", 1), ("abs", 1), ("recip", 1), ("is_finite", 1), ("is_nan", 1), ("min", 2), ("max", 2), ("clamp", 3)];

impl Evaluator<'_> {
    /// The name of the float's own function that a path calls.
    pub fn own_function(&self, path: &str) -> Option<String> {
        let (scalar, (owner, name)) = (&self.signature.scalar, path.rsplit_once("::")?);
        let suffix = if scalar.suffix == "f32" { "f" } else { "" };
        match owner.trim_start_matches("::") {
            "libm" => [("sqrt", "sqrt"), ("fabs", "abs")]
                .into_iter()
                .find(|it| format!("{}{suffix}", it.0) == name)
                .map(|it| it.1.into()),
            _ => (owner == text(&scalar.ty)).then(|| name.into()),
        }
    }

    /// The call, if it is one of them. `spell` writes it with given arguments.
    pub fn float_function(
        &mut self,
        name: &str,
        exprs: &[&Expr],
        terms: &[Option<Term>],
        spell: impl Fn(&[TokenStream]) -> TokenStream,
    ) -> Outcome<Option<Term>> {
        let is_square =
            name == "powi" && matches!((exprs, terms), ([_, power], [_, None]) if literal_length(power) == Some(2));
        let known = FUNCTIONS.into_iter().find(|&it| it == (name, exprs.len())).or(is_square.then_some(("square", 1)));
        let on_scalars = matches!(terms.first(), Some(Some(_)))
            && terms.iter().flatten().all(|term| matches!(term, Term::Scalar(_)));
        let applies = self.marks_functions && self.signature.scalar.kind == Kind::Float && on_scalars;
        let Some((function, count)) = known.filter(|_| applies) else {
            return Ok(None);
        };
        let mut parts = self.each(exprs.iter().zip(terms).take(count), |e, (expr, term)| {
            let term = match term {
                Some(term) => term.clone(),
                None if has_whole_number(expr) => e.value(expr)?,
                None => e.pass_through(expr, &Ty::Scalar)?,
            };
            e.emit(&term, expr)
        })?;
        parts.extend(is_square.then(|| quote!(2)));
        let is_test = function.starts_with("is_");
        let value = self
            .compute_as(Some(function), &spell(&parts), Some(if is_test { &Ty::Bool } else { &Ty::Scalar }), true)
            .leaves()[0];
        Ok(Some(if is_test { Term::Bool(value) } else { Term::Scalar(value) }))
    }
}
