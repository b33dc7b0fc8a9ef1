//! Stand-ins for the methods of a rejected struct, so that calls to them add no further errors.

use super::items::signature;
use super::method::Method;
use super::options::Options;
use crate::algebra::Structure;
use crate::syntax::bare_type;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::{Data, DeriveInput, Type};

pub fn stubs(input: &DeriveInput, options: &Options) -> TokenStream {
    let scalar = options.scalar.clone().or_else(|| first_entry(input)).unwrap_or(syn::parse_quote!(f64));
    let visibility = &input.vis;
    let is_wanted = |&method: &Method| {
        let is_definite = options.structure == Some(Structure::PositiveDefinite);
        super::is_requested(method, options) && (method != Method::Cholesky || is_definite || options.only.is_some())
    };
    let stubs = Method::ALL.into_iter().filter(is_wanted).map(|method| {
        let line = if method == Method::Cholesky { quote!([#scalar; 64]) } else { quote!(__Line) };
        let (name, signature) = (format_ident!("{}", method.name()), signature(method, &scalar, &line, &quote!(64)));
        let generics = matches!(method, Method::Solve | Method::TrySolve).then(|| quote!(<__Line>));
        quote!(#[doc(hidden)] #visibility const fn #name #generics #signature { ::core::unreachable!() })
    });
    stubs.collect()
}

fn first_entry(input: &DeriveInput) -> Option<Type> {
    let Data::Struct(data) = &input.data else {
        return None;
    };
    let mut ty = bare_type(&data.fields.iter().next()?.ty);
    while let Type::Array(array) = ty {
        ty = bare_type(&array.elem);
    }
    matches!(ty, Type::Path(_)).then(|| ty.clone())
}
