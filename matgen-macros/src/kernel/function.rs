//! Generates one kernel.

use super::compile::compile;
use super::compiled::Compiled;
use super::items::{Function, Module};
use super::types::{Signature, Ty};
use super::{batch, limits, unused};
use crate::algebra::Policy;
use crate::print::{Dialect, Printer, Runtime, forbid_gathers};
use crate::program::Counts;
use crate::syntax::{LOCAL_SUFFIX, map_identifiers, text};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Attribute, FnArg, Generics, Ident, ItemFn, Result, Type, TypeParam, parse_quote};

/// The function and what stands beside it, or `None` if nothing shows a scalar. `written` gives the signature.
pub fn generate(
    function: &Function,
    mut written: ItemFn,
    module: &Module,
) -> Result<Option<(TokenStream, TokenStream)>> {
    limits::reject_conditions(&function.item)?;
    let Some((signature, compiled)) = compile(function, module)? else {
        return Ok(None);
    };
    let Compiled { program, templates, inputs, finish, .. } = &compiled;
    let runtime = Runtime::new(signature.scalar.clone(), &function.options.krate);
    let mut printer = Printer::new(Dialect::Scalar(&runtime), inputs);
    printer.externals = Some(templates);
    printer.reserved = signature.parameters.iter().map(|it| it.name.to_string()).chain(templates.names()).collect();
    let body = printer.body(program, Some(*finish));
    let (checks, mentions) = (templates.checks(program), unused::mentions(&function.item));

    let types = signature.parameters.iter().map(|parameter| &parameter.ty).chain([&signature.result]);
    let barrier = forbid_gathers(types.map(Ty::size).max().unwrap_or(0));

    name_parameters(&mut written.sig, &signature);
    if signature.is_generic {
        add_bounds(&mut written.sig.generics, &signature.scalar.ty, &compiled.bounds().print(&runtime));
    }
    let ItemFn { attrs, vis, sig, .. } = &written;
    let counts = Counts::of(program).to_string();
    let mut beside = TokenStream::new();
    if let Some(name) = &function.options.listing {
        let code = prettyplease::unparse(&syn::parse2(without_suffixes(quote!(#sig { #body })))?);
        let (code, docs) = (format!("// {counts}\n{code}"), format!("The code that `{}` expands to.", sig.ident));
        let conditions = attrs.iter().filter(|attribute| attribute.path().is_ident("cfg"));
        beside = quote!(#(#conditions)* #[doc = #docs] #vis const #name: &::core::primitive::str = #code;);
    }
    if let Some(option) = &function.options.batch {
        let runtime = runtime.for_batch();
        let single = Printer { dialect: Dialect::Scalar(&runtime), ..printer }.body(program, Some(*finish));
        beside.extend(batch::generate(option, &written, (&signature, &compiled), &runtime, &quote!(#barrier #single))?);
    }
    let body = if compiled.policy == Policy::Vectors { runtime.with_simd("simd", body) } else { body };
    let (inner, outer): (Vec<&Attribute>, Vec<_>) =
        attrs.iter().partition(|attribute| matches!(attribute.style, syn::AttrStyle::Inner(_)));
    let inner = inner.into_iter().map(|attribute| &attribute.meta);
    let inline = (!attrs.iter().any(|attribute| attribute.path().is_ident("inline"))).then(|| quote!(#[inline]));
    let docs = format!(" {counts}");
    let function = quote!(#(#outer)* #(#[#inner])* #[doc = ""] #[doc = #docs] #inline #vis #sig { #mentions #checks #barrier #body });
    Ok(Some((function, beside)))
}

/// Puts them beside the user's own, because clippy objects to bounds in two places.
fn add_bounds(generics: &mut Generics, ty: &Type, bounds: &TokenStream) {
    if let Some(parameter) = generics.type_params_mut().find(|it| it.ident == text(ty) && !it.bounds.is_empty()) {
        let added: TypeParam = parse_quote!(T: #bounds);
        parameter.bounds.extend(added.bounds);
    } else {
        generics.make_where_clause().predicates.push(parse_quote!(#ty: #bounds));
    }
}

/// The graph has taken each pattern apart and made each assignment, so only names are left.
fn name_parameters(written: &mut syn::Signature, signature: &Signature) {
    for (input, parameter) in written.inputs.iter_mut().zip(&signature.parameters) {
        match (input, &parameter.name) {
            (FnArg::Typed(typed), name) => *typed.pat = parse_quote!(#name),
            (FnArg::Receiver(receiver), _) => receiver.mutability = None,
        }
    }
}

/// Gives generated variables their plain names, for a reader.
fn without_suffixes(tokens: TokenStream) -> TokenStream {
    let stem = |name: &Ident| syn::parse_str::<Ident>(name.to_string().strip_suffix(LOCAL_SUFFIX)?).ok();
    map_identifiers(tokens, &mut |name| stem(name).map(ToTokens::into_token_stream))
}
