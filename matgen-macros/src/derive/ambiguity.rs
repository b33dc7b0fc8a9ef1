//! Warns of fields that were read as entries, but look like the rows of a larger matrix.

use super::layout::{Layout, Size, Storage};
use super::options::Options;
use crate::syntax::{text, warning};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::spanned::Spanned;
use syn::{DeriveInput, Type};

pub fn warn(input: &DeriveInput, layout: &Layout, options: &Options) -> Option<TokenStream> {
    let is_guess = matches!(layout.storage, Storage::ScalarFields | Storage::FlatArray)
        && options.size.is_none()
        && options.scalar.is_none()
        && !layout.scalar.is_primitive();
    let (Size::Known(size @ 2..), Type::Path(path), true) = (&layout.size, &layout.scalar.ty, is_guess) else {
        return None;
    };
    let (entry, count, name) = (&layout.scalar.ty, size * size, &path.path.segments.last()?.ident);
    let parameters: Vec<&Ident> = input.generics.type_params().map(|parameter| &parameter.ident).collect();
    if parameters.contains(&name) {
        return None;
    }
    let message = format!(
        "these {count} `{}` are read as the entries of a {size}x{size} matrix; if each is a row or column, add \
         `#[matrix(size = {count}, scalar = f32)]` or the like, and otherwise `#[matrix(size = {size})]`",
        text(entry)
    );
    if name.to_string().to_lowercase().contains("vec") {
        return Some(warning(name.span(), &message));
    }
    // rustc prefers the deprecated method wherever the entry converts to a row.
    let scalars = [quote!(f32), quote!(f64), quote!(i32), quote!(i64)].map(|name| quote!(::core::primitive::#name));
    let scalars = scalars.into_iter().chain(parameters.iter().map(ToTokens::to_token_stream));
    let (method, (generics, _, clause)) = (Ident::new("warning", entry.span()), input.generics.split_for_impl());
    Some(quote!(const _: () = {
        struct __Matgen<V, T>(::core::marker::PhantomData<(V, T)>);
        trait __Silent {
            fn warning(&self) {}
        }
        impl<V, T> __Silent for __Matgen<V, T> {}
        impl<V: ::core::convert::Into<[T; #count]>, T> __Matgen<V, T> {
            #[deprecated(note = #message)]
            fn warning(&self) {}
        }
        fn _probe #generics() #clause {
            #(__Matgen::<#entry, #scalars>(::core::marker::PhantomData).#method();)*
        }
    };))
}
