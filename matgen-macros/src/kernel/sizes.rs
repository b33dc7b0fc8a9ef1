//! `sizes`: a const-generic kernel is expanded for each combination, and its body picks one at compile time.

use super::declarations::with_owner;
use super::items::Function;
use super::options::Options;
use super::types::receiver_type;
use crate::syntax::{error, local, mentions, substitute, text, without_self};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::{FnArg, GenericParam, Ident, LitInt, Result, ReturnType, Signature, Type};

const MAX_COMBINATIONS: usize = 16;

/// A value for each const parameter, by its name.
pub type Combination = Vec<(String, TokenStream)>;

/// A function in parts.
pub struct Generated {
    /// Its attributes and visibility.
    pub before: TokenStream,
    pub signature: Signature,
    pub body: TokenStream,
}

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

/// One combination's body, between conversions that do nothing: where it runs, the generic types are its own.
fn resized(function: &Function, sizes: &Combination, Generated { signature, body, .. }: &Generated) -> TokenStream {
    let (krate, names) = (&function.options.krate, Vec::from_iter(function.options.sizes.iter().map(|(name, _)| name)));
    let generic =
        |tokens: TokenStream| function.owner.as_ref().map_or(tokens.clone(), |owner| with_owner(&tokens, owner));
    let types = |ty: &Type| {
        // The types have to be `'static`, apart from a reference that is written with no lifetime.
        let ty = if let Type::Reference(it) = ty {
            Type::Reference(syn::TypeReference { lifetime: None, ..it.clone() })
        } else {
            ty.clone()
        };
        Some(generic(ty.into_token_stream()))
            .filter(|ty| mentions(ty.clone(), &names))
            .map(|ty| (substitute(ty.clone(), sizes), ty))
    };
    let (mut body, mut conversions) = (substitute(generic(body.clone()), sizes), TokenStream::new());
    for input in &signature.inputs {
        let (name, ty): (TokenStream, Type) = match input {
            FnArg::Typed(it) => (it.pat.to_token_stream(), (*it.ty).clone()),
            FnArg::Receiver(it) => (it.self_token.to_token_stream(), receiver_type(it, None)),
        };
        let Some((own, generic)) = types(&ty) else { continue };
        let new_name = without_self(name.clone());
        body = if matches!(input, FnArg::Receiver(_)) { without_self(body) } else { body };
        conversions.extend(quote!(let #new_name = #krate::__private::resized::<fn(#own) -> #own, fn(#generic) -> #own>(|it| it)(#name);));
    }
    let result = if let ReturnType::Type(_, ty) = &signature.output { types(ty) } else { None };
    let Some((own, generic)) = result else { return quote!(#conversions #body) };
    let result = local("result");
    quote! {
        #conversions
        let #result = #krate::__private::run(#[inline(always)] || -> #own { #body });
        #krate::__private::resized::<fn(#own) -> #own, fn(#own) -> #generic>(|it| it)(#result)
    }
}

/// The function that has each combination's body.
pub fn joined(function: &Function, combinations: &[Combination], versions: &[Generated]) -> TokenStream {
    let Generated { before, signature, body } = &versions[0];
    let Some((first, _)) = function.options.sizes.first() else {
        return quote!(#before #signature { #body });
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
        combinations.iter().zip(versions).map(|(sizes, it)| resized(function, sizes, it)),
    );
    let check = quote_spanned!(proc_macro2::Span::call_site().located_at(first.span())=> const { ::core::assert!(#(#tests)||*, #message) });
    quote!(#before #signature { #check; #(if const { #tests } { #bodies } else)* { ::core::unreachable!() } })
}
