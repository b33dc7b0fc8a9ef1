//! `#[kernel]`.

mod aliases;
mod batch;
mod compile;
mod compiled;
mod declarations;
mod evaluate;
mod function;
mod generics;
mod items;
mod legacy;
mod library;
mod limits;
mod module;
mod options;
mod purity;
mod resizing;
mod sizes;
mod spelling;
mod stated;
mod stub;
mod templates;
#[cfg(test)]
mod tests;
mod totals;
mod types;
mod unused;
mod whole_numbers;

use crate::groups;
use crate::syntax::error;
use items::{Function, Module};
use options::Options;
use proc_macro2::TokenStream;
use quote::quote;
use syn::{Error, Item, ItemFn, Result};

pub fn expand(options: TokenStream, item: TokenStream, may_use_vectors: bool) -> TokenStream {
    let (tokens, mut options) = (options, Options { may_use_vectors, ..Options::default() });
    let mut errors = options.read(groups::reveal(tokens));
    let within_limits = limits::check(item.clone());
    let item = if within_limits.is_ok() { groups::reveal(item) } else { item };
    let generated = errors.keep(within_limits.and_then(|()| generate(item.clone(), &options)));
    let mut output = generated.unwrap_or_else(|| {
        let (function, beside) = stub::stub(item, &options);
        quote!(#function #beside)
    });
    output.extend(errors.finish().err().map(Error::into_compile_error));
    output
}

fn generate(item: TokenStream, options: &Options) -> Result<TokenStream> {
    if let Some(skip) = &options.skip {
        return error(skip, "`skip` is for a function in a module with `#[kernel]`; here, remove the attribute");
    }
    if let Some(jacobian) = &options.jacobian {
        return error(
            jacobian,
            "`jacobian` is for a function in a module; put both functions in one with `#[kernel]`, and this option on the first",
        );
    }
    let written = match syn::parse2::<ItemFn>(item.clone()) {
        Ok(function) => function,
        Err(cause) => match syn::parse2(item) {
            Ok(Item::Mod(module)) => return Ok(module::expand(module, options)),
            _ => {
                return Err(Error::new(
                    cause.span(),
                    format!("`#[kernel]` goes on a function with a body, or a module: {cause}"),
                ));
            }
        },
    };
    let mut function = Function { item: written.clone(), owner: None, options: options.clone() };
    aliases::resolve_in_paths(&mut function.item.block, options);
    whole_numbers::convert_in_float_calls(&mut function.item.block);
    match function::generate(&function, written, &Module::default())? {
        Some((function, beside)) => Ok(quote!(#function #beside)),
        None => {
            error(&function.item.sig.ident, "nothing here shows the scalar; add `#[kernel(scalar = f32)]` or the like")
        }
    }
}
