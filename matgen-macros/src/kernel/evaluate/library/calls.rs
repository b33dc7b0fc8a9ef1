//! Paths into a library, like `Quat::IDENTITY` and `Point3::from(v)`, and the libraries' calls of their own helpers.

use super::overloads::{Given, Owner};
use super::patterns::{Fit, name_of};
use crate::graph::Value;
use crate::integer::Integer;
use crate::kernel::evaluate::mathematics::{entries, method_named, with_entries};
use crate::kernel::evaluate::values::{Term, Whole};
use crate::kernel::evaluate::{At, Evaluator, Outcome, Stop, fail};
use crate::kernel::library;
use crate::kernel::types::{Family, Stem, Ty, arguments};
use crate::syntax::{bare_expr, text};
use quote::quote;
use syn::{Expr, ExprCall, Path, PathArguments, Type, TypePath};

/// The type that a path like `Vec3::new` is in.
pub fn owner_in(path: &Path) -> Option<Type> {
    let segments = path.segments.iter().take(path.segments.len() - 1).cloned().collect();
    let path = Path { leading_colon: path.leading_colon, segments };
    (!path.segments.is_empty()).then(|| syn::parse_quote!(#path))
}

fn stems_named(name: &str) -> Option<Vec<Stem>> {
    if name == "Unit" {
        Some(vec![Stem::UnitVector, Stem::Turn])
    } else {
        Stem::named(name).map(|(stem, _)| vec![stem])
    }
}

impl Evaluator<'_> {
    /// The library's type that the user has written before `::`. It may leave out the scalar, or be an alias that does.
    fn written_owner(&self, written: &Type) -> Option<Ty> {
        let written = &self.with_arguments(written);
        let (scalar, shaped) = (&self.kernel.signature.scalar.ty, self.shaped_named(written));
        let ty = shaped.map(Ty::Shaped).or_else(|| {
            self.with_resolver(|resolver| match resolver.resolve(written).ok()? {
                Ty::Opaque(_) if self.is_free_name(written) => resolver.known_struct(written, Some(scalar)).ok()?,
                ty => Some(ty),
            })
        });
        ty.filter(|ty| ty.key().is_some_and(|key| self.knows(key.stem.family())))
    }

    fn is_free_name(&self, ty: &Type) -> bool {
        matches!(ty, Type::Path(TypePath { path, .. }) if self.kernel.module.declarations.type_named(path).is_none())
    }

    /// With no arguments to show the sizes, they are those of the type that is asked for.
    fn owner_named(&self, written: &Type, has_arguments: bool, hint: &Ty) -> Option<Owner> {
        if let Some(home) = &self.library.home {
            return home
                .instance
                .key(written)
                .map(Owner::Known)
                .or_else(|| stems_named(&name_of(written)).map(Owner::AnyOf));
        }
        if let Some(ty) = self.written_owner(written) {
            return ty.key().map(Owner::Known);
        }
        let name = name_of(written);
        let is_open = self.knows(Family::Nalgebra) && arguments(written).is_empty() && self.is_free_name(written);
        let stems = stems_named(&name).filter(|_| {
            is_open && "Unit Point Translation Rotation Isometry SMatrix SVector".split(' ').any(|it| it == name)
        })?;
        match hint.key().filter(|key| !has_arguments && stems.contains(&key.stem)) {
            Some(key) => Some(Owner::Known(key)),
            None => (stems != [Stem::Matrix]).then_some(Owner::AnyOf(stems)),
        }
    }

    /// Whether a chain like `Vec3::X.cross(Vec3::Y)` is evaluated, although it names no variable.
    pub fn is_of_library(&self, expr: &Expr) -> bool {
        match bare_expr(expr) {
            _ if !self.kernel.signature.libraries.any() => false,
            Expr::MethodCall(call) => {
                let name = call.method.to_string();
                (!library::entries(&name).is_empty() || method_named(&name).is_some())
                    && self.is_of_library(&call.receiver)
            }
            Expr::Field(syn::ExprField { base: inner, .. }) | Expr::Call(ExprCall { func: inner, .. }) => {
                self.is_of_library(inner)
            }
            Expr::Unary(it) => self.is_of_library(&it.expr),
            Expr::Binary(it) => self.is_of_library(&it.left) || self.is_of_library(&it.right),
            Expr::Macro(it) => self.literal_macro(&it.mac).is_some(),
            Expr::Path(it) => {
                owner_in(&it.path).is_some_and(|owner| self.owner_named(&owner, true, &Ty::Any).is_some())
            }
            _ => false,
        }
    }

    /// A library's constant, or with `call`, its function. `None` if it has none of this name.
    pub fn library_item(&mut self, path: &Path, call: Option<&ExprCall>, hint: &Ty) -> Outcome<Option<Term>> {
        let (exprs, Some(last)) = (Vec::from_iter(call.iter().flat_map(|it| &it.args)), path.segments.last()) else {
            return Ok(None);
        };
        let Some(written) = owner_in(path).filter(|_| self.kernel.signature.libraries.any()) else { return Ok(None) };
        let Some(owner) = self.owner_named(&written, !exprs.is_empty(), hint) else { return Ok(None) };
        let (name, own) = (last.ident.to_string(), (!self.is_in_library()).then(|| self.written_owner(&written)));
        let mut overloads = self.overloads(&owner, &name)?;
        overloads.retain(|it| it.definition.is_constant == call.is_none());
        let turbofish = if let PathArguments::AngleBracketed(it) = &last.arguments { Some(it) } else { None };
        let overloads = self.narrowed(overloads, exprs.len(), turbofish)?;
        if overloads.is_empty() {
            let (Owner::Known(key), Some(None), Ty::Shaped(shaped)) = (owner, &own, hint) else { return Ok(None) };
            self.require_same_type(path, key);
            return self.constant_matrix(shaped, &name, call.is_some());
        }
        let Given { values, passed } = self.given(&overloads, 0, &exprs)?;
        let is_conversion = name == "from" && !self.is_in_library();
        let fits: &[Fit] = if is_conversion { &[Fit::Exact] } else { &[Fit::Exact, Fit::Loose] };
        let found = self.fitting(&overloads, &values, fits, path)?;
        match (&own, found.as_ref().and_then(|it| it.instance.key(it.instance.owner.as_deref()?))) {
            (Some(Some(ty)), _) => self.check_type(ty),
            (Some(None), Some(key)) => self.require_same_type(path, key),
            _ => {}
        }
        if let Some(overload) = found {
            let whole = Whole::of_all(&values);
            let args = values.into_iter().zip(&exprs).map(|(term, expr)| (term, *expr as At)).collect();
            let term = self.inline_overload(overload, args, &last.ident)?;
            let may_hold_integers = name == "new" && term.ty().key().is_some_and(|key| key.stem == Stem::Point);
            return Ok(Some(if may_hold_integers { term.marked(whole) } else { term }));
        }
        let own = own.flatten().filter(|_| name == "from");
        if let Some(term) = own.as_ref().map(|ty| self.converted(&values[0], ty, exprs[0])).transpose()?.flatten() {
            return Ok(Some(term));
        }
        let Some(call) = call.filter(|_| !self.is_in_library()) else {
            return fail(path, "these arguments do not fit");
        };
        self.foreign_call(call, &passed, own.as_ref().unwrap_or(hint)).map(Some)
    }

    /// `EulerRot::XYZ` and the like, as its axes and whether they stay fixed.
    pub(super) fn euler_order(&mut self, expr: &Expr) -> Option<Term> {
        let Expr::Path(syn::ExprPath { path, .. }) = bare_expr(expr) else { return None };
        let name = path
            .segments
            .last()
            .filter(|_| path.segments.iter().nth_back(1).is_some_and(|it| it.ident == "EulerRot"))?
            .ident
            .to_string();
        let axis = |letter| "XYZ".find(letter).map(|axis| Term::Integer(Integer::index(axis)));
        let axes =
            name.trim_end_matches("Ex").chars().map(axis).collect::<Option<Vec<_>>>().filter(|it| it.len() == 3)?;
        self.effects.templates.add_check(&quote!(let _ = #path;));
        Some(Term::tuple([Term::array(axes), Term::Bool(self.graph.truth(name.ends_with("Ex")))]))
    }

    /// In a library, a call of a function that has no owner.
    pub fn helper_call(&mut self, call: &ExprCall) -> Outcome<Option<Term>> {
        let name = if self.is_in_library() { text(&call.func) } else { return Ok(None) };
        let overloads =
            if self.names.scope.latest(&name).is_some() { Vec::new() } else { self.overloads(&Owner::Nobody, &name)? };
        if overloads.is_empty() && name != "with_slopes" {
            return Ok(None);
        }
        if name == "with_slopes" && !self.graph.differentiates {
            return self.value(&call.args[0]).map(Some);
        }
        let args = self.each(&call.args, |e, arg| e.value(arg))?;
        if let ("with_slopes", [value, smooth]) = (name.as_str(), &args[..]) {
            let stated = |(value, smooth)| self.graph.stated(value, vec![[smooth, Value::ONE]]);
            return Ok(Some(with_entries(value, &mut entries(value).into_iter().zip(entries(smooth)).map(stated))));
        }
        let overload = self.fitting(&overloads, &args, &[Fit::Loose], call)?;
        let overload = overload.ok_or_else(|| {
            Stop::Error(syn::Error::new_spanned(call, format!("these arguments do not fit `{name}`")))
        })?;
        self.inline_overload(overload, args.into_iter().map(|term| (term, call as At)).collect(), call).map(Some)
    }
}
