//! The generator behind `matgen`. Depend on that crate, which re-exports and documents these
//! macros and holds the routines that their output calls.

mod algebra;
mod derivative;
mod derive;
mod graph;
mod groups;
mod integer;
mod internal;
mod kernel;
mod manual;
mod print;
mod program;
mod scalar;
mod sign;
mod syntax;
mod tree;

use proc_macro::TokenStream;

/// Derives determinants, inverses and solves for a struct that holds a square matrix.
#[proc_macro_derive(Matrix, attributes(matrix))]
pub fn derive_matrix(input: TokenStream) -> TokenStream {
    let input = syn::parse2(groups::reveal(input.into()));
    input.map_or_else(syn::Error::into_compile_error, |input| derive::expand(&input)).into()
}

/// Evaluates a function's matrix algebra at compile time and emits straight-line code.
#[proc_macro_attribute]
pub fn kernel(options: TokenStream, item: TokenStream) -> TokenStream {
    kernel::expand(options.into(), item.into(), false).into()
}

// `matgen` calls this `kernel` when its `mat4` feature is on. A macro cannot see another crate's features.
/// Evaluates a function's matrix algebra at compile time, and emits straight-line code or vectors.
#[proc_macro_attribute]
pub fn kernel_with_vectors(options: TokenStream, item: TokenStream) -> TokenStream {
    kernel::expand(options.into(), item.into(), true).into()
}

#[doc(hidden)]
#[proc_macro]
pub fn if_it_gathers(statement: TokenStream) -> TokenStream {
    print::if_it_gathers(statement.into()).into()
}

#[doc(hidden)]
#[proc_macro]
pub fn formula(input: TokenStream) -> TokenStream {
    internal::expand(input.into()).unwrap_or_else(syn::Error::into_compile_error).into()
}

#[doc(hidden)]
#[proc_macro]
pub fn manual_page(path: TokenStream) -> TokenStream {
    manual::page(path.into()).unwrap_or_else(syn::Error::into_compile_error).into()
}
