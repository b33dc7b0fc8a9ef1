//! Keeps LLVM from gathers and scatters.
//!
//! It takes them to be fast wherever the build flags have AVX-512 or name an Intel processor since
//! Skylake. They are several times slower than plain loads.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

/// The longest stride for which LLVM vectorises a loop with plain loads and shuffles.
const MAX_INTERLEAVED: usize = 8;

/// A statement that makes no instruction, but that no loop can be vectorised through. `numbers` is the
/// size of the largest value that the function reads or writes.
pub fn forbid_gathers(numbers: usize) -> Option<TokenStream> {
    (numbers > MAX_INTERLEAVED).then(|| if_it_gathers(quote!(::core::hint::black_box(());)))
}

/// LLVM would gather eight entries of a 3x3 matrix into one vector, but not from rows that it cannot relate.
pub fn separate_rows(m: &Ident) -> TokenStream {
    let rows = (0..3usize).map(|row| quote!(&#m[#row]));
    if_it_gathers(quote!(let #m = { let #m = ::core::hint::black_box([#(#rows),*]); &[*#m[0], *#m[1], *#m[2]] };))
}

pub fn if_it_gathers(statement: TokenStream) -> TokenStream {
    quote! {
        #[cfg(any(
            target_feature = "avx512f",
            all(target_feature = "avx2", target_feature = "xsavec", not(target_feature = "sse4a")),
        ))]
        #statement
    }
}
