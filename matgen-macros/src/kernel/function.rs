//! Generates one kernel.

use super::compile::{compile, compile_sum};
use super::compiled::Compiled;
use super::items::{Function, Module};
use super::resizing::Generated;
use super::types::{Passing, Signature, Ty};
use super::{aliases, batch, limits, sizes, unused};
use crate::algebra::Policy;
use crate::print::{Bounds, Dialect, Printer, Runtime, forbid_gathers};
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
    let (combinations, mut versions) = (sizes::combinations(function)?, Vec::new());
    for sizes in &combinations {
        let Some(version) = compile(&sizes::specialised(function, sizes)?, module)? else { return Ok(None) };
        versions.push(version);
    }
    let signature = &versions[0].0;
    let runtime = Runtime::new(signature.scalar.clone(), &function.options.krate);
    name_parameters(&mut written.sig, signature);
    if signature.is_generic {
        let mut bounds = Bounds::default();
        versions.iter().for_each(|(_, compiled)| bounds.extend(compiled.bounds()));
        add_bounds(&mut written.sig.generics, &signature.scalar.ty, &bounds.print(&runtime));
        if !function.options.sizes.is_empty() {
            add_bounds(&mut written.sig.generics, &signature.scalar.ty, &quote!('static));
        }
    }
    let aliases = aliases::checks(function, &written);
    let (mut singles, mut listing, mut docs) = (Vec::new(), String::new(), Vec::new());
    for (sizes, (signature, compiled)) in combinations.iter().zip(&versions) {
        let label = String::from_iter(
            sizes.iter().map(|(name, value)| format!("{name} = {}: ", text(value).trim_end_matches("usize"))),
        );
        let (counts, printer) =
            (format!("{label}{}", Counts::of(&compiled.program)), printer(signature, compiled, &runtime));
        let (sig, body) = (&written.sig, printer.body(&compiled.program, Some(compiled.finish)));
        if function.options.listing.is_some() {
            let code = prettyplease::unparse(&syn::parse2(without_suffixes(quote!(#sig { #body })))?);
            listing += &format!("// {counts}\n{code}");
        }
        let body = match runs_in_vectors(&written, signature, compiled).then(|| runtime.fused()) {
            Some(fused) => fused.in_vectors(
                &self::printer(signature, compiled, &fused).body(&compiled.program, Some(compiled.finish)),
                &signature.result.tokens(&signature.scalar.ty),
            ),
            None => body,
        };
        let body = if compiled.policy == Policy::Vectors { runtime.with_simd("simd", body) } else { body };
        let (checks, mentions) = (compiled.templates.checks(&compiled.program), unused::mentions(&function.item));
        let barrier = barrier(signature);
        singles.push(Generated {
            before: TokenStream::new(),
            signature: sig.clone(),
            body: quote!(#mentions #aliases #checks #barrier #body),
        });
        docs.push(format!(" {counts}"));
    }
    singles[0].before = attributes(&written, &docs);
    let mut beside = TokenStream::new();
    for slicing in function.options.slicings() {
        let generate = |(sizes, version @ (signature, compiled)): (_, &(Signature, Compiled))| {
            let sliced = batch::sliced(slicing, signature)?;
            let summed = slicing
                .is_sum()
                .then(|| compile_sum(&sizes::specialised(function, sizes)?, version, module))
                .transpose()?;
            let (compiled, runtime, barrier) =
                (summed.as_ref().unwrap_or(compiled), runtime.for_batch(), barrier(signature));
            let single = printer(signature, compiled, &runtime).body(&compiled.program, Some(compiled.finish));
            batch::generate((slicing, sliced), &written, (signature, compiled), &runtime, &quote!(#barrier #single))
        };
        let generated = combinations.iter().zip(&versions).map(generate).collect::<Result<Vec<_>>>()?;
        beside.extend(sizes::joined(function, &combinations, &generated)?);
    }
    if let Some(name) = &function.options.listing {
        let (vis, docs) = (&written.vis, format!("The code that `{}` expands to.", written.sig.ident));
        let conditions = written.attrs.iter().filter(|attribute| attribute.path().is_ident("cfg"));
        beside.extend(quote!(#(#conditions)* #[doc = #docs] #vis const #name: &::core::primitive::str = #listing;));
    }
    Ok(Some((sizes::joined(function, &combinations, &singles)?, beside)))
}

/// Whether the whole body is compiled for each instruction set, so that its products are inlined.
/// That puts it in a closure, which must change nothing that the user's code could tell.
fn runs_in_vectors(written: &ItemFn, signature: &Signature, Compiled { program, .. }: &Compiled) -> bool {
    let owns_opaque = signature.parameters.iter().any(|it| it.passing == Passing::Value && it.ty.has_opaque());
    let tracks_caller = written.attrs.iter().any(|it| it.path().is_ident("track_caller"));
    program.pays_for_choice() && !(owns_opaque || tracks_caller || signature.result.has_opaque())
}

fn barrier(signature: &Signature) -> Option<TokenStream> {
    let types = signature.parameters.iter().map(|parameter| &parameter.ty).chain([&signature.result]);
    forbid_gathers(types.map(Ty::size).max().unwrap_or(0))
}

fn printer<'a>(
    signature: &Signature,
    Compiled { templates, inputs, .. }: &'a Compiled,
    runtime: &'a Runtime,
) -> Printer<'a> {
    let mut printer = Printer::new(Dialect::Scalar(runtime), inputs);
    printer.externals = Some(templates);
    printer.reserved = signature.parameters.iter().map(|it| it.name.to_string()).chain(templates.names()).collect();
    printer
}

/// What comes before `fn`. Each of `docs` is one more paragraph.
fn attributes(ItemFn { attrs, vis, .. }: &ItemFn, docs: &[String]) -> TokenStream {
    let (inner, outer): (Vec<&Attribute>, Vec<_>) =
        attrs.iter().partition(|attribute| matches!(attribute.style, syn::AttrStyle::Inner(_)));
    let inner = inner.into_iter().map(|attribute| &attribute.meta);
    let inline = (!attrs.iter().any(|attribute| attribute.path().is_ident("inline"))).then(|| quote!(#[inline]));
    quote!(#(#outer)* #(#[#inner])* #(#[doc = ""] #[doc = #docs])* #inline #vis)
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
