//! Calls that pass through to the generated code.

use super::Action;
use crate::kernel::evaluate::places::Located;
use crate::kernel::evaluate::values::{Storage, Term};
use crate::kernel::evaluate::{At, Evaluator, Outcome, fail, span};
use crate::kernel::purity;
use crate::kernel::spelling::Spelling;
use crate::kernel::types::{Family, Ty};
use crate::kernel::whole_numbers::lists;
use crate::syntax::{bare_expr, text};
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::{Expr, ExprCall, ExprMethodCall};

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

fn is_listed(method: &str) -> bool {
    [MEASURES, LIKE_RECEIVER, LIKE_ARGUMENT].iter().any(|names| lists(names, method))
}

/// Whether a method is taken to leave its receiver as it is, which rustc then checks.
fn only_reads(method: &str) -> bool {
    is_listed(method) || purity::is_of_numbers(method) || purity::is_view(method) || method.starts_with("is_")
}

impl Evaluator<'_> {
    /// An expression's result. With no type asked of it, it is taken for a scalar, unless it `may_be_anything`.
    pub fn result(
        &mut self,
        tokens: &TokenStream,
        hint: &Ty,
        action: Action,
        may_be_anything: bool,
        at: At,
    ) -> Outcome {
        match hint {
            _ if hint.is_unit() && action == Action::Call => {
                if self.frame.is_differentiated && !self.effects.templates.arguments(tokens).is_empty() {
                    return fail(at, "a derivative cannot follow what this call changes; have it return the value");
                }
                self.execute(tokens, action);
                Ok(Term::unit())
            }
            _ if hint.is_unit() => self.result(tokens, &Ty::Any, action, may_be_anything, at),
            Ty::Any if may_be_anything => Ok(self.untyped(tokens, action)),
            _ => self.read(tokens, hint, action, at),
        }
    }

    pub fn foreign_call(&mut self, call: &ExprCall, terms: &[Option<Term>], hint: &Ty) -> Outcome {
        let (scalar, path) = (&self.kernel.signature.scalar, text(&call.func));
        let (owner, name) = path.rsplit_once("::").unwrap_or(("", &path));
        let is_scalars_own = owner == text(&scalar.ty) || owner.ends_with("Float");
        let exprs: Vec<&Expr> = call.args.iter().collect();
        // A function of the user's on scalars would give a scalar.
        self.needs.entries |= path == "cholesky" && matches!(hint, Ty::Option(_));
        if let Expr::Path(path) = bare_expr(&call.func)
            && let Some(own) = Spelling::of_path(path, scalar)
            && let Some(term) = self.scalar_function(own, &exprs, terms)?
        {
            return Ok(term);
        }
        if let ("f64", "from", [Some(term)]) = (owner, name, terms) {
            self.reject_fractions(std::slice::from_ref(term), call)?;
        }
        let own = if is_scalars_own { name } else { "" };
        let function = self.plain_operand(&call.func, &Ty::Any);
        let function = self.emit(&function, &call.func)?;
        let (parts, is_opaque) = self.arguments(&exprs, terms, own, self.takes_scalars(own, terms))?;
        // `Quat::from_rotation_x(angle)` is no float.
        let names_type = path.split("::").any(|segment| segment.starts_with(char::is_uppercase));
        let is_other_type =
            scalar.is_primitive() && !self.shared_names().expects_scalars() && names_type && !is_scalars_own;
        let action = self.action(purity::is_known_function(&call.func, scalar), &exprs, terms);
        let tokens = quote_spanned!(call.paren_token.span.join()=> #function(#(#parts),*));
        self.result(&tokens, hint, action, is_opaque || is_other_type, call)
    }

    /// What a call does, with the arguments that are left in it.
    fn action(&self, is_known: bool, exprs: &[&Expr], terms: &[Option<Term>]) -> Action {
        let has_effects = |(expr, term): (&&Expr, &Option<Term>)| match term {
            Some(term) => term.any(&|it| matches!(it, Term::Mutable(_))),
            None => self.has_effects(expr),
        };
        if is_known && !exprs.iter().zip(terms).any(has_effects) { Action::KnownCall } else { Action::Call }
    }

    /// `terms` begins with the value of the receiver, which is where `located` says.
    pub fn foreign_method(
        &mut self,
        call: &ExprMethodCall,
        located: Option<Located>,
        terms: &[Option<Term>],
        hint: &Ty,
    ) -> Outcome {
        let (method, name) = (&call.method, call.method.to_string());
        self.needs.entries |= lists(MEASURES, &name) || lists("cholesky positive_definite", &name);
        let exprs: Vec<&Expr> = [&*call.receiver].into_iter().chain(&call.args).collect();
        if let (Some(own), None) = (Spelling::of_method(method, &self.kernel.signature.scalar), &call.turbofish)
            && let Some(term) = self.scalar_function(own, &exprs, terms)?
        {
            return Ok(term);
        }
        if let ("into", Some(term)) = (name.as_str(), &terms[0]) {
            self.reject_fractions(std::slice::from_ref(term), call)?;
        }
        let is_own = self.takes_scalars(&name, terms);
        let is_known = match &terms[0] {
            Some(Term::Array(_, Some(origin))) => origin.family != Family::Stated && is_listed(&name),
            Some(Term::Opaque(it)) if !matches!(it.ty, Ty::Integer(_)) => false,
            Some(Term::Struct(..) | Term::Tuple(_)) => false,
            _ => purity::is_of_numbers(&name),
        };
        // The scalar's own functions take their receiver as they take any argument.
        let located = located.filter(|_| {
            !(is_own
                && terms[0]
                    .as_ref()
                    .is_some_and(|it| it.measure().0 <= 3 && it.to_tree().is_some_and(|it| it.leaves().len() == 1)))
        });
        let first = usize::from(located.is_some());
        let (mut parts, mut is_opaque) = self.arguments(&exprs[first..], &terms[first..], &name, is_own)?;
        if let (Some(located), Some(term)) = (located, &terms[0]) {
            is_opaque |= matches!(term, Term::Opaque(_) | Term::Struct(..) | Term::Array(_, Some(_)));
            let has_arguments = terms[1..].iter().any(Option::is_some);
            parts.insert(0, self.receiver(call, located, term, has_arguments)?);
        }
        let usual = usual_result(&name, terms).filter(|ty| ty.size() > 1);
        let hint = match hint {
            _ if hint.is_unit() && matches!(terms[0], Some(Term::Array(..))) => hint,
            _ if usual.is_some() && !matches!(hint, Ty::Opaque(_)) => usual.as_ref().unwrap_or(hint),
            Ty::Any if name == "sin_cos" && !is_opaque => &Ty::Tuple([Ty::Scalar, Ty::Scalar].into()),
            Ty::Any if is_own && !is_opaque && name != "sin_cos" => &Ty::Scalar,
            _ => hint,
        };
        let action = self.action(is_known && !(hint.is_unit() && is_opaque), &exprs, terms);
        let (receiver, parts, generics) = (&parts[0], &parts[1..], self.generic_arguments(&call.turbofish));
        let tokens = quote_spanned!(call.paren_token.span.join()=> #receiver.#method #generics(#(#parts),*));
        self.result(&tokens, hint, action, is_opaque, call)
    }

    /// The place that a method is called on. It is the real variable wherever the method may change that.
    fn receiver(
        &mut self,
        call: &ExprMethodCall,
        located: Located,
        term: &Term,
        has_arguments: bool,
    ) -> Outcome<TokenStream> {
        let (name, at) = (call.method.to_string(), &*call.receiver);
        let is_guess = matches!(term, &Term::Scalar(value, _) if self.graph.is_guess(value));
        let stays = match term {
            Term::Integer(_) | Term::Bool(_) => true,
            Term::Opaque(it) => matches!(it.ty, Ty::Integer(_)) || it.is_reference,
            _ if is_guess => purity::is_of_numbers(&name),
            _ => self.frame.is_differentiated || (only_reads(&name) && !term.ty().has_opaque()),
        };
        let tokens = match (&located.term, &located.place) {
            (Term::Lent(lent), _) => lent.tokens.clone(),
            (_, Some(place)) if !stays && !self.frame.is_differentiated => self.lend(place, at)?,
            (Term::Opaque(_), _) => self.emit(&located.term, at)?,
            _ if is_guess && !stays => {
                let opaque = self.unguessed(term.clone());
                self.emit(&opaque, at)?
            }
            _ if matches!(term, Term::Integer(_)) => self.emit_typed(term, at)?,
            (_, None) if matches!(term, Term::Scalar(..)) || is_listed(&name) => self.emit(term, at)?,
            _ if self.places.parameter_of(term).is_some() => self.emit(term, at)?,
            // A view needs a variable to borrow, and rustc refuses a method that would change this one.
            (_, place) => {
                let tokens = self.emit(term, at)?;
                let copy = self.untyped(
                    &tokens,
                    if place.is_some() || purity::is_view(&name) { Action::Read } else { Action::Build },
                );
                self.emit(&copy, at)?
            }
        };
        // What a call left in its receiver would be lost to the derivative.
        let may_change =
            matches!(&located.term, Term::Opaque(it) if it.storage != Storage::Fixed && located.place.is_some());
        let is_guarded =
            self.frame.is_differentiated && has_arguments && (may_change || matches!(located.term, Term::Lent(_)));
        let tokens = self.effects.templates.located(&tokens, span(at));
        Ok(if is_guarded { quote!((*&#tokens)) } else { tokens })
    }
}
