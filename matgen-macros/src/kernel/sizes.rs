//! `sizes`: a const-generic kernel is expanded for each combination, and its body picks one at compile time.

use super::items::Function;
use super::options::Options;
use super::resizing::{Combination, Generated, resized};
use super::types::arguments;
use crate::syntax::{error, substitute, text};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::{GenericParam, Ident, LitInt, Result, Type};

const MAX_COMBINATIONS: usize = 16;

/// With no `sizes`, there is one, which is empty.
pub fn combinations(Function { item, options, .. }: &Function) -> Result<Vec<Combination>> {
    let mut all = vec![Combination::new()];
    for (name, values) in &options.sizes {
        let Some(parameter) = item.sig.generics.const_params().find(|it| it.ident == *name) else {
            return error(
                name,
                format!(
                    "this function has no `const {name}`; for that of an `impl`, put the type and the `impl` in a module with `#[kernel]`"
                ),
            );
        };
        if item.sig.constness.is_some() {
            return error(item.sig.constness, "a kernel with `sizes` cannot be `const`; remove this");
        } else if all.len() * values.len() > MAX_COMBINATIONS {
            return error(name, format!("a kernel has at most {MAX_COMBINATIONS} combinations of sizes; list fewer"));
        }
        let typed = |value: &LitInt| {
            LitInt::new(&format!("{}{}", value.base10_digits(), text(&parameter.ty)), value.span()).into_token_stream()
        };
        all = all
            .iter()
            .flat_map(|known| {
                values.iter().map(|value| [known.clone(), vec![(name.to_string(), typed(value))]].concat())
            })
            .collect();
    }
    Ok(all)
}

/// Whether a type has values from a combination, which alone are written with their suffixes.
pub fn are_in(ty: &Type) -> bool {
    arguments(ty).iter().any(|it| syn::parse2::<LitInt>(it.to_token_stream()).is_ok_and(|it| !it.suffix().is_empty()))
}

/// The function with these values in place of its parameters.
pub fn specialised(function: &Function, sizes: &Combination) -> Result<Function> {
    let (mut item, options) = (function.item.clone(), &function.options);
    if sizes.is_empty() {
        return Ok(function.clone());
    }
    let stays =
        |it: &GenericParam| !matches!(it, GenericParam::Const(it) if sizes.iter().any(|(name, _)| it.ident == name));
    item.sig.generics.params = item.sig.generics.params.into_iter().filter(stays).collect();
    let retype = |ty: &Type| syn::parse2(substitute(ty.to_token_stream(), sizes));
    let shapes =
        options.shapes.iter().map(|(name, shape)| Ok((retype(name)?, retype(shape)?))).collect::<Result<_>>()?;
    Ok(Function {
        item: syn::parse2(substitute(item.to_token_stream(), sizes))?,
        owner: function.owner.as_ref().map(retype).transpose()?,
        options: Options { shapes, sizes: Vec::new(), ..options.clone() },
    })
}

/// The function that has each combination's body.
pub fn joined(function: &Function, combinations: &[Combination], versions: &[Generated]) -> Result<TokenStream> {
    let Generated { before, signature, body } = &versions[0];
    let Some((first, _)) = function.options.sizes.first() else {
        return Ok(quote!(#before #signature { #body }));
    };
    let test = |sizes: &Combination| {
        let (names, values) =
            (function.options.sizes.iter().map(|(name, _)| name), sizes.iter().map(|(_, value)| value));
        quote!((#(#names == #values)&&*))
    };
    let list = |(name, values): &(Ident, Vec<LitInt>)| {
        format!("{name} = [{}]", Vec::from_iter(values.iter().map(text)).join(", "))
    };
    let listed = Vec::from_iter(function.options.sizes.iter().map(list)).join(", ");
    let message = format!("`{}` has no code for this size; add it to `sizes({listed})`", signature.ident);
    let (tests, bodies) = (
        Vec::from_iter(combinations.iter().map(test)),
        combinations
            .iter()
            .zip(versions)
            .map(|(sizes, it)| resized(function, sizes, it))
            .collect::<Result<Vec<_>>>()?,
    );
    let check = quote_spanned!(proc_macro2::Span::call_site().located_at(first.span())=> const { ::core::assert!(#(#tests)||*, #message) });
    Ok(quote!(#before #signature { #check; #(if const { #tests } { #bodies } else)* { ::core::unreachable!() } }))
}
