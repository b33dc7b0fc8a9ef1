//! Finds what a call gives for the generic parameters of a module's function.

use super::declarations::with_turbofish;
use super::items::Function;
use crate::syntax::{bare_type, text};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{GenericArgument, GenericParam, Ident, Path, PathArguments, PathSegment, Type};

pub struct Arguments<'f> {
    parameters: Vec<&'f GenericParam>,
    /// Each parameter that is known, by its name.
    pub pairs: Vec<(String, TokenStream)>,
}

fn name(parameter: &GenericParam) -> Option<&Ident> {
    match parameter {
        GenericParam::Type(it) => Some(&it.ident),
        GenericParam::Const(it) => Some(&it.ident),
        GenericParam::Lifetime(_) => None,
    }
}

fn written(segment: Option<&PathSegment>) -> Vec<&GenericArgument> {
    match segment.map(|segment| &segment.arguments) {
        Some(PathArguments::AngleBracketed(it)) => {
            it.args.iter().filter(|it| !matches!(it, GenericArgument::Lifetime(_))).collect()
        }
        _ => Vec::new(),
    }
}

impl<'f> Arguments<'f> {
    /// Those that `path` states, for the function and for the type that it is in.
    pub fn new(function: &'f Function, path: &Path) -> Self {
        let parameters: Vec<_> = function.item.sig.generics.params.iter().filter(|it| name(it).is_some()).collect();
        let mut found = Self { parameters: parameters.clone(), pairs: Vec::new() };
        // The function's own come before those of its `impl`.
        for (parameter, argument) in parameters.into_iter().zip(written(path.segments.last())) {
            found.add(&text(&name(parameter)), argument);
        }
        if let Some(Type::Path(owner)) = &function.owner {
            found.match_arguments(owner.path.segments.last(), path.segments.iter().nth_back(1));
        }
        found
    }

    fn is_known(&self, name: &str) -> bool {
        self.pairs.iter().any(|(known, _)| known == name)
    }

    pub fn unknown(&self) -> Vec<&'f Ident> {
        self.parameters.iter().filter_map(|it| name(it)).filter(|name| !self.is_known(&name.to_string())).collect()
    }

    fn add(&mut self, key: &str, value: &dyn ToTokens) {
        let parameter = self.parameters.iter().find(|it| text(&name(it)) == key && !self.is_known(key));
        let value = value.to_token_stream();
        let value = match (parameter, syn::parse2::<syn::LitInt>(value.clone())) {
            _ if value.to_string() == "_" => return,
            (Some(GenericParam::Const(it)), Ok(whole)) => {
                syn::LitInt::new(&format!("{}{}", whole.base10_digits(), text(&it.ty)), whole.span())
                    .into_token_stream()
            }
            (Some(GenericParam::Const(_)), _) if value.to_string().starts_with('-') => quote!({ #value }),
            (Some(_), _) => syn::parse2(value.clone()).map_or(value, |ty| with_turbofish(&ty).into_token_stream()),
            (None, _) => return,
        };
        self.pairs.push((key.into(), value));
    }

    /// Adds what a value of the type `actual` shows, where `wanted` is asked for.
    pub fn match_types(&mut self, wanted: &Type, actual: &Type) {
        match (bare_type(wanted), bare_type(actual)) {
            (Type::Reference(a), Type::Reference(b)) => self.match_types(&a.elem, &b.elem),
            (Type::Slice(a), Type::Slice(b)) => self.match_types(&a.elem, &b.elem),
            (Type::Array(a), Type::Array(b)) => {
                self.add(&text(&a.len), &b.len);
                self.match_types(&a.elem, &b.elem);
            }
            (Type::Tuple(a), Type::Tuple(b)) => a.elems.iter().zip(&b.elems).for_each(|(a, b)| self.match_types(a, b)),
            (Type::Path(a), actual) if a.path.get_ident().is_some() => self.add(&text(a), actual),
            (Type::Path(a), Type::Path(b)) => self.match_arguments(a.path.segments.last(), b.path.segments.last()),
            _ => {}
        }
    }

    fn match_arguments(&mut self, wanted: Option<&PathSegment>, actual: Option<&PathSegment>) {
        // An alias may have its arguments in another order.
        if wanted.map(|it| &it.ident) != actual.map(|it| &it.ident) {
            return;
        }
        for pair in written(wanted).into_iter().zip(written(actual)) {
            match pair {
                (GenericArgument::Type(wanted), GenericArgument::Type(actual)) => self.match_types(wanted, actual),
                (wanted, actual) => self.add(&text(wanted), actual),
            }
        }
    }
}
