//! How a call to a scalar's own function is written, so that a derivative writes the calls that it adds alike.

use super::templates::Templates;
use crate::derivative::Calls;
use crate::graph::{External, Function, Gives, Value};
use crate::scalar::{Kind, Scalar};
use crate::syntax::text;
use crate::tree::Tree;
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{ToTokens, quote};
use std::collections::HashMap;
use syn::ExprPath;

/// Traits through which a generic scalar has these functions.
const TRAITS: [&str; 7] = ["Float", "FloatCore", "Real", "RealField", "ComplexField", "Signed", "DualNum"];

#[derive(Clone)]
pub struct Spelling {
    /// The path of a function. A method has none.
    path: Option<ExprPath>,
    name: Ident,
    /// For libm's names, what ends them.
    libm_suffix: Option<&'static str>,
    /// That of a `powi`, if the macro cannot see it.
    pub exponent: Option<TokenStream>,
}

impl Spelling {
    pub fn of_method(name: &Ident, scalar: &Scalar) -> Option<(Function, Self)> {
        let spelling = Self { path: None, name: name.clone(), libm_suffix: None, exponent: None };
        Some((Function::all().find(|&function| *name == spelling.name_of(function, scalar))?, spelling))
    }

    pub fn of_path(path: &ExprPath, scalar: &Scalar) -> Option<(Function, Self)> {
        let (written, name) = (text(path), path.path.segments.last()?.ident.clone());
        let owner = written.rsplit_once("::")?.0.trim_start_matches("::");
        let is_own =
            |name: &str| name == text(&scalar.ty) || TRAITS.contains(&name.rsplit("::").next().unwrap_or(name));
        let suffixes: &[_] = match owner {
            "libm" if scalar.suffix == "f32" => &[Some("f")],
            "libm" if scalar.kind == Kind::Float => &[Some("")],
            "libm" => &[Some(""), Some("f")],
            _ if owner.trim_start_matches("libm::").starts_with("Libm::<") => &[Some("")],
            _ if is_own(owner.trim_matches(['<', '>'])) => &[None],
            _ => &[],
        };
        suffixes.iter().find_map(|&libm_suffix| {
            let spelling = Self { path: Some(path.clone()), name: name.clone(), libm_suffix, exponent: None };
            Some((Function::all().find(|&function| name == spelling.name_of(function, scalar))?, spelling))
        })
    }

    /// The same function, by the path that finds it with `std` or without.
    pub fn portable(self, private: &TokenStream, Scalar { ty, .. }: &Scalar) -> Self {
        let name = &self.name;
        Self { path: Some(syn::parse_quote!(#private::Float::<#ty>::#name)), ..self }
    }

    fn name_of(&self, function: Function, scalar: &Scalar) -> String {
        match (self.libm_suffix, function) {
            (Some(_), _) if function.name_in_libm().is_empty() => String::new(),
            (Some(suffix), _) => format!("{}{suffix}", function.name_in_libm()),
            (None, Function::Powi(_)) if scalar.is_integer() => "pow".into(),
            (None, _) => function.name().into(),
        }
    }

    /// Whether a batch's lanes are sure to give the bits of this call.
    pub fn is_in_lanes(&self, function: Function, scalar: &Scalar) -> bool {
        let is_own = match (&self.path, self.libm_suffix) {
            (Some(_), Some(_)) => matches!(function, Function::Sqrt | Function::Abs),
            (Some(path), None) => {
                text(path).starts_with(&format!("{}::", text(&scalar.ty))) || text(path).contains("__private")
            }
            (None, _) => true,
        };
        scalar.kind == Kind::Float && function.name_in_lanes().is_some() && is_own
    }

    pub fn write(&self, function: Function, scalar: &Scalar, args: &[TokenStream]) -> TokenStream {
        let (name, mut args) = (Ident::new(&self.name_of(function, scalar), self.name.span()), args.to_vec());
        match function {
            Function::Powi(Some(exponent)) => args.push(Literal::i32_unsuffixed(exponent).into_token_stream()),
            Function::Powi(None) => args.extend(self.exponent.clone()),
            _ => {}
        }
        let Some(mut path) = self.path.clone() else {
            let (receiver, args) = (&args[0], &args[1..]);
            return quote!(#receiver.#name(#(#args),*));
        };
        path.path.segments.last_mut().into_iter().for_each(|last| last.ident = name.clone());
        quote!(#path(#(#args),*))
    }
}

/// The spelling of each call that has been recognised, by its template.
pub type Spellings = HashMap<usize, Spelling>;

pub struct Speller<'a> {
    pub templates: &'a mut Templates,
    pub spellings: &'a mut Spellings,
    pub scalar: &'a Scalar,
    pub private: &'a TokenStream,
}

impl Speller<'_> {
    /// The call, and the values in the holes of `args`. With `is_checked`, rustc sees it even if nothing uses it.
    pub fn call(
        &mut self,
        spelling: Spelling,
        function: Function,
        args: &[TokenStream],
        is_checked: bool,
    ) -> (External, Vec<Tree<Value>>) {
        let scalar = &self.scalar.ty;
        let (ty, gives) = match function {
            Function::SinCos => (quote!((#scalar, #scalar,)), Gives::Plain),
            _ if function.is_test() => (quote!(::core::primitive::bool), Gives::Plain),
            _ => (quote!(#scalar), Gives::Scalar),
        };
        let (id, args) = self.templates.intern(&spelling.write(function, self.scalar, args), Some(ty), is_checked);
        let is_in_lanes = spelling.is_in_lanes(function, self.scalar);
        self.spellings.insert(id, spelling);
        (External { gives, is_call: true, function: Some(function), is_in_lanes, ..External::plain(id) }, args)
    }

    fn blank_call(&mut self, spelling: Spelling, function: Function) -> External {
        let holes = vec![self.templates.hole(Tree::Leaf(Value::ZERO), None, Span::call_site()); function.arity()];
        self.call(spelling, function, &holes, false).0
    }
}

impl Calls for Speller<'_> {
    fn sibling(&mut self, like: External, function: Function) -> External {
        self.blank_call(self.spellings[&like.id].clone(), function)
    }

    fn lower_power(&mut self, like: External) -> [External; 2] {
        let (spelling, private, scalar) = (self.spellings[&like.id].clone(), self.private, &self.scalar.ty);
        let exponent = &spelling.exponent;
        let converted = match self.scalar.is_primitive() {
            true => quote!((#exponent) as #scalar),
            false => quote!(#private::exponent::<#scalar>(#exponent)),
        };
        let (id, _) = self.templates.intern(&converted, Some(quote!(#scalar)), false);
        let lower = Spelling { exponent: Some(quote!(#private::lower_exponent!(#exponent))), ..spelling };
        [External { gives: Gives::Scalar, ..External::plain(id) }, self.blank_call(lower, Function::Powi(None))]
    }
}
