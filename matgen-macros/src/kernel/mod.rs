//! `#[kernel]`.

mod compile;
mod evaluate;
mod external;
mod functions;
mod indexing;
mod limits;
mod literals;
mod operators;
mod scope;
mod signature;
#[cfg(test)]
mod tests;
mod whole_numbers;

use crate::algebra::Policy;
use crate::groups;
use crate::print::{Bounds, Dialect, Input, Printer, Runtime};
use crate::program::{Counts, Program, Step};
use crate::scalar::Kind;
use crate::syntax::{Errors, LOCAL_SUFFIX, OptionReader, default_crate, error, identifiers, local, option_value, text};
use compile::{Compiled, compile};
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use signature::Signature;
use syn::{Attribute, Error, FnArg, Generics, Ident, ItemFn, Pat, Path, Result, TypeParam, parse_quote};

struct Options {
    expand: bool,
    krate: Path,
    listing: Option<Ident>,
}

impl Options {
    fn read(tokens: TokenStream) -> (Self, Errors) {
        let mut options = Self { expand: false, krate: default_crate(), listing: None };
        let mut reader = OptionReader::default();
        reader.read(tokens, |name, meta| {
            match name {
                "expand" => options.expand = true,
                "crate" => options.krate = option_value(meta, "crate = ::matgen")?,
                "listing" => options.listing = Some(option_value(meta, "listing = NAME")?),
                _ => {
                    return error(
                        &meta.path,
                        format!("unknown option `{name}`; expected `expand`, `listing = NAME` or `crate = path`"),
                    );
                }
            }
            Ok(())
        });
        (options, reader.errors)
    }
}

pub fn expand(options: TokenStream, item: TokenStream) -> TokenStream {
    let (options, mut errors) = Options::read(options);
    let within_limits = limits::check(item.clone());
    let item = if within_limits.is_ok() { groups::reveal(item) } else { item };
    let function = within_limits.and_then(|()| parse(item.clone()));
    let generated = errors.keep(function.and_then(|function| generate(function, &options)));
    let mut output = generated.unwrap_or_else(|| stub(item, &options));
    output.extend(errors.finish().err().map(Error::into_compile_error));
    output
}

fn parse(item: TokenStream) -> Result<ItemFn> {
    syn::parse2(item)
        .map_err(|cause| Error::new(cause.span(), format!("`#[kernel]` goes on a function with a body: {cause}")))
}

