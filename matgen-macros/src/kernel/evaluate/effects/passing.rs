//! Calls that pass through to the generated code.

use super::Action;
use crate::kernel::evaluate::places::Located;
use crate::kernel::evaluate::values::{Opaque, Term};
use crate::kernel::evaluate::{At, Evaluator, Outcome, fail};
use crate::kernel::purity;
use crate::kernel::spelling::Spelling;
use crate::kernel::types::{Family, Ty};
use crate::kernel::whole_numbers::{lists, takes_scalars};
use crate::syntax::{bare_expr, text};
use proc_macro2::TokenStream;
use quote::quote_spanned;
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

/// Methods of integers that give the same type again.
const LIKE_INTEGER: &str = "pow min max clamp abs signum rem_euclid div_euclid div_ceil rotate_left rotate_right \
    wrapping_add wrapping_sub wrapping_mul wrapping_neg wrapping_shl wrapping_shr saturating_add saturating_sub saturating_mul";

/// The type that a method of glam, nalgebra or an integer gives, which rustc then checks.
fn usual_result(name: &str, terms: &[Option<Term>]) -> Option<Ty> {
    let shaped =
        |term: &Option<Term>| term.as_ref()?.origin()?.shaped.clone().map(Ty::Shaped).filter(|ty| ty.size() > 1);
    match terms {
        [Some(receiver), ..] if receiver.ty().as_integer_type().is_some() => {
            lists(LIKE_INTEGER, name).then(|| receiver.ty())
        }
        [Some(receiver)] if name == "len" && receiver.ty().is_slice() => Some(Ty::integer(Some("usize"))),
        [_, argument] if lists(LIKE_ARGUMENT, name) => {
            shaped(argument).or_else(|| shaped(&terms[0]).filter(|_| matches!(name, "min" | "max")))
        }
        // nalgebra's takes another vector, and gives a scalar.
        [_, _] if name == "perp" => None,
        [receiver, ..] if lists(LIKE_RECEIVER, name) => shaped(receiver),
        _ => None,
    }
}

/// Whether a method is known to do nothing but give its result.
fn is_known(name: &str, receiver: Option<&Term>) -> bool {
    match receiver {
        Some(Term::Array(_, Some(origin))) => origin.family != Family::Stated && is_listed(name),
        Some(term) if matches!(term.ty(), Ty::Integer(_)) => lists(LIKE_INTEGER, name),
        Some(Term::Opaque(_) | Term::Struct(..) | Term::Tuple(_)) => false,
        _ => purity::is_of_numbers(name),
    }
}

pub(super) fn is_listed(method: &str) -> bool {
    [MEASURES, LIKE_RECEIVER, LIKE_ARGUMENT].iter().any(|names| lists(names, method))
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
        self.result(&tokens, hint, action, is_opaque || is_other_type || lists("Ok Err", name), call)
    }

    /// What a call does, with the arguments that are left in it.
    fn action(&self, is_known: bool, exprs: &[&Expr], terms: &[Option<Term>]) -> Action {
        let has_effects = |(expr, term): (&&Expr, &Option<Term>)| match term {
            Some(term) => term.any(&|it| matches!(it, Term::Mutable(_))),
            None => self.has_effects(expr),
        };
        if is_known && !exprs.iter().zip(terms).any(has_effects) { Action::KnownCall } else { Action::Call }
    }

    /// `receiver` is where the receiver is, and its value. One that is only whole numbers has neither.
    /// `args` are the other arguments, if they have been evaluated.
    pub fn foreign_method(
        &mut self,
        call: &ExprMethodCall,
        receiver: Option<(Located, Term)>,
        args: Option<Vec<Option<Term>>>,
        hint: &Ty,
    ) -> Outcome {
        let (method, name) = (&call.method, call.method.to_string());
        self.needs.entries |= lists(MEASURES, &name) || lists("cholesky positive_definite", &name);
        let exprs: Vec<&Expr> = [&*call.receiver].into_iter().chain(&call.args).collect();
        let value = receiver.as_ref().map(|(_, value)| value.clone());
        let mut receiver = receiver.map(|(located, value)| self.receiver(call, located, value, hint)).transpose()?;
        let are_scalars = matches!(value, Some(Term::Scalar(..) | Term::Array(_, None))) && takes_scalars(&name);
        let mut terms =
            [vec![value], args.map_or_else(|| self.dependent_arguments(&exprs[1..], are_scalars), Ok)?].concat();
        // In `Vec3::MAX.min(v)` the argument shows that the receiver is no scalar.
        if let (Some(receiver), Some(Ty::Shaped(_))) = (&mut receiver, usual_result(&name, &terms)) {
            receiver.value = self.unguessed(receiver.value.clone());
            terms[0] = terms[0].take().map(|term| self.unguessed(term));
        }
        let terms = &terms;
        if let Some(term) = self.whole_method(&name, &exprs, terms) {
            return Ok(term);
        }
        if let (Some(own), None) = (self.spelling_of(method), &call.turbofish)
            && let Some(term) = self.scalar_function(own, &exprs, terms)?
        {
            return Ok(term);
        }
        if let ("into", Some(term)) = (name.as_str(), &terms[0]) {
            self.reject_fractions(std::slice::from_ref(term), call)?;
        }
        let is_own = self.takes_scalars(&name, terms);
        // The scalar's own functions take their receiver as they take any argument.
        let is_lone = terms[0]
            .as_ref()
            .is_some_and(|it| it.measure().0 <= 3 && it.to_tree().is_some_and(|it| it.leaves().len() == 1));
        let receiver = receiver.filter(|_| !(is_own && is_lone));
        let first = usize::from(receiver.is_some());
        let (mut parts, mut is_opaque) = self.arguments(&exprs[first..], &terms[first..], &name, is_own)?;
        if let Some(receiver) = receiver {
            is_opaque |= matches!(terms[0], Some(Term::Opaque(_) | Term::Struct(..) | Term::Array(_, Some(_))));
            parts.insert(0, self.emit_receiver(receiver, call)?);
        }
        let usual = usual_result(&name, terms);
        let hint = match hint {
            _ if hint.is_unit() && matches!(terms[0], Some(Term::Array(..))) => hint,
            _ if usual.is_some() && !matches!(hint, Ty::Opaque(_)) => usual.as_ref().unwrap_or(hint),
            Ty::Any if name == "sin_cos" && !is_opaque => &Ty::Tuple([Ty::Scalar, Ty::Scalar].into()),
            Ty::Any if is_own && !is_opaque => &Ty::Scalar,
            _ => hint,
        };
        let action = self.action(is_known(&name, terms[0].as_ref()) && !(hint.is_unit() && is_opaque), &exprs, terms);
        let (receiver, parts, generics) = (&parts[0], &parts[1..], self.generic_arguments(&call.turbofish));
        let tokens = quote_spanned!(call.paren_token.span.join()=> #receiver.#method #generics(#(#parts),*));
        Ok(match self.result(&tokens, hint, action, is_opaque, call)? {
            Term::Opaque(it)
                if matches!(terms[0], Some(Term::Scalar(..) | Term::Array(..))) && !name.contains("mut") =>
            {
                Opaque { is_guess: true, ..(*it).clone() }.into()
            }
            term => term,
        })
    }
}
