//! What stands in for a kernel that has an error.

use super::options::{Options, Slicing};
use super::totals::total_type;
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::quote;
use syn::{FnArg, ItemFn, ReturnType};

/// The item with a body that type-checks, so that its callers add no further errors, and what stands beside it.
pub fn stub(item: TokenStream, options: &Options) -> (TokenStream, TokenStream) {
    let mut tokens: Vec<TokenTree> = item.clone().into_iter().collect();
    let is_function = tokens.iter().any(|token| matches!(token, TokenTree::Ident(ident) if ident == "fn"));
    let listing = options.listing.iter();
    let listing = quote!(#(#[doc(hidden)] #[allow(dead_code)] pub const #listing: &str = "";)*);
    let on_slices = options.slicings().filter_map(|slicing| on_slices(&item, slicing));
    let beside = quote!(#listing #(#on_slices)*);
    match tokens.pop() {
        Some(TokenTree::Group(body)) if is_function && body.delimiter() != Delimiter::Parenthesis => {
            let typing = unfinished_calls(body.stream(), &float_parameters(&tokens));
            (quote!(#[allow(unused)] #(#tokens)* { #typing ::core::unreachable!() }), beside)
        }
        _ => (item, beside),
    }
}

fn on_slices(item: &TokenStream, slicing: &Slicing) -> Option<TokenStream> {
    let ItemFn { vis, sig, .. } = syn::parse2(item.clone()).ok()?;
    let shares_self = slicing.listed.as_ref().is_some_and(|names| names.iter().all(|name| name != "self"));
    let anything = quote!(_: impl ::core::marker::Sized);
    let parameter = |input: &FnArg| match input {
        FnArg::Receiver(receiver) if shares_self => quote!(#receiver),
        _ => anything.clone(),
    };
    let has_output = matches!(sig.output, ReturnType::Type(..)) && !slicing.is_sum();
    let parameters = sig.inputs.iter().map(parameter).chain(has_output.then(|| anything.clone()));
    let (name, total) = (slicing.name(&sig.ident), slicing.is_sum().then(|| total_type(&sig.output)).into_iter());
    let (generics, clause) =
        (slicing.is_sum().then_some(&sig.generics), sig.generics.where_clause.as_ref().filter(|_| slicing.is_sum()));
    Some(
        quote!(#[doc(hidden)] #[allow(unused)] #vis fn #name #generics(#(#parameters),*) #(-> #total)* #clause { ::core::unreachable!() }),
    )
}

fn float_parameters(header: &[TokenTree]) -> Vec<String> {
    let lists = header.iter().filter_map(|token| match token {
        TokenTree::Group(list) if list.delimiter() == Delimiter::Parenthesis => Some(list.stream()),
        _ => None,
    });
    let words: Vec<String> = lists.flatten().map(|token| token.to_string()).filter(|word| word != "&").collect();
    words.windows(3).filter(|it| it[1] == ":" && (it[2] == "f32" || it[2] == "f64")).map(|it| it[0].clone()).collect()
}

/// Each `x.name` on a float with no call yet, as it stands while a method is being typed. An editor
/// completes only what the macro's output keeps, and in rustc it is a true error.
fn unfinished_calls(body: TokenStream, floats: &[String]) -> TokenStream {
    let tokens: Vec<TokenTree> = body.into_iter().collect();
    let is_punct = |index: usize, wanted: &str| matches!(tokens.get(index), Some(TokenTree::Punct(it)) if wanted.contains(it.as_char()));
    let at = |(index, token): (usize, &TokenTree)| match (token, tokens.get(index + 2), tokens.get(index + 3)) {
        (TokenTree::Group(group), ..) => unfinished_calls(group.stream(), floats),
        (_, _, Some(TokenTree::Group(call))) if call.delimiter() == Delimiter::Parenthesis => TokenStream::new(),
        (TokenTree::Ident(name), Some(TokenTree::Ident(member)), _)
            if floats.contains(&name.to_string())
                && is_punct(index + 1, ".")
                && !is_punct(index.wrapping_sub(1), ".")
                && !is_punct(index + 3, ":") =>
        {
            let dot = &tokens[index + 1];
            quote!(let _ = #name #dot #member;)
        }
        _ => TokenStream::new(),
    };
    tokens.iter().enumerate().map(at).collect()
}
