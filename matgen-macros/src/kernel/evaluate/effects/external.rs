//! Constants and calls that pass through to the generated code.

use crate::kernel::evaluate::mathematics::{Kind, function_named};
use crate::kernel::evaluate::names::Scope;
use crate::kernel::evaluate::values::Term;
use crate::kernel::evaluate::{At, Evaluator, Outcome, fail};
use crate::kernel::items::Module;
use crate::kernel::legacy::SharedNames;
use crate::kernel::spelling::Spelling;
use crate::kernel::types::Ty;
use crate::kernel::whole_numbers::{has_whole_number, lists, takes_scalars, warn_of_truncation};
use crate::scalar;
use crate::syntax::{bare_expr, identifiers, text};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::visit::{self, Visit};
use syn::{Expr, ExprCall, ExprMethodCall, ExprPath, ExprStruct, Macro};

/// Methods by which a vector or matrix gives one of its entries' type.
const MEASURES: &str = "dot length length_squared length_recip distance distance_squared determinant trace norm norm_squared \
    magnitude magnitude_squared min_element max_element element_sum";

/// Methods of vectors and matrices that give the same type again.
const LIKE_RECEIVER: &str = "abs signum floor ceil round fract recip exp powf clamp lerp midpoint mul_add copysign \
    normalize_or normalize_or_zero clamp_length clamp_length_max clamp_length_min project_onto reject_from reflect perp \
    inf sup component_div add_scalar unscale";

/// Methods that give the type of their argument.
const LIKE_ARGUMENT: &str = "min max mul_vec2 mul_vec3 mul_vec3a mul_vec4 mul_mat2 mul_mat3 mul_mat4 transform_point2 \
    transform_vector2 transform_point3 transform_vector3 project_point3";

/// The type that a method of glam or nalgebra gives, which rustc then checks.
fn usual_result(name: &str, terms: &[Option<Term>]) -> Option<Ty> {
    let shaped = |term: &Option<Term>| term.as_ref()?.origin()?.shaped.clone().map(Ty::Shaped);
    match terms {
        [_, argument] if lists(LIKE_ARGUMENT, name) => {
            shaped(argument).or_else(|| shaped(&terms[0]).filter(|_| matches!(name, "min" | "max")))
        }
        [receiver, ..] if lists(LIKE_RECEIVER, name) => shaped(receiver),
        _ => None,
    }
}

/// Looks for something in an expression that the kernel defines.
struct Search<'a> {
    scope: &'a Scope,
    module: &'a Module,
    shared: SharedNames,
    found: bool,
}

impl Visit<'_> for Search<'_> {
    fn visit_expr(&mut self, expr: &Expr) {
        if !self.found {
            self.found = matches!(expr, Expr::Try(_) | Expr::Return(_));
            visit::visit_expr(self, expr);
        }
    }

    fn visit_expr_path(&mut self, path: &ExprPath) {
        self.found |=
            path.path.get_ident().is_some_and(|name| self.scope.contains(name)) || self.module.defines(&path.path);
        visit::visit_expr_path(self, path);
    }

    fn visit_expr_struct(&mut self, literal: &ExprStruct) {
        self.found |= self.module.defines(&literal.path);
        visit::visit_expr_struct(self, literal);
    }

    fn visit_type_path(&mut self, ty: &syn::TypePath) {
        self.found |= ty.path.get_ident().is_some_and(|name| self.scope.contains(name));
        visit::visit_type_path(self, ty);
    }

    fn visit_expr_call(&mut self, call: &ExprCall) {
        self.found |= function_named(&call.func).is_some_and(|it| {
            it.kind == Kind::Reserved
                || (it.kind == Kind::Sign && self.shared.has_signs)
                || call.args.iter().any(|argument| self.shared.is_claimed_by(argument))
        });
        visit::visit_expr_call(self, call);
    }

    fn visit_macro(&mut self, invocation: &Macro) {
        self.found |= identifiers(invocation.tokens.clone()).iter().any(|name| self.scope.contains(name));
    }
}

