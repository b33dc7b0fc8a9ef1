//! The calls of a scalar's own functions, which a batch does in lanes and a derivative has rules for.

use crate::graph::{Comparison, Function, Value};
use crate::integer::literal_value;
use crate::kernel::evaluate::values::Term;
use crate::kernel::evaluate::{Evaluator, Outcome};
use crate::kernel::spelling::Spelling;
use crate::kernel::types::Ty;
use crate::kernel::whole_numbers::has_whole_number;
use crate::scalar::Kind;
use crate::syntax::bare_expr;
use crate::tree::Tree;
use proc_macro2::TokenStream;
use std::rc::Rc;
use syn::Expr;

impl Evaluator<'_> {
    /// A library's calls have to work without `std` too.
    pub(super) fn spelling_of(&self, method: &syn::Ident) -> Option<(Function, Spelling)> {
        let (scalar, private) = (&self.kernel.signature.scalar, &self.kernel.private);
        let (function, spelling) = Spelling::of_method(method, scalar)?;
        let is_portable = self.is_in_library() && scalar.kind == Kind::Float && !function.is_in_core();
        Some((function, if is_portable { spelling.portable(private, scalar) } else { spelling }))
    }

    /// The call's result, if the kernel needs to know which function it is.
    pub fn scalar_function(
        &mut self,
        (mut function, mut spelling): (Function, Spelling),
        exprs: &[&Expr],
        terms: &[Option<Term>],
    ) -> Outcome<Option<Term>> {
        let (count, scalar) = (function.arity(), &self.kernel.signature.scalar);
        let has_exponent = matches!(function, Function::Powi(_));
        if exprs.len() != count + usize::from(has_exponent) {
            return Ok(None);
        }
        if has_exponent {
            let exponent = terms[1].as_ref().map_or(literal_value(exprs[1]), |term| self.as_integer(term));
            function = Function::Powi(exponent.and_then(|exponent| exponent.try_into().ok()));
        }
        let given = || terms[..count].iter().flatten();
        let is_scalar = |term: &Term| matches!(term, Term::Scalar(..));
        let is_needed = if self.is_in_library() {
            true
        } else if self.graph.differentiates {
            let is_lone = |term: &Term| term.to_tree().is_some_and(|tree| tree.leaves().len() == 1);
            let is_unseen = |term: &Term| matches!(term, Term::Opaque(it) if matches!(it.ty, Ty::Any));
            given().any(is_lone)
                && given().all(|term| is_lone(term) || is_unseen(term))
                && (!function.is_of_floats() || self.is_floats_own(function, exprs, terms))
        } else {
            self.kernel.has_batch
                && spelling.is_in_lanes(function, scalar)
                && terms[0].is_some()
                && given().all(is_scalar)
        };
        if !is_needed {
            return Ok(None);
        }
        let args = self.each(exprs.iter().zip(terms).take(count), |e, (expr, term)| {
            let term = term.clone().map_or_else(|| e.constant_argument(expr), Ok)?;
            let value = e.scalar(term, expr)?;
            e.emit(&Term::scalar(value), expr)
        })?;
        if function == Function::Powi(None) {
            // A derivative repeats the exponent, so it has to be a value that cannot change.
            let is_plain = terms[1].is_none() && !self.has_effects(exprs[1]);
            let exponent =
                (!is_plain).then(|| terms[1].clone().unwrap_or_else(|| self.plain_operand(exprs[1], &Ty::Any)));
            let ty = Ty::Integer(Rc::new(syn::parse_quote!(_)));
            let exponent = exponent.map(|term| self.conform(term, &ty, exprs[1])).transpose()?;
            spelling.exponent = Some(self.argument(exprs[1], exponent.as_ref())?);
        }
        self.spend(60, exprs[0])?;
        let (external, args) = self.effects.speller(&self.kernel).call(spelling, function, &args, true);
        let values: Vec<Value> = args.iter().flat_map(Tree::leaves).collect();
        let result = self.graph.function(function, external, args);
        if function == Function::AbsSub {
            return Ok(Some(Term::scalar(self.positive_difference(result.leaves()[0], values[0], values[1]))));
        }
        Ok(Some(if function.is_test() { Term::Bool(result.leaves()[0]) } else { Term::from_tree(&result) }))
    }

    /// Whether a call is taken for a float's. Where a derivative has no need of it, that has to be certain.
    fn is_floats_own(&self, function: Function, exprs: &[&Expr], terms: &[Option<Term>]) -> bool {
        let signature = self.kernel.signature;
        let values: Vec<Value> = terms.iter().flatten().filter_map(Term::to_tree).flat_map(|it| it.leaves()).collect();
        let is_certain = signature.scalar.kind == Kind::Float && !matches!(terms[0], Some(Term::Opaque(_)));
        // A complex number's `signum` has a slope.
        let has_rule = signature.is_float() || (!signature.scalar.is_integer() && function != Function::Signum);
        has_rule
            && (is_certain || self.graph.has_variables(&values))
            && !exprs.iter().any(|it| matches!(bare_expr(it), Expr::Reference(_)))
    }

    /// The result of `abs_sub`, with the slopes of the choice that it makes.
    fn positive_difference(&mut self, result: Value, a: Value, b: Value) -> Value {
        if !self.graph.has_variables(&[result]) {
            return result;
        }
        let (is_less, difference) = (self.graph.compare(Comparison::Less, a, b), self.graph.sub(a, b));
        let chosen = self.graph.choose(is_less, [Value::ZERO, difference]);
        self.graph.stated(result, vec![[chosen, Value::ONE]])
    }

    /// The same for a function that is passed by name, as in `v.map(f32::sqrt)`.
    pub fn named_scalar_function(&mut self, name: &TokenStream, args: &[Term]) -> Outcome<Option<Term>> {
        let path = syn::parse2(name.clone()).ok().filter(|_| self.graph.differentiates);
        let Some((own, path)) =
            path.and_then(|path| Some((Spelling::of_path(&path, &self.kernel.signature.scalar)?, path)))
        else {
            return Ok(None);
        };
        let terms: Vec<_> = args.iter().cloned().map(Some).collect();
        self.scalar_function(own, &vec![&Expr::Path(path); args.len()], &terms)
    }

    /// An argument that owes nothing to the kernel.
    fn constant_argument(&mut self, expr: &Expr) -> Outcome {
        if has_whole_number(expr) {
            return self.value(expr);
        }
        // Only plain Rust keeps the sign of `-0.0`.
        let keeps_sign =
            |term: &Term| !matches!((term, bare_expr(expr)), (Term::Scalar(it, _), Expr::Unary(_)) if it.is_zero());
        // It has to be the very node that it is in a difference, for a tie to be seen.
        let seen = self.graph.differentiates.then(|| self.value(expr)).transpose()?;
        seen.filter(keeps_sign).map_or_else(|| self.pass_through(expr, &Ty::Scalar), Ok)
    }
}