/// The item with a body that type-checks, so that its callers add no further errors.
fn stub(item: TokenStream, options: &Options) -> TokenStream {
    let mut tokens: Vec<TokenTree> = item.clone().into_iter().collect();
    let is_function = tokens.iter().any(|token| matches!(token, TokenTree::Ident(ident) if ident == "fn"));
    let listing = options.listing.iter();
    let listing = quote!(#(#[doc(hidden)] #[allow(dead_code)] pub const #listing: &str = "";)*);
    match tokens.pop() {
        Some(TokenTree::Group(body)) if is_function && body.delimiter() != Delimiter::Parenthesis => {
            quote!(#[allow(unused)] #(#tokens)* { ::core::unreachable!() } #listing)
        }
        _ => quote!(#item #listing),
    }
}

fn generate(mut function: ItemFn, options: &Options) -> Result<TokenStream> {
    limits::reject_conditions(&function)?;
    let signature = Signature::read(&function.sig)?;
    whole_numbers::convert_in_float_calls(&mut function.block);
    let Compiled { program, externals } =
        compile(&function, &signature, Policy::new(options.expand, signature.scalar.kind == Kind::Float))?;
    let runtime = Runtime { scalar: signature.scalar.clone(), krate: options.krate.clone() };
    let source_names = identifiers(function.block.to_token_stream());
    let inputs = name_inputs(&mut function, &signature);

    let mut printer = Printer::new(Dialect::Scalar(&runtime), &inputs);
    printer.external = Some(&externals);
    printer.reserved = inputs.iter().map(|input| input.name.to_string()).chain(externals.names()).collect();
    let (statements, mut result) = printer.body(&program);
    if signature.returns_option {
        result = quote!(::core::option::Option::Some(#result));
    }
    // A parameter that the source uses is not unused, even if it folded away.
    let folded_away = inputs.iter().enumerate().filter_map(|(index, input)| {
        (!program.steps.contains(&Step::Input(index)) && source_names.contains(&input.name)).then_some(&input.name)
    });
    let (body, warnings) = (quote!(#(let _ = &#folded_away;)* #statements #result), &externals.warnings);

    if signature.is_generic {
        add_bounds(&mut function.sig.generics, &program, &runtime);
    }
    let ItemFn { attrs, vis, sig, .. } = &function;
    let counts = Counts::of(&program).to_string();
    let listing = options.listing.as_ref().map(|name| {
        let code = listing(&counts, quote!(#sig { #body }))?;
        let docs = format!("The code that `{}` expands to.", sig.ident);
        let conditions = attrs.iter().filter(|attribute| attribute.path().is_ident("cfg"));
        Ok::<_, Error>(quote!(#(#conditions)* #[doc = #docs] #vis const #name: &::core::primitive::str = #code;))
    });
    let listing = listing.transpose()?;
    let (inner, outer): (Vec<&Attribute>, Vec<_>) =
        attrs.iter().partition(|attribute| matches!(attribute.style, syn::AttrStyle::Inner(_)));
    let inner = inner.into_iter().map(|attribute| &attribute.meta);
    let inline = (!attrs.iter().any(|attribute| attribute.path().is_ident("inline"))).then(|| quote!(#[inline]));
    let docs = format!(" {counts}");
    Ok(quote!(#(#outer)* #(#[#inner])* #[doc = ""] #[doc = #docs] #inline #vis #sig { #warnings #body } #listing))
}

/// Puts them beside the user's own, because clippy objects to bounds in two places.
fn add_bounds(generics: &mut Generics, program: &Program, runtime: &Runtime) {
    let (ty, bounds) = (&runtime.scalar.ty, Bounds::of(program).print(runtime));
    if let Some(parameter) = generics.type_params_mut().find(|it| it.ident == text(ty) && !it.bounds.is_empty()) {
        let added: TypeParam = parse_quote!(T: #bounds);
        parameter.bounds.extend(added.bounds);
    } else {
        generics.make_where_clause().predicates.push(parse_quote!(#ty: #bounds));
    }
}

/// The variable of each parameter. A pattern is replaced by a name, as the graph has taken it apart.
fn name_inputs(function: &mut ItemFn, signature: &Signature) -> Vec<Input> {
    let typed = function.sig.inputs.iter_mut().filter_map(|input| match input {
        FnArg::Typed(typed) => Some(typed),
        FnArg::Receiver(_) => None,
    });
    let name = |(index, (typed, parameter)): (usize, (&mut syn::PatType, &signature::Parameter))| {
        let name = match &*typed.pat {
            Pat::Ident(plain) if plain.by_ref.is_none() => plain.ident.clone(),
            _ => {
                let name = local(&format!("argument{index}"));
                *typed.pat = parse_quote!(#name);
                name
            }
        };
        Input { name, by_reference: parameter.by_reference }
    };
    typed.zip(&signature.parameters).enumerate().map(name).collect()
}

fn listing(counts: &str, function: TokenStream) -> Result<String> {
    Ok(format!("// {counts}\n{}", prettyplease::unparse(&syn::parse2(without_suffixes(function))?)))
}

/// Gives generated variables their plain names, for a reader.
fn without_suffixes(tokens: TokenStream) -> TokenStream {
    let plain = |token| match token {
        TokenTree::Group(group) => Group::new(group.delimiter(), without_suffixes(group.stream())).into(),
        TokenTree::Ident(name) => {
            let stem = name.to_string().strip_suffix(LOCAL_SUFFIX).and_then(|stem| syn::parse_str::<Ident>(stem).ok());
            stem.unwrap_or(name).into()
        }
        other => other,
    };
    tokens.into_iter().map(plain).collect()
}