impl Evaluator<'_> {
    pub fn is_independent(&self, expr: &Expr) -> bool {
        let mut search =
            Search { scope: &self.names.scope, module: self.kernel.module, shared: self.shared_names(), found: false };
        search.visit_expr(expr);
        !search.found
    }

    /// Whether the expression is a constant or call that owes nothing to the kernel.
    pub fn is_foreign(&self, expr: &Expr) -> bool {
        match bare_expr(expr) {
            Expr::Unary(unary) if !matches!(unary.op, syn::UnOp::Deref(_)) => false,
            Expr::MethodCall(call) if self.shared_names().evaluates(call) => false,
            Expr::Path(_)
            | Expr::Index(_)
            | Expr::Field(_)
            | Expr::Call(_)
            | Expr::MethodCall(_)
            | Expr::Cast(_)
            | Expr::Unary(_)
            | Expr::Struct(_)
            | Expr::Const(_) => self.is_independent(expr),
            _ => false,
        }
    }

    pub fn pass_through(&mut self, expr: &Expr, hint: &Ty) -> Outcome {
        let tokens = self.plain_rust(expr);
        self.read(&tokens, hint, matches!(expr, Expr::Call(_) | Expr::MethodCall(_)), expr)
    }

    pub fn plain_rust(&mut self, expr: &Expr) -> TokenStream {
        if !self.kernel.signature.scalar.is_integer() {
            self.effects.templates.add_warning(warn_of_truncation(expr));
        }
        expr.to_token_stream()
    }

    /// An argument's tokens. One with no term owes nothing to the kernel and stays as written,
    /// because it may have another type, as the 2 in `x.powi(2)` does.
    pub fn argument(&mut self, expr: &Expr, term: Option<&Term>) -> Outcome<TokenStream> {
        let Some(term) = term else {
            return Ok(self.plain_rust(expr));
        };
        if matches!(term, Term::Mutable(_)) && matches!(bare_expr(expr), Expr::Reference(it) if it.mutability.is_some())
        {
            return fail(
                expr,
                "a call that passes through must be pure; have it return the value, or put it in a module with `#[kernel]`",
            );
        }
        let term = self.referent(term.clone(), expr)?;
        let tokens = self.emit(&term, expr)?;
        Ok(if matches!(bare_expr(expr), Expr::Reference(_)) { quote!((&#tokens)) } else { tokens })
    }

    /// Evaluates the arguments that owe something to the kernel.
    pub fn dependent_arguments(&mut self, exprs: &[&Expr]) -> Outcome<Vec<Option<Term>>> {
        self.each(exprs, |e, expr| if e.is_independent(expr) { Ok(None) } else { e.expr(expr, &Ty::Any).map(Some) })
    }

    /// The tokens of a call's arguments. `name` is the callee's, if it may be a float's own function.
    fn arguments(&mut self, exprs: &[&Expr], terms: &[Option<Term>], name: &str) -> Outcome<(Vec<TokenStream>, bool)> {
        // Another crate's type may have a `clamp` that takes integers.
        let is_float = self.kernel.signature.scalar.kind == scalar::Kind::Float || self.kernel.signature.is_generic;
        let is_own = is_float
            && terms.iter().flatten().any(|term| matches!(term, Term::Scalar(_) | Term::Array(..)))
            && takes_scalars(name);
        let mut is_opaque = false;
        let parts = self.each(exprs.iter().zip(terms).enumerate(), |e, (index, (expr, term))| {
            let term = match term {
                None if is_own && has_whole_number(expr) => Some(e.value(expr)?),
                Some(term @ (Term::Array(..) | Term::Opaque(_))) if is_own => {
                    Some(match e.try_operand(term, expr)? {
                        Some(operand) if operand.scalar().is_some() => Term::Scalar(operand.matrix[(0, 0)]),
                        _ => term.clone(),
                    })
                }
                Some(term) if name == "powi" && index == 1 => {
                    Some(e.as_integer(term).map_or_else(|| term.clone(), Term::Integer))
                }
                term => term.clone(),
            };
            is_opaque |=
                matches!(term, Some(Term::Opaque(_) | Term::Mutable(_) | Term::Struct(..) | Term::Array(_, Some(_))));
            e.argument(expr, term.as_ref())
        })?;
        Ok((parts, is_opaque))
    }

    /// A call's result. With no type asked of it, it is a scalar, unless it `may_be_anything`.
    pub fn call_result(&mut self, tokens: &TokenStream, hint: &Ty, may_be_anything: bool, at: At) -> Outcome {
        if matches!(hint, Ty::Any) && may_be_anything {
            Ok(self.untyped(tokens, true))
        } else {
            self.read(tokens, hint, true, at)
        }
    }

    pub fn foreign_call(&mut self, call: &ExprCall, terms: &[Option<Term>], hint: &Ty) -> Outcome {
        let (function, path) = (&call.func, text(&call.func));
        let (owner, name) = path.rsplit_once("::").unwrap_or(("", &path));
        let is_scalars_own = owner == text(&self.kernel.signature.scalar.ty) || owner.ends_with("Float");
        let exprs: Vec<&Expr> = call.args.iter().collect();
        // A function of the user's on scalars would give a scalar.
        self.needs.entries |= path == "cholesky" && matches!(hint, Ty::Option(_));
        if let Expr::Path(path) = bare_expr(function)
            && let Some(own) = Spelling::of_path(path, &self.kernel.signature.scalar)
            && let Some(term) = self.scalar_function(own, &exprs, terms)?
        {
            return Ok(term);
        }
        let (parts, is_opaque) = self.arguments(&exprs, terms, if is_scalars_own { name } else { "" })?;
        // `Quat::from_rotation_x(angle)` is no float.
        let names_type = path.split("::").any(|segment| segment.starts_with(char::is_uppercase));
        let is_other_type = self.kernel.signature.scalar.is_primitive()
            && !self.shared_names().expects_scalars()
            && names_type
            && !is_scalars_own;
        self.call_result(&quote!(#function(#(#parts),*)), hint, is_opaque || is_other_type, call)
    }

    pub fn foreign_method(&mut self, call: &ExprMethodCall, terms: &[Option<Term>], hint: &Ty) -> Outcome {
        let (method, generics, name) = (&call.method, &call.turbofish, call.method.to_string());
        self.needs.entries |= lists(MEASURES, &name) || lists("cholesky positive_definite", &name);
        let exprs: Vec<&Expr> = [&*call.receiver].into_iter().chain(&call.args).collect();
        if let (Some(own), None) = (Spelling::of_method(method, &self.kernel.signature.scalar), generics)
            && let Some(term) = self.scalar_function(own, &exprs, terms)?
        {
            return Ok(term);
        }
        let (parts, is_opaque) = self.arguments(&exprs, terms, &name)?;
        let usual = usual_result(&name, terms).filter(|ty| ty.size() > 1);
        let hint = match hint {
            _ if usual.is_some() && !matches!(hint, Ty::Opaque(_)) => usual.as_ref().unwrap_or(hint),
            Ty::Any if name == "sin_cos" && !is_opaque => &Ty::Tuple([Ty::Scalar, Ty::Scalar].into()),
            _ => hint,
        };
        let (receiver, parts) = (&parts[0], &parts[1..]);
        self.call_result(&quote!(#receiver.#method #generics(#(#parts),*)), hint, is_opaque, call)
    }

    pub fn shared_names(&self) -> SharedNames {
        SharedNames::new(self.kernel.signature, &self.frame.result)
    }
}
